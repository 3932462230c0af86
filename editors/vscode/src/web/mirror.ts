// Keeps the server's copy of the workspace's .lh files current. It cannot wait for a file, so it is given them ahead.
import * as vscode from "vscode";
import type { WebServer } from "../../../web/server";
import type { Addresses } from "./addresses";

/** How many folders are searched at once. An import from any other is still read, when the server asks for it. */
const MOST_FOLDERS = 2_000;

export class Mirror implements vscode.Disposable {
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*");
  private readonly subscriptions = [
    this.watcher.onDidCreate((uri) => this.add(uri)),
    this.watcher.onDidChange((uri) => isSource(uri) && this.read(uri)),
    this.watcher.onDidDelete((uri) => {
      this.server.setFile(this.addresses.pathOf(uri), null);
    }),
    // Not every file system can be watched.
    vscode.workspace.onDidSaveTextDocument(({ uri }) => isSource(uri) && this.read(uri)),
    vscode.workspace.onDidChangeWorkspaceFolders(({ added }) => this.search(added.map(({ uri }) => uri))),
  ];

  constructor(
    private readonly server: WebServer,
    private readonly addresses: Addresses,
  ) {}

  /** Reads the sources under these folders, nearest first. */
  async search(folders: vscode.Uri[]): Promise<void> {
    for (let allowance = MOST_FOLDERS; folders.length > 0 && allowance > 0; ) {
      const level = folders.slice(0, allowance);
      allowance -= level.length;
      folders = (await Promise.all(level.map((folder) => this.readFolder(folder)))).flat();
    }
  }

  async read(uri: vscode.Uri): Promise<void> {
    try {
      this.server.setFile(this.addresses.pathOf(uri), new TextDecoder().decode(await vscode.workspace.fs.readFile(uri)));
    } catch {
      // The server tells the user of an import that is not there.
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.watcher, ...this.subscriptions).dispose();
  }

  /** Watchers tell nothing of the files in a folder that comes as a whole. */
  private async add(uri: vscode.Uri): Promise<void> {
    if (isSource(uri)) await this.read(uri);
    else if (vscode.workspace.asRelativePath(uri).split("/").every(mayHoldSources)) await this.search([uri]);
  }

  /** Reads a folder's sources, and gives its folders. */
  private async readFolder(folder: vscode.Uri): Promise<vscode.Uri[]> {
    const entries = await vscode.workspace.fs.readDirectory(folder).then(undefined, (): [string, vscode.FileType][] => []);
    if (entries.some(([name]) => name === "CACHEDIR.TAG")) return [];
    const ofType = (wanted: vscode.FileType) =>
      entries.filter(([name, type]) => type & wanted && mayHoldSources(name)).map(([name]) => vscode.Uri.joinPath(folder, name));
    await Promise.all(ofType(vscode.FileType.File).filter(isSource).map((file) => this.read(file)));
    return ofType(vscode.FileType.Directory);
  }
}

function isSource({ path }: vscode.Uri): boolean {
  return path.endsWith(".lh");
}

function mayHoldSources(name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules";
}
