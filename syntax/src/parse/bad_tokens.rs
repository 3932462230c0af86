//! What to say about a token that is wrong whatever the grammar expects.

use super::explain::{SyntaxError, quoted};
use super::habits;
use crate::limits::MAX_NUMERAL_DIGITS;
use crate::{Bracket, Span, TokenKind};

pub(super) fn invalid_token(item: &str, span: Span) -> SyntaxError {
    let text = &item[span.range()];
    if let Some(habit) = habits::foreign_token(item, span).or_else(|| habits::foreign_comment(item, span)) {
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

pub(super) fn keyword_as_name(item: &str, span: Span) -> SyntaxError {
    let keyword = &item[span.range()];
    SyntaxError::new(
        span,
        format!(
            "`{keyword}` is a keyword, so it cannot be a name\nIt begins a declaration. Choose another name, such as `{keyword}'`."
        ),
    )
}

pub(super) fn stray_closer(bracket: Bracket, innermost: Option<Bracket>, span: Span) -> SyntaxError {
    let closer = quoted(TokenKind::Close(bracket));
    let message = match innermost {
        None => format!("this {closer} closes nothing"),
        Some(open) => format!(
            "this {closer} cannot close {}, which needs {}",
            quoted(TokenKind::Open(open)),
            quoted(TokenKind::Close(open))
        ),
    };
    SyntaxError::new(span, message)
}
