// What stands beside a program until it has a result: its directives, which may all be out of sight in the editor.
import type { Text } from "@codemirror/state";
import { button, element, part } from "./page";

const MOST_OFFERED = 8;

/** Lines count from 1. The lines without a `#` are constants, and are left out. */
export function offerRuns(doc: Text, lines: number[], run: (line: number) => void): void {
  const directives = lines.map((line) => doc.line(line)).filter(({ text }) => text.trimStart().startsWith("#"));
  const offered = directives.slice(0, MOST_OFFERED);
  const list = part("#directives", HTMLElement);
  // Every report of progress comes by here, and new buttons would lose the focus or a click.
  const content = JSON.stringify(offered.map(({ number, text }) => [number, text]));
  if (list.dataset.content === content) return;
  list.dataset.content = content;
  const rows = offered.map(({ number, text }) =>
    button(`▶ ${text.trim()}`, () => {
      run(number);
    }),
  );
  list.replaceChildren(...(rows.length > 0 ? rows : [element("p.hint", "Add a line such as ", element("code", "#run 1 + 1"), ".")]));
}
