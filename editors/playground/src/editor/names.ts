// The colours that only the server knows: which names are operations, resumptions and so on.
import { LSPPlugin } from "@codemirror/lsp-client";
import { Decoration, type EditorView } from "@codemirror/view";
import type { SemanticTokens } from "vscode-languageserver-protocol";
import { ask, decorations, offsetOf } from "./requests";

const { field, set } = decorations();
export const names = field;

export async function refreshNames(view: EditorView): Promise<void> {
  const data = (await ask<SemanticTokens>(view, "textDocument/semanticTokens/full"))?.data;
  const types = LSPPlugin.get(view)?.client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes;
  if (!data || !types) return;
  const marks = types.map((type) => Decoration.mark({ class: `name-${type}` }));
  const ranges = [];
  for (let index = 0, line = 0, character = 0; index < data.length; index += 5) {
    const [down = 0, across = 0, length = 0, type = 0] = data.slice(index, index + 5);
    line += down;
    character = across + (down === 0 ? character : 0);
    const from = offsetOf(view.state.doc, { line, character });
    const range = length > 0 && marks[type]?.range(from, from + length);
    if (range) ranges.push(range);
  }
  view.dispatch({ effects: set(Decoration.set(ranges)) });
}
