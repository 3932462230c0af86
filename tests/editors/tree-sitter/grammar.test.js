import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { item, program } from "./programs.js";
import { RealParser } from "./real.js";
import { below, GRAMMAR, part, trees, treeSitter } from "./trees.js";

const ROOT = process.env.LH_TEST_ROOT;
const OPTIONS = { timeout: 5000 * Number(process.env.LH_TEST_PATIENCE ?? 120) };

/** The kinds in the server's outline, by the protocol's numbers. A `def` is a function or a constant by its type. */
const KINDS = { 6: "effect or exception", 7: "directive", 9: "variant", 10: "data", 11: "alias", 12: "def", 14: "def" };
const DIRECTIVES = ["run", "tree", "compare", "expect"];

/** Nodes that only group tokens for the queries. The real tree has none like them. */
const GROUPS = ["binding", "then", "else", "arms", "clauses", "unless_clauses", "columns", "range", "module", "comment"];

const real = new RealParser();
before(() => real.start());
after(() => real.stop());

const read = (...path) => readFileSync(join(...path), "utf8");
const seeds = (count) => [...Array(count).keys()];

/** The outline that the server would give for a tree. */
function outline(root) {
  const items = root.children.filter(({ type }) => type !== "comment" && type !== "import");
  const kinds = { definition: "def", binding: "def", effect: KINDS[6], exception: KINDS[6] };
  const entry = (node, children) => {
    const isDirective = DIRECTIVES.includes(node.type);
    const name = isDirective ? [node.span[0], node.span[0] + `#${node.type}`.length] : part(node, "name").span;
    return { kind: isDirective ? "directive" : (kinds[node.type] ?? node.type), span: node.span, name, children };
  };
  const isListed = (node) => node.type === "variant" || (node.type === "binding" && part(node, "name"));
  return items.map((node) => entry(node, below(node).filter(isListed).map((child) => entry(child, []))));
}

function assertSameTree(text, root, parsed) {
  const bytes = Buffer.from(text);
  const quote = (span) => bytes.toString("utf8", ...span);
  const nodes = below(root);
  assert.ok(!root.hasError && !nodes.some(({ type }) => type === "stray"), "the tree has an error");

  // The outline has no imports, and does not tell an exception from an operation or one directive from another.
  for (const { type, span } of root.children) {
    assert.ok(quote(span).replace("#", "").startsWith({ definition: "def", alias: "type", comment: "--" }[type] ?? type));
  }
  const named = (entry) => ({ ...entry, kind: KINDS[entry.kind], children: entry.children.map(named) });
  assert.deepEqual(outline(root), parsed.outline.map(named));

  const lacking = (spans, others) => {
    const known = new Set(others.map(String));
    return [...new Set(spans.filter((span) => !known.has(String(span))).map(quote))];
  };
  const own = nodes.filter(({ type }) => !GROUPS.includes(type)).map(({ span }) => span);
  // A cursor beside a name selects the name, so none reaches the middle of `x⊥y`.
  const unreached = own.filter((span) => ["⊥", "?"].includes(quote(span)));
  // A selection also grows to an item with its comments, and to the file.
  const theirs = parsed.nodes.filter((span) => !quote(span).startsWith("--"));
  assert.deepEqual(
    {
      onlyInTreeSitter: lacking(own, [...parsed.nodes, ...parsed.tokens, ...unreached]),
      onlyInLh: lacking(theirs, [...own, [0, bytes.length]]),
    },
    { onlyInTreeSitter: [], onlyInLh: [] },
  );
}

/** Compares the parsers on the texts that are valid, and gives their trees. */
async function compare(texts) {
  const valid = [];
  for (const [index, root] of trees(texts).entries()) {
    const parsed = await real.parse(texts[index]);
    if (!parsed) continue;
    valid.push(root);
    try {
      assertSameTree(texts[index], root, parsed);
    } catch (problem) {
      assert.fail(`${problem.message}\nin ${JSON.stringify(texts[index].slice(0, 1000))}`);
    }
  }
  return valid;
}

test("the generated files are those of grammar.js", OPTIONS, () => {
  const copy = join(process.env.LH_TEST_SCRATCH, "grammar");
  cpSync(GRAMMAR, copy, { recursive: true, filter: (path) => path !== join(GRAMMAR, "src") });
  // Neovim 0.10 loads no later ABI.
  execFileSync("tree-sitter", ["generate", "--abi", "14"], { cwd: copy });
  for (const file of ["src/parser.c", "src/tree_sitter/parser.h"]) {
    assert.ok(read(copy, file) === read(GRAMMAR, file), `${file} is old. Run tree-sitter generate --abi 14 in ${GRAMMAR}`);
  }
});

test("the project's files and the manual's programs have the real parser's trees", OPTIONS, async (context) => {
  const listed = execFileSync("git", ["ls-files", "-z", "*.lh", "*.md"], { cwd: ROOT, encoding: "utf8" });
  const texts = listed.split("\0").filter(Boolean).flatMap((file) => {
    const text = read(ROOT, file);
    return file.endsWith(".lh") ? [text] : [...text.matchAll(/^```lh.*\n([^]*?)^```/gm)].map(([, block]) => block);
  });
  const valid = await compare(texts);
  context.diagnostic(`${valid.length} of ${texts.length} are valid`);
  assert.ok(valid.length >= 80 && valid.length >= 0.95 * texts.length);
});

test("generated programs have the real parser's trees", OPTIONS, async (context) => {
  const valid = await compare(seeds(1000).map(program));
  context.diagnostic(`${valid.length} of 1000 are valid`);
  assert.ok(valid.length >= 800);
  const seen = new Set(valid.flatMap(below).map(({ type }) => type));
  const rules = [...read(GRAMMAR, "grammar.js").matchAll(/^ {4}([a-z]\w*): \(/gm)].map(([, name]) => name);
  assert.deepEqual(rules.filter((name) => !seen.has(name)), ["source_file", "stray"]);
});

test("an item that stops after any token has no error, and leaves the next whole", OPTIONS, () => {
  const next = "def next = 1";
  const texts = seeds(300).flatMap((seed) => {
    const tokens = item(seed).slice(0, 60);
    return tokens.map((_, index) => `${tokens.slice(0, index + 1).join(" ")}\n${next}`);
  });
  for (const [index, root] of trees(texts).entries()) {
    const end = Buffer.byteLength(texts[index]);
    const found = [root.hasError, root.children.length, root.children.at(-1).span];
    assert.deepEqual(found, [false, 2, [end - next.length, end]], texts[index]);
  }
});

test("what is no program has an error", OPTIONS, () => {
  const texts = ["def f = 1 @ 2", "def F = 1", "#run 1)", "x = 1", "effect e : Nat", "#run a else b", "#walk 1"];
  for (const [index, root] of trees(texts).entries()) {
    assert.ok(root.hasError || root.children.some(({ type }) => type === "stray"), texts[index]);
  }
});

for (const folder of ["editors/tree-sitter/queries", "editors/neovim/queries/lh"]) {
  for (const file of readdirSync(join(ROOT, folder))) {
    test(`${folder}/${file} compiles, and captures something`, OPTIONS, () => {
      const { status, stdout, stderr } = treeSitter("query", join(ROOT, folder, file), join(ROOT, "examples/count.lh"));
      assert.equal(status, 0, stderr);
      assert.match(stdout, /capture:/);
    });
  }
}
