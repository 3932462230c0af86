import assert from "node:assert/strict";
import { testsInVsCode } from "./harness.js";
import { eventually } from "./workbench.js";

const test = testsInVsCode({ trusted: true });
const runLens = "Run and count steps";

test("the lens gives the count and the steps, and then the steps by line", {}, async (code) => {
  await code.open("count.lh");
  await code.clickLens(runLens, "#run effcount (odd 10)");
  await code.lens("512 · 36,845 steps · λh").waitFor();

  const labelled = async () => (await code.lineLabels()).some((label) => /steps · [\d.]+%/.test(label));
  await code.command("lh: Toggle Steps by Line");
  await eventually("steps by line", labelled);
  await code.screenshot("steps by line");
  await code.command("lh: Toggle Steps by Line");
  await eventually("the steps to go", async () => !(await labelled()));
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
  assert.doesNotMatch(await code.pictureFrame.getAttribute("sandbox"), /allow-scripts/);

  await code.clickLens(runLens, "#compare");
  await code.picture.locator("pre", { hasText: "36,845" }).waitFor();
  await code.picture.locator("figure > svg", { hasText: "naivecount" }).waitFor();
  await code.screenshot("plot");

  const ink = () => code.picture.locator("figure > svg").evaluate((svg) => getComputedStyle(svg).color);
  const before = await ink();
  await code.command("Toggle between Light/Dark Themes");
  await eventually("the picture to follow the theme", async () => (await ink()) !== before);
});

test("an untitled buffer runs from the keyboard", {}, async (code) => {
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("(lh)", "lh");
  await code.keyboard.type("#run 6 * 7");
  await code.lens(runLens).waitFor();
  await code.keyboard.press("Control+Enter");
  await code.lens("42 · ").waitFor();
});
