// The machine as the server describes it. server/tools/src/debug/diagram has the same types, and explains them.

export interface Scene {
  steps: number;
  picture: Picture;
  before: Picture | null;
  ending: string | null;
}

export interface Picture {
  step: number;
  rule: [name: string, meaning: string] | null;
  moved: string | null;
  control: string;
  owner: string;
  source: { before: string; focus: string; after: string; range: SourceRange; isInRoot: boolean };
  environment: Part<Binding>;
  continuation: Part<Segment>;
  resumptions: Part<{ name: string; operation: string | null; segment: Segment }>;
  store: Part<Binding>;
}

export interface Part<T> {
  shown: T[];
  more: number;
}

export interface Binding {
  name: string;
  value: string;
}

export interface Segment {
  frames: Part<Row>;
  handler: Row | null;
}

export interface Row {
  text: string;
  variables: Binding[];
  range: SourceRange | null;
}

/** Lines and columns count from 1. */
export interface SourceRange {
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}
