// Seeded programs, written from docs/language.md and not from the grammar under test. No brackets are added to keep
// their parts together, so the parsers have to settle what each construct takes in, and some are not valid.

import { createHash } from "node:crypto";

const FORMS = {
  ITEM: [
    "def VARIABLE PARAMETERS ANNOTATION = EXPRESSION",
    "def VARIABLE ANNOTATION = EXPRESSION",
    "#run EXPRESSION",
    "#tree EXPRESSION",
    "#expect EXPRESSION => PATTERN BOUNDS",
    "#compare VARIABLE = SIZES BY { BAR COLUMNS }",
    "DECLARATION",
  ],
  DECLARATION: [
    "import std . list",
    'import "a--b/é.lh"',
    "type CAPITAL TYPE_VARIABLES = TYPE",
    "data CAPITAL TYPE_VARIABLES",
    "data CAPITAL TYPE_VARIABLES = BAR VARIANTS",
    "effect CAPITAL : TYPE",
    "exception CAPITAL : TYPE",
  ],
  TYPE_VARIABLES: ["", "VARIABLE TYPE_VARIABLES"],
  VARIANTS: ["CAPITAL", "CAPITAL TYPE_ATOM TYPE_ATOM", "CAPITAL TYPE_ATOM | VARIANTS"],
  SIZES: ["NUMERAL", "NUMERAL .. NUMERAL", "SIZES , SIZES"],
  BY: ["", "by space"],
  COLUMNS: ["EXPRESSION", "EXPRESSION | COLUMNS"],
  BOUNDS: ["", ", steps <= NUMERAL", ", reuses = NUMERAL , depth ≥ NUMERAL"],

  EXPRESSION: ["OPERAND", "STATEMENT", "STATEMENT", "STATEMENT ; EXPRESSION"],
  STATEMENT: ["OPERAND", "OPERAND OPERATOR STATEMENT", "OPERAND OPERATOR STATEMENT", "KEYWORDED", "KEYWORDED"],
  KEYWORDED: [
    "return STATEMENT",
    "if EXPRESSION then STATEMENT else STATEMENT",
    "let PATTERN ANNOTATION BINDS EXPRESSION in EXPRESSION",
    "let REC VARIABLE PARAMETERS ANNOTATION BINDS EXPRESSION in EXPRESSION",
    "letref VARIABLE BINDS EXPRESSION in EXPRESSION",
    "FUN PARAMETERS ARROW EXPRESSION",
    "FUN PARAMETERS . EXPRESSION",
    "rec OWN_NAME PARAMETERS ARROW EXPRESSION",
    "try PATTERN BINDS EXPRESSION in EXPRESSION unless { BAR UNLESS_CLAUSES }",
  ],
  OPERAND: ["ATOM", "ATOM", "ATOM ATOM", "ATOM ATOM ATOM", "SATURATED", "BRACED", "BRACED ATOM"],
  SATURATED: ["inl ATOM", "inr ATOM", "do CAPITAL ATOM", "raise CAPITAL ATOM"],
  BRACED: ["case EXPRESSION { }", "case EXPRESSION { BAR ARMS }", "handle EXPRESSION with { BAR CLAUSES }"],
  ARMS: ["PATTERN ARROW EXPRESSION", "ARMS | ARMS"],
  CLAUSES: ["val PATTERN ARROW EXPRESSION", "CAPITAL PATTERN_ATOM RESUMPTION ARROW EXPRESSION", "CLAUSES | CLAUSES"],
  UNLESS_CLAUSES: ["CAPITAL PATTERN_ATOM ARROW EXPRESSION", "UNLESS_CLAUSES | UNLESS_CLAUSES"],
  ATOM: ["VARIABLE", "VARIABLE", "CAPITAL", "NUMERAL", "CONSTANT", "! ATOM", "( PRIMITIVE )", "BRACKETED"],
  CONSTANT: ["true", "false", "⊥", "?", "?in'", "( )", "⟨ ⟩", "[ ]", "⟨ + ⟩"],
  BRACKETED: ["( EXPRESSION ANNOTATION )", "( ELEMENTS )", "⟨ ELEMENTS ⟩", "[ ELEMENTS ]"],
  ELEMENTS: ["EXPRESSION", "EXPRESSION , ELEMENTS"],

  PARAMETERS: ["PATTERN_ATOM", "PATTERN_ATOM PARAMETERS"],
  PATTERN: ["PATTERN_ATOM", "PATTERN_ATOM", "CAPITAL PARAMETERS", "inl PATTERN_ATOM", "PATTERN :: PATTERN"],
  PATTERN_ATOM: ["VARIABLE", "VARIABLE", "_", "NUMERAL", "true", "CAPITAL", "( )", "[ ]", "BRACKETED_PATTERN"],
  BRACKETED_PATTERN: ["( PATTERN ANNOTATION )", "⟨ PATTERN , PATTERN ⟩", "[ PATTERN , PATTERN , PATTERN ]"],
  ANNOTATION: ["", "", ": TYPE"],
  TYPE: ["TYPE_ATOM", "CAPITAL TYPE_ATOM", "CAPITAL TYPE_ATOM TYPE_ATOM", "TYPE TYPE_OPERATOR TYPE"],
  TYPE_ATOM: ["CAPITAL", "VARIABLE", "( TYPE )"],

  OWN_NAME: ["VARIABLE", "( VARIABLE : TYPE )"],
  RESUMPTION: ["VARIABLE", "_"],
  REC: ["", "rec"],
  BAR: ["", "|"],
  FUN: ["fun", "λ", "\\"],
  ARROW: ["->", "→", "↦"],
  BINDS: ["=", "<-", "←"],
  TYPE_OPERATOR: ["ARROW", "+", "*", "×"],
  OPERATOR: [":=", "||", "&&", "::", "++", "^", "ARITHMETIC", "ARITHMETIC", "ARITHMETIC", "COMPARISON"],
  PRIMITIVE: ["^", "ARITHMETIC", "COMPARISON"],
  ARITHMETIC: ["+", "-", "−", "*", "×", "/", "%"],
  COMPARISON: ["=", "!=", "≠", "=\u0338", "<", "<=", "≤", ">", ">=", "≥"],
  VARIABLE: ["x", "_x", "go'", "q₀", "größe", "e\u0301", "数", "𝑥", "by", "std", "steps", "inlet", "define", "in'"],
  CAPITAL: ["C", "Leaf", "Ändere", "Σ₁", "Def'"],
  NUMERAL: ["0", "12", "1_000"],
};

const GAPS = [...Array(12).fill(" "), "", "", "", "\n", "\r\n", "\r", "\t", "\u00a0", "\u2003", " -- def ⟨ \"\n", "--\r"];
const WORD = /[^\p{P}\p{S}λ]|[_'?]/u;

/** Past this depth a form is its first choice, which ends soonest. */
const DEPTH = 9;

/**
 * @param {number} seed
 * @returns {string[]} the tokens of one item
 */
export function item(seed) {
  const pick = picker(seed);
  const expand = (word, depth) => {
    if (!Object.hasOwn(FORMS, word)) return word ? [word] : [];
    const goesOn = depth < DEPTH || FORMS[word].every((form) => !Object.hasOwn(FORMS, form) && !form.includes(" "));
    return (goesOn ? pick(FORMS[word]) : FORMS[word][0]).split(" ").flatMap((part) => expand(part, depth + 1));
  };
  return expand("ITEM", 0);
}

/**
 * A file of three items, with white space of every kind, and none where two tokens may touch.
 * @param {number} seed
 */
export function program(seed) {
  const pick = picker(seed);
  const tokens = [1, 2, 3].flatMap((index) => item(3 * seed + index));
  const join = (text, token) => {
    const gap = pick(GAPS);
    return text + (gap === "" && WORD.test([...text].at(-1)) && WORD.test([...token][0]) ? " " : gap) + token;
  };
  return pick(["", "", "\ufeff"]) + tokens.reduce(join);
}

function picker(seed) {
  let count = 0;
  return (choices) => choices[createHash("sha1").update(`${seed} ${count++}`).digest().readUInt32LE() % choices.length];
}
