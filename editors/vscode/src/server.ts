import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import type { Shown } from "./protocol";
import { serverSettings } from "./settings";
import { LIBRARY } from "./web/addresses";

// In a browser a workspace's files have schemes of their own.
const folderSchemes = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.scheme);
const schemes = new Set(["file", "untitled", "vscode-remote", "vscode-vfs", LIBRARY, ...folderSchemes]);
const documents = [...schemes].map((scheme) => ({ scheme, language: "lh" }));

/** Whether the server knows this document. Old revisions and the read-only core are only highlighted. */
export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documents, document) > 0;
}

type Client = lsp.BaseLanguageClient;

/** A client of whichever server there is. Only the `lh` program has a debugger. */
export interface Connection {
  client: Client;
  canDebug: boolean;
}

export type Connect = (options: lsp.LanguageClientOptions) => Promise<Connection>;

/** Tells the server which of its additions to the protocol this client knows. */
function additions(debug: boolean): lsp.StaticFeature {
  return {
    fillClientCapabilities: (capabilities) => (capabilities.experimental = { lh: { show: true, debug } }),
    getState: () => ({ kind: "static" }),
    initialize: () => undefined,
    clear: () => undefined,
  };
}

/** The connection to `lh lsp`. Its events outlive restarts. */
export class Server implements vscode.Disposable {
  private readonly shown = new vscode.EventEmitter<Shown>();
  private readonly resultsChanged = new vscode.EventEmitter<string>();
  private readonly log = vscode.window.createOutputChannel("lh");
  private readonly watcher = vscode.workspace.onDidChangeConfiguration((change) => this.reconfigure(change));
  // A chain of promises, so that restarts never overlap and commands wait for the start.
  private client = Promise.resolve<Client | undefined>(undefined);

  readonly onShow = this.shown.event;
  /** Fires with the URI of a document in which a run began, progressed, ended or went stale. */
  readonly onResultsChanged = this.resultsChanged.event;

  constructor(private readonly connect: Connect) {}

  async restart(): Promise<void> {
    this.client = this.stop().then(() => this.start());
    await this.client;
    for (const document of vscode.workspace.textDocuments.filter(isServed)) {
      this.resultsChanged.fire(document.uri.toString());
    }
  }

  async stop(): Promise<void> {
    try {
      await (await this.client)?.dispose();
    } catch (error) {
      this.log.appendLine(`The server did not shut down in order: ${messageOf(error)}`);
    }
  }

  async execute<Answer>(command: string, argument: unknown, token?: vscode.CancellationToken): Promise<Answer> {
    const params: lsp.ExecuteCommandParams = { command, arguments: [argument] };
    const client = await this.connected();
    return (await client.sendRequest(lsp.ExecuteCommandRequest.type, params, token)) as Answer;
  }

  /** Executes a command that the user asked for, and tells them if the server refuses it. */
  async executeOrExplain(command: string, argument: unknown): Promise<unknown> {
    try {
      return await this.execute(command, argument);
    } catch (error) {
      if (!isInterruption(error)) void vscode.window.showErrorMessage(messageOf(error));
      return undefined;
    }
  }

  /** The edits that indent a line after `ch` was typed at `position`, or nothing if the text has moved on. */
  async indentation(
    document: vscode.TextDocument,
    { line, character }: vscode.Position,
    ch: string,
  ): Promise<lsp.TextEdit[] | undefined> {
    const { version } = document;
    const client = await this.connected();
    if (document.version !== version) return undefined;
    const params: lsp.DocumentOnTypeFormattingParams = {
      textDocument: { uri: document.uri.toString() },
      position: { line, character },
      ch,
      options: { tabSize: 2, insertSpaces: true },
    };
    try {
      return (await client.sendRequest(lsp.DocumentOnTypeFormattingRequest.type, params)) ?? [];
    } catch (error) {
      if (document.version === version) throw error;
      return undefined;
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.watcher, this.shown, this.resultsChanged, this.log).dispose();
  }

  private async connected(): Promise<Client> {
    const client = await this.client;
    if (client?.isRunning()) return client;
    throw new Error('The lh server is not running. The command "lh: Restart Server" starts it.');
  }

  private async start(): Promise<Client | undefined> {
    try {
      const { client, canDebug } = await this.connect({
        documentSelector: documents,
        outputChannel: this.log,
        initializationOptions: serverSettings,
        middleware: {
          // The default would report a refused run as a failed request, without the reason.
          executeCommand: (command, args) => this.executeOrExplain(command, args[0] ?? {}),
          // The indenter asks instead, and loses no answer to a quick typist.
          provideOnTypeFormattingEdits: () => [],
        },
      });
      client.registerFeature(additions(canDebug));
      client.onNotification("lh/show", (shown: Shown) => {
        this.shown.fire(shown);
      });
      client.onNotification("lh/resultsChanged", ({ uri }: { uri: string }) => {
        this.resultsChanged.fire(uri);
      });
      await client.start();
      return client;
    } catch (error) {
      void offerSettings(messageOf(error));
      return undefined;
    }
  }

  private async reconfigure(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (change.affectsConfiguration("lh.server.path")) {
      await this.restart();
    } else if (change.affectsConfiguration("lh")) {
      const params = { settings: { lh: serverSettings() } };
      await (await this.client)?.sendNotification(lsp.DidChangeConfigurationNotification.type, params);
    }
  }
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "lh.server.path");
  }
}

/** Stopping a run or restarting the server fails the request, and is no news to the one who did it. */
function isInterruption(error: unknown): boolean {
  const codes: number[] = [lsp.LSPErrorCodes.RequestCancelled, lsp.ErrorCodes.PendingResponseRejected];
  return error instanceof lsp.ResponseError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
