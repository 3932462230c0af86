// The extension as a web extension: its code and its server run in the browser, and the files are elsewhere.
import assert from "node:assert/strict";
import { testsInVsCode } from "../harness.js";

const test = testsInVsCode({ trusted: true, inBrowser: true });
const runLens = "Run and count steps";

const files = {
  "a.lh": 'import "parts/near.lh"\nimport "../outside.lh"\n#run near + far\n#run ⊥\n',
  "parts/near.lh": "def near = 40\n",
  "../outside.lh": "def far = 2\n",
  ".vscode/settings.json": '{ "lh.maxSteps": 0 }',
};

test("as a web extension it counts steps, shows errors, reads imports and stops a run", files, async (code) => {
  await code.open("count.lh");
  await code.clickLens(runLens, "#run effcount (odd 10)");
  await code.lens("512 · 36,845 steps · λh").waitFor();
  // In Node.js there would be a debugger, or else a notice.
  assert.equal(await code.lens("Debug").count(), 0);
  assert.equal(await code.notification("WebAssembly").count(), 0);
  await code.typeOnNewLastLine("#run effcount odd");
  await code.keyboard.press("ArrowLeft");
  await code.showError("Predicate");

  await code.open("a.lh");
  await code.clickLens(runLens, "#run near + far");
  await code.lens("42 · ").waitFor();
  await code.clickLens(runLens, "#run ⊥");
  await code.lens("■ Stop").click();
  await code.lens("cancelled · ").waitFor();
  await code.goTo(/near \+/);
  await code.keyboard.press("F12");
  await code.waitForLine("def near = 40");
});
