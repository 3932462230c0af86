// Runs inside the picture panel, and zooms and moves the picture by changing its `viewBox`.

declare function acquireVsCodeApi(): { postMessage(message: string): void };

const ZOOM_STEP = 1.25;
const MAX_SCALE = 8;
/** How many pixels an arrow key moves the picture. */
const KEY_STEP = 60;

class Viewport {
  private readonly width: number;
  private readonly height: number;
  /** The point of the picture that is in the middle of the frame. */
  private centre = { x: 0, y: 0 };
  private scale = 1;
  /** Until the user zooms or moves, the picture follows the size of the frame. */
  private isFitted = true;

  constructor(
    private readonly frame: HTMLElement,
    private readonly picture: SVGSVGElement,
  ) {
    ({ width: this.width, height: this.height } = picture.viewBox.baseVal);
    new ResizeObserver(() => {
      if (this.isFitted) this.fit();
      else this.draw();
    }).observe(frame);
  }

  fit(): void {
    this.centre = { x: this.width / 2, y: this.height / 2 };
    this.scale = this.fittingScale();
    this.isFitted = true;
    this.draw();
  }

  /** The point that is `x` and `y` pixels from the middle of the frame stays where it is. */
  zoom(factor: number, x = 0, y = 0): void {
    const before = this.scale;
    this.scale = clamp(before * factor, this.fittingScale() / 2, MAX_SCALE);
    this.move(x - (x * this.scale) / before, y - (y * this.scale) / before);
  }

  showActualSize(): void {
    this.zoom(1 / this.scale);
  }

  /** Moves the picture by so many pixels, but never out of sight. */
  move(x: number, y: number): void {
    this.centre.x = clamp(this.centre.x - x / this.scale, 0, this.width);
    this.centre.y = clamp(this.centre.y - y / this.scale, 0, this.height);
    this.isFitted = false;
    this.draw();
  }

  private fittingScale(): number {
    return Math.min(1, this.frame.clientWidth / this.width, this.frame.clientHeight / this.height) || 1;
  }

  private draw(): void {
    const [width, height] = [this.frame.clientWidth / this.scale, this.frame.clientHeight / this.scale];
    const box = [this.centre.x - width / 2, this.centre.y - height / 2, width, height];
    this.picture.setAttribute("viewBox", box.join(" "));
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

function followMouse(frame: HTMLElement, viewport: Viewport): void {
  const onWheel = (event: WheelEvent) => {
    event.preventDefault();
    const { left, top, width, height } = frame.getBoundingClientRect();
    const factor = ZOOM_STEP ** clamp(-event.deltaY / 50, -1, 1);
    viewport.zoom(factor, event.clientX - left - width / 2, event.clientY - top - height / 2);
  };
  frame.addEventListener("wheel", onWheel, { passive: false });

  let last = { x: 0, y: 0 };
  frame.addEventListener("pointerdown", ({ button, pointerId, x, y }) => {
    if (button === 0) frame.setPointerCapture(pointerId);
    last = { x, y };
  });
  frame.addEventListener("pointermove", ({ pointerId, x, y }) => {
    if (frame.hasPointerCapture(pointerId)) viewport.move(x - last.x, y - last.y);
    last = { x, y };
  });
}

function followKeysAndButtons(viewport: Viewport): void {
  const editor = acquireVsCodeApi();
  const actions: { button?: string; keys: string[]; act: () => void }[] = [
    { button: "in", keys: ["+", "="], act: viewport.zoom.bind(viewport, ZOOM_STEP) },
    { button: "out", keys: ["-"], act: viewport.zoom.bind(viewport, 1 / ZOOM_STEP) },
    { button: "fit", keys: ["0"], act: viewport.fit.bind(viewport) },
    { button: "actual", keys: ["1"], act: viewport.showActualSize.bind(viewport) },
    { button: "save", keys: ["s", "S"], act: editor.postMessage.bind(editor, "save") },
    { keys: ["ArrowLeft"], act: viewport.move.bind(viewport, KEY_STEP, 0) },
    { keys: ["ArrowRight"], act: viewport.move.bind(viewport, -KEY_STEP, 0) },
    { keys: ["ArrowUp"], act: viewport.move.bind(viewport, 0, KEY_STEP) },
    { keys: ["ArrowDown"], act: viewport.move.bind(viewport, 0, -KEY_STEP) },
  ];
  for (const { button, act } of actions) {
    if (!button) continue;
    document.querySelector(`nav > #${button}`)?.addEventListener("click", () => {
      act();
    });
  }
  document.addEventListener("keydown", (event) => {
    // The text below the picture scrolls by the same keys.
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLPreElement) return;
    const action = actions.find(({ keys }) => keys.includes(event.key));
    if (!action) return;
    event.preventDefault();
    action.act();
  });
}

const frame = document.querySelector("figure");
const picture = frame?.querySelector("svg");
if (frame && picture) {
  const viewport = new Viewport(frame, picture);
  followMouse(frame, viewport);
  followKeysAndButtons(viewport);
}
