// Drives Helix in tmux as a user does: keys go in, and the screen comes out.

import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 1000 * Number(process.env.LH_TEST_PATIENCE ?? 120);

export class Helix {
  /** A private copy of the examples, and the working folder. */
  folder = mkdtempSync(join(process.env.LH_TEST_SCRATCH, "helix-"));

  constructor() {
    cpSync(process.env.LH_TEST_EXAMPLES, this.folder, { recursive: true });
  }

  #tmux(...words) {
    const env = { ...process.env, XDG_CACHE_HOME: join(this.folder, "cache"), COLORTERM: "truecolor" };
    const options = { cwd: this.folder, encoding: "utf8", env };
    return execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", join(this.folder, "socket"), ...words], options);
  }

  /**
   * @param {string} name
   * @param {string} [text] the content of a new file
   * @param {...string} flags
   */
  async open(name, text, ...flags) {
    if (text !== undefined) writeFileSync(join(this.folder, name), text);
    this.name = name;
    this.#tmux("new-session", "-d", "-x", "240", "-y", "60", "hx", ...flags, name);
    await this.waitFor("NOR");
  }

  quit() {
    this.#tmux("kill-server");
  }

  /** Types each character as a key of its own. */
  type(text) {
    if (text) this.#tmux("send-keys", "-H", ...[...Buffer.from(text)].map((byte) => byte.toString(16)));
  }

  /** @param {...string} keys as tmux names them */
  press(...keys) {
    this.#tmux("send-keys", ...keys);
  }

  /** A key that came at once after Escape would be read as having Alt held. */
  async escape() {
    this.press("Escape");
    await this.waitFor("NOR");
  }

  /** Types lines without their leading spaces. If a bracket ends a line, Helix has already given its closer a line. */
  async typeLines(lines) {
    this.type("i");
    await this.waitFor("INS");
    for (const [index, line] of lines.map((it) => it.trim()).entries()) {
      const isClosed = /^[)\]}]/.test(line);
      if (isClosed) this.press("Right", "End");
      else if (index > 0) this.press("Enter");
      // Helix goes on with a comment until its mark is deleted. Ctrl+U would scroll a popup instead, if one is open.
      if (lines[index - 1]?.trim().startsWith("--")) this.press("BSpace", "BSpace", "BSpace");
      this.type(isClosed ? line.slice(1) : line);
      // Helix stops reading if it gets too far behind.
      await this.waitFor(`1 sel  ${index + 1}:`);
    }
    await this.escape();
  }

  async save() {
    this.type(":write\r");
    await this.waitFor(`'${this.name}' written`);
    return readFileSync(join(this.folder, this.name), "utf8");
  }

  screen(...flags) {
    return this.#tmux("capture-pane", "-p", ...flags);
  }

  /** The runs of text on the screen, each with the colour of its letters in hexadecimal. */
  colours() {
    let colour;
    return this.screen("-e").split("\u001b[").map((run) => {
      const [, codes = "", text] = /^(?:([\d;:]*)m)?([^]*)/.exec(run);
      const rgb = /^38;2;(\d+);(\d+);(\d+)/.exec(codes)?.slice(1);
      colour = rgb?.map((part) => Number(part).toString(16).padStart(2, "0")).join("") ?? colour;
      return { text, colour };
    });
  }

  async waitUntil(what, holds) {
    for (const deadline = Date.now() + PATIENCE_MS; !holds(); await sleep(20)) {
      if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}\n${this.screen()}`);
    }
  }

  waitFor(text) {
    return this.waitUntil(text, () => this.screen().includes(text));
  }
}

/** Runs a test in a fresh Helix, and saves its last screen. */
export function testInHelix(name, body) {
  test(name, async () => {
    const helix = new Helix();
    try {
      await body(helix);
    } finally {
      writeFileSync(join(process.env.LH_TEST_SCREENSHOTS, `helix-${name.replace(/\W+/g, "-")}.txt`), helix.screen());
      helix.quit();
    }
  });
}
