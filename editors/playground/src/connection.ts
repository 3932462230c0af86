// CodeMirror's LSP client, connected to the server in its workers.
import { LSPClient, type LSPClientExtension } from "@codemirror/lsp-client";
import type { Message, Spawn } from "../../web/messages";
import { WebServer } from "../../web/server";
import { inWebWorkers } from "../../web/spawn";
import { language } from "./editor/language";
import { harmless } from "./editor/markup";

export const PATH = "/program.lh";
export const URI = `file://${PATH}`;

/** A phone may end a page that takes more. */
const MOST_MEMORY = "512MiB";

/** The longest time that a browser's timer can wait. A run has its own limits. */
const FOR_EVER = 2 ** 31 - 1;

export async function loadServer(): Promise<Spawn> {
  const response = await fetch(MODULE);
  if (!response.ok) throw new Error(`${MODULE} gave the status ${response.status}`);
  // Not every web server knows the type that streaming asks for.
  const typed = new Response(response.body, { headers: { "Content-Type": "application/wasm" } });
  return inWebWorkers(await WebAssembly.compileStreaming(typed), WORKER);
}

export function createClient(extensions: LSPClientExtension[]): LSPClient {
  const clientCapabilities = {
    textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
    experimental: { lh: { show: true, debug: true } },
  };
  return new LSPClient({
    timeout: FOR_EVER,
    sanitizeHTML: harmless,
    highlightLanguage: () => language,
    extensions: [{ clientCapabilities }, ...extensions],
  });
}

/** Messages wait until the module has come, so the editor need not. */
export function connect(client: LSPClient, spawn: Promise<Spawn>): void {
  let listener: ((message: string) => void) | undefined;
  const server = spawn.then((it) => new WebServer(it, { receive: (message) => listener?.(JSON.stringify(message)) }));
  client.connect({
    send: (message) => {
      server.then(
        (it) => {
          it.send(JSON.parse(message) as Message);
        },
        () => undefined,
      );
    },
    subscribe: (handler) => (listener = handler),
    unsubscribe: () => (listener = undefined),
  });
}

export function setLimits(client: LSPClient, maxSteps: number): void {
  client.notification("workspace/didChangeConfiguration", { settings: { maxSteps, maxMemory: MOST_MEMORY } });
}

export function execute<Answer>(client: LSPClient, command: string, argument: unknown): Promise<Answer> {
  client.sync();
  return client.request("workspace/executeCommand", { command, arguments: [argument] });
}
