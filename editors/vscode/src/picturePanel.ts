import * as vscode from "vscode";

/** One panel beside the editor, for the latest decision tree or plot. */
export class PicturePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;

  show(title: string, svg: string, text: string): void {
    this.panel ??= this.open();
    this.panel.title = title;
    this.panel.webview.html = page(title, svg, text);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "lh.picture",
      "lh",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: false, enableForms: false, enableCommandUris: false, localResourceRoots: [] },
    );
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }
}

// The picture is inline so that its `currentColor` is the theme's. It can neither run nor load anything.
function page(title: string, svg: string, text: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'">
<title>${escapeHtml(title)}</title>
<style>
  body { color: var(--vscode-editor-foreground); padding: 1em; }
  figure, pre { margin: 0 0 1em; overflow-x: auto; }
  figure > svg { max-width: 100%; min-width: ${smallestReadableWidth(svg)}px; height: auto; }
  pre { font-family: var(--vscode-editor-font-family); font-size: var(--vscode-editor-font-size); }
</style>
</head>
<body>
<figure>${svg}</figure>
<pre>${escapeHtml(text)}</pre>
</body>
</html>`;
}

/** A picture shrinks to fit the panel, but a wide tree scrolls before its labels become too small. */
function smallestReadableWidth(svg: string): number {
  const width = /<svg\b[^>]*?\swidth="(\d+)/.exec(svg)?.[1];
  return Math.round(Number(width ?? 0) * 0.6);
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
