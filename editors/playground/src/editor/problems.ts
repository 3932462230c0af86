// Diagnostics: underlined in the text, and listed below it for those who cannot hover.
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { LSPPlugin } from "@codemirror/lsp-client";
import type { EditorView } from "@codemirror/view";
import type { PublishDiagnosticsParams } from "vscode-languageserver-protocol";
import { button, counted, element, part, prose } from "../page";
import { offsetOf } from "./requests";

const SEVERITIES = ["error", "warning", "info", "hint"] as const;
const MOST_LISTED = 20;

export let hasSyntaxError = false;

/** Tells whether they were of the present text. */
export function showProblems(view: EditorView, { uri, version, diagnostics }: PublishDiagnosticsParams): boolean {
  const plugin = LSPPlugin.get(view);
  if (!plugin?.unsyncedChanges.empty || version !== plugin.client.workspace.getFile(uri)?.version) return false;
  const found = diagnostics.map(({ range, severity = 1, message }): Diagnostic => ({
    from: offsetOf(view.state.doc, range.start),
    to: offsetOf(view.state.doc, range.end),
    severity: SEVERITIES[severity - 1] ?? "error",
    message: typeof message === "string" ? message : message.value,
  }));
  view.dispatch(setDiagnostics(view.state, found));
  hasSyntaxError = diagnostics.some(({ code }) => code === "syntax");

  const listed = SEVERITIES.flatMap((wanted) => found.filter(({ severity }) => severity === wanted));
  const rows = listed.slice(0, MOST_LISTED).map((problem) => row(view, problem));
  if (listed.length > MOST_LISTED) rows.push(element("li", `and ${counted(listed.length - MOST_LISTED, "other")}`));
  if (listed[0]?.severity !== "error") rows.unshift(element("li.fine", "✓ No errors"));
  part("#problems", HTMLElement).replaceChildren(...rows);
  return true;
}

function row(view: EditorView, { from, severity, message }: Diagnostic): HTMLElement {
  const place = button(`${severity}, line ${view.state.doc.lineAt(from).number}`, () => {
    view.dispatch({ selection: { anchor: Math.min(from, view.state.doc.length) }, scrollIntoView: true });
    view.focus();
  });
  return element(`li.${severity}`, place, element("span", ...prose(message)));
}
