//! The lines of a text, which end in LF, CRLF or CR.

use lh_syntax::{Span, Syntax, TokenKind};

pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Whether a character is white space within a line.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() && !LINE_ENDS.contains(&c)
}

/// How many lines end in `text`.
pub(crate) fn line_breaks(text: &str) -> usize {
    text.matches(LINE_ENDS).count() - text.matches("\r\n").count()
}

/// Where the line of `offset` starts, after any byte-order mark.
pub(crate) fn line_start(text: &str, offset: u32) -> u32 {
    let first = if text.starts_with('\u{feff}') { offset.min(3) } else { 0 };
    text[..offset as usize].rfind(LINE_ENDS).map_or(first, |end| end as u32 + 1)
}

/// The white space that opens the line of `offset`.
pub(crate) fn indentation(text: &str, offset: u32) -> &str {
    let line = &text[Span::new(line_start(text, offset), offset).range()];
    &line[..line.len() - line.trim_start().len()]
}

/// Whether only white space precedes `offset` on its line.
pub(crate) fn begins_line(text: &str, offset: u32) -> bool {
    let before = text[..offset as usize].trim_end_matches(is_blank);
    matches!(before, "" | "\u{feff}") || before.ends_with(LINE_ENDS)
}

/// The start of the comment lines directly above the token at `offset`, or that offset.
pub(crate) fn start_with_comments(syntax: &Syntax, offset: u32) -> u32 {
    let (text, mut start) = (syntax.text(), offset);
    for token in syntax.tokens_in(Span::new(0, offset)).iter().rev() {
        let is_directly_above = line_breaks(&text[Span::new(token.span.end, start).range()]) == 1;
        if token.kind != TokenKind::Comment || !is_directly_above || !begins_line(text, token.span.start) {
            break;
        }
        start = token.span.start;
    }
    start
}
