// Starts VS Code and a browser for a file of tests, and gives each test a window on its own copy of the examples.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, URL } from "node:url";
import { chromium } from "playwright-core";
import { Workbench } from "./workbench.js";

const { LH_TEST_CHROMIUM, LH_TEST_EXAMPLES, LH_TEST_SCRATCH } = process.env;

/** Gives a function like `test`, whose body gets a Workbench. `files` are added to the workspace, or if null removed. */
export function testsInVsCode({ trusted, inBrowser }) {
  let started;
  after(async () => (await started)?.stop());
  return (name, files, body) =>
    test(name, async () => {
      const { browser, address } = await (started ??= start(trusted, inBrowser));
      const context = await browser.newContext({ viewport: { width: 1500, height: 1120 } });
      const workbench = new Workbench(await context.newPage());
      try {
        await workbench.load(address, workspaceWith(files));
        await body(workbench);
      } finally {
        await workbench.screenshot(name);
        await workbench.close();
        await context.close();
      }
    });
}

function workspaceWith(files) {
  const folder = path.join(fs.mkdtempSync(path.join(LH_TEST_SCRATCH, "workspace-")), "examples");
  fs.cpSync(LH_TEST_EXAMPLES, folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (text === null) fs.rmSync(file, { recursive: true, force: true });
    else fs.writeFileSync(file, text);
  }
  return folder;
}

async function start(trusted, inBrowser) {
  const browser = await chromium.launch({
    executablePath: LH_TEST_CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
  const script = fileURLToPath(new URL("../serve-vscode", import.meta.url));
  const env = { ...process.env, LH_TEST_IN_BROWSER: inBrowser ? "yes" : "" };
  // In a process group of its own, so that its extension hosts and their servers end with it.
  const server = spawn(script, trusted ? ["--disable-workspace-trust"] : [], { detached: true, env });
  const exited = once(server, "exit");
  const kill = () => server.exitCode ?? server.signalCode ?? process.kill(-server.pid, "SIGKILL");
  process.once("exit", kill);
  process.once("SIGINT", () => process.exit(130));
  const stop = async () => {
    await browser.close();
    kill();
    await exited;
  };
  try {
    return { browser, address: await addressOf(server), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (chunk) => (log += chunk));
    server.stdout.on("data", (chunk) => {
      const address = /(http:\/\/127\.0\.0\.1:\d+)\//.exec((log += chunk));
      if (address) resolve(address[1]);
    });
    server.on("exit", () => reject(new Error(`VS Code did not start:\n${log}`)));
  });
}
