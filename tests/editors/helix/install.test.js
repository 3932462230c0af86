import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

const OWN = '# Mine.\n[[language]]\nname = "python"\nlanguage-servers = ["mine"]\n\n[language-server.mine]\ncommand = "my-server"';

/** A user's folder of settings, with this languages.toml as a link to another place. */
function profile(languages) {
  const home = mkdtempSync(join(process.env.LH_TEST_SCRATCH, 'a "home" & '));
  const env = { ...process.env, XDG_CONFIG_HOME: home, LH_BINARY: process.env.LH_TEST_BINARY, NO_COLOR: "1" };
  const file = join(home, "helix/languages.toml");
  mkdirSync(join(home, "helix"));
  writeFileSync(join(home, "kept.toml"), languages);
  symlinkSync(join(home, "kept.toml"), file);
  const script = join(process.env.LH_TEST_ROOT, "editors/install");
  return {
    home,
    file,
    text: () => readFileSync(file, "utf8"),
    install: (more) => spawnSync(script, ["helix"], { env: { ...env, ...more }, encoding: "utf8" }),
    health: (language) => execFileSync("hx", ["--health", language], { env, encoding: "utf8" }),
  };
}

test("installing twice keeps the user's languages, before and after its own", () => {
  const user = profile(OWN);
  assert.equal(user.install().status, 0);
  assert.ok(user.text().startsWith(`${OWN}\n`) && lstatSync(user.file).isSymbolicLink());
  const extended = `${user.text()}\n[[language]]\nname = "c"\nlanguage-servers = ["mine"]\n`;
  writeFileSync(user.file, extended.replace('["lsp"]', '["old"]'));
  assert.equal(user.install().status, 0);
  assert.equal(user.text(), extended);
  for (const language of ["python", "c"]) assert.match(user.health(language), /my-server/);
  assert.ok(user.health("lh").includes(join(user.home, "helix/runtime/lh/lh")));
  assert.equal(user.health("lh").match(/✓/g).length, 5);
});

for (const [what, languages] of Object.entries({
  "its own entry for lh": '[[language]]\nname = "lh"\nscope = "source.lh"\nfile-types = ["lh"]\n',
  "its own server called lh": '[language-server.lh]\ncommand = "lh"\n',
  "its languages in one array": 'language = [{ name = "c", auto-format = true }]\n',
})) {
  test(`a languages.toml with ${what} is left alone, and the user is told what to write`, () => {
    const user = profile(languages);
    const { status, stdout } = user.install();
    assert.deepEqual([status, user.text()], [0, languages]);
    assert.match(stdout, /is unchanged[^]*\[language-server\.lh\][^]*file-types/);
    assert.ok(existsSync(join(user.home, "helix/runtime/grammars/lh.so")));
  });
}

for (const [what, languages, more, message] of [
  ["a broken languages.toml", "[[", {}, /cannot read/],
  ["a lost mark", `# lh: editors/install writes the lines from here\n${OWN}`, {}, /has lost the line/],
  ["a compiler that fails", OWN, { CC: "false" }, /C compiler/],
]) {
  test(`${what} is explained, and nothing is changed`, () => {
    const user = profile(languages);
    const { status, stderr } = user.install(more);
    assert.deepEqual([status, user.text(), existsSync(join(user.home, "helix/runtime"))], [1, languages, false]);
    assert.match(stderr, message);
  });
}
