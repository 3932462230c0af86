import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { eventually, test } from "./harness.js";
import { ROOT } from "./site.js";

const PROGRAM = `effect Flip : Unit -> Bool

def both m =
  handle m () with {
    | val x -> x
    | Flip () r -> r true + r 0
  }

#run both (fun _ -> if do Flip () then 1 else 2)`;

test("a program is typed key by key, mended and run", async (site) => {
  await site.load();
  await site.waitForText("def effcount");
  await site.menu.selectOption("New program");
  await site.typeAtEnd(PROGRAM.replace(/^ +/gm, ""));
  await site.waitForText(PROGRAM);
  await site.lens("Run and count steps").waitFor();
  await site.waitForProblem("expected Bool");
  await site.page.locator(".cm-lintRange-error", { hasText: "0" }).waitFor();
  await site.screenshot("an error");

  await site.keyboard.press("F8");
  await site.keyboard.type("false");
  await site.waitForProblem("No errors");
  await site.lens("Run and count steps").click();
  await site.lens(/^3 · \d+ steps · λh$/).waitFor();
  await site.result.getByRole("row", { name: "Resume 2" }).waitFor();
});

test("hover, completion, symbols, rename, format and the outline work by keyboard", async (site) => {
  await site.open("-- Twice <img src=x onerror=alert(1)> as much.\ndef double x   =   x*2\n#run ");
  await site.typeAtEnd("doub");
  await site.accept(/double/);
  await site.keyboard.type(" ((\\lamb");
  await site.accept(/\\lambda/);
  await site.keyboard.type("y -> y) 21)");
  await site.waitForText("#run double ((λy -> y) 21)");

  await site.page.getByRole("combobox", { name: "Go to a definition" }).selectOption("double");
  await site.editor.focus();
  await site.keyboard.press("Control+i");
  const hover = site.page.locator(".cm-lsp-hover-tooltip", { hasText: "Nat -> Nat" });
  await hover.getByText("<img src=").waitFor();
  assert.equal(await hover.locator("img").count(), 0);

  await site.keyboard.press("F2");
  await site.page.getByRole("textbox", { name: "New name" }).fill("twice");
  await site.keyboard.press("Enter");
  await site.waitForText("#run twice");
  await site.keyboard.press("Shift+Alt+f");
  await site.waitForText("def twice x = x * 2");
  await site.keyboard.press("Control+Enter");
  await site.lens("42 · ").waitFor();
});

test("formatting and going to a definition say when they can do nothing", async (site) => {
  await site.open("def one = 1\n#run   (one +");
  await site.waitForProblem("an expression is missing");
  await site.button("Format").click();
  await site.notice.getByText("syntax error").waitFor();

  await site.replaceText("def one = 1\n#run one");
  await site.keyboard.press("F12");
  await site.page.waitForFunction(() => document.querySelector(".cm-line").contains(document.getSelection().anchorNode));
  await site.replaceText("#run map");
  await site.keyboard.press("F12");
  await site.notice.getByText("defined in the library").waitFor();
});

test("a lens that lags behind the typing runs the directive as it is now", async (site) => {
  await site.open("#run 1 + 2");
  await site.lens("Run and count steps").waitFor();
  await site.typeAtEnd("");
  await site.page.evaluate(() => {
    const lens = document.querySelector(".lenses button");
    // The draft is stored with the edit, before any answer of the server can come.
    const { setItem } = Storage.prototype;
    Storage.prototype.setItem = function (...given) {
      Storage.prototype.setItem = setItem;
      setItem.apply(this, given);
      void Promise.resolve().then(() => lens.click());
    };
  });
  await site.keyboard.type("0");
  await site.lens("21 · 1 step").waitFor();
});

test("the message of a refused run goes when the text changes", async (site) => {
  await site.open("#run 1 + true");
  await site.button("▶ Run").click();
  await site.notice.getByText("An error on line 1 is in the way").waitFor();
  await site.replaceText("#run 1 + 1");
  await site.notice.waitFor({ state: "hidden" });
});

test("a server that cannot be loaded gets a message, and the text is still kept", async (site) => {
  await site.page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await site.open("#run ");
  await site.waitForProblem("could not be loaded");
  await site.typeAtEnd("9");
  await site.page.unrouteAll();
  await site.reload();
  assert.equal(await site.text(), "#run 9");
});

test("the menu has every example, and each can be checked", async (site) => {
  await site.load();
  const files = fs.readdirSync(path.join(ROOT, "examples"), { recursive: true });
  const names = files.filter((name) => name.endsWith(".lh"));
  assert.ok(names.length > 12);
  for (const name of names) {
    await site.problems.evaluate((list) => list.replaceChildren());
    await site.menu.selectOption(`example:${name}`);
    await site.problems.locator("li").first().waitFor();
    assert.doesNotMatch(await site.problems.innerText(), /cannot import|cannot be checked/, name);
  }
});

test("too deep a nesting gets a message, and the page goes on", async (site) => {
  const nested = (depth) => `#run ${"(".repeat(depth)}1${")".repeat(depth)}`;
  await site.open(nested(1_900));
  await site.waitForProblem(/nested too deeply|nests too deeply/);
  await site.replaceText(nested(50));
  await site.waitForProblem("No errors");
  await site.keyboard.press("Control+Enter");
  await site.lens("1 · 0 steps").waitFor();
});

test("a crashed server is replaced, with the text as it stands", async (site) => {
  await site.open("#run 1 + true");
  await site.waitForProblem(/Nat/);
  const [worker] = site.page.workers();
  await worker.evaluate(() => void setTimeout(() => JSON.parse("a fault")));
  await eventually("a new worker", () => site.page.workers().some((other) => other !== worker));
  await site.replaceText("#run 1 + 2");
  await site.lens("Run and count steps").click();
  await site.lens("3 · 1 step").waitFor();
});
