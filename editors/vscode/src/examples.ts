import * as vscode from "vscode";

interface Example extends vscode.QuickPickItem {
  text: string;
}

/** Opens a copy of one of the examples that come with the extension. */
export function registerNewExample(extension: vscode.Uri): vscode.Disposable {
  return vscode.commands.registerCommand("lh.newExample", async () => {
    const examples = examplesIn(vscode.Uri.joinPath(extension, "examples"), "");
    const options = { placeHolder: "The numbered examples are a tour of the paper", matchOnDescription: true };
    const chosen = await vscode.window.showQuickPick(examples, options);
    if (!chosen) return;
    const document = await vscode.workspace.openTextDocument({ language: "lh", content: chosen.text });
    await vscode.window.showTextDocument(document);
  });
}

async function examplesIn(folder: vscode.Uri, prefix: string): Promise<Example[]> {
  const entries = (await vscode.workspace.fs.readDirectory(folder)).sort(([a], [b]) => a.localeCompare(b));
  const files = entries.filter(([name]) => name.endsWith(".lh")).map(async ([name]) => {
    const text = new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));
    return [{ label: prefix + name, description: /^-- (.*)/.exec(text)?.[1], text }];
  });
  const folders = entries
    .filter(([, type]) => type === vscode.FileType.Directory)
    .map(([name]) => examplesIn(vscode.Uri.joinPath(folder, name), `${prefix}${name}/`));
  return (await Promise.all([...files, ...folders])).flat();
}
