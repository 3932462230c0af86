// Serves the built playground as the plainest web server would: under a sub-path, and with no special headers.
import { execSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import * as path from "node:path";
import { chromium } from "playwright-core";

export const ROOT = path.join(import.meta.dirname, "../../..");
export const DIST = process.env.LH_TEST_PLAYGROUND || path.join(ROOT, "editors/playground/dist");

const BASE = "/courses/effects/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

export async function startSite() {
  const server = createServer(({ url }, response) => {
    const name = url.slice(BASE.length) || "index.html";
    if (!url.startsWith(BASE) || !fs.readdirSync(DIST).includes(name)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[path.extname(name)] ?? "application/octet-stream" });
    response.end(fs.readFileSync(path.join(DIST, name)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  server.unref();
  const browser = await chromium.launch({
    executablePath: process.env.LH_TEST_CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  return { browser, address: `http://127.0.0.1:${server.address().port}${BASE}` };
}
