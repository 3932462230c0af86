//! Formatting, as the small edits that leave cursors, marks and breakpoints where they are.

use lh_syntax::{Analysis, Span, Syntax, Token, TokenKind, lex};

use super::Edit;
use super::helpers::cursor::items_in;

/// The edits that format the root, or only the items that a range touches.
pub fn format(analysis: &Analysis, range: Option<Span>) -> Vec<Edit> {
    let syntax = analysis.root().syntax();
    let mut edits = differences(syntax, &lh_syntax::format(syntax));
    if let Some(range) = range {
        let touched = items_in(analysis.root(), range).map(|(_, item)| item.span());
        // A selection of whole lines ends where the next item starts, and does not mean that one.
        let touched = touched.filter(|item| range.start == range.end || item.start < range.end);
        let widened = touched.fold(range, Span::to);
        edits.retain(|edit| widened.covers(edit.span));
    }
    edits
}

/// The edits that turn a file into `new`. They keep every token that the formatter keeps, so that
/// those of one item can be applied without the others.
fn differences(syntax: &Syntax, new: &str) -> Vec<Edit> {
    let old = &**syntax.text();
    let pairs = paired(syntax.tokens(), lex(new));
    // A comment may lose the spaces at its end, and then counts as lying between tokens.
    let kept = pairs.filter(|(before, after)| old[before.range()] == new[after.range()]);
    let end = |text: &str| Span::new(text.len() as u32, text.len() as u32);
    let (mut old_start, mut new_start, mut edits) = (0, 0, Vec::new());
    for (before, after) in kept.chain([(end(old), end(new))]) {
        let replacement = &new[Span::new(new_start, after.start).range()];
        edits.extend(narrowed(old, Span::new(old_start, before.start), replacement));
        (old_start, new_start) = (before.end, after.end);
    }
    edits
}

/// Each token's place before and after formatting. The optional first `|` may be on one side only.
fn paired(old: &[Token], new: Vec<Token>) -> impl Iterator<Item = (Span, Span)> {
    let (mut old, mut new) = (old.iter().peekable(), new.into_iter().peekable());
    std::iter::from_fn(move || {
        match (old.peek()?.kind == TokenKind::Bar, new.peek()?.kind == TokenKind::Bar) {
            (true, false) => _ = old.next(),
            (false, true) => _ = new.next(),
            _ => {}
        }
        Some((old.next()?.span, new.next()?.span))
    })
}

/// A replacement without the start and end that it shares with the old text. No edit splits a CRLF.
fn narrowed(text: &str, span: Span, new: &str) -> Option<Edit> {
    fn shared(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
        one.zip(other).take_while(|(one, other)| one == other).map(|(same, _)| same.len_utf8()).sum()
    }
    let old = &text[span.range()];
    let splits_line_end = |at: usize| old[..at].ends_with('\r') && old[at..].starts_with('\n');
    let mut start = shared(old.chars(), new.chars());
    start -= usize::from(splits_line_end(start));
    let mut end = shared(old[start..].chars().rev(), new[start..].chars().rev());
    end -= usize::from(splits_line_end(old.len() - end));
    let span = Span::new(span.start + start as u32, span.end - end as u32);
    (old != new).then(|| Edit::replace(span, &new[start..new.len() - end]))
}
