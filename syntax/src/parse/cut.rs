//! Cuts a file's tokens into items, at their keywords.

use crate::text::{Span, Token, TokenKind};

/// Each item's extent and tokens.
pub(super) fn into_items<'t>(text: &str, tokens: &'t [Token]) -> Vec<(Span, &'t [Token])> {
    let Some(mut first) = tokens.iter().position(|token| token.kind != TokenKind::Comment) else {
        return Vec::new();
    };
    let mut items = Vec::new();
    // The indentation of the current item, computed when it is first needed.
    let mut margin = None;
    for next in (first + 1..tokens.len()).filter(|&index| tokens[index].kind.starts_item()) {
        if lacks_its_name(&tokens[next..]) {
            let margin = *margin.get_or_insert_with(|| indentation(text, tokens[first]).unwrap_or(0));
            // At the margin it is a declaration that is still being typed. Elsewhere it is meant as a variable.
            if indentation(text, tokens[next]).is_none_or(|own| own > margin) {
                continue;
            }
        }
        items.push((Span::new(tokens[first].span.start, tokens[next].span.start), &tokens[first..next]));
        (first, margin) = (next, None);
    }
    items.push((Span::new(tokens[first].span.start, text.len() as u32), &tokens[first..]));
    items
}

/// Whether the tokens begin with the keyword of a declaration, and no capitalised name follows it.
fn lacks_its_name(tokens: &[Token]) -> bool {
    let mut kinds = tokens.iter().map(|token| token.kind).filter(|&kind| kind != TokenKind::Comment);
    kinds.next().is_some_and(is_declaration_keyword) && kinds.next() != Some(TokenKind::Upper)
}

/// These are everyday words, which people also choose for variables.
pub(super) fn is_declaration_keyword(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Data | TokenKind::Type | TokenKind::Effect | TokenKind::Exception)
}

/// The blanks before a token, if it is the first of its line.
fn indentation(text: &str, token: Token) -> Option<usize> {
    let before = &text[..token.span.start as usize];
    let rest = before.trim_end_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'));
    (rest.is_empty() || rest.ends_with(['\n', '\r'])).then(|| before[rest.len()..].chars().count())
}
