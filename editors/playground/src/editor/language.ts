// The colours that need no server: keywords, numbers and comments.
import { StreamLanguage, type StringStream } from "@codemirror/language";

const KEYWORDS = new Set(
  "by case data def do effect else exception fun handle if import in let letref raise rec return then try type unless val with".split(" "),
);
const CONSTANTS = new Set(["true", "false", "inl", "inr"]);

/** λ is a letter, but no part of a name. */
const NAME = /^(?:(?!λ)[\p{L}_])(?:(?!λ)[\p{L}\p{M}\p{N}_'])*/u;

function token(stream: StringStream): string | null {
  if (stream.eatSpace()) return null;
  if (stream.match(/^--.*/)) return "comment";
  if (stream.match(/^"[^"]*"?/)) return "string";
  if (stream.match(/^\d[\d_]*/)) return "number";
  if (stream.match(/^#\w*/)) return "meta";
  if (stream.match(/^[λ\\]/)) return "keyword";
  if (stream.match(/^[⊥?]/)) return "atom";
  if (!stream.match(NAME)) return /[-+*/%^=<>!|&:→↦←×−≤≥≠⇒]/.test(stream.next() ?? "") ? "operator" : null;
  const word = stream.current();
  if (KEYWORDS.has(word)) return "keyword";
  if (CONSTANTS.has(word)) return "atom";
  return /^\p{Lu}/u.test(word) ? "typeName" : null;
}

export const language = StreamLanguage.define({
  name: "lh",
  token,
  languageData: { commentTokens: { line: "--" }, wordChars: "'" },
});
