// The editor's extensions, put together.
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from "@codemirror/commands";
import { bracketMatching, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { findReferencesKeymap, type LSPClient, renameKeymap } from "@codemirror/lsp-client";
import { searchKeymap } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { URI } from "../connection";
import { commandKeymap } from "./commands";
import { completion } from "./completion";
import { hover } from "./hover";
import { indentation } from "./indentation";
import { language } from "./language";
import { lenses } from "./lenses";
import { names } from "./names";
import { places } from "./places";

export function editorExtensions(client: LSPClient): Extension {
  return [
    client.plugin(URI, "lh"),
    // The client's own habit is to wait half a second, and a check takes far less.
    EditorView.updateListener.of(({ docChanged }) => {
      if (docChanged) client.sync();
    }),
    [language, syntaxHighlighting(classHighlighter), indentUnit.of("  "), bracketMatching()],
    [lineNumbers(), highlightSpecialChars(), history(), EditorView.lineWrapping],
    [completion, indentation, hover, lenses, names, places],
    // A new lens pushes its line down, and would take the cursor out of sight.
    EditorView.scrollMargins.of(() => ({ bottom: 48 })),
    EditorView.contentAttributes.of({ "aria-label": "Program text" }),
    keymap.of([
      { key: "Enter", run: insertNewlineKeepIndent, shift: insertNewlineKeepIndent },
      ...[commandKeymap, renameKeymap, findReferencesKeymap].flat(),
      ...[defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), historyKeymap, searchKeymap, lintKeymap].flat(),
    ]),
  ];
}
