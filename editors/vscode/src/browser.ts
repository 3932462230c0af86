// The extension's entry in VS Code for the Web.
import * as vscode from "vscode";
import { inWebWorkers } from "../../web/spawn";
import { activateOn } from "./extension";
import { compileServer, WebClient } from "./web/client";

export { deactivate } from "./extension";

export function activate(context: vscode.ExtensionContext): Promise<void> {
  return activateOn(context, {
    connect: async (options) => {
      const module = await compileServer(context.extensionUri);
      // VS Code starts no worker from the address of an extension that is installed on a remote machine.
      const script = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(context.extensionUri, "dist", "worker.js"));
      const address = URL.createObjectURL(new Blob([new Uint8Array(script)], { type: "text/javascript" }));
      return { client: new WebClient(inWebWorkers(module, address), options), canDebug: false };
    },
    registerDebugger: () =>
      vscode.commands.registerCommand("lh.debug", () => {
        throw new Error("The debugger needs the lh program, which cannot run in a browser.");
      }),
  });
}
