// What the committed parser.c makes of a text.

import { Buffer } from "node:buffer";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const GRAMMAR = join(process.env.LH_TEST_ROOT, "editors/tree-sitter");

const library = join(process.env.LH_TEST_SCRATCH, "lh.so");
execFileSync("cc", ["-shared", "-fPIC", "-o", library, join(GRAMMAR, "src/parser.c")]);

export function treeSitter(command, ...rest) {
  const options = { encoding: "utf8", maxBuffer: 2 ** 30 };
  return spawnSync("tree-sitter", [command, "--lib-path", library, "--lang-name", "lh", ...rest], options);
}

/** @typedef {{ type: string, field?: string, span: number[], children: Node[], hasError?: boolean }} Node */

/**
 * @param {string[]} texts
 * @returns {Node[]} the root of each, with the named nodes below it
 */
export function trees(texts) {
  const folder = mkdtempSync(join(process.env.LH_TEST_SCRATCH, "texts-"));
  const files = texts.map((_, index) => join(folder, `${index}.lh`));
  files.forEach((file, index) => writeFileSync(file, texts[index]));
  writeFileSync(join(folder, "list"), files.join("\n"));
  const { stdout, stderr } = treeSitter("parse", "--paths", join(folder, "list"));
  const printed = stdout.split(/^(?=\()/m);
  if (printed.length !== texts.length) throw new Error(`${printed.length} trees for ${texts.length} texts: ${stderr}`);
  // A tree with an error or a missing token is followed by the name of its file.
  return printed.map((tree, index) => ({ ...read(tree, texts[index]), hasError: tree.includes(folder) }));
}

function read(printed, text) {
  const starts = [0];
  for (const line of text.split("\n")) starts.push(starts.at(-1) + Buffer.byteLength(line) + 1);
  const path = [];
  const lines = printed.matchAll(/^( *)(?:(\w+): )?\((\w+) \[(\d+), (\d+)\] - \[(\d+), (\d+)\]/gm);
  for (const [, indent, field, type, ...place] of lines) {
    const [row, column, endRow, endColumn] = place.map(Number);
    const node = { type, field, span: [starts[row] + column, starts[endRow] + endColumn], children: [] };
    path[indent.length / 2] = node;
    path[indent.length / 2 - 1]?.children.push(node);
  }
  return path[0];
}

/** @returns {Node[]} */
export const below = (node) => node.children.flatMap((child) => [child, ...below(child)]);

/** @returns {Node | undefined} */
export const part = (node, field) => node.children.find((child) => child.field === field);
