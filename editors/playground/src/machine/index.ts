// The panel that steps through a run. A worker of its own records the run, and describes each step that is asked for.
import type { ChangeDesc } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { Instance, Move, Output, Spawn } from "../../../web/messages";
import { PATH } from "../connection";
import { markPlaces } from "../editor/places";
import { button, element, part, prose, revealOutput, showTab } from "../page";
import { Drawing } from "./drawing";
import type { Scene, SourceRange } from "./scene";

/** Where to go from the step that is shown by then. */
type Wish = (step: number) => Move;

const MOVES: Record<string, Wish | undefined> = {
  start: () => ({ to: 0 }),
  previousOperation: (step) => ({ operationBefore: step }),
  back: (step) => ({ to: Math.max(step - 1, 0) }),
  step: (step) => ({ to: step + 1 }),
  nextOperation: (step) => ({ operationAfter: step }),
  end: () => ({ to: Number.MAX_SAFE_INTEGER }),
};

const KEYS: Record<string, string | undefined> = {
  Home: "start",
  "Shift+ArrowLeft": "previousOperation",
  ArrowLeft: "back",
  ArrowRight: "step",
  "Shift+ArrowRight": "nextOperation",
  End: "end",
};

export class Machine {
  private readonly panel = part("#machine", HTMLElement);
  private readonly status = part("#machine-status", HTMLElement);
  private readonly invitation = [...this.status.childNodes];
  private readonly controls = part("#machine-controls", HTMLElement);
  private readonly slider = part("#slider", HTMLInputElement);
  private readonly drawing = new Drawing(part("#drawing", HTMLElement), (frame) => {
    this.mark(frame);
  });
  private instance: Instance | undefined;
  private scene: Scene | undefined;
  private wishes: Wish[] = [];
  private isWaiting = false;
  /** Where the directive is by now. */
  private directive = 0;
  /** Whether the program has been edited since it was recorded. */
  private isStale = false;

  constructor(
    private readonly view: EditorView,
    private readonly spawn: Promise<Spawn>,
  ) {
    for (const control of this.controls.querySelectorAll("button")) {
      control.addEventListener("click", () => {
        this.wish(MOVES[control.dataset.move ?? ""]);
      });
    }
    this.slider.addEventListener("input", () => {
      const to = this.slider.valueAsNumber;
      this.wishes = [];
      this.wish(() => ({ to }));
    });
    this.panel.addEventListener("keydown", (event) => {
      const move = KEYS[(event.shiftKey ? "Shift+" : "") + event.key];
      if (!move || !this.scene || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.wish(MOVES[move]);
    });
  }

  /** Records the run on a line, counted from 1. */
  async open(line: number): Promise<void> {
    const spawn = await this.spawn;
    this.close();
    const { doc } = this.view.state;
    this.directive = doc.line(Math.min(line, doc.lines)).from;
    this.status.replaceChildren(
      "Recording the run… ",
      button("Stop", () => {
        this.close();
      }),
    );
    this.instance = spawn((output) => {
      this.take(output);
    });
    this.instance.post({ kind: "record", path: PATH, text: doc.toString(), line });
    showTab("machine");
    revealOutput();
    this.panel.focus({ preventScroll: true });
  }

  close(): void {
    this.instance?.end();
    this.instance = this.scene = undefined;
    this.wishes = [];
    this.isWaiting = this.isStale = false;
    this.status.replaceChildren(...this.invitation);
    this.status.hidden = false;
    this.controls.hidden = true;
    this.drawing.clear();
    this.mark();
  }

  follow(changes: ChangeDesc): void {
    this.directive = changes.mapPos(Math.min(this.directive, changes.length), 1);
    if (!this.instance) this.status.replaceChildren(...this.invitation);
    if (!this.instance || this.isStale) return;
    this.isStale = true;
    const again = button("Draw it again", () => void this.open(this.view.state.doc.lineAt(this.directive).number));
    this.status.replaceChildren("The program has changed since this was drawn. ", again);
    this.status.hidden = false;
    this.mark();
  }

  private wish(wish?: Wish): void {
    if (wish) this.wishes.push(wish);
    const next = this.scene && !this.isWaiting ? this.wishes.shift() : undefined;
    if (!next || !this.scene) return;
    this.isWaiting = true;
    this.instance?.post({ kind: "draw", to: next(this.scene.picture.step) });
  }

  private take(output: Output): void {
    if (output.kind === "fault") this.fail(`The machine cannot be drawn: ${output.cause}.`);
    if (output.kind !== "scene") return;
    if ("Err" in output.scene) this.fail(output.scene.Err);
    else this.show(output.scene.Ok as Scene);
  }

  private fail(message: string): void {
    this.close();
    this.status.replaceChildren(element("span.failed", ...prose(message)));
  }

  private show(scene: Scene): void {
    const { steps, picture, ending } = scene;
    this.scene = scene;
    this.isWaiting = false;
    this.status.hidden = !this.isStale;
    this.controls.hidden = false;
    this.slider.max = String(steps);
    if (this.wishes.length === 0) this.slider.valueAsNumber = picture.step;
    part("#caption", HTMLElement).replaceChildren(
      element("span.step", `Step ${picture.step.toLocaleString("en")} of ${steps.toLocaleString("en")}`),
      " ",
      element("b", picture.rule?.[0] ?? "Start"),
      " ",
      element("span", ...prose(ending ?? explanation(scene))),
    );
    this.drawing.show(scene);
    this.mark();
    this.wish();
  }

  private mark(frame?: SourceRange): void {
    const source = this.scene?.picture.source;
    if (this.isStale) markPlaces(this.view);
    else markPlaces(this.view, source?.isInRoot ? source.range : undefined, frame);
  }
}

function explanation({ picture: { rule, moved } }: Scene): string {
  if (!rule) return "The machine is about to take its first step.";
  if (!moved) return rule[1];
  return rule[0] === "HandleOp"
    ? `Lifts the top handler and its frames into ${moved}, and enters the operation's clause.`
    : `Puts the handler and the frames of ${moved} back on the continuation.`;
}
