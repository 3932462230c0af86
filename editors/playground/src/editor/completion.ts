// Suggestions. Lines of this language end in a word, so Enter always breaks the line, and Tab accepts.
import { acceptCompletion, autocompletion, type CompletionContext, completionKeymap, type CompletionResult } from "@codemirror/autocomplete";
import { serverCompletionSource } from "@codemirror/lsp-client";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { symbols } from "../../../web/symbols";

/** A backslash also starts a function, so only true prefixes match. */
function paperSymbols(context: CompletionContext): CompletionResult | null {
  const typed = context.matchBefore(/\\[a-z]+/);
  if (!typed) return null;
  const options = Object.entries(symbols).map(([name, symbol]) => ({ label: `\\${name}`, detail: symbol, apply: symbol }));
  return { from: typed.from, options: options.filter(({ label }) => label.startsWith(typed.text)), filter: false };
}

export const completion = [
  autocompletion({ override: [paperSymbols, serverCompletionSource], defaultKeymap: false, interactionDelay: 0 }),
  Prec.highest(keymap.of([...completionKeymap.filter(({ key }) => key !== "Enter"), { key: "Tab", run: acceptCompletion }])),
];
