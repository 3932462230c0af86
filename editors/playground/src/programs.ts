// The menu of examples and drafts. An example or a link is never changed: the first edit makes a draft of it.
import { messageOf, onClick, part, tell } from "./page";
import { allDrafts, deleteDraft, type Draft, hasUnsavedDrafts, loadDraft, newDraftId, recall, remember, saveDraft } from "./storage/drafts";
import { programOf } from "./storage/link";

const FIRST = "example:count.lh";
const WALKTHROUGH = "machine.lh";

/** `count.lh`, cut down to what a projector shows at once, and with a run that is short enough to step through. */
function walkthrough(): { name: string; text: string } {
  const paragraphs = EXAMPLES.find(({ name }) => name === "count.lh")?.text.split("\n\n") ?? [];
  const needed = paragraphs.filter((text) => /^(type|effect|def effcount|def odd) /m.test(text));
  const program = [...needed, "#run effcount (odd 2)"].join("\n\n").replace(/^--.*\n/gm, "");
  return { name: WALKTHROUGH, text: program };
}

const examples = [...EXAMPLES, walkthrough()];

/** The values of the menu are `new`, `link`, `example:NAME` and `draft:ID`. */
export class Programs {
  private readonly menu = part("#programs", HTMLSelectElement);
  private choice = FIRST;
  /** The open draft as this tab last read or wrote it. */
  private draft: Draft | undefined;
  private linked: string | undefined;

  constructor(private readonly show: (text: string) => void) {
    this.menu.addEventListener("change", () => {
      tell();
      this.open(this.menu.value);
    });
    onClick("#delete", () => {
      if (!confirm("Delete this draft for good?")) return;
      deleteDraft(this.choice.slice("draft:".length));
      this.open(FIRST);
    });
    addEventListener("hashchange", () => void this.followLink());
    addEventListener("storage", () => {
      this.fillMenu();
    });
    addEventListener("beforeunload", (event) => {
      if (hasUnsavedDrafts()) event.preventDefault();
    });
  }

  async start(): Promise<void> {
    if (!(await this.followLink())) this.open(recall("program") ?? FIRST);
  }

  /** Its last line is its run. */
  openWalkthrough(): void {
    tell();
    this.open(`example:${WALKTHROUGH}`);
  }

  /** Keeps the text after an edit. */
  save(text: string): void {
    const id = this.choice.slice("draft:".length);
    // If another tab has changed the draft meanwhile, both versions are kept.
    const isOwn = this.draft !== undefined && loadDraft(id)?.text === this.draft.text;
    const origin = this.draft?.origin ?? { new: "new program", link: "shared program" }[this.choice] ?? this.choice.replace(/.*[:/]/, "");
    this.draft = { version: 1, origin, created: (isOwn ? this.draft?.created : undefined) ?? Date.now(), text };
    const target = isOwn ? id : newDraftId();
    if (!saveDraft(target, this.draft)) {
      tell("This browser does not let the playground store your text, so it will go with the page. Keep a copy, or a link from Share.");
    }
    if (!isOwn) this.choose(`draft:${target}`);
  }

  private async followLink(): Promise<boolean> {
    if (location.hash.length <= 1) return false;
    try {
      this.linked = await programOf(location.hash);
    } catch (error) {
      tell(messageOf(error));
      return false;
    }
    tell();
    this.open("link");
    return true;
  }

  private open(choice: string): void {
    this.draft = choice.startsWith("draft:") ? loadDraft(choice.slice("draft:".length)) : undefined;
    const example = examples.find(({ name }) => choice === `example:${name}`);
    const text = (this.draft ?? example)?.text ?? { new: "", link: this.linked }[choice];
    if (text === undefined) {
      this.open(FIRST);
    } else {
      this.choose(choice);
      this.show(text);
    }
  }

  private choose(choice: string): void {
    this.choice = choice;
    if (choice !== "link") {
      remember("program", choice);
      // A reload must bring back what is shown now, and not the link.
      history.replaceState(null, "", location.pathname + location.search);
    }
    this.fillMenu();
  }

  private fillMenu(): void {
    const groups = new Map<string, HTMLOptionElement[]>([["Start", [new Option("New program", "new")]]]);
    const add = (group: string, label: string, value: string) =>
      groups.set(group, [...(groups.get(group) ?? []), new Option(label, value)]);
    if (this.linked !== undefined) add("Start", "Shared program", "link");
    for (const [id, { origin, created }] of allDrafts()) {
      const when = new Date(created).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      add("Your drafts", `Draft of ${origin}, ${when}`, `draft:${id}`);
    }
    for (const { name } of examples) add(groupOf(name), name.replace(/.*\//, ""), `example:${name}`);
    this.menu.replaceChildren(
      ...[...groups].map(([label, options]) => {
        const group = Object.assign(document.createElement("optgroup"), { label });
        group.append(...options);
        return group;
      }),
    );
    this.menu.value = this.choice;
    part("#delete", HTMLElement).hidden = !this.draft;
  }
}

function groupOf(example: string): string {
  if (example.includes("/")) return example.charAt(0).toUpperCase() + example.slice(1, example.lastIndexOf("/"));
  return /^\d/.test(example) ? "A tour of the paper" : "Start";
}
