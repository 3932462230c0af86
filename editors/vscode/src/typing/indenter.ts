import * as vscode from "vscode";
import { Anchor } from "../anchor";
import { isServed, type Server } from "../server";
import { keystrokesOf, type Keystroke } from "./keystrokes";
import { SpareBrackets } from "./spareBrackets";

/** Beside Enter, the keys that can tell where a line belongs. A space ends its first word. */
const TRIGGERS = " |})]⟩";

/**
 * Indents lines as they are typed. VS Code's own formatting on type drops an answer if another key comes first,
 * which would leave the line as it is. Here a line stays in a queue until the server finds it right.
 */
export function registerIndenter(server: Server): vscode.Disposable {
  const typings = new WeakMap<vscode.TextDocument, Typing>();
  return vscode.workspace.onDidChangeTextDocument((event) => {
    const { document } = event;
    if (!isServed(document) || event.contentChanges.length === 0) return;
    const editor = vscode.window.activeTextEditor;
    // Undo and redo have a reason, and must stand as they are.
    if (editor?.document !== document || event.reason !== undefined) {
      typings.get(document)?.abandon();
      typings.delete(document);
      return;
    }
    const typing = typings.get(document) ?? new Typing(server, document);
    typings.set(document, typing);
    typing.follow(event);
  });
}

/** A question for the server: how to indent, after this character was typed here. */
interface Question {
  place: Anchor;
  character: string;
}

/** What has been typed into one document, and is yet to be put right. */
class Typing {
  private questions: Question[] = [];
  private brackets: SpareBrackets;
  /** The starts of the lines that Enter has just made, unless the user has indented them. */
  private newLines: Anchor[] = [];
  /** The lowest offset that has changed since the latest question was sent. */
  private lowestChange = Infinity;
  /** The edits that have been sent to the editor. */
  private ownEdits: vscode.TextEdit[] = [];
  private isWorking = false;

  constructor(
    private readonly server: Server,
    private readonly document: vscode.TextDocument,
  ) {
    this.brackets = new SpareBrackets(document);
  }

  abandon(): void {
    this.questions = [];
    this.brackets = new SpareBrackets(this.document);
  }

  follow(event: vscode.TextDocumentChangeEvent): void {
    const changes = event.contentChanges;
    for (const anchor of [...this.newLines, ...this.questions.map(({ place }) => place)]) anchor.follow(changes);
    this.newLines = this.newLines.filter(({ isLost }) => !isLost);
    this.questions = this.questions.filter(({ place }) => !place.isLost);
    this.brackets.follow(changes);
    this.lowestChange = changes.reduce((lowest, { rangeOffset }) => Math.min(lowest, rangeOffset), this.lowestChange);

    const isOwn = changes.some(({ range, text }) =>
      this.ownEdits.some((edit) => edit.range.isEqual(range) && edit.newText === text),
    );
    if (isOwn) return;
    const keys = keystrokesOf(event);
    const entered = keys.flatMap((key) => (key.kind === "enter" ? [key.line] : []));
    // With Enter, VS Code may also strip the line that it leaves.
    for (const key of keys.filter(({ kind }) => kind !== "margin" || entered.length === 0)) this.notice(key);
    if (entered.length > 0) this.newLines = entered.map((offset) => new Anchor(offset));
    void this.work();
  }

  private notice(key: Keystroke): void {
    this.brackets.notice(key);
    if (key.kind === "enter") {
      const ended = this.newLineAt(key.line - 1);
      if (ended) this.ask(ended.offset, "\n");
      this.ask(key.line, "\n");
      if (key.closer) this.ask(key.closer, "}");
    } else if (key.kind === "margin") {
      const line = this.lineOf(key.end);
      this.newLines = this.newLines.filter(({ offset }) => this.lineOf(offset) !== line);
      this.questions = this.questions.filter(({ place }) => this.lineOf(place.offset) !== line);
    } else if (key.kind === "character" && TRIGGERS.includes(key.character) && this.endsFirstWord(key.end)) {
      // A new line may have been placed by half of its first word, so it is placed afresh.
      const line = this.newLineAt(key.end);
      this.ask(line?.offset ?? key.end, line ? "\n" : key.character);
    }
  }

  private ask(offset: number, character: string): void {
    if (!vscode.workspace.getConfiguration("editor", this.document).get("formatOnType")) return;
    const others = this.questions.filter(({ place }) => place.offset !== offset);
    this.questions = [...others, { place: new Anchor(offset), character }];
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    try {
      for (;;) {
        const [question] = this.questions;
        const spare = this.brackets.deletions();
        if (spare.length > 0) await this.apply(spare.map((range) => vscode.TextEdit.delete(range)));
        else if (question) await this.answer(question);
        else break;
      }
    } catch {
      // The server or the editor has gone, and the lines keep the indentation that VS Code gave them.
      this.abandon();
    } finally {
      this.isWorking = false;
    }
  }

  /** A question is asked again after its edits, which may have come too late for the editor. */
  private async answer(question: Question): Promise<void> {
    const position = this.document.positionAt(question.place.offset);
    this.lowestChange = Infinity;
    const lineStart = question.place.offset - position.character;
    const answer = await this.server.indentation(this.document, position, question.character);
    if (!answer || this.lowestChange < lineStart || !this.questions.includes(question)) return;
    const edits = answer.flatMap(({ range, newText }) => this.reindent(range.start.line, newText));
    if (edits.length > 0) await this.apply(edits);
    else this.questions.shift();
  }

  /** Only inserts or deletes, since replacing would select the new text where it touches the cursor. */
  private reindent(line: number, wanted: string): vscode.TextEdit[] {
    const { text, firstNonWhitespaceCharacterIndex: width } = this.document.lineAt(line);
    const margin = text.slice(0, width);
    if (margin === wanted) return [];
    if (wanted.startsWith(margin)) return [vscode.TextEdit.insert(new vscode.Position(line, 0), wanted.slice(width))];
    const kept = margin.startsWith(wanted) ? wanted.length : 0;
    return [vscode.TextEdit.delete(new vscode.Range(line, kept, line, width))];
  }

  /** The editor refuses edits to a text that has changed meanwhile. They are undone with the keys around them. */
  private async apply(edits: vscode.TextEdit[]): Promise<void> {
    const { version } = this.document;
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document === this.document);
    const build = (builder: vscode.TextEditorEdit) => {
      for (const { range, newText } of edits) {
        if (range.isEmpty) builder.insert(range.start, newText);
        else builder.delete(range);
      }
    };
    this.ownEdits = edits;
    try {
      await editor?.edit(build, { undoStopBefore: false, undoStopAfter: false });
    } finally {
      this.ownEdits = [];
    }
    if (this.document.version === version) throw new Error("The document cannot be edited.");
  }

  private endsFirstWord(offset: number): boolean {
    const position = this.document.positionAt(offset);
    return /^\s*\S+ ?$/.test(this.document.lineAt(position).text.slice(0, position.character));
  }

  private newLineAt(offset: number): Anchor | undefined {
    return this.newLines.find((start) => this.lineOf(start.offset) === this.lineOf(offset));
  }

  private lineOf(offset: number): number {
    return this.document.positionAt(offset).line;
  }
}
