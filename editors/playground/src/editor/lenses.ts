// The buttons above each directive. CodeMirror's client has no lenses.
import { Decoration, type EditorView, WidgetType } from "@codemirror/view";
import type { CodeLens, Command } from "vscode-languageserver-protocol";
import { element } from "../page";
import { ask, decorations, offsetOf } from "./requests";

/** Takes the command of a lens, and the line that the lens is above by now, from 1. */
export type Act = (command: Command, line: number) => void;

/** The server offers a debugger, and here the drawing takes its place. */
export const DRAW = "lh.debug";

const { field, set } = decorations();
export const lenses = field;

class Row extends WidgetType {
  constructor(
    readonly commands: Command[],
    private readonly act: Act,
  ) {
    super();
  }

  override eq(other: Row): boolean {
    return JSON.stringify(this.commands) === JSON.stringify(other.commands);
  }

  override toDOM(view: EditorView): HTMLElement {
    const row = element("div.lenses");
    // The cursor stays where it is, and a phone keeps its keyboard down.
    row.onmousedown = (event) => {
      event.preventDefault();
    };
    this.updateDOM(row, view);
    return row;
  }

  /** The buttons stay the same elements, or a report of progress between press and release would lose the click. */
  override updateDOM(row: HTMLElement, view: EditorView): boolean {
    while (row.children.length > this.commands.length) row.lastChild?.remove();
    this.commands.forEach((command, index) => {
      const button = (row.children[index] ?? row.appendChild(element("button"))) as HTMLElement;
      button.textContent = command.command === DRAW ? "Draw the machine" : command.title;
      // The toolbar and its keys do the same, so Tab need not pass every lens.
      button.tabIndex = -1;
      button.onclick = () => {
        this.act(command, view.state.doc.lineAt(view.posAtDOM(row)).number);
      };
    });
    return true;
  }
}

/** Gives the commands of all the lenses, unless the text has moved on. */
export async function refreshLenses(view: EditorView, act: Act): Promise<Command[] | undefined> {
  const found = await ask<CodeLens[]>(view, "textDocument/codeLens");
  if (!found) return undefined;
  const rows = new Map<number, Command[]>();
  for (const { range, command } of found) {
    const start = offsetOf(view.state.doc, { line: range.start.line, character: 0 });
    if (command) rows.set(start, [...(rows.get(start) ?? []), command]);
  }
  const widgets = [...rows].map(([start, commands]) =>
    Decoration.widget({ widget: new Row(commands, act), block: true, side: -1 }).range(start),
  );
  view.dispatch({ effects: set(Decoration.set(widgets, true)) });
  return [...rows.values()].flat();
}

/** The lines, from 1, whose lenses offer one of these commands. */
export function linesWith(all: Command[], names: string[]): number[] {
  return all.filter(({ command }) => names.includes(command)).map((it) => (it.arguments?.[0] as { line: number }).line + 1);
}

/** The last of these lines at or above the cursor, or else the first below it. */
export function nearest(lines: number[], view: EditorView): number | undefined {
  const cursor = view.state.doc.lineAt(view.state.selection.main.head).number;
  return lines.findLast((line) => line <= cursor) ?? lines[0];
}
