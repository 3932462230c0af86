// What an instance of the server and the code around it say to each other. server/web/src/messages.rs has the same types.

/** Where the server keeps the read-only files that it sends a client to. */
export const STORE = "/.lh/";

export type Result<T> = { Ok: T } | { Err: string };

/** A message of the language server protocol. */
export interface Message {
  jsonrpc: "2.0";
  id?: number | string | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string };
}

/** Where to go in a recorded run. An operation is a capture or a resumption. */
export type Move = { to: number } | { operationAfter: number } | { operationBefore: number };

type News =
  | { kind: "lsp"; message: Message }
  | { kind: "order"; id: number; order: unknown }
  | { kind: "progress"; id: number; progress: unknown }
  | { kind: "answer"; id: number; answer: Result<unknown> };

export type Input =
  | News
  | { kind: "file"; path: string; text: string | null }
  | { kind: "record"; path: string; text: string; line: number }
  | { kind: "draw"; to: Move };

export type Output =
  | News
  | { kind: "wanted"; path: string }
  | { kind: "stored"; path: string; text: string }
  | { kind: "cancel"; id: number }
  | { kind: "scene"; scene: Result<unknown> }
  /** The instance cannot go on. The cause is a clause for the user. */
  | { kind: "fault"; cause: string };

/** A worker with an instance in it. */
export interface Instance {
  post(input: Input): void;
  /** Nothing is heard of it afterwards. */
  end(): void;
}

export type Spawn = (listener: (output: Output) => void) => Instance;
