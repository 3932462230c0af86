// Indents lines as they are typed, by asking the server.
import { LSPPlugin, type WorkspaceMapping } from "@codemirror/lsp-client";
import { EditorView } from "@codemirror/view";
import type { TextEdit } from "vscode-languageserver-protocol";

export const indentation = EditorView.updateListener.of(({ view, state, transactions, docChanged }) => {
  const plugin = LSPPlugin.get(view);
  const provider = plugin?.client.serverCapabilities?.documentOnTypeFormattingProvider;
  const isTyped = transactions.some((it) => it.isUserEvent("input") && !it.isUserEvent("input.paste"));
  if (!plugin || !provider || !docChanged || !isTyped) return;
  const { head } = state.selection.main;
  const hasBrokenLine = transactions.some((it) => it.newDoc.lines === it.startState.doc.lines + 1);
  const ch = hasBrokenLine ? "\n" : state.sliceDoc(head - 1, head);
  if (![provider.firstTriggerCharacter, ...(provider.moreTriggerCharacter ?? [])].includes(ch)) return;

  const { client, uri } = plugin;
  const params = { textDocument: { uri }, position: plugin.toPosition(head), ch, options: { tabSize: 2, insertSpaces: true } };
  client.sync();
  void client.withMapping(async (mapping) => {
    const edits = await client.request<unknown, TextEdit[] | null>("textDocument/onTypeFormatting", params).catch(() => null);
    if (LSPPlugin.get(view) === plugin && edits?.length) setMargins(view, mapping, uri, edits);
  });
});

/** Each edit is taken as its line's whole margin, so answers that overlap in time cannot add up. */
function setMargins(view: EditorView, mapping: WorkspaceMapping, uri: string, edits: TextEdit[]): void {
  const margins = edits.map(({ range, newText }) => {
    const { from, text } = view.state.doc.lineAt(mapping.mapPosition(uri, range.start));
    return { from, to: from + text.length - text.trimStart().length, insert: newText };
  });
  const changes = view.state.changes(margins);
  view.dispatch({ changes, selection: view.state.selection.map(changes, 1), userEvent: "indent" });
}
