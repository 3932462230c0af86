// benchmark.js LH: measures the built playground in Chromium. LH is a release build of the lh program.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { addServer } from "./server.js";
import { DIST, ROOT, startSite } from "./site.js";

const ROUNDS = 5;
const RUNS = ["effcount (odd 22)", "naivecount 19 (odd 19)"];

const [lh] = process.argv.slice(2);
if (!lh) throw new Error("usage: node tests/editors/playground/benchmark.js target/release/lh");
const report = (what, figure, target) => process.stdout.write(`${what.padEnd(50)}${figure.padEnd(36)}target: ${target}\n`);
const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");

function size() {
  const files = fs.readdirSync(DIST).map((name) => fs.readFileSync(path.join(DIST, name)));
  const megabytes = (compress) => (files.reduce((sum, file) => sum + compress(file).length, 0) / 1e6).toFixed(3);
  report("all files, gzip", `${megabytes(gzipSync)} MB (Brotli ${megabytes(brotliCompressSync)})`, "1.5 MB");
}

/** A new profile, which notes when the list of problems is filled and when keys go down. */
async function visit(fragment = "") {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.addInitScript(() => {
    Object.assign(globalThis, { checks: [], keys: [] });
    const note = (changes) => changes.some((it) => it.target.id === "problems" && it.removedNodes.length) && globalThis.checks.push(performance.now());
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
    document.addEventListener("keydown", (event) => globalThis.keys.push(event.timeStamp), true);
  });
  await page.goto(address + fragment);
  await page.waitForFunction(() => globalThis.checks.length > 0);
  return page;
}

async function start() {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const page = await visit();
    times.push(await page.evaluate(() => globalThis.checks[0]));
    await page.close();
  }
  report("navigation to first diagnostics, median", `${percentile(times, 0.5).toFixed(0)} ms`, "1,000 ms");
}

/** Types as the server's own benchmark does, into the same program. */
async function keystrokes() {
  const source = read("server/benches/server/program.rs");
  const [[, block], [, typed]] = [/BLOCK: &str = "\\\n([^]*?)";/.exec(source), /TYPED: &str = "(.*)";/.exec(source)];
  const blocks = Array.from({ length: 40 }, (_, index) => block.replace("score$", index ? `score${index - 1}` : "1 +").replaceAll("@", index));
  const page = await visit(`#v1=${deflateSync(blocks.join("")).toString("base64url")}`);
  await page.getByRole("combobox", { name: "Go to a definition" }).selectOption("score20");
  await page.getByRole("textbox", { name: "Program text" }).focus();
  for (const key of ["ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  const times = [];
  for (const key of [...typed, ...Array.from(typed, () => "Backspace")]) {
    const earlier = await page.evaluate(() => globalThis.checks.length);
    await page.keyboard.press(key);
    // The pause is that of a quick typist.
    await page.waitForTimeout(100);
    await page.waitForFunction((index) => globalThis.checks.length > index, earlier);
    times.push(await page.evaluate((index) => globalThis.checks[index] - globalThis.keys.at(-1), earlier));
  }
  await page.close();
  const figures = `${percentile(times, 0.95).toFixed(1)} ms (median ${percentile(times, 0.5).toFixed(1)})`;
  report("key to diagnostics, 1,000 lines, 95th", figures, "30 ms");
}

/** Both report the time of the run alone. They take turns, and the best of each counts. */
async function runs() {
  const page = await visit();
  const server = await addServer(page);
  for (const expression of RUNS) {
    const text = `${read("examples/count.lh")}#run ${expression}`;
    await server.check("count.lh", text);
    const command = ["run", "--json", "--engine", "interpreter", path.join(ROOT, "examples/count.lh"), "-e", expression];
    let [web, desktop] = [Infinity, Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      web = Math.min(web, (await server.run("count.lh", text.split("\n").length)).seconds);
      desktop = Math.min(desktop, JSON.parse(execFileSync(lh, command)).seconds);
    }
    report(`${expression}, against the interpreter`, `${(web / desktop).toFixed(2)} (${web.toFixed(2)} s, ${desktop.toFixed(2)} s)`, "2");
  }
  await page.close();
}

async function stop() {
  const page = await visit(`#v1=${deflateSync("#run ⊥").toString("base64url")}`);
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    await page.keyboard.press("Control+Enter");
    await page.getByRole("button", { name: /Stop · [\d,]+ steps/ }).waitFor();
    await page.keyboard.press("Control+.");
    const sinceKey = () => document.querySelector(".lenses").textContent.includes("cancelled") && performance.now() - globalThis.keys.at(-1);
    times.push(await (await page.waitForFunction(sinceKey)).jsonValue());
  }
  await page.close();
  report("Stop to its result in the lens, slowest", `${Math.max(...times).toFixed(0)} ms`, "1,000 ms");
}

const { browser, address } = await startSite();
try {
  size();
  for (const measure of [start, keystrokes, runs, stop]) await measure();
  process.stdout.write(`Chromium ${browser.version()}, ${os.cpus().length} cores of ${os.cpus()[0].model}, load ${os.loadavg()[0].toFixed(1)}\n`);
} finally {
  await browser.close();
}
