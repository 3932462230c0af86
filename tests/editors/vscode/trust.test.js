import { testsInVsCode } from "./harness.js";

const test = testsInVsCode({ trusted: false });
const files = { "a.lh": "#run 6 * 7\n", ".vscode/settings.json": '{ "lh.server.path": "no-such-lh" }' };

test("an untrusted workspace cannot choose the server", files, async (code) => {
  await code.status("Restricted Mode").waitFor();
  await code.open("a.lh");
  await code.lens("Run and count steps").click();
  await code.lens("42 · ").waitFor();
});
