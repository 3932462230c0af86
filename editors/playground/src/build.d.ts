// What bundle.js fills in.

/** The addresses of the server's module and of the workers' script, from the page. */
declare const MODULE: string;
declare const WORKER: string;

/** By their paths under examples/. */
declare const EXAMPLES: { name: string; text: string }[];
