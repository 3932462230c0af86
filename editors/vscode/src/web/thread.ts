// The script of a worker thread in Node.js.
import { parentPort } from "node:worker_threads";
import { serve } from "../../../web/instance";

parentPort?.on(
  "message",
  serve((output) => parentPort?.postMessage(output)),
);
