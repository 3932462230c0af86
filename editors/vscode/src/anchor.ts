import type * as vscode from "vscode";

/** A place in a document that follows its edits. Text that is inserted just there comes after it. */
export class Anchor {
  /** Whether an edit has removed the character before it. */
  isLost = false;

  constructor(public offset: number) {}

  /** VS Code orders the changes of one event so that each can be applied after the one before. */
  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset, rangeLength, text } of changes) {
      if (this.offset <= rangeOffset) continue;
      this.isLost ||= this.offset <= rangeOffset + rangeLength;
      this.offset = Math.max(this.offset - rangeLength, rangeOffset) + text.length;
    }
  }
}
