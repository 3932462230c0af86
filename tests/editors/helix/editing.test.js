import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { testInHelix } from "./terminal.js";

/** A theme with a colour of its own for each of these. */
const SCOPES = [
  "keyword",
  "keyword.directive",
  "function",
  "function.special",
  "label",
  "variable",
  "variable.parameter",
  "type",
  "constructor",
  "constant.numeric",
  "operator",
  "comment",
];
const colourOf = (scope) => `ff00${10 + SCOPES.indexOf(scope)}`;

/** Runs the directive of count.lh that begins with `start`. */
async function run(helix, start) {
  const text = readFileSync(join(helix.folder, "count.lh"), "utf8");
  // The mark of an error shows that the server is ready.
  await helix.open("count.lh", `${text}def wrong : Nat = true\n`);
  await helix.waitFor("●");
  const row = text.split("\n").findIndex((line) => line.startsWith(start));
  helix.type(`${row + 1}gg a`);
  await helix.waitFor("Run and count steps");
  // A person takes a moment. By then a report of progress is due, whose end must not wipe out the result.
  await sleep(300);
  helix.press("Enter");
}

testInHelix("names have the colours of what they are", async (helix) => {
  const themes = join(process.env.XDG_CONFIG_HOME, "helix/themes");
  mkdirSync(themes, { recursive: true });
  const entries = SCOPES.map((scope) => `"${scope}" = "#${colourOf(scope)}"`);
  writeFileSync(join(themes, "scopes.toml"), ['"ui.selection" = { bg = "#000001" }', ...entries].join("\n"));
  writeFileSync(join(helix.folder, "config.toml"), 'theme = "scopes"');
  const text = `
def größe₁ (m : Unit -> Bool) =
  handle m () with { Ändere x resume -> let sum <- resume x in Leaf sum }
#run λin'. by m 1_0 -- if`;
  await helix.open("colours.lh", text, "--config", "config.toml");
  await helix.waitFor("#run");
  const scopesOf = (word) =>
    helix
      .colours()
      .filter(({ text }) => text.trim() === word)
      .map(({ colour }) => SCOPES.find((scope) => colourOf(scope) === colour));
  const expected = {
    def: ["keyword"],
    "größe₁": ["function"],
    // Outside the definition it is no parameter.
    m: ["variable.parameter", "variable.parameter", "variable"],
    Unit: ["type"],
    Ändere: ["function.special"],
    resume: ["label", "label"],
    sum: ["variable", "variable"],
    "<-": ["operator"],
    Leaf: ["constructor"],
    "#run": ["keyword.directive"],
    λ: ["keyword"],
    "in'": ["variable.parameter"],
    by: ["function"],
    "1_0": ["constant.numeric"],
    "-- if": ["comment"],
  };
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((word) => [word, scopesOf(word)])), expected);
});

async function assertComesOut(helix, text) {
  await helix.open("new.lh", "");
  await helix.typeLines(text.trimEnd().split("\n"));
  assert.equal(await helix.save(), text);
}

for (const name of ["count.lh", "08-search.lh"]) {
  testInHelix(`${name} comes out as it is typed`, (helix) =>
    assertComesOut(helix, readFileSync(join(helix.folder, name), "utf8")),
  );
}

testInHelix("each construct indents its parts as the formatter does", (helix) =>
  assertComesOut(
    helix,
    `def f x' =
  letref c = 0 in
  c := 1;
  let y =
    handle
      g x'
    with {
      | Get () r -> case x' {
          | 0 -> r 1
          | _ ->
              r 2
        }
    }
  in
  if y = 0 then
    1
  else if y = 1 then 2
  else
    try z <- g y in
      z
    unless {
      | Stop n -> n
    }

def doubled = apply (fun x ->
  let y = x in
  y + y)

def table = [
  (
    1,
    2
  ),
  (3, 4)
]

#expect
  f 1
  => 1,
  steps <= 9
`,
  ),
);

testInHelix("text objects select a definition, an arm and a comment", async (helix) => {
  await helix.open("objects.lh", "def f x =\n  case x { 0 -> 1 | n -> n + 2 }\n-- Gone.\ndef g y = y + 1\n");
  helix.type("4ggmafd3ggmacd2ggf+mied");
  assert.equal(await helix.save(), "def f x =\n  case x { 0 -> 1 | n ->  }\n\n\n");
});

testInHelix("text objects select a type, an argument and an expectation", async (helix) => {
  await helix.open("objects.lh", "data T = A | B\n#run f (g 1) 2\n#expect 1 + 1 => 2\n");
  helix.type("3ggf+miTd2ggfgmiad1ggmatd");
  assert.equal(await helix.save(), "\n#run f  2\n#expect  => 2\n");
});

testInHelix("an error appears as it is typed, and goes when it is mended", async (helix) => {
  await helix.open("wrong.lh", "");
  await helix.typeLines(["def wrong : Nat = true"]);
  await helix.waitUntil("the error", () => /expected `Nat`, found `Bool`/.test(helix.screen()));
  helix.type("glmiwc1");
  await helix.escape();
  await helix.waitUntil("no error", () => /Nat = 1/.test(helix.screen()) && !/●|Bool/.test(helix.screen()));
});

testInHelix("a code action runs a directive", async (helix) => {
  await run(helix, "#run effcount");
  await helix.waitFor("512 · 36,845 steps · λh");
});

testInHelix("a tree is summed up in one line, with the path of the whole", async (helix) => {
  await run(helix, "#tree");
  await helix.waitFor("result.txt");
  const [, path] = /^#tree odd 3: 3-standard · 4 of 8 leaves true · .* the rest is in (.*)$/m.exec(helix.screen());
  helix.type(`:open ${path}\r`);
  await helix.waitUntil("the tree", () => /\?2[^]*!true/.test(helix.screen()));
});
