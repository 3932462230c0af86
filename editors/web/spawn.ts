import type { Output, Spawn } from "./messages";

/** Starts instances of a module in web workers. `script` is the address of worker.ts, bundled. */
export function inWebWorkers(module: WebAssembly.Module, script: string): Spawn {
  return (listener) => {
    const worker = new Worker(script);
    worker.onmessage = (event) => {
      listener(event.data as Output);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      listener({ kind: "fault", cause: `the worker crashed (${event.message || "its script could not be loaded"})` });
    };
    worker.postMessage(module);
    return {
      post: (input) => {
        worker.postMessage(input);
      },
      end: () => {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
      },
    };
  };
}
