import * as vscode from "vscode";
import type { Shown } from "./protocol";

const scheme = "lh-output";

/** Read-only editors for text from the server, such as a program's core. */
export class TextViewer implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(scheme, {
    onDidChange: this.changed.event,
    provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? "",
  });
  private readonly forgetter = vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString()));

  async show({ uri: source, title, language, text }: Shown): Promise<void> {
    // The extension picks the language, and a slash would cut the tab's label short.
    const name = title.replace(/[/\\]/g, "∕").replace(/\.lh$/, "") + (language === "lh" ? ".lh" : ".txt");
    const uri = vscode.Uri.from({ scheme, path: `/${name}`, query: source });
    this.texts.set(uri.toString(), text);
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }

  dispose(): void {
    vscode.Disposable.from(this.provider, this.forgetter, this.changed).dispose();
  }
}
