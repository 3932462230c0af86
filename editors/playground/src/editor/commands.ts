// Formatting, and going to a definition. CodeMirror's own commands say nothing where they can do nothing.
import { LSPPlugin } from "@codemirror/lsp-client";
import type { EditorView, KeyBinding } from "@codemirror/view";
import type { Location, TextEdit } from "vscode-languageserver-protocol";
import { URI } from "../connection";
import { tell } from "../page";
import { hasSyntaxError } from "./problems";
import { ask, offsetOf } from "./requests";

export async function format(view: EditorView): Promise<void> {
  const edits = await ask<TextEdit[]>(view, "textDocument/formatting", { options: { tabSize: 2, insertSpaces: true } });
  if (!edits) return;
  const { doc } = view.state;
  const changes = edits.map(({ range, newText }) => ({ from: offsetOf(doc, range.start), to: offsetOf(doc, range.end), insert: newText }));
  view.dispatch({ changes, userEvent: "format" });
  if (hasSyntaxError) tell("Code with a syntax error stays as it is. Mend it, and format again.");
}

async function goToDefinition(view: EditorView): Promise<void> {
  const position = LSPPlugin.get(view)?.toPosition(view.state.selection.main.head);
  const found = await ask<Location>(view, "textDocument/definition", { position });
  if (found?.uri === URI) {
    const anchor = offsetOf(view.state.doc, found.range.start);
    view.dispatch({ selection: { anchor }, scrollIntoView: true, userEvent: "select.definition" });
  } else if (found) {
    tell("That is defined in the library, which the playground does not open. Ctrl+I shows its type and what it does.");
  }
}

export const commandKeymap = Object.entries({ "Shift-Alt-f": format, F12: goToDefinition }).map(
  ([key, command]): KeyBinding => ({
    key,
    run: (view) => {
      void command(view);
      return true;
    },
  }),
);
