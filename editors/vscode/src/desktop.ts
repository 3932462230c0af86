// The extension's entry where there is Node.js. It uses the `lh` program, or without one the server for browsers.
import * as fs from "node:fs";
import { Worker } from "node:worker_threads";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";
import type { Output, Spawn } from "../../web/messages";
import { registerDebugger } from "./debugger";
import { activateOn } from "./extension";
import type { Connection } from "./server";
import { findServer } from "./serverPath";
import { configuredServerPath } from "./settings";
import { compileServer, WebClient } from "./web/client";

export { deactivate } from "./extension";

const SLOWER =
  "lh has no program for this computer, so it runs as WebAssembly. Runs are slower, and there is no debugger. " +
  "For both, install lh on your PATH or set lh.server.path.";

/** As much as the `lh` program gives its threads. */
const STACK_MEGABYTES = 8;

export function activate(context: vscode.ExtensionContext): Promise<void> {
  return activateOn(context, {
    connect: (options) => connect(context, options),
    registerDebugger: (server) => registerDebugger(server, context.extensionPath),
  });
}

async function connect(context: vscode.ExtensionContext, options: lsp.LanguageClientOptions): Promise<Connection> {
  try {
    const program = { command: findServer(context.extensionPath), args: ["lsp"] };
    return { client: new lsp.LanguageClient("lh", "lh", program, options), canDebug: true };
  } catch (error) {
    // A setting that names no program is a mistake to mend, and not to work around.
    if (configuredServerPath() || !fs.existsSync(context.asAbsolutePath("server/lh.wasm"))) throw error;
  }
  options.outputChannel?.appendLine(SLOWER);
  if (!context.globalState.get("knowsOfWebAssembly")) {
    void vscode.window.showInformationMessage(SLOWER, "Don't Show Again").then(async (choice) => {
      if (choice) await context.globalState.update("knowsOfWebAssembly", true);
    });
  }
  const spawn = inThreads(await compileServer(context.extensionUri), context.asAbsolutePath("dist/thread.js"));
  return { client: new WebClient(spawn, options), canDebug: false };
}

function inThreads(module: WebAssembly.Module, script: string): Spawn {
  return (listener) => {
    const worker = new Worker(script, { resourceLimits: { stackSizeMb: STACK_MEGABYTES } });
    let isWanted = true;
    const tell = (output: Output) => {
      if (isWanted) listener(output);
    };
    worker.on("message", tell);
    worker.on("error", ({ message }) => {
      tell({ kind: "fault", cause: `the worker crashed (${message})` });
    });
    worker.postMessage(module);
    return {
      post: (input) => {
        worker.postMessage(input);
      },
      end: () => {
        isWanted = false;
        void worker.terminate();
      },
    };
  };
}
