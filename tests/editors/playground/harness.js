// Gives each test a new browser profile with the playground open. This file alone knows the structure of the page.
import assert from "node:assert/strict";
import * as path from "node:path";
import { after, test as plainTest } from "node:test";
import { deflateSync } from "node:zlib";
import { eventually } from "../vscode/workbench.js";
import { startSite } from "./site.js";

export { eventually };

let started;
after(async () => (await started)?.browser.close());

/** `options` are those of a browser context. Every test also fails on an uncaught error, or a request to elsewhere. */
export function test(name, body, options = {}) {
  plainTest(name, async () => {
    const { browser, address } = await (started ??= startSite());
    const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
    const faults = [];
    context.setDefaultTimeout(1000 * Number(process.env.LH_TEST_PATIENCE ?? 120));
    context.on("weberror", (fault) => faults.push(fault.error().stack));
    context.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
    context.on("console", (line) => /Content Security Policy|plugin crashed/.test(line.text()) && faults.push(line.text()));
    const playground = new Playground(await context.newPage(), address);
    try {
      await body(playground);
      assert.deepEqual(faults, []);
    } finally {
      await playground.screenshot(name);
      await context.close();
    }
  });
}

export const linkTo = (text) => `#v1=${deflateSync(text).toString("base64url")}`;

export class Playground {
  constructor(page, address) {
    Object.assign(this, { page, address, keyboard: page.keyboard });
    this.problems = page.getByRole("list", { name: "Problems" });
    this.notice = page.getByRole("alert");
    this.result = page.getByRole("tabpanel", { name: "Result" });
    this.machine = page.getByRole("tabpanel", { name: "Machine" });
    this.menu = page.getByRole("combobox", { name: "Program" });
    this.editor = page.getByRole("textbox", { name: "Program text" });
  }

  /** Loads the page afresh, and waits for its first diagnostics. */
  async load(fragment = "") {
    await this.page.goto("about:blank");
    await this.page.goto(this.address + fragment);
    await this.#checked();
  }

  open(text) {
    return this.load(linkTo(text));
  }

  async reload() {
    await this.page.reload();
    await this.#checked();
  }

  async inNewTab() {
    return new Playground(await this.page.context().newPage(), this.address);
  }

  /** The lines that are drawn, which for a short program is all of them. */
  async text() {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  waitForText(text) {
    return eventually(`the text ${text}`, async () => (await this.text()).includes(text));
  }

  async typeAtEnd(text) {
    await this.editor.focus();
    await this.keyboard.press("Control+End");
    await this.keyboard.type(text);
  }

  async replaceText(text) {
    await this.editor.focus();
    await this.keyboard.press("Control+a");
    await this.keyboard.insertText(text);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** A lens can have the same name. */
  stopAll() {
    return this.page.locator("#stop").click();
  }

  lens(title) {
    return this.page.locator(".lenses button", { hasText: title }).first();
  }

  lensAbove(directive, title) {
    return this.page.locator(`.lenses:has(+ .cm-line:has-text("${directive}")) button`, { hasText: title });
  }

  /** Suggestions for an earlier part of the word stay in sight, disabled, until the new ones come. */
  async accept(name) {
    const current = this.page.locator(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)");
    await current.getByRole("option", { name, selected: true }).waitFor();
    await this.keyboard.press("Tab");
  }

  waitForProblem(text) {
    return this.problems.getByText(text).first().waitFor();
  }

  waitForCaption(text) {
    return this.page.locator("#caption", { hasText: text }).waitFor();
  }

  /** The texts of the frames and handlers in the continuation, or in the resumption with this name. */
  rows(resumption) {
    const holder = resumption ? this.page.locator(".resumption", { has: this.page.locator("h4", { hasText: resumption }) }) : this.page.locator(".continuation");
    return holder.locator(".frame > code, .handler > code").allTextContents();
  }

  async screenshot(name) {
    const file = path.join(process.env.LH_TEST_SCREENSHOTS, `playground-${name.replace(/\W+/g, "-")}.png`);
    await this.page.screenshot({ path: file, fullPage: true, animations: "disabled" });
  }

  #checked() {
    return this.problems.locator("li[class]").first().waitFor();
  }
}
