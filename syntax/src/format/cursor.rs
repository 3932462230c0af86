//! Reads an item's tokens in order, and the gaps between them, which hold the comments.

use crate::text::{Span, Token, TokenKind, line_breaks};
use crate::tree::Item;

pub(super) type Doc<'a> = pretty::RefDoc<'a, ()>;
type Docs<'a> = pretty::Arena<'a, ()>;

pub(super) struct Printer<'a> {
    pub(super) docs: &'a Docs<'a>,
    pub(super) item: &'a Item,
    source: &'a str,
    /// The tokens still to be written.
    tokens: &'a [Token],
    /// Where the last token that was written ends.
    done: u32,
    /// How many gaps so far must end their line.
    pub(super) forced: u32,
    /// How many nodes enclose the current one.
    pub(super) depth: u32,
}

/// What may stand between two tokens. A comment ends the line in any gap.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spacing {
    /// Nothing.
    Tight,
    /// A space.
    Space,
    /// A space, or the author's line end.
    Kept,
    /// Nothing, or a line end if the author has one or the group breaks.
    Soft,
    /// A space, or a line end if the author has one or the group breaks.
    Line,
    /// Like `Line`, and the author's blank line stays.
    Paragraph,
}

#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    pub(super) comments: Doc<'a>,
    /// The white space before the next token.
    pub(super) end: Doc<'a>,
    /// Whether it ends the line whatever the width.
    pub(super) forced: bool,
}

/// The space before a comment that follows code. The author's stays, since it often aligns comments.
pub(super) fn comment_margin(space: &str) -> &str {
    if !space.is_empty() && space.bytes().all(|byte| byte == b' ') { space } else { " " }
}

impl<'a> Printer<'a> {
    pub(super) fn new(docs: &'a Docs<'a>, source: &'a str, item: &'a Item, tokens: &'a [Token]) -> Self {
        Printer { docs, item, source, tokens, done: item.span().start, forced: 0, depth: 0 }
    }

    fn code(&self) -> impl Iterator<Item = &'a Token> + use<'a> {
        self.tokens.iter().filter(|token| token.kind != TokenKind::Comment)
    }

    /// Whether the next token, comments aside, is of this kind.
    pub(super) fn at(&self, kind: TokenKind) -> bool {
        self.code().next().is_some_and(|token| token.kind == kind)
    }

    /// The text of the next token, comments aside.
    pub(super) fn spelling(&self) -> &'a str {
        self.code().next().map_or("", |token| &self.source[token.span.range()])
    }

    /// The source between a token and the one before it. The next token has the index 0.
    pub(super) fn source_before(&self, index: usize) -> &'a str {
        let start = self.code().take(index).last().map_or(self.done, |token| token.span.end);
        self.code().nth(index).map_or("", |token| &self.source[Span::new(start, token.span.start).range()])
    }

    /// Whether the author began a line with a token. The next has the index 0.
    pub(super) fn begins_line(&self, index: usize) -> bool {
        self.source_before(index).contains(['\n', '\r'])
    }

    /// Whether the tokens in `span`, which lies ahead, are few. Comments do not count.
    pub(super) fn is_short(&self, span: Span) -> bool {
        let ahead = &self.tokens[self.tokens.partition_point(|token| token.span.start < span.start)..];
        let mut code = ahead.iter().filter(|token| token.kind != TokenKind::Comment);
        code.nth(7).is_none_or(|token| token.span.start >= span.end)
    }

    fn space(&self) -> &'a str {
        self.tokens.first().map_or("", |next| &self.source[Span::new(self.done, next.span.start).range()])
    }

    fn take(&mut self) -> &'a str {
        let token = self.tokens.split_off_first().expect("the tree of an item that parses has its tokens");
        self.done = token.span.end;
        &self.source[token.span.range()]
    }

    /// The next token. The gap before it must have been read.
    pub(super) fn token(&mut self) -> Doc<'a> {
        let text = self.take();
        self.text(text)
    }

    pub(super) fn gap(&mut self, spacing: Spacing) -> Gap<'a> {
        let (mut comments, mut keeps_blank) = (Vec::new(), spacing == Spacing::Paragraph);
        while self.tokens.first().is_some_and(|token| token.kind == TokenKind::Comment) {
            let space = self.space();
            comments.push(match line_breaks(space) {
                0 => self.weightless(comment_margin(space)),
                _ => self.line_ends(keeps_blank),
            });
            let comment = self.take();
            comments.push(self.weightless(comment));
            keeps_blank = true;
        }
        let may_break = !matches!(spacing, Spacing::Tight | Spacing::Space);
        let forced = !comments.is_empty() || (may_break && self.begins_line(0));
        self.forced += u32::from(forced);
        let end = match spacing {
            _ if forced => self.line_ends(spacing == Spacing::Paragraph),
            Spacing::Tight => Self::NOTHING,
            Spacing::Space | Spacing::Kept => Self::SPACE,
            Spacing::Soft => self.either(Self::NEW_LINE, Self::NOTHING),
            Spacing::Line | Spacing::Paragraph => self.either(Self::NEW_LINE, Self::SPACE),
        };
        Gap { comments: self.join(&comments), end, forced }
    }

    fn line_ends(&self, keeps_blank: bool) -> Doc<'a> {
        let is_blank = keeps_blank && line_breaks(self.space()) > 1;
        self.join(&[Self::NEW_LINE, if is_blank { Self::NEW_LINE } else { Self::NOTHING }])
    }

    /// The next gap as one piece. Where only a comment can break the line, what follows is indented.
    pub(super) fn spacing(&mut self, spacing: Spacing) -> Doc<'a> {
        let gap = self.gap(spacing);
        match spacing {
            Spacing::Tight | Spacing::Space if gap.forced => {
                self.indented(&[gap.comments, gap.end, Self::ANCHOR])
            }
            _ => self.join(&[gap.comments, gap.end]),
        }
    }

    /// The next gap and the token after it.
    pub(super) fn token_after(&mut self, spacing: Spacing) -> Doc<'a> {
        let parts = [self.spacing(spacing), self.token()];
        self.join(&parts)
    }
}
