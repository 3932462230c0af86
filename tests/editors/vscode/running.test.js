import assert from "node:assert/strict";
import { testsInVsCode } from "./harness.js";
import { eventually } from "./workbench.js";

const test = testsInVsCode({ trusted: true });
const runLens = "Run and count steps";

test("the lens gives the count and the steps, the steps by line and the measures", {}, async (code) => {
  await code.open("count.lh");
  await code.clickLens(runLens, "#run effcount (odd 10)");
  await code.lens("512 · 36,845 steps · λh").waitFor();

  const labelled = async () => (await code.lineLabels()).some((label) => /steps · [\d.]+%/.test(label));
  await code.command("lh: Toggle Steps by Line");
  await eventually("steps by line", labelled);
  await code.screenshot("steps by line");
  await code.command("lh: Toggle Steps by Line");
  await eventually("the steps to go", async () => !(await labelled()));

  await code.goTo(/^#run effcount/);
  await code.command("lh: Measure at Cursor");
  await code.lens("copying 69,611 · delimited 42,983 · depth 12").waitFor();
});

test("results and the plot stay while an error elsewhere is shown", {}, async (code) => {
  await code.open("count.lh");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.clickLens(runLens, "#run effcount (odd 10)");
  await code.lens("512 · 36,845 steps · λh").waitFor();
  await code.clickLens(runLens, "#run naivecount");
  await code.lens("512 · 288,274 steps · λb").waitFor();
  await code.clickLens(runLens, "#compare");
  await code.picture.locator("figure > svg").waitFor();
  await code.command("Increase Editor Width");
  await code.command("Increase Editor Width");
  await code.typeOnNewLastLine("#run effcount odd");
  await code.keyboard.press("ArrowLeft");
  await code.showError("Predicate");
  await code.lens("values agree").waitFor();
  await code.lens("512 · 36,845 steps · λh").waitFor();
  await code.screenshot("overview");
});

const endless = { "a.lh": "#run ⊥\n", ".vscode/settings.json": '{ "lh.maxSteps": 0 }' };

test("an endless run stops from the lens, the command and a restart", endless, async (code) => {
  await code.open("a.lh");
  await code.lens(runLens).click();
  await code.lens("■ Stop").click();
  await code.lens("cancelled · ").click();
  await code.lens("■ Stop").waitFor();
  await code.command("lh: Stop All Runs");
  await code.lens("cancelled · ").click();
  await code.lens("■ Stop").waitFor();
  await code.command("lh: Restart Server");
  await code.lens(runLens).waitFor();
});

test("a tree and a plot open as pictures", {}, async (code) => {
  await code.open("count.lh");
  await code.clickLens(runLens, "#tree odd 3");
  await code.picture.locator("pre", { hasText: "3-standard" }).waitFor();
  assert.ok(await code.picture.locator("figure > svg").isVisible());
  await code.screenshot("tree");
  const inject = (body) => {
    body.insertAdjacentHTML("beforeend", `<button id="foreign" onclick="this.textContent = 'ran'"></button>`);
    body.querySelector("#foreign").click();
    return body.querySelector("#foreign").textContent;
  };
  assert.equal(await code.picture.locator("body").evaluate(inject), "", "only the panel's own script may run");

  await code.clickLens(runLens, "#compare");
  await code.picture.locator("pre", { hasText: "36,845" }).waitFor();
  await code.picture.locator("figure > svg", { hasText: "naivecount" }).waitFor();
  await code.screenshot("plot");

  const ink = () => code.picture.locator("figure > svg").evaluate((svg) => getComputedStyle(svg).color);
  const before = await ink();
  await code.command("Toggle between Light/Dark Themes");
  await eventually("the picture to follow the theme", async () => (await ink()) !== before);
});

const wide = { "a.lh": "import std.count\n#tree fun b -> 0<1 && odd 5 b\n" };

test("a wide tree opens whole, zooms, moves and is saved", wide, async (code) => {
  await code.open("a.lh");
  await code.lens(runLens).click();
  const frame = code.picture.locator("figure");
  const ground = frame.locator(".ground");
  const isWhole = async () => {
    const [outer, inner] = [await frame.boundingBox(), await ground.boundingBox()];
    const fits = (start, size) => inner[start] > outer[start] - 1 && inner[start] + inner[size] < outer[start] + outer[size] + 1;
    return fits("x", "width") && fits("y", "height") && inner.width > outer.width - 2;
  };
  await eventually("the picture's script", () => frame.evaluate((it) => it.ownerDocument.readyState === "complete"));
  await eventually("the whole tree", isWhole);
  await frame.locator("text", { hasText: "0<1 && odd 5 b" }).waitFor();
  await code.screenshot("whole tree");

  const changes = async (what, act, holds) => {
    const before = await ground.boundingBox();
    await act();
    await eventually(what, async () => holds(before, await ground.boundingBox()));
  };
  const { x, y } = await frame.boundingBox();
  const { mouse } = code.page;
  await frame.click();
  await changes("the wheel to zoom", () => mouse.wheel(0, -100), (before, now) => now.width > before.width);
  await changes("+ to zoom", () => code.keyboard.press("+"), (before, now) => now.width > before.width);
  await changes("a key to move", () => code.keyboard.press("ArrowRight"), (before, now) => now.x < before.x - 30);
  const drag = async () => {
    await mouse.move(x + 100, y + 100);
    await mouse.down();
    await mouse.move(x + 180, y + 100, { steps: 4 });
    await mouse.up();
  };
  await changes("a drag to move", drag, (before, now) => Math.abs(now.x - before.x - 80) < 2);
  await code.keyboard.press("0");
  await eventually("the whole tree again", isWhole);

  await code.picture.getByRole("button", { name: "Save as SVG" }).click();
  const name = "tree-fun-b-0-1-odd-5-b.svg";
  await code.acceptFileName(name);
  assert.match(await eventually("the file", () => code.read(name)), /^<svg xmlns.*0&lt;1 &amp;&amp; odd.*<\/svg>\n$/s);
});

test("New Example opens a copy that runs", {}, async (code) => {
  await code.waitForExtension();
  await code.command("lh: New Example");
  await code.pick("01-coin-toss.lh", "first handler");
  await code.lens(runLens).click();
  await code.lens("Heads · ").waitFor();
});

test("an untitled buffer runs from the keyboard", {}, async (code) => {
  await code.waitForExtension();
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("(lh)", "lh");
  await code.keyboard.type("#run 6 * 7");
  await code.lens(runLens).waitFor();
  await code.keyboard.press("Control+Enter");
  await code.lens("42 · ").waitFor();
});
