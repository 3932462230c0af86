// The buttons around the editor that need no server: sharing, the theme, help and the tabs.
import { messageOf, onClick, part, showTab, TABS, tell } from "./page";
import { recall, remember } from "./storage/drafts";
import { fragmentOf } from "./storage/link";

export function setUpHeader(program: () => string): void {
  const root = document.documentElement;
  root.style.colorScheme = recall("theme") ?? "";
  onClick("#theme", () => {
    const theme = root.style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
    root.style.colorScheme = theme === "dark" ? "light" : "dark";
    remember("theme", root.style.colorScheme);
  });
  onClick("#share", () =>
    share(program()).catch((error: unknown) => {
      tell(messageOf(error));
    }),
  );
  onClick("#copy", copy);
  onClick("#help", () => {
    part("#help-dialog", HTMLDialogElement).showModal();
  });
  onClick("#notice button", () => {
    tell();
  });
  for (const dialog of document.querySelectorAll("dialog")) {
    onClick(`#${dialog.id} .close`, () => {
      dialog.close();
    });
  }
  for (const tab of TABS) {
    onClick(`#${tab}-tab`, () => {
      showTab(tab);
    });
  }
}

async function share(text: string): Promise<void> {
  const link = part("#link", HTMLInputElement);
  link.value = new URL(await fragmentOf(text), location.href).href;
  part("#copied", HTMLElement).textContent = "";
  part("#share-dialog", HTMLDialogElement).showModal();
  link.select();
}

/** A page without HTTPS has no clipboard. */
async function copy(): Promise<void> {
  const [link, outcome] = [part("#link", HTMLInputElement), part("#copied", HTMLElement)];
  try {
    await navigator.clipboard.writeText(link.value);
    outcome.textContent = "Copied.";
  } catch {
    link.select();
    outcome.textContent = "Press Ctrl+C to copy it.";
  }
}
