//! The pieces from which the grammar is built: nodes, names, and the ways to recover.

use chumsky::error::EmptyErr;
use chumsky::input::InputRef;
use chumsky::prelude::*;
use smol_str::SmolStr;

use super::builder::Builder;
use super::expected::Expected;
use super::explain;
use crate::text::{Bracket, MAX_NESTING, TokenKind, deeper, normalise_name, normalise_numeral};
use crate::tree::{Node, NodeId, Nodes, Side};

pub(super) type Tokens<'t> = &'t [TokenKind];
/// Errors go to the builder, so a failure here only means "not this rule".
pub(super) type Extra = extra::Full<EmptyErr, Builder, ()>;
type Input<'t, 'p> = InputRef<'t, 'p, Tokens<'t>, Extra>;
/// A rule that gives one node.
pub(super) type NodeRule<'t> = Boxed<'t, 't, Tokens<'t>, NodeId, Extra>;

pub(super) trait Rule<'t, O>: Parser<'t, Tokens<'t>, O, Extra> + Clone + 't {}
impl<'t, O, P: Parser<'t, Tokens<'t>, O, Extra> + Clone + 't> Rule<'t, O> for P {}

/// How many tokens recovery may skip in search of the one that it wants.
const RECOVERY_REACH: usize = 64;

pub(super) fn token<'t>(kind: TokenKind) -> impl Rule<'t, ()> {
    just(kind).ignored()
}

/// Succeeds in front of a closing bracket. chumsky's `rewind` would leave the builder's position ahead.
pub(super) fn before_closer<'t>() -> impl Rule<'t, ()> {
    custom(|input: &mut Input<'t, '_>| match input.peek() {
        Some(TokenKind::Close(_)) => Ok(()),
        _ => Err(EmptyErr::default()),
    })
}

/// Puts what `rule` gives into the arena.
pub(super) fn node<'t>(rule: impl Rule<'t, Node>) -> NodeRule<'t> {
    custom(move |input: &mut Input<'t, '_>| {
        let start = input.state().position;
        let node = input.parse(&rule)?;
        Ok(input.state().add_since(start, node))
    })
    .boxed()
}

fn spelled<'t>(kind: TokenKind, normalise: fn(&str) -> SmolStr) -> impl Rule<'t, SmolStr> {
    token(kind).map_with(move |(), extra| {
        let builder: &mut Builder = extra.state();
        normalise(builder.text_at(builder.position - 1))
    })
}

pub(super) fn lower<'t>() -> impl Rule<'t, SmolStr> {
    spelled(TokenKind::Lower, normalise_name)
}

pub(super) fn upper<'t>() -> NodeRule<'t> {
    node(spelled(TokenKind::Upper, normalise_name).map(Node::Name))
}

pub(super) fn numeral<'t>() -> impl Rule<'t, SmolStr> {
    spelled(TokenKind::Numeral, normalise_numeral)
}

pub(super) fn path<'t>() -> impl Rule<'t, SmolStr> {
    spelled(TokenKind::Path, |quoted| quoted.trim_matches('"').into())
}

pub(super) fn boolean<'t>() -> impl Rule<'t, bool> {
    select! { TokenKind::True => true, TokenKind::False => false }
}

pub(super) fn side<'t>() -> impl Rule<'t, Side> {
    select! { TokenKind::Inl => Side::Left, TokenKind::Inr => Side::Right }
}

pub(super) fn many<'t>(rule: impl Rule<'t, NodeId>) -> impl Rule<'t, Nodes> {
    rule.repeated().collect::<Vec<_>>().map(Nodes::from)
}

/// `first`, and then `next` any number of times.
pub(super) fn one_then_many<'t>(
    first: impl Rule<'t, NodeId>,
    next: impl Rule<'t, NodeId>,
) -> impl Rule<'t, Nodes> {
    first.map(|first| vec![first]).foldl(next.repeated(), pushed).map(Nodes::from)
}

pub(super) fn pushed<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}

/// `rule`, or else an error and a `Missing` node.
pub(super) fn required<'t>(rule: impl Rule<'t, NodeId>, expected: Expected) -> NodeRule<'t> {
    rule.or(custom(move |input: &mut Input<'t, '_>| Ok(input.state().missing(expected)))).boxed()
}

/// One of these tokens, or else an error that names the first. If one is a little further on, skips to it.
pub(super) fn expect<'t>(kinds: &'static [TokenKind]) -> impl Rule<'t, ()> {
    custom(move |input: &mut Input<'t, '_>| {
        if !input.peek().is_some_and(|next| kinds.contains(&next)) {
            input.state().expected(Expected::Token(kinds[0]));
        }
        if let Some(found) = find_ahead(input.state(), kinds) {
            skip_to(input, found + 1);
        }
        Ok(())
    })
}

/// The nearest of `kinds` in the current brackets and arm.
fn find_ahead(builder: &Builder, kinds: &[TokenKind]) -> Option<usize> {
    let mut index = builder.position;
    for _ in 0..RECOVERY_REACH {
        match builder.kind_at(index)? {
            kind if kinds.contains(&kind) => return Some(index),
            TokenKind::Close(_) | TokenKind::Bar | TokenKind::Let => return None,
            _ => index = builder.closers[index].map_or(index, |closer| closer as usize) + 1,
        }
    }
    None
}

fn skip_to(input: &mut Input<'_, '_>, position: usize) {
    while input.state().position < position && input.next().is_some() {}
}

/// `inner` between brackets. Whatever `inner` leaves before the closing bracket is skipped.
pub(super) fn bracketed<'t, O: 't>(kinds: &'static [Bracket], inner: impl Rule<'t, O>) -> impl Rule<'t, O> {
    custom(move |input: &mut Input<'t, '_>| {
        let opener = input.state().position;
        if !matches!(input.next(), Some(TokenKind::Open(bracket)) if kinds.contains(&bracket)) {
            return Err(EmptyErr::default());
        }
        let output = input.parse(&inner)?;
        let builder = input.state();
        let closer = builder.closers[opener].map(|closer| closer as usize);
        if closer != Some(builder.position) {
            builder.expected(Expected::Closer { opener });
        }
        skip_to(input, closer.map_or(0, |closer| closer + 1));
        Ok(output)
    })
}

pub(super) const PARENTHESES: &[Bracket] = &[Bracket::Round, Bracket::Angle];

/// One or more of `rule`, with commas between.
pub(super) fn with_commas<'t>(rule: NodeRule<'t>, expected: Expected) -> impl Rule<'t, Nodes> {
    one_then_many(rule.clone(), token(TokenKind::Comma).ignore_then(required(rule, expected)))
}

/// `{ |? rule (| rule)* }`. After a fault in one alternative, the next is still parsed.
pub(super) fn alternatives<'t>(
    rule: NodeRule<'t>,
    expected: Expected,
    may_be_empty: bool,
) -> impl Rule<'t, Nodes> {
    let bar = custom(|input: &mut Input<'t, '_>| {
        let builder = input.state();
        let found = find_ahead(builder, &[TokenKind::Bar]).ok_or_else(EmptyErr::default)?;
        if found != builder.position {
            builder.expected(Expected::NextAlternative);
        }
        skip_to(input, found + 1);
        Ok(())
    });
    let rule = required(rule, expected);
    let some = token(TokenKind::Bar).or_not().ignore_then(one_then_many(rule.clone(), bar.ignore_then(rule)));
    let none = before_closer().filter(move |()| may_be_empty).to(Nodes::default());
    let absent = custom(|input: &mut Input<'t, '_>| {
        input.state().expected(Expected::Token(TokenKind::Open(Bracket::Curly)));
        Ok(Nodes::default())
    });
    bracketed(&[Bracket::Curly], none.or(some)).or(absent).boxed()
}

/// Counts one level of nesting. Past the limit, it gives up the rest of the item.
pub(super) fn nested<'t>(rule: impl Rule<'t, NodeId>) -> NodeRule<'t> {
    custom(move |input: &mut Input<'t, '_>| {
        let builder = input.state();
        if builder.nesting > MAX_NESTING && builder.position < builder.tokens.len() {
            builder.report(explain::too_deep(builder));
            skip_to(input, usize::MAX);
            return Ok(input.state().missing(Expected::Expression));
        }
        builder.nesting += 1;
        let result = deeper(|| input.parse(&rule));
        input.state().nesting -= 1;
        result
    })
    .boxed()
}

/// `operand (separator operand)*`, grouped to the right by a loop, since a long chain is not deep.
pub(super) fn right_chain<'t>(
    operand: NodeRule<'t>,
    separator: TokenKind,
    expected: Expected,
    join: fn(NodeId, NodeId) -> Node,
) -> NodeRule<'t> {
    let rest = many(token(separator).ignore_then(required(operand.clone(), expected)));
    (operand.then(rest))
        .map_with(move |(first, rest), extra| {
            let builder: &mut Builder = extra.state();
            let from_the_right = rest.iter().rev().copied().chain([first]);
            from_the_right
                .reduce(|right, left| builder.add_between(left, right, join(left, right)))
                .unwrap_or(first)
        })
        .boxed()
}

/// The end of the item. Anything else is reported and skipped.
pub(super) fn end_of_item<'t>() -> impl Rule<'t, ()> {
    custom(|input: &mut Input<'t, '_>| {
        if input.peek().is_some() {
            input.state().expected(Expected::EndOfItem);
            skip_to(input, usize::MAX);
        }
        Ok(())
    })
}
