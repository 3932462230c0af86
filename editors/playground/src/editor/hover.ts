// What the server says of a name. CodeMirror's own tooltip stands above the line, where it would cover the lenses.
import { LSPPlugin } from "@codemirror/lsp-client";
import { activateHover, type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import type { MarkupContent, Range } from "vscode-languageserver-protocol";
import { element } from "../page";
import { ask, offsetOf } from "./requests";

/** The answer to the key. CodeMirror drops one that it has to wait for, if a lens or a colour comes first. */
let ready: Tooltip | undefined;

async function explain(view: EditorView, pos: number): Promise<Tooltip | null> {
  const plugin = LSPPlugin.get(view);
  if (!plugin) return null;
  const position = plugin.toPosition(pos);
  const { contents, range } = (await ask<{ contents: MarkupContent; range?: Range }>(view, "textDocument/hover", { position })) ?? {};
  if (!contents) return null;
  const dom = element("div.cm-lsp-hover-tooltip.cm-lsp-documentation");
  // The client passes it through `harmless`.
  dom.innerHTML = plugin.docToHTML(contents);
  const { doc } = view.state;
  return { pos: range ? offsetOf(doc, range.start) : pos, end: range ? offsetOf(doc, range.end) : pos, create: () => ({ dom }) };
}

function explainAtCursor(view: EditorView): boolean {
  const { selection } = view.state;
  void explain(view, selection.main.head).then((tooltip) => {
    if (!tooltip || !view.state.selection.eq(selection)) return;
    ready = tooltip;
    activateHover(view, selection.main.head, 1, { until: (it) => it.docChanged || it.selection !== undefined });
    ready = undefined;
  });
  return true;
}

function source(view: EditorView, pos: number): Tooltip | Promise<Tooltip | null> | null {
  // A lens counts as a part of the line below it.
  return ready ?? (view.dom.querySelector(".lenses:hover") ? null : explain(view, pos));
}

export const hover = [hoverTooltip(source, { hideOnChange: true }), keymap.of([{ key: "Mod-i", run: explainAtCursor }])];
