// Runs an instance of the module inside a worker. server/web/src/abi.rs is the other side.
import type { Output } from "./messages";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  receive(): void;
  step(): number;
}

/** Gives the handler of a worker's messages. The first of them is the compiled module. */
export function serve(post: (output: Output) => void): (message: unknown) => void {
  let exports: Exports | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let hasFailed = false;

  // Addresses come as signed numbers.
  const bytes = (start: number, length: number) => new Uint8Array(exports?.memory.buffer ?? new ArrayBuffer(0), start >>> 0, length);

  function send(start: number, length: number): void {
    const output = JSON.parse(new TextDecoder().decode(bytes(start, length))) as Output;
    if (output.kind === "fault") fail(`lh met a fault of its own (${output.cause})`);
    else post(output);
  }

  function fail(cause: string): void {
    if (!hasFailed) post({ kind: "fault", cause });
    hasFailed = true;
  }

  /** After a trap the instance is in the middle of something, and is of no more use. */
  function attempt(work: () => void): void {
    try {
      if (!hasFailed) work();
    } catch (error) {
      fail(explain(error));
    }
  }

  /** Stepping waits for the messages that have already come, so that a burst of edits costs one check. */
  function stepAfter(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(attempt, delay, () => {
      let rest = 0;
      while (rest === 0) rest = exports?.step() ?? -1;
      if (rest > 0) stepAfter(Math.ceil(rest));
    });
  }

  function take(message: unknown): void {
    if (!exports) {
      const imports = { lh: { send, now: () => performance.now() } };
      exports = new WebAssembly.Instance(message as WebAssembly.Module, imports).exports as unknown as Exports;
      return;
    }
    const input = new TextEncoder().encode(JSON.stringify(message, withWholeCharacters));
    bytes(exports.reserve(input.length), input.length).set(input);
    exports.receive();
    stepAfter(0);
  }

  return (message) => {
    attempt(() => {
      take(message);
    });
  };
}

/** Rust's strings cannot hold half of a surrogate pair. Its stand-in has the same length, so positions hold. */
function withWholeCharacters(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

/** A panic has spoken for itself. The other ways to trap are to exhaust one of the two stacks, or the memory. */
function explain(error: unknown): string {
  const text = String(error);
  if (/call stack|recursion|out of bounds/i.test(text)) return "the program is nested too deeply for WebAssembly's stack";
  if (/unreachable|memory|allocat/i.test(text)) return "WebAssembly ran out of memory";
  return `the worker crashed (${text})`;
}
