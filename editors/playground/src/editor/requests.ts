// Asking the server about the text in the editor.
import { LSPPlugin } from "@codemirror/lsp-client";
import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Position } from "vscode-languageserver-protocol";

/** Gives nothing if the server fails, or if the text has moved on. Its next diagnostics prompt the question again. */
export async function ask<Answer>(view: EditorView, method: string, more: object = {}): Promise<Answer | undefined> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return undefined;
  const { doc } = view.state;
  plugin.client.sync();
  const answer = plugin.client.request<unknown, Answer | null>(method, { textDocument: { uri: plugin.uri }, ...more });
  const found = await answer.catch(() => null);
  return view.state.doc === doc ? (found ?? undefined) : undefined;
}

export function offsetOf(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

/** Decorations that follow the edits until they are set anew. */
export function decorations(): { field: StateField<DecorationSet>; set: (all: DecorationSet) => StateEffect<DecorationSet> } {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
    provide: (it) => EditorView.decorations.from(it),
  });
  return { field, set: (all) => replace.of(all) };
}
