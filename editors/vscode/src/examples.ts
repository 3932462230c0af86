import * as vscode from "vscode";

interface Example extends vscode.QuickPickItem {
  text: string;
}

/** Opens a copy of one of the examples that come with the extension. */
export function registerNewExample(extension: vscode.Uri): vscode.Disposable {
  return vscode.commands.registerCommand("lh.newExample", async () => {
    const examples = examplesIn(vscode.Uri.joinPath(extension, "examples"));
    const options = { placeHolder: "The numbered examples are a tour of the paper", matchOnDescription: true };
    const chosen = await vscode.window.showQuickPick(examples, options);
    if (!chosen) return;
    const document = await vscode.workspace.openTextDocument({ language: "lh", content: chosen.text });
    await vscode.window.showTextDocument(document);
  });
}

/** In a browser the extension's folders cannot be listed, so it comes with an index of this one. */
async function examplesIn(folder: vscode.Uri): Promise<Example[]> {
  const read = async (name: string) =>
    new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)));
  const examples = (await read("index.txt")).trim().split("\n").map(async (label) => {
    const text = await read(label);
    return { label, description: /^-- (.*)/.exec(text)?.[1], text };
  });
  return Promise.all(examples);
}
