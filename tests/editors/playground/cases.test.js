// The server as WebAssembly gives what the lh program gives.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "./harness.js";
import { addServer } from "./server.js";
import { ROOT } from "./site.js";

const CASES = path.join(ROOT, "tests/cases");
const cases = fs.readdirSync(CASES).filter((name) => name.endsWith(".lh"));
const untimed = (object) => JSON.parse(JSON.stringify(object, (key, value) => (key === "seconds" ? undefined : value)));

function native(command, file) {
  const { stdout } = spawnSync(process.env.LH_TEST_BINARY, [command, "--json", file], { cwd: ROOT, encoding: "utf8", maxBuffer: Infinity });
  return stdout.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

test("every case gives the same JSON as on the command line", async (site) => {
  await site.load();
  const server = await addServer(site.page);
  let runs = 0;
  for (const file of cases.map((name) => `tests/cases/${name}`)) {
    const diagnostics = await server.check(file, fs.readFileSync(path.join(ROOT, file), "utf8"));
    assert.deepEqual(
      diagnostics.map(({ range, code, message }) => [range.start.line + 1, code, message]),
      native("check", file).map(({ line, code, message }) => [line, code, message]),
    );
    if (diagnostics.some(({ severity }) => severity === 1)) continue;
    for (const expected of native("run", file)) {
      assert.deepEqual(untimed(await server.run(file, expected.line)), untimed(expected));
      runs += 1;
    }
  }
  const results = fs.readdirSync(CASES).filter((name) => name.endsWith(".jsonl"));
  const recorded = results.flatMap((name) => fs.readFileSync(path.join(CASES, name), "utf8").trim().split("\n"));
  assert.ok(runs >= recorded.length, `only ${runs} runs`);
});
