//! What to say about a token that is wrong whatever the grammar expects.

use crate::text::{Bracket, MAX_NUMERAL_DIGITS, Span, TokenKind, lex};
use crate::tree::SyntaxError;

pub(super) fn invalid_token(item: &str, span: Span) -> SyntaxError {
    let text = &item[span.range()];
    if let Some(habit) = foreign_token(item, span).or_else(|| foreign_comment(item, span)) {
        // Two dashes in a row would begin a comment.
        let follows_dash = item[..span.range().start].ends_with('-');
        let spaced = |new: String| if follows_dash && new.starts_with('-') { format!(" {new}") } else { new };
        return SyntaxError { replacement: habit.replacement.map(spaced), ..habit };
    }
    let first = text.chars().next().unwrap_or_default();
    let code = format!("U+{:04X}", u32::from(first));
    match first {
        '0'..='9' => SyntaxError::new(
            span,
            format!("this numeral has more than {MAX_NUMERAL_DIGITS} digits, which is the limit"),
        ),
        '"' if text.contains(['”', '“', '»']) => SyntaxError::new(
            span,
            "this path ends in a curly quote",
        )
        .mended_by(text.replacen(['”', '“', '»'], "\"", 1)),
        '"' => SyntaxError::new(span, "this path has no closing `\"` on its line"),
        '“' | '”' | '„' | '«' | '»' => SyntaxError::new(
            span,
            format!("`{first}` is a curly quote\nA path stands between straight quotes: `\"`."),
        )
        .mended_by("\""),
        '‘' | '’' | '′' => SyntaxError::new(
            span,
            format!("`{first}` is a curly quote or a prime\nA name takes a straight one, as in `x'`."),
        )
        .mended_by("'"),
        '–' | '—' | '‐' | '‑' => SyntaxError::new(
            span,
            format!(
                "`{first}` is a typographic dash ({code})\nWrite `-` to subtract and `--` to begin a comment."
            ),
        ),
        char::REPLACEMENT_CHARACTER => SyntaxError::new(
            span,
            "the bytes here are not valid UTF-8\nThe file may be in a legacy code page. Save it as UTF-8.",
        ),
        '\0' => SyntaxError::new(
            span,
            "there is a NUL character here\nThe file may be binary, or UTF-16 without a byte-order mark. Save it as UTF-8.",
        ),
        _ if first.escape_debug().len() > 2 => {
            SyntaxError::new(span, format!("there is an invisible character here, {code}\nDelete it."))
                .mended_by("")
        }
        _ => SyntaxError::new(span, format!("`{first}` ({code}) is not a symbol of the language")),
    }
}

/// An arrow of another shape, where an `#expect` has its `=>`.
pub(super) fn foreign_separator(span: Span) -> SyntaxError {
    SyntaxError::new(span, "the value to expect follows `=>`").mended_by("=>")
}

pub(super) fn expectation_in_run(span: Span) -> SyntaxError {
    SyntaxError::new(span, "`=>` belongs to `#expect`\nA `#run` shows its value, and an `#expect` checks it.")
}

pub(super) fn keyword_as_name(item: &str, span: Span) -> SyntaxError {
    let keyword = &item[span.range()];
    SyntaxError::new(
        span,
        format!(
            "`{keyword}` is a keyword, so it cannot be a name\nIt begins a declaration. Choose another name, such as `{keyword}'`."
        ),
    )
}

pub(super) fn unmatched_closer(bracket: Bracket, innermost: Option<Bracket>, span: Span) -> SyntaxError {
    let closer = TokenKind::Close(bracket).quoted();
    let message = match innermost {
        None => format!("this {closer} closes nothing"),
        Some(open) => format!(
            "this {closer} cannot close {}, which needs {}",
            TokenKind::Open(open).quoted(),
            TokenKind::Close(open).quoted()
        ),
    };
    SyntaxError::new(span, message)
}

/// A symbol from another language, or from a typeset page.
fn foreign_token(item: &str, span: Span) -> Option<SyntaxError> {
    let (text, after) = (&item[span.range()], item[span.range().end..].trim_start_matches([' ', '\t']));
    let instead = |what, ours| {
        SyntaxError::new(span, format!("{what} is written `{ours}`, not `{text}`")).mended_by(ours)
    };
    Some(match text {
        "==" | "≡" => instead("equality", "="),
        "=>" if is_in_condition(&item[..span.range().start]) => instead("this comparison", ">="),
        "=>" | "⇒" | "⟶" | "⟼" => instead("the arrow", "->"),
        "/=" | "<>" => instead("inequality", "!="),
        "⩽" => instead("this comparison", "<="),
        "⩾" => instead("this comparison", ">="),
        "**" => instead("a power", "^"),
        "·" | "⋅" | "∗" => instead("a product", "*"),
        "@" | "⧺" => instead("appending lists", "++"),
        "∷" => instead("putting an element before a list", "::"),
        "≔" => instead("assignment", ":="),
        "&" | "∧" => instead("conjunction", "&&"),
        "∨" => instead("disjunction", "||"),
        "¬" => SyntaxError::new(span, "negation is written `not`, not `¬`").mended_by("not "),
        "\u{2329}" | "\u{3008}" | "‹" => instead("the angle bracket", "⟨"),
        "\u{232a}" | "\u{3009}" | "›" => instead("the angle bracket", "⟩"),
        "$" => SyntaxError::new(span, "there is no `$`\nPut parentheses around the argument."),
        "`" => SyntaxError::new(span, "a function cannot stand between its arguments\nWrite `f a b`."),
        ";;" if !(after.is_empty() || after.starts_with(['\n', '\r']) || after.starts_with("--")) => {
            SyntaxError::new(
                span,
                "there is no `;;`\nWrite `;` between two steps, and nothing after an item.",
            )
        }
        ";;" => SyntaxError::new(span, "an item needs no `;;` at its end").mended_by(""),
        "'" if after.chars().nth(1) == Some('\'') => {
            SyntaxError::new(span, "there are no characters or strings\nUse a number, or a `data` type.")
        }
        "'" => {
            SyntaxError::new(span, "a name cannot start with `'`\nA type variable is written `a`, not `'a`.")
                .mended_by("")
        }
        _ if ["# run ", "# tree ", "# compare ", "# expect "].iter().any(|start| text.starts_with(start)) => {
            SyntaxError::new(
                span,
                "no space follows the `#` of a directive\nIf this is a comment, begin it with `--`.",
            )
        }
        _ if text.strip_prefix('#').is_some_and(|word| word.starts_with(char::is_alphabetic)) => {
            SyntaxError::new(
                span,
                "there is no such directive\nThe directives are `#run`, `#tree`, `#compare` and `#expect`.",
            )
        }
        _ => return None,
    })
}

/// Whether this text ends between an `if` and its `then`, with no function or arm begun since.
fn is_in_condition(before: &str) -> bool {
    use TokenKind::*;
    let latest = lex(before)
        .into_iter()
        .rfind(|token| matches!(token.kind, If | Then | Fun | Rec | Bar | Open(Bracket::Curly)));
    latest.is_some_and(|token| token.kind == If)
}

fn foreign_comment(item: &str, span: Span) -> Option<SyntaxError> {
    let (text, after) = (&item[span.range()], &item[span.range().end..]);
    let forms = [("(*", "*)"), ("{-", "-}"), ("/*", "*/"), ("//", ""), ("#", "")];
    let (opening, closing) = forms.into_iter().find(|(opening, _)| text.starts_with(opening))?;
    let message = format!("a comment starts with `--`, not `{opening}`\nIt runs to the end of its line.");
    let error = SyntaxError::new(span, message);
    let Some(words) = text[opening.len()..].strip_suffix(closing) else { return Some(error) };
    // In `map (* 2) xs` and `x #1`, what follows is code.
    let before = item[..span.range().start].trim_end_matches([' ', '\t']);
    let is_infix =
        opening == "#" && !before.is_empty() && !before.ends_with(['\n', '\r']) && !words.starts_with(' ');
    let closes_early = !closing.is_empty() && words.split(&opening[..1]).next()?.contains(&closing[1..]);
    if is_infix || (closes_early && opening != "/*") {
        return Some(error);
    }
    let lines = words.trim().split_inclusive(['\n', '\r']).map(|line| match line {
        "\n" => line.into(),
        _ => format!("-- {}", line.trim_start_matches([' ', '\t'])),
    });
    let ends_its_line = closing.is_empty() || after.trim_start_matches(' ').starts_with(['\n', '\r']);
    Some(error.mended_by(lines.chain((!ends_its_line).then(|| "\n".into())).collect::<String>()))
}
