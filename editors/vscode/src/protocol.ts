// What the server adds to LSP and DAP. docs/editors.md describes it.

export interface Settings {
  maxSteps: number;
  maxMemory: string;
  engine: "fast" | "interpreter" | "native" | "reference";
  inlayHints: { types: boolean; effects: boolean; results: boolean };
}

/** A line of a document, counted from 0. A lens adds the key of its item. */
export interface Place {
  uri: string;
  line: number;
  key?: string;
}

/** The parameters of `lh/show`. */
export interface Shown {
  uri: string;
  title: string;
  language: "text" | "lh";
  text: string;
  svg?: string | null;
}

/** One entry of the answer to `lh.lineSteps`. */
export interface StepsOnLine {
  line: number;
  steps: number;
  text: string;
}

interface Position {
  line: number;
  character: number;
}

/** One entry of the answer to `lh.expectations`. */
export interface Expectation {
  key: string;
  label: string;
  range: { start: Position; end: Position };
}

/** One entry of the answer to `lh.test`. */
export interface Verdict {
  label: string;
  passed: boolean;
  status: string;
  failure?: string;
  steps?: number;
  seconds?: number;
}

/** The body of the debug event `lh/step`. Before the first step there is no rule. */
export interface Transition {
  step: number;
  rule?: string | null;
}
