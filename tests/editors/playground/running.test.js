import assert from "node:assert/strict";
import * as fs from "node:fs";
import { eventually, test } from "./harness.js";

const RUN = "Run and count steps";

async function saved(site, label) {
  const [download] = await Promise.all([site.page.waitForEvent("download"), site.button(label).click()]);
  assert.match(download.suggestedFilename(), /\.svg$/);
  return fs.readFileSync(await download.path(), "utf8");
}

test("the first page runs, and its pictures are saved", async (site) => {
  await site.load();
  await site.typeAtEnd("");
  await site.lensAbove("#run effcount", RUN).click();
  await site.lens("512 · 36,845 steps · λh").waitFor();
  await site.lensAbove("#tree", RUN).click();
  await site.result.locator("pre", { hasText: "3-standard" }).waitFor();
  assert.match(await saved(site, "Save picture as SVG"), /^<svg[^]*#tree odd 3/);
  await site.screenshot("tree");
  await site.lensAbove("#compare", RUN).click();
  await site.result.locator("figure > svg", { hasText: "naivecount" }).waitFor();
  assert.match(await saved(site, "Save text as SVG"), /^<svg[^]*288,274/);
});

test("a directive that is out of sight runs from the list beside the editor", async (site) => {
  await site.load();
  await site.button("▶ #run naivecount 10 (odd 10)").click();
  await site.result.getByText("288,274 steps").waitFor();
  const [lens, problems] = await Promise.all([site.lens("512 · 288,274 steps").boundingBox(), site.problems.boundingBox()]);
  assert.ok(lens.y > 0 && lens.y < problems.y);

  await site.menu.selectOption("machine.lh");
  await site.button("▶ #run effcount (odd 2)").waitFor();
  assert.equal(await site.result.getByText("288,274").count(), 0);
  await site.lens("Draw the machine").click();
  await site.waitForCaption("Step 0 of 125");
}, { viewport: { width: 1280, height: 600 } });

test("an endless run shows its progress, lets the user edit, and stops", async (site) => {
  await site.open("#run ⊥\n#run 6 * ");
  await site.page.getByRole("combobox", { name: "Limit" }).selectOption("none");
  await site.lens(RUN).click();
  await site.lens(/■ Stop · [\d,]+ steps/).waitFor();
  await site.typeAtEnd("nothing");
  await site.waitForProblem("nothing");
  await site.lens("■ Stop").click();
  await site.lens(/cancelled · about [\d,]+ steps/).waitFor();
  await eventually("the run's worker to end", () => site.page.workers().length === 1);

  await site.lens("cancelled").click();
  await site.lens("■ Stop").waitFor();
  await site.stopAll();
  await site.lens("cancelled").waitFor();
});

test("limits and a crashed run get a message", async (site) => {
  await site.open("def deep n = 1 + deep (n + 1)\n#run deep 0\n#run ⊥\n#run 2 + 2");
  await site.lensAbove("#run deep", RUN).click();
  await site.result.getByText(/memory/).waitFor();

  await site.page.getByRole("combobox", { name: "Limit" }).selectOption("10⁶ steps");
  await site.lensAbove("#run ⊥", RUN).click();
  await site.lens("1,000,000 steps").waitFor();

  await site.page.route("**/worker-*.js", (route) => route.fulfill({ contentType: "text/javascript", body: "throw new Error('broken')" }));
  await site.lensAbove("#run 2", RUN).click();
  await site.result.getByText("the worker crashed").waitFor();
  await site.page.unrouteAll();
  await site.lens("the worker crashed").click();
  await site.lens("4 · 1 step").waitFor();
});

test("the user's text stays text in a picture", async (site) => {
  await site.open("#tree fun q -> let svg = 1 in let b = 2 in if svg <b && b> svg then q 0 else q 1");
  await site.lens(RUN).click();
  await site.result.locator("figure > svg", { hasText: "svg <b && b> svg" }).waitFor();
  assert.equal(await site.result.locator("figure b, pre b").count(), 0);
});

async function drawToFirstResumption(site) {
  await site.load();
  await site.button("Step through effcount (odd 2)").click();
  await site.waitForCaption("Step 0 of");
  await site.button("Next operation").click();
  await site.waitForCaption("into ρ₁");
  await site.button("Next operation").click();
  await site.waitForCaption("frames of ρ₁ back");
}

test("the machine steps back over a resumption and a capture", async (site) => {
  await drawToFirstResumption(site);
  const [captured, resumed] = [await site.rows("ρ₁"), await site.rows()];
  assert.match(captured.at(-1), /^handle □ with \{ val \| Branch \}$/);
  assert.deepEqual(resumed.slice(0, captured.length), captured);
  assert.match(resumed[captured.length], /^let t <- □/);

  // The frames fly back to the resumption.
  await site.page.evaluate(() => {
    const { animate } = Element.prototype;
    Element.prototype.animate = function (...given) {
      document.body.dataset.flown = this.closest("section").className;
      return animate.apply(this, given);
    };
  });
  await site.button("Step back").click();
  await site.page.locator(".term", { hasText: "r true" }).waitFor();
  await site.page.locator('body[data-flown="resumptions"]').waitFor();
  assert.deepEqual(await site.rows(), resumed.slice(captured.length));
  assert.equal(await site.page.locator(".place-control").allTextContents().then((parts) => parts.join("")), "r true");

  await site.keyboard.press("Shift+ArrowLeft");
  await site.waitForCaption("into ρ₁");
  await site.keyboard.press("ArrowLeft");
  await site.page.locator(".term", { hasText: "do Branch" }).waitFor();
  await site.page.locator('body[data-flown="continuation"]').waitFor();
  assert.deepEqual(await site.rows(), [...captured, "initial handler"]);

  await site.page.getByRole("slider").fill("100");
  await site.waitForCaption("Step 100 of");
  await site.keyboard.press("End");
  await site.waitForCaption("The run ends with 2");
  await site.typeAtEnd(" -- a change");
  await site.button("Draw it again").click();
  await site.waitForCaption("Step 0 of");
});

for (const colorScheme of ["light", "dark"]) {
  for (const [device, viewport] of Object.entries({ projector: { width: 1280, height: 720 }, phone: { width: 375, height: 720 } })) {
    const body = async (site) => {
      await drawToFirstResumption(site);
      await site.button("Next operation").click();
      await site.waitForCaption("into ρ₂");
      await site.page.locator(".moved").evaluate((it) => Promise.all(it.getAnimations().map(({ finished }) => finished)));
      assert.equal(await site.page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
      if (device === "projector") assert.equal(await site.machine.evaluate((it) => it.scrollHeight - it.clientHeight), 0);
      const ground = await site.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(ground === "rgb(255, 255, 255)", colorScheme === "light");
    };
    test(`the machine fits a ${device}, ${colorScheme}`, body, { viewport, colorScheme });
  }
}
