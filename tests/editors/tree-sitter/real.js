// What lh's own parser makes of a text, as its language server tells it. A span is a pair of byte offsets.

import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";

export class RealParser {
  #server = spawn(process.env.LH_TEST_BINARY, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  #unread = Buffer.alloc(0);
  /** Who waits for the answer with an id, or for the diagnostics of a URI. */
  #waiting = new Map();
  #count = 0;

  async start() {
    this.#server.stdout.on("data", (chunk) => this.#receive(chunk));
    this.#server.on("exit", () => this.#waiting.forEach(({ reject }) => reject(new Error("the server has ended"))));
    const textDocument = { documentSymbol: { hierarchicalDocumentSymbolSupport: true } };
    await this.#ask("initialize", { capabilities: { general: { positionEncodings: ["utf-8"] }, textDocument } });
    this.#send({ method: "initialized", params: {} });
  }

  stop() {
    this.#server.kill();
  }

  /**
   * @param {string} text
   * @returns its outline and the spans of its tokens and nodes, or nothing if it has a syntax error
   */
  async parse(text) {
    const textDocument = { uri: `untitled:${this.#count++}.lh` };
    const published = this.#expect(textDocument.uri);
    const opened = { ...textDocument, languageId: "lh", version: 1, text };
    this.#send({ method: "textDocument/didOpen", params: { textDocument: opened } });
    const isValid = (await published).every(({ code }) => code !== "syntax");
    const parsed = isValid ? await this.#describe(textDocument, text) : undefined;
    this.#send({ method: "textDocument/didClose", params: { textDocument } });
    return parsed;
  }

  async #describe(textDocument, text) {
    const lines = text.split(/(?<=\n|\r(?!\n))/);
    const starts = [0];
    for (const line of lines) starts.push(starts.at(-1) + Buffer.byteLength(line));
    const span = ({ start, end }) => [start, end].map(({ line, character }) => starts[line] + character);
    const entry = ({ kind, range, selectionRange, children = [] }) => ({
      kind,
      span: span(range),
      name: span(selectionRange),
      children: children.map(entry),
    });
    const outline = (await this.#ask("textDocument/documentSymbol", { textDocument })).map(entry);

    // The selections that grow from all the tokens pass through all the nodes.
    const positions = lines.flatMap((content, line) =>
      [...content.matchAll(/"[^"]*"|--.*|[a-z]+|\d+|\S/giu)]
        .filter(([word]) => !word.startsWith("--"))
        .map(({ index }) => ({ line, character: Buffer.byteLength(content.slice(0, index)) })),
    );
    const tokens = [];
    const nodes = [];
    for (const selection of await this.#ask("textDocument/selectionRange", { textDocument, positions })) {
      tokens.push(span(selection.range));
      for (let outer = selection.parent; outer; outer = outer.parent) nodes.push(span(outer.range));
    }
    return { outline, tokens, nodes };
  }

  #send(message) {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.#server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  #expect(key) {
    return new Promise((resolve, reject) => this.#waiting.set(key, { resolve, reject }));
  }

  #ask(method, params) {
    const id = this.#count++;
    this.#send({ id, method, params });
    return this.#expect(id);
  }

  #receive(chunk) {
    this.#unread = Buffer.concat([this.#unread, chunk]);
    for (;;) {
      const header = /^Content-Length: (\d+)\r\n\r\n/.exec(this.#unread.toString("latin1", 0, 40));
      const end = header ? header[0].length + Number(header[1]) : Infinity;
      if (this.#unread.length < end) return;
      const { id, method, params, result, error } = JSON.parse(this.#unread.toString("utf8", header[0].length, end));
      this.#unread = this.#unread.subarray(end);
      const key = method === "textDocument/publishDiagnostics" ? params.uri : (method ?? id);
      if (error) this.#waiting.get(key)?.reject(new Error(error.message));
      else this.#waiting.get(key)?.resolve(method ? params.diagnostics : result);
      this.#waiting.delete(key);
    }
  }
}
