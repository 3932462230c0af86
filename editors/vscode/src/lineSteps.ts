import * as vscode from "vscode";
import type { StepsOnLine } from "./protocol";
import { isServed, type Server } from "./server";

interface Request {
  cancellation: vscode.CancellationTokenSource;
  outdated: boolean;
}

/** Shows beside each line the steps that the latest run spent on it. */
export class LineSteps implements vscode.Disposable {
  private enabled = false;
  private readonly requests = new Map<vscode.TextDocument, Request>();
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    after: { color: new vscode.ThemeColor("editorCodeLens.foreground"), fontStyle: "italic", margin: "0 0 0 3ch" },
  });
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.listeners = vscode.Disposable.from(
      server.onResultsChanged((uri) => {
        this.refresh(uri);
      }),
      // An edit can move the lines of a result without making it stale.
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        this.refresh(document.uri.toString());
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => {
        this.refresh();
      }),
    );
  }

  toggle(): void {
    this.enabled = !this.enabled;
    const status = this.enabled ? "shown after a #run" : "hidden";
    vscode.window.setStatusBarMessage(`lh: steps by line are ${status}`, 4000);
    for (const request of this.requests.values()) request.cancellation.cancel();
    for (const editor of vscode.window.visibleTextEditors) editor.setDecorations(this.decoration, []);
    this.refresh();
  }

  dispose(): void {
    this.listeners.dispose();
    this.decoration.dispose();
  }

  private refresh(uri?: string): void {
    if (!this.enabled) return;
    for (const document of new Set(vscode.window.visibleTextEditors.map((editor) => editor.document))) {
      if (isServed(document) && (uri === undefined || uri === document.uri.toString())) void this.fetch(document);
    }
  }

  // An answer can take as long as the run did, so a document has one request at a time.
  private async fetch(document: vscode.TextDocument): Promise<void> {
    const pending = this.requests.get(document);
    if (pending) {
      pending.outdated = true;
      return;
    }
    const uri = document.uri.toString();
    const version = document.version;
    const request: Request = { cancellation: new vscode.CancellationTokenSource(), outdated: false };
    this.requests.set(document, request);
    const lines = await this.server
      .execute<StepsOnLine[]>("lh.lineSteps", { uri }, request.cancellation.token)
      .catch(() => []);
    this.requests.delete(document);
    request.cancellation.dispose();
    if (this.enabled && document.version === version) this.draw(document, lines);
    if (request.outdated) this.refresh(uri);
  }

  private draw(document: vscode.TextDocument, lines: StepsOnLine[]): void {
    const labels = lines
      .filter(({ line }) => line < document.lineCount)
      .map(({ line, text }) => {
        const { end } = document.lineAt(line).range;
        return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: text } } };
      });
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document === document) editor.setDecorations(this.decoration, labels);
    }
  }
}
