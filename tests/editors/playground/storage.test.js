import assert from "node:assert/strict";
import { linkTo, test } from "./harness.js";

const drafts = (site) => site.menu.locator('optgroup[label="Your drafts"] option');

test("what was typed survives a reload, an example and a link", async (site) => {
  await site.load();
  await site.replaceText("#run 1");
  await site.typeAtEnd(" + 41");
  await site.reload();
  assert.equal(await site.text(), "#run 1 + 41");

  await site.menu.selectOption("count.lh");
  await site.waitForText("def effcount");
  await site.page.goto(site.address + linkTo("#run 7"));
  await site.waitForText("#run 7");
  await site.typeAtEnd("7");
  await site.reload();
  assert.equal(await site.text(), "#run 77");
  await site.menu.selectOption(await drafts(site).filter({ hasText: "count.lh" }).getAttribute("value"));
  assert.equal(await site.text(), "#run 1 + 41");

  site.page.once("dialog", (dialog) => dialog.accept());
  await site.button("Delete draft").click();
  assert.equal(await drafts(site).count(), 1);
});

test("two tabs on one draft both keep their text", async (site) => {
  await site.open("#run ");
  await site.typeAtEnd("1");
  const other = await site.inNewTab();
  await other.load();
  await other.typeAtEnd("2");
  await site.page.waitForFunction(() => Object.values(localStorage).some((stored) => stored.includes("#run 12")));
  await site.typeAtEnd("3");
  await Promise.all([site.reload(), other.reload()]);
  assert.deepEqual([await site.text(), await other.text()], ["#run 13", "#run 12"]);
});

test("a share link carries the program, and runs nothing", async (site) => {
  const program = "-- 𝛌 & <b>\n#run (λx → x × 2) 21";
  await site.load();
  await site.replaceText(program);
  await site.button("Share").click();
  await site.page.getByRole("dialog").waitFor();
  const link = await site.page.getByRole("textbox", { name: "Link" }).inputValue();
  await site.page.evaluate(() => localStorage.clear());

  const reader = await site.inNewTab();
  await reader.load(link.replace(site.address, ""));
  assert.equal(await reader.text(), program);
  await reader.lens("Run and count steps").waitFor();
  assert.equal(reader.page.workers().length, 1);
  await reader.lens("Run and count steps").click();
  await reader.lens("42 · ").waitFor();
});

// These are as released. Never change them: add others for a new version.
test("links and drafts of version 1 open", async (site) => {
  await site.load("#v1=eJxTLirNU9A4t7tC4VHbJIUKTQVDAES3Bu4");
  assert.equal(await site.text(), "#run (λx → x) 1");
  await site.page.evaluate(() => {
    localStorage.setItem("lh.draft.1-2", '{"version":1,"origin":"count.lh","created":1790000000000,"text":"#run ⟨1, 2⟩"}');
    localStorage.setItem("lh.draft.3-4", '{"version":2}');
    localStorage.setItem("lh.draft.5-6", "{");
  });
  await site.load();
  assert.equal(await drafts(site).count(), 1);
  await site.menu.selectOption("draft:1-2");
  assert.equal(await site.text(), "#run ⟨1, 2⟩");
  assert.equal(await site.page.evaluate(() => localStorage.getItem("lh.draft.3-4")), '{"version":2}');
});

test("a damaged link gets a message, and leaves the draft open", async (site) => {
  await site.open("#run ");
  await site.typeAtEnd("5");
  const whole = linkTo("#run 1 + 2 + 3");
  const links = [
    [whole.slice(0, -3), "damaged"],
    [`${whole.slice(0, 10)}A${whole.slice(11)}`, "damaged"],
    ["#v1=%%%", "damaged"],
    ["#nonsense", "damaged"],
    ["#v2=abc", "later version"],
    [linkTo(" ".repeat(5 << 20)), "too large"],
  ];
  for (const [fragment, message] of links) {
    await site.load(fragment);
    await site.notice.getByText(message).waitFor();
    assert.equal(await site.text(), "#run 5");
  }
});

test("a browser that stores nothing gets a warning, and still keeps the text while the page is open", async (site) => {
  await site.page.addInitScript(() => {
    Storage.prototype.setItem = () => JSON.parse("refused");
  });
  await site.open("#run ");
  await site.typeAtEnd("8");
  await site.notice.getByText("does not let the playground store").waitFor();
  await site.menu.selectOption("count.lh");
  await site.menu.selectOption(await drafts(site).getAttribute("value"));
  assert.equal(await site.text(), "#run 8");
});
