// A menu of the program's definitions.
import { EditorView } from "@codemirror/view";
import type { DocumentSymbol } from "vscode-languageserver-protocol";
import { part } from "../page";
import { ask, offsetOf } from "./requests";

export async function refreshOutline(view: EditorView): Promise<void> {
  const symbols = await ask<DocumentSymbol[]>(view, "textDocument/documentSymbol");
  if (!symbols) return;
  const menu = part("#outline", HTMLSelectElement);
  menu.replaceChildren(new Option("Go to…"), ...symbols.map(({ name }) => new Option(name)));
  menu.onchange = () => {
    const start = symbols[menu.selectedIndex - 1]?.selectionRange.start;
    if (!start) return;
    const anchor = offsetOf(view.state.doc, start);
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
  };
  menu.onblur = () => (menu.selectedIndex = 0);
}
