// One configuration as elements, and the flight of frames between the continuation and a resumption.
import { counted, element } from "../page";
import type { Binding, Part, Picture, Row, Scene, Segment, SourceRange } from "./scene";

const FLIGHT_MS = 700;

export class Drawing {
  private top: HTMLElement | undefined;
  private readonly captured = new Map<string, HTMLElement>();
  private shown: Picture | undefined;

  /** `point` learns of the frame under the pointer. */
  constructor(
    private readonly root: HTMLElement,
    private readonly point: (range?: SourceRange) => void,
  ) {}

  clear(): void {
    this.root.replaceChildren();
    this.shown = undefined;
  }

  /** Shows a scene. A capture or a resumption that it follows, or that it has just undone, moves. */
  show({ picture, before }: Scene): void {
    const previous = this.shown;
    if (previous?.moved && previous.step === picture.step + 1) {
      this.fly(picture, previous.moved, previous.rule?.[0] === "Resume");
    } else if (before && picture.moved && previous?.step !== picture.step) {
      this.draw(before);
      this.fly(picture, picture.moved, picture.rule?.[0] === "HandleOp");
    } else {
      this.draw(picture);
    }
  }

  /** Draws the next picture, with the frames coming from where they are in this one. */
  private fly(next: Picture, resumption: string, leavesStack: boolean): void {
    const from = (leavesStack ? this.top : this.captured.get(resumption))?.getBoundingClientRect();
    this.draw(next);
    const traveller = leavesStack ? this.captured.get(resumption) : this.top;
    if (!from || !traveller || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const to = traveller.getBoundingClientRect();
    const [x, y] = [from.left - to.left, from.top - to.top];
    const path = [`${x}px ${y}px`, `${x / 2}px ${Math.min(y, 0) - 24}px`, "0 0"];
    traveller.animate({ translate: path, zIndex: [1, 1] }, { duration: FLIGHT_MS, easing: "ease-in-out" });
  }

  private draw(picture: Picture): void {
    const { control, owner, source, environment, continuation, resumptions, store, moved, rule } = picture;
    const stack = continuation.shown.map((segment) => this.segment(segment));
    this.shown = picture;
    this.top = stack[0];
    if (rule?.[0] === "Resume") this.top?.classList.add("moved");
    this.captured.clear();
    const shelf = resumptions.shown.map(({ name, operation, segment }) => {
      const frames = this.segment(segment);
      frames.classList.toggle("moved", name === moved);
      this.captured.set(name, frames);
      return element("div.resumption", element("h4", element("b", name), operation && ` captured by ${operation}`), frames);
    });
    const place = `${owner} · line ${source.range.line}${source.isInRoot ? "" : ` of ${source.range.file}`}`;
    this.root.replaceChildren(
      box("control", "Control", "C", element("code.term", control), excerpt(place, source)),
      box("environment", "Environment", "γ", bindings(environment, "variable")),
      ...(store.shown.length > 0 ? [box("store", "Store", "S", bindings(store, "cell"))] : []),
      box("continuation", "Continuation", "κ", pile(stack, "empty", rest(continuation, "more handler"))),
      box("resumptions", "Resumptions", "ρ", pile(shelf, "none within reach", rest(resumptions, "more resumption"))),
    );
  }

  /** A handler, holding the frames that stand on it. */
  private segment({ frames, handler }: Segment): HTMLElement {
    const rows = frames.shown.map((frame) => this.row("frame", frame));
    return element("div.segment", ...rows, rest(frames, "more frame"), handler && this.row("handler", handler));
  }

  private row(kind: string, { text, variables, range }: Row): HTMLElement {
    const row = element(`div.${kind}`, element("code", text), variables.length > 0 && element("small", ...variables.map(binding)));
    row.onpointerenter = () => {
      this.point(range ?? undefined);
    };
    row.onpointerleave = () => {
      this.point();
    };
    return row;
  }
}

function box(name: string, title: string, letter: string, ...contents: HTMLElement[]): HTMLElement {
  return element(`section.${name}`, element("h3", title, " ", element("i", letter)), ...contents);
}

function pile(items: HTMLElement[], otherwise: string, more: HTMLElement | false): HTMLElement {
  return element("div.pile", ...items, items.length === 0 && element("p.more", otherwise), more);
}

function excerpt(place: string, { before, focus, after }: Picture["source"]): HTMLElement {
  return element("p.excerpt", element("span", place), element("code", before, element("mark", focus), after));
}

function bindings(all: Part<Binding>, noun: string): HTMLElement {
  return element("div.bindings", ...all.shown.map(binding), all.shown.length === 0 && "∅", rest(all, `more ${noun}`));
}

function binding({ name, value }: Binding): HTMLElement {
  return element("code.binding", `${name} ↦ `, element(value.startsWith("ρ") ? "b" : "span", value));
}

function rest({ more }: Part<unknown>, noun: string): HTMLElement | false {
  return more > 0 && element("p.more", `… ${counted(more, noun)}`);
}
