// What the user has typed, in the browser's storage. Drafts are kept for years, so version 1 must always open.

/** Each draft has a key of its own, so that two tabs never write over each other's. */
const PREFIX = "lh.draft.";

export interface Draft {
  version: 1;
  /** What it began as, such as `count.lh`. */
  origin: string;
  /** In milliseconds since 1970. */
  created: number;
  text: string;
}

/** The drafts that the browser refused to store. They last as long as the page. */
const unsaved = new Map<string, Draft>();

/** A browser may refuse all storage, and then even naming it throws. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** What is damaged or of a later version is not opened, and is left as it is. */
export function loadDraft(id: string): Draft | undefined {
  const stored = unsaved.get(id) ?? attempt(() => JSON.parse(localStorage.getItem(PREFIX + id) ?? "") as Partial<Draft> | null);
  if (stored?.version !== 1 || typeof stored.text !== "string") return undefined;
  return { version: 1, origin: stored.origin ?? "draft", created: stored.created ?? 0, text: stored.text };
}

/** Tells whether it will outlast the page. */
export function saveDraft(id: string, draft: Draft): boolean {
  unsaved.set(id, draft);
  attempt(() => {
    localStorage.setItem(PREFIX + id, JSON.stringify(draft));
    unsaved.delete(id);
  });
  return !unsaved.has(id);
}

export function deleteDraft(id: string): void {
  unsaved.delete(id);
  attempt(() => {
    localStorage.removeItem(PREFIX + id);
  });
}

export function hasUnsavedDrafts(): boolean {
  return unsaved.size > 0;
}

export function newDraftId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** Newest first. */
export function allDrafts(): [string, Draft][] {
  const keys = (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(PREFIX));
  const ids = new Set([...keys.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()]);
  const drafts = [...ids].flatMap((id): [string, Draft][] => {
    const draft = loadDraft(id);
    return draft ? [[id, draft]] : [];
  });
  return drafts.sort(([, a], [, b]) => b.created - a.created);
}

/** A small choice, such as the theme. This tab's own comes before that of the latest tab. */
export function recall(name: string): string | undefined {
  return attempt(() => sessionStorage.getItem(`lh.${name}`) ?? localStorage.getItem(`lh.${name}`) ?? undefined);
}

export function remember(name: string, value: string): void {
  attempt(() => {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`lh.${name}`, value);
  });
}
