import * as vscode from "vscode";
import type { Expectation } from "../protocol";
import { isServed, type Server } from "../server";

/** How long typing has to pause before a file's expectations are listed again. */
const PAUSE_MS = 400;

/** Keeps an item for each file with expectations, and under it one for each `#expect`, with its key as id. */
export class Discovery implements vscode.Disposable {
  private readonly timers = new Map<vscode.TextDocument, ReturnType<typeof setTimeout>>();
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly controller: vscode.TestController,
  ) {
    controller.resolveHandler = async (file) => {
      await (file?.uri ? this.list(file.uri) : this.findFiles());
    };
    controller.refreshHandler = () => this.findFiles();
    const disk = vscode.workspace.createFileSystemWatcher("**/*.lh");
    this.listeners = vscode.Disposable.from(
      disk,
      disk.onDidCreate((uri) => this.consider(uri)),
      disk.onDidChange((uri) => this.consider(uri)),
      disk.onDidDelete((uri) => {
        controller.items.delete(uri.toString());
      }),
      vscode.workspace.onDidOpenTextDocument(this.listSoon.bind(this)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        this.listSoon(document);
      }),
      vscode.workspace.onDidCloseTextDocument(({ isUntitled, uri }) => {
        if (isUntitled) controller.items.delete(uri.toString());
      }),
    );
    for (const document of vscode.workspace.textDocuments) this.listSoon(document);
  }

  /** Finds the files by their text alone, so that the server checks none until it is asked for. */
  async findFiles(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles("**/*.lh")) await this.consider(uri);
  }

  /** Opens a file, and gives its expectations as they are now. */
  async list(uri: vscode.Uri): Promise<vscode.TestItem[]> {
    await vscode.workspace.openTextDocument(uri);
    const expectations = await this.server.execute<Expectation[]>("lh.expectations", { uri: uri.toString() });
    if (expectations.length === 0) {
      this.controller.items.delete(uri.toString());
      return [];
    }
    const file = this.fileItem(uri);
    const items = expectations.map(({ key, label, range: { start, end } }, index) => {
      // VS Code would draw `$(name)` as an icon.
      const text = label.replaceAll("$(", "\\$(");
      const item = file.children.get(key) ?? this.controller.createTestItem(key, text, uri);
      item.label = text;
      item.range = new vscode.Range(start.line, start.character, end.line, end.character);
      item.sortText = String(index).padStart(6, "0");
      return item;
    });
    file.children.replace(items);
    return items;
  }

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
    this.listeners.dispose();
  }

  private async consider(uri: vscode.Uri): Promise<void> {
    if (vscode.workspace.textDocuments.some((document) => document.uri.toString() === uri.toString())) return;
    const bytes = await vscode.workspace.fs.readFile(uri).then(undefined, () => new Uint8Array());
    if (mentionsExpectations(new TextDecoder().decode(bytes))) this.fileItem(uri);
    else this.controller.items.delete(uri.toString());
  }

  private listSoon(document: vscode.TextDocument): void {
    if (!isServed(document)) return;
    clearTimeout(this.timers.get(document));
    const list = () => {
      this.timers.delete(document);
      if (document.isClosed) return;
      // Without a server the list stays as it is, and running it tells why.
      if (mentionsExpectations(document.getText())) this.list(document.uri).catch(() => undefined);
      else this.controller.items.delete(document.uri.toString());
    };
    this.timers.set(document, setTimeout(list, PAUSE_MS));
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const file = this.controller.createTestItem(uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    file.canResolveChildren = true;
    this.controller.items.add(file);
    return file;
  }
}

function mentionsExpectations(text: string): boolean {
  return /^(?:(?!--).)*#expect/m.test(text);
}
