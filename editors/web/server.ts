// The language server in workers: one that serves, and one more for each run under way.
import type { Instance, Message, Output, Spawn } from "./messages";
import { failure, notification, Session } from "./session";

export interface Client {
  receive(message: Message): void;
  /** The server has looked for a file that it has not been given. */
  wants?(path: string): void;
  /** The server has made a read-only file that it may refer to. */
  stored?(path: string, text: string): void;
}

export class WebServer {
  private instance: Instance;
  private readonly runs = new Map<number, Instance>();
  private readonly files = new Map<string, string>();
  private readonly session: Session;
  /** Why the server has gone for good. */
  private death: string | undefined;

  constructor(
    private readonly spawn: Spawn,
    private readonly client: Client,
  ) {
    this.instance = this.start();
    this.session = new Session(
      (message) => {
        this.instance.post({ kind: "lsp", message });
      },
      (message) => {
        client.receive(message);
      },
    );
  }

  send(message: Message): void {
    if (!this.death) this.session.fromClient(message);
    else if (message.method && message.id !== undefined) this.client.receive(failure(message.id, this.death));
  }

  /** Gives the server the text of a file. With null, a file or a folder has gone. */
  setFile(path: string, text: string | null): void {
    if (text !== null) this.files.set(path, text);
    else for (const file of this.files.keys()) if (`${file}/`.startsWith(`${path}/`)) this.files.delete(file);
    this.instance.post({ kind: "file", path, text });
    this.instance.post({ kind: "lsp", message: notification("workspace/didChangeWatchedFiles", { changes: [] }) });
  }

  dispose(): void {
    for (const instance of [this.instance, ...this.runs.values()]) instance.end();
    this.runs.clear();
  }

  private start(): Instance {
    const instance = this.spawn((output) => {
      this.take(output);
    });
    for (const [path, text] of this.files) instance.post({ kind: "file", path, text });
    return instance;
  }

  private take(output: Output): void {
    if (output.kind === "lsp") this.session.fromServer(output.message);
    else if (output.kind === "wanted") this.client.wants?.(output.path);
    else if (output.kind === "stored") this.client.stored?.(output.path, output.text);
    else if (output.kind === "order") this.startRun(output);
    else if (output.kind === "cancel") this.endRun(output.id);
    else if (output.kind === "fault") this.recover(output.cause);
  }

  /** Each run gets a new worker, since an instance never gives its memory back. */
  private startRun(order: Extract<Output, { kind: "order" }>): void {
    const { id } = order;
    const run = this.spawn((output) => {
      if (output.kind === "progress" || output.kind === "answer") this.instance.post(output);
      if (output.kind === "fault") this.instance.post({ kind: "answer", id, answer: { Err: output.cause } });
      if (output.kind === "answer" || output.kind === "fault") this.endRun(id);
    });
    this.runs.set(id, run);
    run.post(order);
  }

  private endRun(id: number): void {
    this.runs.get(id)?.end();
    this.runs.delete(id);
  }

  private recover(cause: string): void {
    this.dispose();
    this.client.receive(notification("window/logMessage", { type: 2, message: `The server stopped: ${cause}.` }));
    if (this.session.fail(cause)) {
      this.instance = this.start();
      this.session.repeat();
    } else {
      this.death = `The lh server cannot start: ${cause}.`;
      this.client.receive(notification("window/showMessage", { type: 1, message: this.death }));
    }
  }
}
