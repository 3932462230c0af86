import * as vscode from "vscode";
import type { LineSteps } from "./lineSteps";
import type { Place } from "./protocol";
import { isServed, type Server } from "./server";

/** The language client registers the server's own commands (`lh.run`, `lh.stop`, …), so these have other names. */
export function registerCommands(server: Server, lineSteps: LineSteps): vscode.Disposable {
  const atCursor = (command: string) => () => server.executeOrExplain(command, cursor());
  return vscode.Disposable.from(
    vscode.commands.registerCommand("lh.runAtCursor", atCursor("lh.run")),
    vscode.commands.registerCommand("lh.measureAtCursor", atCursor("lh.measure")),
    vscode.commands.registerCommand("lh.showCoreAtCursor", atCursor("lh.showCore")),
    vscode.commands.registerCommand("lh.stopAll", () => server.executeOrExplain("lh.stop", {})),
    vscode.commands.registerCommand("lh.restartServer", () => server.restart()),
    vscode.commands.registerCommand("lh.toggleLineSteps", () => {
      lineSteps.toggle();
    }),
  );
}

/** VS Code shows the message of the error to the user. */
export function cursor(): Place {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isServed(editor.document)) throw new Error("Put the cursor in a .lh file first.");
  return { uri: editor.document.uri.toString(), line: editor.selection.active.line };
}
