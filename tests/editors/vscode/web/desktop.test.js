// The platform-neutral package on a computer that has no lh program.
import { testsInVsCode } from "../harness.js";

const test = testsInVsCode({ trusted: true });

test("without a binary it runs as WebAssembly, and says that runs are slower", {}, async (code) => {
  await code.show("count.lh");
  await code.notification("Runs are slower").waitFor();
  await code.clickLens("Run and count steps", "#run effcount (odd 10)");
  await code.lens("512 · 36,845 steps · λh").waitFor();
});
