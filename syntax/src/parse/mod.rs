//! Tokens to trees. Parsing always gives a tree, and at most one error for each item.
//!
//! The file is first cut into items at their keywords. Within an item the grammar is predictive:
//! the next token picks the rule, and a rule that has begun never fails. What it lacks becomes a
//! `Missing` node, so the parts around a gap survive and no input is read twice.

mod bad_tokens;
mod builder;
mod combinators;
mod cut;
mod directive_slips;
mod directives;
mod expected;
mod explain;
mod exprs;
mod habits;
mod intended;
mod items;
mod patterns;
mod slips;
mod types;

use std::sync::Arc;

use chumsky::Parser;
use rustc_hash::FxHashMap;

use crate::text::{Span, Token, TokenKind, lex, line_breaks, relex};
use crate::tree::{Item, ItemKind, ParsedItem};
use builder::Builder;

/// A file's text, tokens and items.
#[derive(Debug)]
pub struct Syntax {
    text: Arc<str>,
    tokens: Vec<Token>,
    items: Vec<Item>,
}

impl Syntax {
    /// Parses a file.
    pub fn parse(text: Arc<str>) -> Syntax {
        Syntax::reparse(text, None)
    }

    /// Parses a file, and takes from `earlier` the items whose text is unchanged.
    pub(crate) fn reparse(text: Arc<str>, earlier: Option<&Syntax>) -> Syntax {
        let mut known: FxHashMap<&str, &Item> = FxHashMap::default();
        if let Some(earlier) = earlier {
            known.extend(earlier.items.iter().map(|item| (&earlier.text[item.extent.range()], item)));
        }
        let tokens =
            earlier.map_or_else(|| lex(&text), |earlier| relex(&text, &earlier.text, &earlier.tokens));
        let pieces = cut::into_items(&text, &tokens);
        let reused: Vec<_> = pieces.iter().map(|(extent, _)| known.get(&text[extent.range()])).collect();
        let (mut builders, inputs): (Vec<_>, Vec<_>) = (pieces.iter().zip(&reused))
            .filter(|(_, reused)| reused.is_none())
            .map(|(&(extent, tokens), _)| Builder::new(&text, extent, tokens))
            .unzip();
        let parser = items::item();
        let mut fresh = builders.drain(..).zip(&inputs).map(|(mut builder, input)| {
            finish(parser.parse_with_state(input, &mut builder).into_output(), builder)
        });
        let items = (pieces.iter().zip(reused))
            .filter_map(|(&(extent, _), reused)| {
                let parsed = reused.map(|item| item.parsed.clone()).or_else(|| fresh.next())?;
                Some(Item { parsed, extent })
            })
            .collect();
        drop(fresh);
        drop(parser);
        Syntax { text, tokens, items }
    }

    /// A file that is too large to parse.
    pub(crate) fn unparsed(text: Arc<str>) -> Syntax {
        Syntax { text, tokens: Vec::new(), items: Vec::new() }
    }

    /// Parses a lone directive, or an expression as if `#run` stood before it.
    pub(crate) fn parse_expression(text: Arc<str>) -> Syntax {
        let tokens = lex(&text);
        let extent = Span::new(0, text.len() as u32);
        let (mut builder, input) = Builder::new(&text, extent, &tokens);
        let kind = items::lone_expression().parse_with_state(&input, &mut builder).into_output();
        Syntax { text, tokens, items: vec![Item { parsed: finish(kind, builder), extent }] }
    }

    /// The text.
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The tokens, comments included.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The tokens that start inside `span`.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        let before = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        &self.tokens[before(span.start)..before(span.end.max(span.start))]
    }

    /// The items, in order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The comment lines directly above `item`, without their `--`.
    pub fn documentation(&self, item: &Item) -> String {
        let before = self.tokens_in(Span::new(0, item.extent.start));
        let mut below = item.extent.start;
        let mut lines = Vec::new();
        for (index, comment) in before.iter().enumerate().rev() {
            let gap = |start, end| line_breaks(&self.text[Span::new(start, end).range()]);
            let begins_its_line = index == 0 || gap(before[index - 1].span.end, comment.span.start) > 0;
            if comment.kind != TokenKind::Comment || gap(comment.span.end, below) != 1 || !begins_its_line {
                break;
            }
            let line = self.text[comment.span.range()].trim_start_matches('-');
            lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
            below = comment.span.start;
        }
        lines.reverse();
        lines.join("\n")
    }
}

fn finish(kind: Option<ItemKind>, builder: Builder) -> Arc<ParsedItem> {
    let kind = kind.unwrap_or(ItemKind::Junk);
    let intended = if builder.error.is_some() { intended::names(&builder, &kind) } else { Box::default() };
    Arc::new(builder.finish(kind, intended))
}
