// Speaks to the built server in a page, without the editor.
import * as fs from "node:fs";
import { createRequire } from "node:module";
import * as path from "node:path";
import { DIST, ROOT } from "./site.js";

const esbuild = createRequire(path.join(ROOT, "editors/playground/"))("esbuild");

/** Starts a server of its own in the page, and gives functions that check and run files. */
export async function addServer(page) {
  const contents = 'export { WebServer } from "./server"; export { inWebWorkers } from "./spawn";';
  const stdin = { contents, resolveDir: path.join(ROOT, "editors/web") };
  const [{ text }] = esbuild.buildSync({ stdin, bundle: true, write: false, globalName: "web" }).outputFiles;
  await page.evaluate(`${text}; globalThis.web = web; undefined`);
  const files = ["lh-", "worker-"].map((start) => fs.readdirSync(DIST).find((name) => name.startsWith(start)));
  await page.evaluate(async ([module, worker]) => {
    const { WebServer, inWebWorkers } = globalThis.web;
    const compiled = await WebAssembly.compile(await (await fetch(module)).arrayBuffer());
    const waiting = new Map();
    const receive = ({ id, method, params, result, error }) => waiting.get(id ?? method)?.(result ?? params ?? error);
    const server = new WebServer(inWebWorkers(compiled, worker), { receive });
    const next = (key) => new Promise((resolve) => waiting.set(key, resolve));
    const request = (method, params) => (server.send({ jsonrpc: "2.0", id: method, method, params }), next(method));
    await request("initialize", { capabilities: { experimental: { lh: { show: true } } } });
    globalThis.lh = {
      check(uri, text) {
        const textDocument = { uri, text, languageId: "lh", version: 1 };
        server.send({ jsonrpc: "2.0", method: "textDocument/didOpen", params: { textDocument } });
        return next("textDocument/publishDiagnostics");
      },
      run: (uri, line) => request("workspace/executeCommand", { command: "lh.run", arguments: [{ uri, line }] }),
    };
  }, files);
  return {
    check: async (name, text) => (await page.evaluate((given) => globalThis.lh.check(...given), [`file:///${name}`, text])).diagnostics,
    /** The line counts from 1. */
    run: (name, line) => page.evaluate((given) => globalThis.lh.run(...given), [`file:///${name}`, line - 1]),
  };
}
