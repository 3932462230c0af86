//! Withdraws the fixes that would not parse, or that would turn code into a comment.

use crate::model::{Diagnostic, File, Fix, Namespace};
use crate::parse::Syntax;
use crate::text::{Span, TokenKind, lex, normalise_name};
use crate::tree::Item;

/// An item shows one syntax error at a time, so a fix may uncover another. This many are followed.
const MAX_FIXES_IN_A_ROW: usize = 4;

/// What starting the parser costs, in bytes of text.
const PARSE_OVERHEAD: usize = 1_000;

/// Tries each fix on a copy of its item.
pub(crate) fn withdraw_wrong(file: &File, diagnostics: &mut [Diagnostic]) {
    // A file full of errors must still check in linear time. Fixes past the budget are withdrawn untried.
    let mut budget = 256 * PARSE_OVERHEAD + MAX_FIXES_IN_A_ROW * file.syntax.text().len();
    for diagnostic in diagnostics.iter_mut().filter(|found| matches!(found.code, "syntax" | "unknown-name")) {
        let (Some(fix), Some(id)) = (&diagnostic.fix, file.item_at(diagnostic.location.span.start)) else {
            continue;
        };
        let item = &file.syntax.items()[id.index as usize];
        if may_be_an_operator(file, item, fix.span) {
            diagnostic.message.push_str("\nIf this is meant as division, write `/`.");
            diagnostic.fix = None;
        } else if !is_name(&fix.text) && !leads_to_a_parse(file, item, fix, &mut budget) {
            diagnostic.fix = None;
        }
    }
}

fn is_name(text: &str) -> bool {
    matches!(lex(text)[..], [token] if matches!(token.kind, TokenKind::Lower | TokenKind::Upper))
}

/// Whether `span` begins with `//` between two operands, as in Python's `n // 2`.
fn may_be_an_operator(file: &File, item: &Item, span: Span) -> bool {
    use TokenKind::*;
    let text = file.syntax.text();
    let Some(rest) = text[span.range()].strip_prefix("//") else { return false };
    let before = file.syntax.tokens_in(Span::new(item.span().start, span.start));
    let follows_an_operand = before.last().is_some_and(|last| {
        matches!(last.kind, Lower | Numeral | Close(_))
            && !text[last.span.end as usize..span.start as usize].contains(['\n', '\r'])
    });
    let is_in_scope = |word: &str| {
        file.lookup(Namespace::Variable, &normalise_name(word)).is_some()
            || before.iter().any(|token| text[token.span.range()] == *word)
    };
    follows_an_operand
        && lex(rest).first().is_some_and(|next| match next.kind {
            Lower => is_in_scope(&rest[next.span.range()]),
            kind => matches!(kind, Numeral | Open(_) | Bang | Hole),
        })
}

/// Whether the item parses after this fix and those that follow from it.
fn leads_to_a_parse(file: &File, item: &Item, fix: &Fix, budget: &mut usize) -> bool {
    let start = item.extent().start;
    let mut text = file.syntax.text()[item.extent().range()].to_string();
    text.replace_range(Span::new(fix.span.start - start, fix.span.end - start).range(), &fix.text);
    for _ in 0..MAX_FIXES_IN_A_ROW {
        let Some(left) = budget.checked_sub(text.len() + PARSE_OVERHEAD) else { return false };
        *budget = left;
        let syntax = Syntax::parse(text.as_str().into());
        let mut errors = syntax.items().iter().filter_map(|item| Some((item, item.parsed.error.as_ref()?)));
        let Some((item, error)) = errors.next() else { return true };
        let Some(replacement) = &error.replacement else { return false };
        text.replace_range(error.span.shifted(item.extent().start).range(), replacement);
    }
    true
}
