// The panel for the latest result: a value with its counts, or a picture with its table.
import { button, counted, element, part, revealOutput, showTab } from "./page";

const SVG = "http://www.w3.org/2000/svg";

/** The parameters of `lh/show`. */
export interface Shown {
  title: string;
  text: string;
  svg?: string | null;
}

/** The answer to `lh.run`, as far as it is shown. */
export interface Answer {
  kind: string;
  status: string;
  value?: string;
  type?: string;
  message?: string;
  failure?: string;
  passed?: boolean;
  steps?: number;
  setup_steps?: number;
  calculus?: string;
  rules?: Record<string, number>;
  location?: { file: string; line: number };
}

function show(...children: (HTMLElement | false)[]): void {
  // The button that was pressed is about to go, and the keyboard would lose its place.
  const panel = part("#result", HTMLElement);
  if (panel.contains(document.activeElement)) panel.focus({ preventScroll: true });
  part("#report", HTMLElement).replaceChildren(...children.filter((child) => child !== false));
  part("#welcome", HTMLElement).hidden = children.length > 0;
  showTab("result");
  panel.scrollTo(0, 0);
}

/** Takes the result away, as it belongs to another program. */
export function showWelcome(): void {
  show();
}

export function showAnswer(title: string, answer: Answer): void {
  const { value, type, message, failure, passed, steps = 0, setup_steps: setUp, calculus, rules = {}, location } = answer;
  const fault = `${message ?? answer.status}${location ? `, at line ${location.line} of ${location.file}` : ""}`;
  const rows = Object.entries(rules).map(([rule, count]) =>
    element("tr", element("th", rule), element("td", count.toLocaleString("en"))),
  );
  const facts = [counted(steps, "step"), setUp && `${counted(setUp, "step")} of set-up`, calculus].filter(Boolean);
  show(
    element("h2", title),
    passed !== undefined && element(passed ? "p.passed" : "p.failed", passed ? "✓ As expected" : `✗ ${failure ?? ""}`),
    value === undefined ? element("p.failed", fault) : element("p.value", value, element("span", ` : ${type ?? ""}`)),
    calculus !== undefined && element("p", facts.join(" · ")),
    rows.length > 0 && element("table", element("caption", "Steps by rule"), ...rows),
  );
}

export function showPicture({ title, text, svg }: Shown): void {
  const figure = element("figure.fitted");
  // The server has escaped the user's text. In the page, the picture takes the theme's colours.
  if (svg) figure.append(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  figure.tabIndex = 0;
  const size = button("Full size", () => (size.textContent = figure.classList.toggle("fitted") ? "Full size" : "Fit"));
  const name = title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 40);
  const saver = (label: string, file: string, contents: () => string) =>
    button(label, () => {
      save(file, contents());
    });
  const tools = element(
    "p.buttons",
    svg && size,
    svg && saver("Save picture as SVG", `${name}.svg`, () => svg),
    saver("Save text as SVG", `${name}-text.svg`, () => textAsSvg(text)),
  );
  show(tools, Boolean(svg) && figure, Object.assign(element("pre", text), { tabIndex: 0 }));
  revealOutput();
}

function textAsSvg(text: string): string {
  const lines = text.split("\n");
  const make = (name: string, attributes: Record<string, string | number>) => {
    const made = document.createElementNS(SVG, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
    return made;
  };
  const size = { width: 40 + 8 * lines.reduce((most, { length }) => Math.max(most, length), 0), height: 40 + 18 * lines.length };
  const picture = make("svg", { ...size, "font-family": "ui-monospace, Menlo, Consolas, monospace", "font-size": 13 });
  picture.append(make("rect", { ...size, fill: "#fff" }));
  lines.forEach((line, index) => {
    const row = picture.appendChild(make("text", { x: 20, y: 33 + 18 * index, fill: "#1f2328" }));
    row.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    row.textContent = line;
  });
  return new XMLSerializer().serializeToString(picture);
}

function save(download: string, svg: string): void {
  const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
