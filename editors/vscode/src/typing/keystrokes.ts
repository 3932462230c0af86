import type * as vscode from "vscode";

/** What a change of the text says about the key behind it. Offsets are those after the change. */
export type Keystroke =
  /** `line` starts the cursor's new line. Between brackets VS Code gives the closing one a line too, up to `closer`. */
  | { kind: "enter"; line: number; closer?: number }
  /** An opening bracket, and the closing one that VS Code has added. */
  | { kind: "pair"; end: number }
  /** The user has changed a line's indentation. */
  | { kind: "margin"; end: number }
  | { kind: "character"; character: string; end: number; isOvertyped: boolean };

/** Pasted text, snippets and the like are no keystrokes. */
export function keystrokesOf({ document, contentChanges }: vscode.TextDocumentChangeEvent): Keystroke[] {
  let shift = 0;
  const changes = [...contentChanges].sort((a, b) => a.rangeOffset - b.rangeOffset);
  return changes.flatMap(({ rangeOffset, rangeLength, text }): Keystroke[] => {
    const start = rangeOffset + shift;
    const end = start + text.length;
    shift += text.length - rangeLength;

    const enter = /^(\r?\n)[ \t]*(\r?\n[ \t]*)?$/.exec(text);
    if (enter) return [{ kind: "enter", line: start + (enter[1]?.length ?? 0), closer: enter[2] ? end + 1 : undefined }];
    if (["()", "[]", "{}", "⟨⟩"].includes(text)) return [{ kind: "pair", end }];
    const position = document.positionAt(end);
    const isInMargin = position.character <= document.lineAt(position).firstNonWhitespaceCharacterIndex;
    if (isInMargin && /^[ \t]*$/.test(text)) return [{ kind: "margin", end }];
    // VS Code moves a closing bracket that begins a line in the same change.
    const character = /^(?:[ \t]*([)\]}⟩])|(.))$/.exec(text)?.slice(1).join("");
    const isOvertyped = rangeLength === 1 && text.length === 1 && position.character > 1;
    return character ? [{ kind: "character", character, end, isOvertyped }] : [];
  });
}
