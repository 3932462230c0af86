// A VS Code window, driven as a user does. This file alone knows the structure of its page.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = Number(process.env.LH_TEST_PATIENCE ?? 120) * 1000;

/** Polls until `attempt` gives something true, and returns that. */
export async function eventually(what, attempt) {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    const outcome = await attempt();
    if (outcome) return outcome;
    await sleep(100);
  }
  throw new Error(`gave up waiting for ${what}`);
}

function appearsSoon(locator) {
  return locator.waitFor({ timeout: 10_000 }).then(() => true, () => false);
}

export class Workbench {
  constructor(page) {
    page.setDefaultTimeout(PATIENCE_MS);
    this.page = page;
    this.keyboard = page.keyboard;
    this.errors = page.locator(".squiggly-error");
    this.stepStatus = page.locator('.statusbar-item[id="lh.lh.step"]');
    this.pictureFrame = page.frameLocator("iframe.webview").locator("#active-frame");
    this.picture = this.pictureFrame.contentFrame();
  }

  async load(address, folder) {
    this.folder = folder;
    await this.page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await this.#explorerEntry("count.lh").waitFor();
  }

  /** Leaving the page tells VS Code to end the window's extensions, which closing it does not. */
  async close() {
    this.page.on("dialog", (dialog) => dialog.accept());
    await this.page.goto("about:blank");
  }

  async screenshot(name) {
    const file = `vscode-${name.replace(/\W+/g, "-")}.png`;
    await this.page.screenshot({ path: path.join(process.env.LH_TEST_SCREENSHOTS, file) });
  }

  async show(name) {
    await this.#explorerEntry(name).dblclick();
    await this.#editor().locator(".view-line").first().waitFor();
  }

  /** Shows an empty file, and waits until the server runs. */
  async openEmpty(name) {
    await this.open("count.lh");
    await this.show(name);
    await this.lens("Run and count steps").waitFor({ state: "hidden" });
    await this.#editor().click();
  }

  /** In a window's first moments VS Code's lists lack what extensions add, and a list that is open stays as it is. */
  async waitForExtension() {
    await this.open("count.lh");
    await this.command("View: Close All Editors");
    await this.lens("Run and count steps").waitFor({ state: "hidden" });
  }

  /** Shows a file, and waits until the server has given it lenses. */
  async open(name) {
    await this.show(name);
    await this.lens("Run and count steps").waitFor();
  }

  async command(title) {
    await this.keyboard.press("F1");
    await this.pick(title, `>${title}`);
  }

  /** Chooses from the list at the top of the window. */
  async pick(label, query = label) {
    await this.page.locator(".quick-input-box input").fill(query);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
    await this.#letFocusMove();
  }

  lens(title) {
    return this.page.locator(".codelens-decoration a", { hasText: title }).first();
  }

  async clickLens(title, directive) {
    const lenses = this.page.locator(".codelens-decoration a", { hasText: title });
    const line = this.#editor().locator(".view-line", { hasText: startingWith(directive) }).first();
    const lens = await eventually(`"${title}" above ${directive}`, async () => {
      const below = await line.boundingBox();
      for (const candidate of await lenses.all()) {
        const gap = below?.y - (await candidate.boundingBox())?.y;
        if (gap > 0 && gap < 1.5 * below.height) return candidate;
      }
    });
    await lens.click();
  }

  /** Puts the cursor at the start of the first match of a regular expression. */
  async goTo(pattern) {
    await this.keyboard.press("Control+Home");
    await this.keyboard.press("Control+f");
    const find = this.#editor().locator(".find-widget");
    const regex = find.locator(".codicon-regex");
    if ((await regex.getAttribute("aria-checked")) !== "true") await regex.click();
    await find.getByRole("textbox", { name: "Find" }).fill(pattern.source);
    await find.locator(".matchesCount", { hasText: /^1 of/ }).waitFor();
    await this.keyboard.press("Escape");
    await this.#letFocusMove();
    await this.keyboard.press("ArrowLeft");
  }

  async typeOnNewLastLine(text) {
    await this.keyboard.press("Control+End");
    await this.keyboard.press("Enter");
    await this.keyboard.type(text);
    await this.keyboard.press("Escape");
  }

  /** Types lines without their leading spaces: `keyMs` apart, with a look at the screen before each Enter. */
  async typeLines(text, { keyMs, pauseMs }) {
    for (const [index, line] of text.split("\n").entries()) {
      if (index > 0) await this.keyboard.press("Enter");
      // Nothing is offered or moved within a comment, so it need not take long.
      const [, code, comment] = /^\s*(.*?(?:-- |$))(.*)/.exec(line);
      await this.keyboard.type(code, { delay: keyMs });
      await this.keyboard.type(comment);
      if (code && !comment) await sleep(pauseMs);
    }
  }

  async paste(text) {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((text) => globalThis.navigator.clipboard.writeText(text), text);
    await this.keyboard.press("Control+v");
  }

  read(name) {
    const file = path.join(this.folder, name);
    return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
  }

  /** Saves until the file has this text, since indentation can come after the last key. */
  async expectSaved(name, text) {
    await eventually(`the text of ${name}`, async () => {
      await this.keyboard.press("Control+s");
      await sleep(400);
      return this.read(name) === text;
    }).catch(() => assert.equal(this.read(name), text));
  }

  /** Types the start of a word, and accepts the first suggestion. */
  async complete(start, suggestion) {
    await this.keyboard.type(start);
    const first = this.page.locator(".suggest-widget.visible .monaco-list-row.focused", { hasText: suggestion });
    await eventually(`the suggestion ${suggestion}`, async () => {
      if (await appearsSoon(first)) return true;
      // Typed this fast, the word can be matched against suggestions that were asked for earlier in the line.
      await this.keyboard.press("Escape");
      await this.keyboard.press("Control+Space");
    });
    await this.keyboard.press("Tab");
  }

  /** Waits for a visible line, in any editor, that contains `text`. */
  async waitForLine(text) {
    await this.#line(text).waitFor();
  }

  /** In a window's first seconds, VS Code can drop this command without asking any formatter. */
  async formatUntilLine(text) {
    await eventually(`the formatted line ${text}`, async () => {
      await this.command("Format Document");
      return appearsSoon(this.#line(text));
    });
  }

  async colourOf(token) {
    const exactly = new RegExp(`^\\s*${token}\\s*$`);
    const span = this.#editor().locator(".view-line span span", { hasText: exactly }).first();
    // A span has no colour if its line was redrawn just after it was found.
    return eventually(`the colour of ${token}`, () => span.evaluate((element) => getComputedStyle(element).color));
  }

  /** The text that decorations add to the lines, which is in the style sheet and not in the page. */
  lineLabels() {
    const spans = this.#editor().locator('.view-line span[class*="TextEditorDecorationType"]');
    return spans.evaluateAll((all) => all.map((span) => getComputedStyle(span, "::after").content));
  }

  hover(text) {
    return this.page.locator(".monaco-hover:visible", { hasText: text }).first();
  }

  /** Hovers at the cursor until the error there has `text`. The errors of a half-typed line may come first. */
  async showError(text) {
    await eventually(`an error with ${text}`, async () => {
      await this.keyboard.press("Escape");
      await this.errors.first().waitFor();
      await this.command("Show or Focus Hover");
      return appearsSoon(this.page.locator(".monaco-hover:visible .marker", { hasText: text }).first());
    });
  }

  /** The note that an editor shows at the cursor. */
  overlay(text) {
    return this.page.locator(".monaco-editor-overlaymessage", { hasText: text }).first();
  }

  /** Accepts the name that the dialog for saving suggests. */
  async acceptFileName(name) {
    const input = this.page.locator(".quick-input-box input");
    await eventually(`the name ${name}`, async () => (await input.inputValue()).endsWith(name));
    await this.page.locator(".quick-input-widget .monaco-button", { hasText: "OK" }).click();
  }

  async renameFile(name, newName) {
    await this.show(name);
    await this.command("Focus on Files Explorer");
    await this.keyboard.press("F2");
    await this.page.locator(".explorer-folders-view input:focus").fill(newName);
    await this.keyboard.press("Enter");
    // VS Code asks before it lets an extension edit other files.
    await this.page.locator(".monaco-dialog-box .monaco-button", { hasText: "OK" }).click();
    await this.#explorerEntry(newName).waitFor();
  }

  notification(text) {
    return this.page.locator(".notification-list-item-message", { hasText: text }).first();
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text }).first();
  }

  async rename(newName) {
    await this.keyboard.press("F2");
    await this.page.locator(".rename-box input:focus").fill(newName);
    await this.keyboard.press("Enter");
  }

  async clickDebugButton(label) {
    const button = `.debug-toolbar .action-item:not(.disabled) .action-label[aria-label^="${label}"]`;
    await this.page.locator(button).first().click();
  }

  /** The step number in the status bar, once it satisfies `wanted`. */
  async waitForStep(what, wanted) {
    const { step } = await eventually(what, async () => {
      const digits = /step ([\d,]+)/.exec(await this.stepStatus.innerText())[1];
      const step = Number(digits.replaceAll(",", ""));
      return wanted(step) && { step };
    });
    return step;
  }

  /** Waits until the debugger marks a line that contains `text`. */
  async waitUntilStoppedAt(text) {
    const line = this.#editor().locator(".view-line", { hasText: text }).first();
    const mark = this.#editor().locator(".view-overlays .debug-top-stack-frame-line").first();
    await eventually(`a stop at ${text}`, async () => {
      return Math.abs((await mark.boundingBox())?.y - (await line.boundingBox())?.y) < 2;
    });
  }

  /** Makes room for the variables and the call stack, and opens a scope. */
  async showScope(name) {
    await this.command("View: Toggle Panel Visibility");
    await this.page.locator(".pane-header", { hasText: "Watch" }).click();
    await this.page.locator(".debug-variables .scope", { hasText: name }).click();
    const { x, y, width } = await this.page.locator(".part.sidebar").boundingBox();
    await this.page.mouse.move(x + width + 2, y + 200);
    await this.page.mouse.down();
    await this.page.mouse.move(x + width + 140, y + 200);
    await this.page.mouse.up();
    await this.page.mouse.move(0, 0);
  }

  /** A row of the Testing view, optionally in a state such as "Passed". */
  testItem(label, state = label) {
    return this.page.locator(`.test-explorer .monaco-list-row[aria-label*="${label}"][aria-label*="${state}"]`).first();
  }

  console(text) {
    return this.page.locator(".repl .monaco-list-row", { hasText: text }).first();
  }

  frame(text) {
    return this.page.locator(".debug-call-stack .stack-frame", { hasText: text }).first();
  }

  variable(name, value) {
    return this.page
      .locator(".debug-variables .expression")
      .filter({ has: this.page.locator(".name", { hasText: new RegExp(`^${name}\\b`) }) })
      .filter({ has: this.page.locator(".value", { hasText: value }) })
      .first();
  }

  /**
   * VS Code learns from a timer that a box has lost the focus, and keys without pauses can overtake it. Enter would
   * then still mean Find Next. Timers fire in order, so this one comes after VS Code's.
   */
  async #letFocusMove() {
    await this.page.evaluate(() => new Promise((resolve) => globalThis.setTimeout(resolve, 0)));
  }

  #editor() {
    return this.page.locator(".editor-group-container").first().locator(".editor-instance .monaco-editor").first();
  }

  #line(text) {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  #explorerEntry(name) {
    return this.page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
  }
}

// The page has no-break spaces where the text has spaces.
function startingWith(text) {
  return new RegExp(`^${text.replace(/[^\w ]/g, "\\$&").replaceAll(" ", "\\s")}`);
}
