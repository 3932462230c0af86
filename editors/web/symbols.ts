/** The paper's symbols, by their LaTeX names. */
export const symbols = {
  lambda: "λ",
  to: "→",
  rightarrow: "→",
  mapsto: "↦",
  gets: "←",
  leftarrow: "←",
  langle: "⟨",
  rangle: "⟩",
  times: "×",
  minus: "−",
  leq: "≤",
  geq: "≥",
  neq: "≠",
  bot: "⊥",
};
