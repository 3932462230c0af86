//! Where one input ends and the next begins. The language ignores layout, so the REPL has rules of its own.

use lh_syntax::{Bracket, Operator, Primitive, Token, TokenKind, lex};
use lh_tools::ide::is_unclosed;

use super::commands::{self, Command};

/// Cuts a text into inputs. A line belongs to the input before it if it is indented further, begins with `|`, or
/// follows directly on an unfinished one without beginning an item or a command.
pub(super) fn split(text: &str) -> Vec<&str> {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let (mut inputs, mut end, mut is_after_blank) = (Vec::<std::ops::Range<usize>>::new(), 0, false);
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        let Some(first) = code(line).first().map(|token| token.kind) else {
            is_after_blank |= line.trim().is_empty();
            continue;
        };
        let continues = |input: &str| {
            let is_new = first.starts_item() || commands::split(line).is_some();
            let is_indented = indentation(line) > indentation(input) && expression_or_items(input).is_some();
            !is_new && (is_indented || first == TokenKind::Bar || !is_after_blank && is_unfinished(input))
        };
        let last = start + line.trim_end().len();
        match inputs.last_mut() {
            Some(input) if continues(&text[input.clone()]) => input.end = last,
            _ => inputs.push(start..last),
        }
        is_after_blank = false;
    }
    inputs.into_iter().map(|input| &text[input]).collect()
}

/// Whether to wait for another line before this text is taken.
pub(super) fn needs_more(text: &str) -> bool {
    split(text).last().is_some_and(|input| is_unfinished(input))
}

/// The part of an input that is in the language.
fn expression_or_items(input: &str) -> Option<&str> {
    match commands::split(input) {
        Some((name, operand)) => Command::named(name)?.takes_expression().then_some(operand),
        None => Some(input),
    }
}

fn is_unfinished(input: &str) -> bool {
    use TokenKind as T;
    let tokens = code(expression_or_items(input).unwrap_or_default());
    let item = &tokens[tokens.iter().rposition(|token| token.kind.starts_item()).unwrap_or(0)..];
    let (Some(first), Some(last)) = (item.first(), item.last()) else { return false };
    let lacks = |kind| item.iter().all(|token| token.kind != kind);
    let lacks_a_part = match first.kind {
        T::Def | T::Type => lacks(T::Operator(Operator::Primitive(Primitive::Equal))),
        T::Effect | T::Exception => lacks(T::Colon),
        T::Compare => lacks(T::Open(Bracket::Curly)),
        T::Expect => lacks(T::FatArrow),
        _ => false,
    };
    let can_end = matches!(
        last.kind,
        T::Lower
            | T::Upper
            | T::Numeral
            | T::Path
            | T::Hole
            | T::True
            | T::False
            | T::Bottom
            | T::Underscore
            | T::Close(_)
    );
    // No further line can mend a stray character.
    lacks(T::Invalid) && (lacks_a_part || !can_end || is_unclosed(item))
}

/// The tokens, without the comments.
pub(super) fn code(text: &str) -> Vec<Token> {
    lex(text).into_iter().filter(|token| token.kind != TokenKind::Comment).collect()
}
