// Small helpers for the page. Text always goes in as text, never as markup.

/** An element of index.html. */
export function part<T extends HTMLElement>(selector: string, type: new () => T): T {
  const found = document.querySelector(selector);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${selector}`);
}

/** `element("p.hint", "text", child)` */
export function element(name: string, ...children: (Node | string | false | null | undefined)[]): HTMLElement {
  const [tag = "div", ...classes] = name.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  made.append(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return made;
}

/** The server's messages set code between backticks. */
export function prose(text: string): (HTMLElement | string)[] {
  return text.split(/`([^`\n]+)`/).map((piece, index) => (index % 2 === 1 ? element("code", piece) : piece));
}

export function button(label: string, action: () => void): HTMLElement {
  const made = element("button", label);
  made.addEventListener("click", action);
  return made;
}

export function onClick(selector: string, action: () => unknown): void {
  part(selector, HTMLButtonElement).addEventListener("click", action);
}

/** Shows a message above the editor until it is dismissed or the text changes. Without one, takes it away. */
export function tell(message?: string): void {
  part("#notice span", HTMLElement).replaceChildren(...prose(message ?? ""));
  part("#notice", HTMLElement).hidden = message === undefined;
}

/** The protocol's errors are plain objects. */
export function messageOf(error: unknown): string {
  return typeof error === "object" && error && "message" in error ? String(error.message) : String(error);
}

export function counted(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export type Tab = "result" | "machine";
export const TABS: Tab[] = ["result", "machine"];

export function showTab(shown: Tab): void {
  for (const tab of TABS) {
    part(`#${tab}`, HTMLElement).hidden = tab !== shown;
    part(`#${tab}-tab`, HTMLElement).setAttribute("aria-selected", String(tab === shown));
  }
}

/** At a phone's width the output is below the editor, and out of sight. */
export function revealOutput(): void {
  part("#output", HTMLElement).scrollIntoView({ block: "nearest" });
}
