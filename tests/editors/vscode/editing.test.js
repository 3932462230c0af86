import assert from "node:assert/strict";
import * as fs from "node:fs";
import { URL } from "node:url";
import { testsInVsCode } from "./harness.js";
import { eventually } from "./workbench.js";

const test = testsInVsCode({ trusted: true });

test("a type error appears and clears", {}, async (code) => {
  await code.open("count.lh");
  await code.typeOnNewLastLine("def wrong : Nat = true");
  await code.keyboard.press("ArrowLeft");
  await code.showError("Bool");
  await code.screenshot("type error");
  await code.command("File: Revert File");
  await code.errors.first().waitFor({ state: "detached" });
});

test("hover, rename and completion", {}, async (code) => {
  await code.open("count.lh");
  await code.goTo(/(?<=^#run )effcount/);
  await code.command("Show or Focus Hover");
  await code.hover("Predicate -> Nat").waitFor();
  await code.keyboard.press("Escape");

  await code.goTo(/(?<=^#tree )odd/);
  await code.rename("parity");
  await code.waitForLine("def parity");
  await code.waitForLine("#tree parity 3");

  await code.typeOnNewLastLine("#run 1 + ");
  await code.complete("naivec", "naivecount");
  await code.waitForLine("#run 1 + naivecount");
});

test("formatting, symbols and the core", { "a.lh": "def twice f x = f   (f x)\n\n#run 1+2\n" }, async (code) => {
  await code.open("a.lh");
  await code.formatUntilLine("#run 1 + 2");

  await code.typeOnNewLastLine("#run \\t ");
  await code.complete("\\to", "→");
  await code.keyboard.type(" 1");
  await code.waitForLine(/#run\s\\t[^\\]*\s→\s1/);

  await code.goTo(/twice/);
  await code.command("lh: Show Core at Cursor");
  await code.waitForLine("<- f x");
});

const symbols = `import std.count
effect Ändere : Nat × Nat → Nat
exception Halt : Unit
def größe₁ = λin' → do Ändere ⟨in', 1_000⟩ -- a comment
def other = fun x1 -> if x1 ≤ 2 then raise Halt () else ?rest
#run größe₁ ⊥
#expect 1 => 1
#compare n = 1..2 by space { n }
`;
const missingServer = { "a.lh": symbols, ".vscode/settings.json": '{ "lh.server.path": "no-such-lh" }' };

test("without a server there is a message, and still highlighting", missingServer, async (code) => {
  await code.show("a.lh");
  await code.notification('lh.server.path names "no-such-lh", which is not a program').waitFor();
  assert.equal(await code.colourOf("λ"), await code.colourOf("fun"));
  assert.equal(await code.colourOf("in'"), await code.colourOf("x1"));
  assert.notEqual(await code.colourOf("in'"), await code.colourOf("if"));
  assert.equal(await code.colourOf("#expect"), await code.colourOf("#run"));
  assert.equal(await code.colourOf("by"), await code.colourOf("if"));
  assert.notEqual(await code.colourOf("Ändere"), await code.colourOf("Nat"));
});

const importing = {
  "a.lh": 'import "lib.lh"\ndef ask n = n + do Ask ()\n#run 1\n',
  "lib.lh": "effect Ask : Unit -> Nat\n",
  ".vscode/settings.json": '{ "files.autoSave": "afterDelay" }',
};

test("a hint tells what a definition performs, and renaming a file mends its importer", importing, async (code) => {
  await code.open("a.lh");
  await code.waitForLine(/performs\sAsk/);

  await code.renameFile("lib.lh", "questions.lh");
  await eventually("the new import", () => code.read("a.lh").startsWith('import "questions.lh"\n'));
});

const longHint = { "a.lh": "effect Question : Unit -> Nat\ndef ask goal xs = do Question () + goal + length (0 :: xs)\n#run 1\n" };

test("the hint of effects is not cut off behind a long type", longHint, async (code) => {
  await code.open("a.lh");
  await code.waitForLine(/performs\sQuestion/);
});

const noEffects = { ...importing, ".vscode/settings.json": '{ "lh.inlayHints.effects": false }' };

test("the hint of effects can be turned off", noEffects, async (code) => {
  await code.open("a.lh");
  await code.waitForLine(/def\sask\s.*Nat/);
  assert.equal(await code.page.locator(".view-line", { hasText: "performs" }).count(), 0);
});

test("the library opens read-only, and says what it is", { "a.lh": "#run reverse [1]\n" }, async (code) => {
  await code.open("a.lh");
  await code.goTo(/reverse/);
  await code.keyboard.press("F12");
  await code.waitForLine("def reverse");
  await code.keyboard.type("x");
  await code.overlay("read-only").waitFor();
  await code.keyboard.press("Control+Home");
  await code.page.locator(".codelens-decoration", { hasText: "std.prelude · the lh library" }).waitFor();
});

test("the extension's page has its icon, an example, and every command and setting", {}, async (code) => {
  const { contributes } = JSON.parse(fs.readFileSync(new URL("../../../editors/vscode/package.json", import.meta.url)));
  await code.command("View: Show Extensions");
  await code.page.locator(".extension-list-item", { hasText: "Effects for Efficiency" }).first().click();
  const icon = code.page.locator(".extension-editor img.icon");
  await eventually("the icon", () => icon.evaluate((image) => image.naturalWidth === 256));
  const page = code.picture.locator("body", { hasText: "#run" });
  const text = await page.innerText();
  for (const name of [...contributes.commands.map(({ title }) => title), ...Object.keys(contributes.configuration.properties)]) {
    assert.ok(text.includes(name), `the page lacks ${name}`);
  }
});
