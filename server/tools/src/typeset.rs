//! Source syntax as LaTeX mathematics that pdflatex can set with its default fonts.

const KEYWORDS: [&str; 20] = [
    "case", "do", "else", "fun", "handle", "if", "in", "inl", "inr", "let", "letref", "raise", "rec",
    "return", "store", "then", "try", "unless", "val", "with",
];

/// The symbols that are not set as they are written.
const SYMBOLS: [(&str, &str); 32] = [
    ("<-", r"\leftarrow"),
    ("->", r"\mapsto"),
    ("<=", r"\leq"),
    (">=", r"\geq"),
    ("!=", r"\neq"),
    ("()", r"\langle\rangle"),
    ("[]", r"[\,]"),
    ("↦", r"\mapsto"),
    ("…", r"\ldots"),
    ("⟨", r"\langle"),
    ("⟩", r"\rangle"),
    ("∅", r"\emptyset"),
    ("□", r"\square"),
    ("|", r"\mid"),
    ("*", r"\times"),
    ("%", r"\%"),
    ("^", r"\uparrow"),
    ("→", r"\mapsto"),
    ("←", r"\leftarrow"),
    ("≤", r"\leq"),
    ("≥", r"\geq"),
    ("≠", r"\neq"),
    ("×", r"\times"),
    ("−", "-"),
    ("⊥", r"\bot"),
    ("\\", r"\lambda"),
    ("λ", r"\lambda"),
    ("&", r"\&"),
    ("$", r"\$"),
    ("~", r"\sim"),
    ("{", r"\{"),
    ("}", r"\}"),
];

/// From `α`, and from `Α`. Those that look like Latin letters have no command.
const GREEK: [&str; 2] = [
    r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega",
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega",
];

pub(crate) fn typeset(mut text: &str) -> String {
    let mut latex = String::new();
    while let Some(first) = text.chars().next() {
        let (length, piece) = match SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
            // Braces turn TeX's own spacing off, since the text has its spaces.
            Some((symbol, command)) => (symbol.len(), format!("{{{command}}}")),
            None if first == ' ' => (1, r"\;".into()),
            None if "()[],".contains(first) => (1, first.into()),
            None if !is_in_word(first) => (1, format!("{{{first}}}")),
            None => {
                let length = text.find(|character| !is_in_word(character)).unwrap_or(text.len());
                (length, word(&text[..length]))
            }
        };
        latex += &piece;
        text = &text[length..];
    }
    latex
}

fn is_in_word(character: char) -> bool {
    match character {
        '_' | '\'' | '#' => true,
        _ if character.is_ascii() => character.is_ascii_alphanumeric(),
        _ => !SYMBOLS.iter().any(|(symbol, _)| symbol.starts_with(character)),
    }
}

fn word(word: &str) -> String {
    let font = match word {
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => return word.into(),
        _ if KEYWORDS.contains(&word) => "mathbf",
        "true" | "false" | "id" | "memoise" => "mathsf",
        _ if word.starts_with(char::is_uppercase) || word.contains('#') => "mathsf",
        _ => "mathit",
    };
    format!(r"\{font}{{{}}}", word.chars().map(letter).collect::<String>())
}

fn letter(character: char) -> String {
    let offset = |first: char| character as usize - first as usize;
    let greek =
        |case: usize, first| format!("{{{}}}", GREEK[case].split(' ').nth(offset(first)).unwrap_or("?"));
    match character {
        '_' | '#' => format!(r"\{character}"),
        '\'' => "{}'".into(),
        _ if character.is_ascii() => character.into(),
        '₀'..='₉' => format!("{{}}_{}", offset('₀')),
        'α'..='ω' => greek(0, 'α'),
        'Α'..='Ω' => greek(1, 'Α'),
        'À'..='ÿ' if !"ÐðÞþ×÷".contains(character) => format!(r"\textit{{{character}}}"),
        _ => format!(r"\mathtt{{u{:04X}}}", u32::from(character)),
    }
}
