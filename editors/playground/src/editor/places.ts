// Marks in the source where the drawn machine is.
import type { Text } from "@codemirror/state";
import { Decoration, type EditorView } from "@codemirror/view";
import type { SourceRange } from "../machine/scene";
import { decorations } from "./requests";

const { field, set } = decorations();
export const places = field;

/** Marks the control, and what the frame under the pointer waits for. */
export function markPlaces(view: EditorView, control?: SourceRange, frame?: SourceRange): void {
  const marks = Object.entries({ "place-control": control, "place-frame": frame }).flatMap(([name, range]) => {
    if (!range) return [];
    const from = offsetOf(view.state.doc, range.line, range.column);
    const to = offsetOf(view.state.doc, range.end_line, range.end_column);
    return from < to ? [Decoration.mark({ class: name }).range(from, to)] : [];
  });
  view.dispatch({ effects: set(Decoration.set(marks, true)) });
  const last = marks.at(-1);
  if (last) scrollTo(view, last.from);
}

/** CodeMirror would scroll the page too, and on a phone take the drawing out of sight. */
export function scrollTo(view: EditorView, offset: number): void {
  const { top, bottom } = view.lineBlockAt(offset);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top - clientHeight / 3;
}

/** Columns count characters, and offsets count UTF-16 units. */
function offsetOf(doc: Text, line: number, column: number): number {
  const { from, text } = doc.line(Math.min(line, doc.lines));
  return from + Array.from(text).slice(0, column - 1).join("").length;
}
