import * as vscode from "vscode";
import type { Shown } from "../protocol";

type Picture = Shown & { svg: string };

/** One panel beside the editor, for the latest decision tree or plot. */
export class PicturePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private picture: Picture | undefined;

  constructor(private readonly extension: vscode.Uri) {}

  show(picture: Picture): void {
    this.picture = picture;
    this.panel ??= this.open();
    this.panel.title = picture.title;
    this.panel.webview.html = this.page(this.panel.webview, picture);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const localResourceRoots = [vscode.Uri.joinPath(this.extension, "dist")];
    const panel = vscode.window.createWebviewPanel(
      "lh.picture",
      "lh",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, enableCommandUris: false, localResourceRoots },
    );
    // The page has only one thing to ask for.
    panel.webview.onDidReceiveMessage(() => this.picture && save(this.picture));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  // The picture is inline so that its `currentColor` is the theme's. Only our script has the nonce, so the
  // picture can run nothing.
  private page(webview: vscode.Webview, { title, svg, text }: Picture): string {
    const nonce = Array.from({ length: 4 }, () => Math.random().toString(36).slice(2)).join("");
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.extension, file)).toString();
    const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'; base-uri 'none'`;
    return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeHtml(title)}</title>
<style>${style}</style>
</head>
<body>
<nav>
  <button id="out" title="Zoom out (-)" aria-label="Zoom out">−</button>
  <button id="in" title="Zoom in (+)" aria-label="Zoom in">+</button>
  <button id="fit" title="Show the whole picture (0)">Fit</button>
  <button id="actual" title="Show it at its own size (1)">100%</button>
  <button id="save" title="Save as SVG (S)">Save as SVG…</button>
</nav>
<figure tabindex="0" aria-label="Drag or use the arrow keys to move, and scroll or use + and - to zoom">${svg}</figure>
<pre tabindex="0">${escapeHtml(text)}</pre>
<script nonce="${nonce}" src="${address("dist/viewport.js")}"></script>
</body>
</html>`;
  }
}

const style = `
  body { color: var(--vscode-editor-foreground); height: 100vh; padding: 0; display: flex; flex-direction: column; }
  nav { display: flex; flex-wrap: wrap; gap: 4px; padding: 6px 12px; }
  button { font: inherit; padding: 2px 10px; border: 1px solid var(--vscode-button-border, transparent); cursor: pointer;
    color: var(--vscode-button-secondaryForeground); background: var(--vscode-button-secondaryBackground); }
  figure { flex: 1; min-height: 0; margin: 0; overflow: hidden; cursor: grab; user-select: none; touch-action: none;
    outline-offset: -1px; }
  figure > svg { display: block; width: 100%; height: 100%; }
  pre { flex: none; max-height: 35vh; margin: 0; padding: 12px; overflow: auto;
    border-top: 1px solid var(--vscode-panel-border);
    font-family: var(--vscode-editor-font-family); font-size: var(--vscode-editor-font-size); }`;

async function save({ uri, title, svg }: Picture): Promise<void> {
  const source = vscode.Uri.parse(uri);
  const isUntitled = source.scheme === "untitled";
  const folder = isUntitled ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(source, "..");
  const name = `${title.match(/[\p{L}\p{N}_]+/gu)?.join("-").slice(0, 60) ?? "picture"}.svg`;
  const defaultUri = folder && vscode.Uri.joinPath(folder, name);
  const file = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } });
  if (!file) return;
  // Written beside it first, so that a full disk does not destroy an older picture.
  const draft = file.with({ path: `${file.path}.${Date.now()}.tmp` });
  try {
    await vscode.workspace.fs.writeFile(draft, new TextEncoder().encode(svg));
    await vscode.workspace.fs.rename(draft, file, { overwrite: true });
  } catch (error) {
    void vscode.window.showErrorMessage(`The picture was not saved. ${String(error)}`);
    await vscode.workspace.fs.delete(draft).then(undefined, () => undefined);
  }
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
