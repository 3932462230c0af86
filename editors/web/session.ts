// What a client has told the server and still expects of it: enough to put a new instance in the place of one that failed.
import type { Message } from "./messages";

const REQUEST_FAILED = -32803;

/** The id under which `initialize` is repeated. The client has had its answer. */
export const REPEATED = "repeated initialize";

interface Document {
  uri: string;
  languageId: string;
  version: number;
  text: string;
}

interface Params {
  textDocument?: Document;
  contentChanges?: { text: string }[];
  arguments?: { uri?: string }[];
  uri?: string;
  version?: number;
  token?: unknown;
  value?: { kind: string };
}

export class Session {
  /** `initialize`, and the changes to what it said. */
  private setUp: Message[] = [];
  /** From the least recently edited. */
  private readonly documents = new Map<string, Document>();
  /** The documents whose present text has no diagnostics yet. */
  private readonly unchecked = new Set<string>();
  /** The documents that are kept from the server until they change, and why. */
  private readonly withheld = new Map<string, string>();
  private readonly unanswered = new Set<Message["id"]>();
  private readonly progressBars = new Set<unknown>();
  private failuresSinceEdit = 0;

  constructor(
    private readonly toServer: (message: Message) => void,
    private readonly toClient: (message: Message) => void,
  ) {}

  fromClient(message: Message): void {
    const { id, method } = message;
    const { textDocument, contentChanges, arguments: commandArguments } = (message.params ?? {}) as Params;
    const uri = textDocument?.uri ?? commandArguments?.[0]?.uri ?? "";
    const reason = this.withheld.get(uri);
    if (textDocument && (method === "textDocument/didOpen" || method === "textDocument/didChange")) {
      const document = { ...this.documents.get(uri), ...textDocument, ...contentChanges?.at(-1) };
      this.forget(uri);
      this.documents.set(uri, document);
      this.unchecked.add(uri);
      this.failuresSinceEdit = 0;
      this.toServer(reason ? opening(document) : message);
    } else if (reason && id !== undefined) {
      // Only a command was asked for by the user. The other requests would each repeat the diagnostic.
      this.toClient(commandArguments ? failure(id, reason) : { jsonrpc: "2.0", id, result: null });
    } else {
      if (method === "textDocument/didClose") this.forget(uri);
      if (method === "workspace/didChangeConfiguration") this.setUp = this.setUp.filter((it) => it.method !== method);
      if (/^initialize$|didChange(Configuration|WorkspaceFolders)$/.test(method ?? "")) this.setUp.push(message);
      if (method && id !== undefined) this.unanswered.add(id);
      this.toServer(message);
    }
  }

  fromServer(message: Message): void {
    const { id, method } = message;
    const { uri = "", version, token, value } = (message.params ?? {}) as Params;
    if (!method && id === REPEATED) return;
    if (!method) this.unanswered.delete(id);
    if (!method && id === this.setUp[0]?.id) askForWholeTexts(message);
    if (method === "textDocument/publishDiagnostics" && version === this.documents.get(uri)?.version) {
      this.unchecked.delete(uri);
    }
    if (value?.kind === "begin") this.progressBars.add(token);
    if (value?.kind === "end") this.progressBars.delete(token);
    this.toClient(message);
  }

  /** Fails what was under way, and tells whether a new instance has any hope. */
  fail(cause: string): boolean {
    for (const id of this.unanswered) this.toClient(failure(id, `The server stopped: ${cause}.`));
    for (const token of this.progressBars) this.toClient(notification("$/progress", { token, value: { kind: "end" } }));
    this.unanswered.clear();
    this.progressBars.clear();
    // The text that was too much may have been mended since, so each gets a second try.
    if (++this.failuresSinceEdit < 2) return true;
    const served = this.served();
    const culprit = served.findLast(({ uri }) => this.unchecked.has(uri)) ?? served.at(-1);
    if (culprit) this.withhold(culprit, `This file cannot be checked here: ${cause}. The lh command may still take it.`);
    return culprit !== undefined;
  }

  /** Tells a new instance all that the old one knew, but for its results. */
  repeat(): void {
    for (const message of this.setUp) this.toServer(message.id === undefined ? message : { ...message, id: REPEATED });
    for (const document of this.served()) {
      this.unchecked.add(document.uri);
      this.toServer(opening(document));
    }
    for (const uri of this.documents.keys()) this.toClient(notification("lh/resultsChanged", { uri }));
  }

  private served(): Document[] {
    return [...this.documents.values()].filter(({ uri }) => !this.withheld.has(uri));
  }

  private withhold({ uri, version }: Document, message: string): void {
    this.withheld.set(uri, message);
    const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };
    const diagnostics = [{ range, severity: 1, source: "lh", message }];
    this.toClient(notification("textDocument/publishDiagnostics", { uri, version, diagnostics }));
  }

  private forget(uri: string): void {
    for (const known of [this.documents, this.unchecked, this.withheld]) known.delete(uri);
  }
}

export function notification(method: string, params: unknown): Message {
  return { jsonrpc: "2.0", method, params };
}

export function failure(id: Message["id"], message: string): Message {
  return { jsonrpc: "2.0", id, error: { code: REQUEST_FAILED, message } };
}

function opening(textDocument: Document): Message {
  return notification("textDocument/didOpen", { textDocument });
}

/** So that a document can be opened again without knowing how to apply an edit. */
function askForWholeTexts({ result }: Message): void {
  const sync = (result as { capabilities?: { textDocumentSync?: { change: number } } } | undefined)?.capabilities;
  if (sync?.textDocumentSync) sync.textDocumentSync.change = 1;
}
