// bundle.js MODULE [PORT]: writes the playground's files into dist, and serves them if it is given a port.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import * as path from "node:path";
import * as process from "node:process";
import * as esbuild from "esbuild";
import { crates, licences, npmPackage } from "../licences.mjs";

const here = import.meta.dirname;
const dist = path.join(here, "dist");
const [module = "", port] = process.argv.slice(2);

/** @returns {{ name: string, text: string }[]} */
function examples() {
  const folder = path.join(here, "../../examples");
  const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/"));
  return names
    .filter((name) => name.endsWith(".lh"))
    .sort()
    .map((name) => ({ name, text: fs.readFileSync(path.join(folder, name), "utf8") }));
}

/**
 * Writes a file under a name that changes with it, so that no cache can mix two builds.
 * @param {string} name
 * @param {Uint8Array} contents
 */
function write(name, contents) {
  const hashed = name.replace(".", `-${createHash("sha256").update(contents).digest("hex").slice(0, 10)}.`);
  fs.writeFileSync(path.join(dist, hashed), contents);
  return hashed;
}

/** @type {Set<string>} The folders of the packages that are in the bundles. */
const packages = new Set();

/**
 * @param {string} entry
 * @param {Record<string, unknown>} constants
 */
function bundle(entry, constants = {}) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  const { outputFiles, metafile } = esbuild.buildSync({
    entryPoints: [entry],
    absWorkingDir: here,
    define,
    bundle: true,
    minify: true,
    charset: "utf8",
    target: "es2022",
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(folder);
  }
  return outputFiles[0]?.contents ?? new Uint8Array();
}

fs.rmSync(dist, { recursive: true, force: true });
fs.mkdirSync(dist);
const MODULE = write("lh.wasm", fs.readFileSync(module));
const WORKER = write("worker.js", bundle("../web/worker.ts"));
const page = fs
  .readFileSync(path.join(here, "index.html"), "utf8")
  .replace("lh.wasm", MODULE)
  .replace("main.js", write("main.js", bundle("src/main.ts", { MODULE, WORKER, EXAMPLES: examples() })))
  .replace("style.css", write("style.css", bundle("styles/page.css")));
fs.writeFileSync(path.join(dist, "index.html"), page);
const own = fs.readFileSync(path.join(here, "../../LICENSE"), "utf8");
const bundled = [...packages].sort().map((folder) => npmPackage(path.join(here, folder)));
// What a server that was built elsewhere holds is not known here.
const linked = process.env.LH_WASM ? [] : crates("lh-web", "wasm32-unknown-unknown");
fs.writeFileSync(path.join(dist, "licences.txt"), `${own}\n${licences([...bundled, ...linked])}`);

if (port) {
  try {
    const server = await (await esbuild.context({})).serve({ servedir: dist, host: "127.0.0.1", port: Number(port) });
    process.stdout.write(`The playground is at http://127.0.0.1:${server.port}/ until you press Ctrl+C.\n`);
  } catch (error) {
    process.stderr.write(`Port ${port} cannot be used, so name another. ${String(error)}\n`);
    process.exit(1);
  }
} else {
  process.stdout.write(`The playground is in ${dist}.\n`);
}
