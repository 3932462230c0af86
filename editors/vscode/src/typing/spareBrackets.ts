import * as vscode from "vscode";
import { Anchor } from "../anchor";
import type { Keystroke } from "./keystrokes";

/**
 * The closing brackets that VS Code has added. It lets the user type over one only until the line is broken,
 * after which a typed `}` would be the second. So the added one is removed here.
 */
export class SpareBrackets {
  /** Each stands after its bracket. */
  private added: Anchor[] = [];
  private superfluous: { bracket: Anchor; hasOwnLine: boolean }[] = [];

  constructor(private readonly document: vscode.TextDocument) {}

  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const bracket of this.added) bracket.follow(changes);
    for (const { bracket } of this.superfluous) bracket.follow(changes);
    // A bracket is the user's own once they have gone on after it.
    const isPassed = ({ offset }: Anchor) => changes.some((change) => isTypedAfter(change, offset));
    this.added = this.added.filter((bracket) => !bracket.isLost && !isPassed(bracket));
    this.superfluous = this.superfluous.filter(({ bracket }) => !bracket.isLost);
  }

  notice(key: Keystroke): void {
    if (key.kind === "pair") this.added.push(new Anchor(key.end));
    if (key.kind !== "character" || key.isOvertyped) return;
    const bracket = this.added.findLast(({ offset }) => offset > key.end);
    if (!bracket) return;
    // Quick keys can leave brackets between the two that are yet to be deleted.
    const between = this.superfluous
      .map((other) => other.bracket.offset)
      .filter((offset) => offset > key.end && offset < bracket.offset);
    const rest = this.document.getText(this.range(key.end, bracket.offset)).replace(/\s/g, "");
    if (rest.slice(between.length) !== key.character) return;
    this.added = this.added.filter((other) => other !== bracket);
    const hasOwnLine = !this.range(Math.max(key.end, ...between), bracket.offset).isSingleLine;
    this.superfluous.push({ bracket, hasOwnLine });
  }

  /** What to delete: each superfluous bracket, with the line break that VS Code put before it. */
  deletions(): vscode.Range[] {
    return this.superfluous.map(({ bracket, hasOwnLine }) => {
      const end = this.document.positionAt(bracket.offset);
      const beginsLine = end.line > 0 && this.document.lineAt(end).firstNonWhitespaceCharacterIndex === end.character - 1;
      const start = hasOwnLine && beginsLine ? this.document.lineAt(end.line - 1).range.end : end.translate(0, -1);
      return new vscode.Range(start, end);
    });
  }

  private range(start: number, end: number): vscode.Range {
    return new vscode.Range(this.document.positionAt(start), this.document.positionAt(end));
  }
}

function isTypedAfter({ rangeOffset, text }: vscode.TextDocumentContentChangeEvent, offset: number): boolean {
  return rangeOffset >= offset && text.trim() !== "";
}
