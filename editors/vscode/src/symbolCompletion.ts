import * as vscode from "vscode";
import { symbols } from "../../web/symbols";

/**
 * Offers the paper's symbols by their LaTeX names. A backslash also starts a function, so a bare one offers
 * nothing, only true prefixes match, and no typed character accepts an offer: `\t -> …` stays as written.
 */
export function registerSymbolCompletion(): vscode.Disposable {
  return vscode.languages.registerCompletionItemProvider("lh", { provideCompletionItems });
}

function provideCompletionItems(document: vscode.TextDocument, position: vscode.Position): vscode.CompletionList {
  const typed = /\\[a-z]+$/.exec(document.lineAt(position).text.slice(0, position.character))?.[0];
  if (!typed) return new vscode.CompletionList();
  const range = new vscode.Range(position.translate(0, -typed.length), position);
  const items = Object.entries(symbols)
    .filter(([name]) => `\\${name}`.startsWith(typed))
    .map(([name, symbol]) => {
      const label = { label: `\\${name}`, description: symbol };
      const item = new vscode.CompletionItem(label, vscode.CompletionItemKind.Operator);
      item.insertText = symbol;
      item.range = range;
      return item;
    });
  // Marked incomplete, or the editor would go on matching it loosely against a parameter's name.
  return new vscode.CompletionList(items, true);
}
