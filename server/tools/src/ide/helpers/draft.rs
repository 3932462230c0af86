//! Tries out a change on a copy of the items that it touches.

use lh_syntax::tree::{Item, NodeId};
use lh_syntax::{Analysis, ItemId, Operator, Primitive, Span, Syntax, Token, TokenKind};

use super::cursor::token_at;
use super::edit::Edit;
use super::edit::edited;
use super::lines::{begins_line, indentation};
use super::unclosed::{self, Unclosed};

/// A variable and a constructor that no one writes. Half a name may be a keyword, or mean something of the
/// wrong type; these parse wherever a name can stand, and take the type that the place expects.
pub(crate) const LOWER_PROBE: &str = "ǂ";
pub(crate) const UPPER_PROBE: &str = "Ƕ";

/// About 700 lines.
const MAX_QUICK_TOKENS: usize = 5_000;

/// The item at the cursor, checked with other text in place of the word that is being typed.
pub(crate) struct Draft {
    pub(crate) analysis: Analysis,
    pub(crate) id: ItemId,
    /// Where the new text is in the draft.
    pub(crate) span: Span,
    /// Where the draft's text starts in the file.
    pub(crate) origin: u32,
}

impl Draft {
    /// Nothing if no item starts before the word.
    pub(crate) fn new(analysis: &Analysis, word: Span, text: &str) -> Option<Draft> {
        let root = analysis.root();
        // The word may be `def`, on its way to `default`: then the item goes on past it.
        let first = analysis.item(root.item_at(word.start.checked_sub(1)?)?).extent();
        let last = analysis.item(root.item_at(word.start)?).extent();
        let extent = if word.start == word.end { first } else { first.to(last) };
        let end = if ends_a_binding(root.syntax(), first.start, word) { "in " } else { "" };
        let source = edited(root.syntax().text(), extent, &[Edit::replace(word, format!(" {text} {end}"))]);
        let (analysis, start) = (analysis.with_items(&source), word.start - extent.start + 1);
        let id = analysis.root().item_at(start)?;
        Some(Draft { analysis, id, span: Span::new(start, start + text.len() as u32), origin: extent.start })
    }

    /// Like [`Draft::new`], but an item that is too long to check again between two keystrokes stays as it is.
    pub(crate) fn quick(analysis: &Analysis, word: Span, text: &str) -> Option<Draft> {
        let id = analysis.root().item_at(word.start.checked_sub(1)?)?;
        match analysis.root().syntax().tokens_in(analysis.item(id).span()).len() {
            0..=MAX_QUICK_TOKENS => Draft::new(analysis, word, text),
            _ => Some(Draft { analysis: analysis.clone(), id, span: word, origin: 0 }),
        }
    }

    pub(crate) fn item(&self) -> &Item {
        self.analysis.item(self.id)
    }

    /// The node of the new text, unless the parser skipped it.
    pub(crate) fn node(&self) -> Option<NodeId> {
        self.item().nodes().find(|&node| self.item().span_of(node) == self.span)
    }
}

/// Whether the word ends a new `let` line whose `in` is yet to come. The lines below are then its body,
/// which the parser would take for arguments.
fn ends_a_binding(syntax: &Syntax, item_start: u32, word: Span) -> bool {
    let text = syntax.text();
    let after = syntax.tokens_in(Span::new(word.end, text.len() as u32));
    let Some(next) = after.iter().find(|token| token.kind != TokenKind::Comment) else { return false };
    let before = syntax.tokens_in(Span::new(item_start, word.start));
    let is_bound = |unclosed: &Unclosed| {
        let mut head = syntax.tokens_in(Span::new(unclosed.start, word.start)).iter();
        head.any(|token| {
            matches!(
                token.kind,
                TokenKind::Operator(Operator::Primitive(Primitive::Equal)) | TokenKind::LeftArrow
            )
        })
    };
    next.kind != TokenKind::In
        && begins_line(text, next.span.start)
        && unclosed::innermost(before).filter(is_bound).is_some_and(|unclosed| {
            matches!(unclosed.construct, TokenKind::Let | TokenKind::Letref)
                && indentation(text, next.span.start).len() <= indentation(text, unclosed.start).len()
        })
}

/// The name, keyword, numeral or hole that the cursor is in or at the end of; or else the empty span there.
pub(crate) fn word_at(analysis: &Analysis, offset: u32) -> Span {
    let syntax = analysis.root().syntax();
    let is_word = |token: &&Token| {
        let spelling = &syntax.text()[token.span.range()];
        let starts_word = |c: char| (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '?');
        token.span.end >= offset && (token.kind == TokenKind::Lower || spelling.starts_with(starts_word))
    };
    let word = syntax.tokens_in(Span::new(0, offset)).last().filter(is_word);
    word.map_or(Span::new(offset, offset), |token| token.span)
}

/// Whether the cursor is in a comment, or at its end.
pub(crate) fn is_in_comment(analysis: &Analysis, offset: u32) -> bool {
    let token = token_at(analysis.root().syntax(), offset);
    token.is_some_and(|token| token.kind == TokenKind::Comment && token.span.start < offset)
}
