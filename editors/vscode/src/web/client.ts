// A language client for the server as WebAssembly.
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import type { Message, Spawn } from "../../../web/messages";
import { WebServer } from "../../../web/server";
import { Addresses, LIBRARY } from "./addresses";
import { Mirror } from "./mirror";

export async function compileServer(extension: vscode.Uri): Promise<WebAssembly.Module> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "server", "lh.wasm")).then(undefined, () => {
    throw new Error("This copy of the lh extension has no server for browsers. `editors/install vsix` makes one that has.");
  });
  return WebAssembly.compile(new Uint8Array(bytes));
}

export class WebClient extends lsp.BaseLanguageClient {
  private resources: vscode.Disposable | undefined;

  constructor(
    private readonly spawn: Spawn,
    options: lsp.LanguageClientOptions,
  ) {
    super("lh", "lh", options);
  }

  override async dispose(timeout?: number): Promise<void> {
    try {
      await super.dispose(timeout);
    } finally {
      this.resources?.dispose();
    }
  }

  protected async createMessageTransports(): Promise<lsp.MessageTransports> {
    const [addresses, incoming, library] = [new Addresses(), new vscode.EventEmitter<Message>(), new Map<string, string>()];
    const server: WebServer = new WebServer(this.spawn, {
      receive: (message) => {
        incoming.fire(addresses.toClient(message));
      },
      wants: (path) => void mirror.read(addresses.uriOf(path)),
      stored: (path, text) => library.set(path, text),
    });
    const mirror = new Mirror(server, addresses);
    const provider = { provideTextDocumentContent: ({ path }: vscode.Uri) => library.get(path) };
    this.resources?.dispose();
    this.resources = vscode.Disposable.from(
      ...[server, mirror, incoming],
      vscode.workspace.registerTextDocumentContentProvider(LIBRARY, provider),
    );
    await mirror.search((vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri));

    // The server restarts by itself, so the connection neither fails nor closes.
    const never = () => new vscode.Disposable(() => undefined);
    const common = { onError: never, onClose: never, dispose: () => undefined };
    const write = (message: lsp.Message) => {
      server.send(addresses.toServer(message as Message));
      return Promise.resolve();
    };
    return {
      reader: { ...common, onPartialMessage: never, listen: (callback) => incoming.event(callback) },
      writer: { ...common, write, end: () => undefined },
    };
  }
}
