//! The parser's state for one item: its tokens, the arena so far, and the first error.

use std::hash::{DefaultHasher, Hash, Hasher};

use chumsky::input::{Checkpoint, Cursor};
use chumsky::inspector::Inspector;
use smol_str::SmolStr;

use super::directive_slips::lacks_its_hash;
use super::{bad_tokens, cut};
use crate::text::{Bracket, Primitive, Span, Token, TokenKind};
use crate::tree::{ItemKind, Node, NodeId, ParsedItem, SyntaxError};

pub(super) struct Builder {
    /// The item's text. Every span here is relative to it.
    pub(super) text: Box<str>,
    /// The tokens that the parser reads.
    pub(super) tokens: Vec<Token>,
    /// For each opening bracket, the index of the token that closes it.
    pub(super) closers: Vec<Option<u32>>,
    /// The index of the next token.
    pub(super) position: usize,
    pub(super) nesting: u32,
    nodes: Vec<Node>,
    spans: Vec<Span>,
    /// The position of the latest gap. A node that ends there reaches across it, up to the next token.
    pub(super) latest_gap: Option<usize>,
    length: u32,
    fingerprint: u64,
    pub(super) error: Option<SyntaxError>,
    /// Whether the parser has met a fault. Later ones would follow from it.
    pub(super) has_failed: bool,
}

impl Builder {
    /// A builder, and the input for the parser.
    pub(super) fn new(file: &str, extent: Span, tokens: &[Token]) -> (Builder, Vec<TokenKind>) {
        let mut builder = Builder {
            text: file[extent.range()].into(),
            tokens: Vec::with_capacity(tokens.len()),
            closers: Vec::with_capacity(tokens.len()),
            position: 0,
            nesting: 0,
            nodes: Vec::with_capacity(tokens.len()),
            spans: Vec::with_capacity(tokens.len()),
            latest_gap: None,
            length: 0,
            fingerprint: 0,
            error: None,
            has_failed: false,
        };
        let mut hasher = DefaultHasher::new();
        let mut open = OpenBrackets::default();
        let separator = separator(file, tokens);
        for token in tokens.iter().filter(|token| token.kind != TokenKind::Comment) {
            // The first `|` is optional, and the formatter adds or drops it.
            let previous = builder.tokens.last().map(|previous| previous.kind);
            let is_first = matches!(previous, Some(TokenKind::Open(Bracket::Curly) | TokenKind::EQUALS));
            if token.kind != TokenKind::Bar || !is_first {
                file[token.span.range()].hash(&mut hasher);
            }
            let span = Span::new(token.span.start - extent.start, token.span.end - extent.start);
            builder.length = span.end;
            let kind = match token.kind {
                _ if separator == Some(token) => builder.as_separator(token.kind, span),
                // Anywhere else it is another language's arrow.
                TokenKind::FatArrow => TokenKind::Invalid,
                kind => kind,
            };
            builder.admit(Token { kind, span }, &mut open);
        }
        builder.fingerprint = hasher.finish();
        let input = builder.tokens.iter().map(|token| token.kind).collect();
        (builder, input)
    }

    /// The kind to read the item's [`separator`] as.
    fn as_separator(&mut self, kind: TokenKind, span: Span) -> TokenKind {
        if self.kind_at(0) == Some(TokenKind::Run) {
            self.error.get_or_insert_with(|| bad_tokens::expectation_in_run(span));
        } else if kind != TokenKind::FatArrow {
            self.error.get_or_insert_with(|| bad_tokens::foreign_separator(span));
        }
        TokenKind::FatArrow
    }

    /// Adds a token to the input, unless it is invalid or closes nothing.
    fn admit(&mut self, mut token: Token, open: &mut OpenBrackets) {
        let index = self.tokens.len();
        match token.kind {
            TokenKind::Invalid => {
                let text = &self.text[token.span.range()];
                self.error.get_or_insert_with(|| bad_tokens::invalid_token(&self.text, token.span));
                token.kind = match text {
                    "==" => TokenKind::EQUALS,
                    "=>" => TokenKind::Arrow,
                    "/=" | "<>" => TokenKind::primitive(Primitive::NotEqual),
                    "**" => TokenKind::primitive(Primitive::Power),
                    _ => return,
                };
            }
            kind if index > 0 && cut::is_declaration_keyword(kind) => {
                self.error.get_or_insert_with(|| bad_tokens::keyword_as_name(&self.text, token.span));
                token.kind = TokenKind::Lower;
            }
            TokenKind::Open(bracket) => open.push(bracket, index),
            TokenKind::Close(bracket) => match open.close(bracket) {
                Some(opener) => self.closers[opener] = Some(index as u32),
                None => {
                    let innermost = open.stack.last().map(|&(bracket, _)| bracket);
                    self.error
                        .get_or_insert_with(|| bad_tokens::unmatched_closer(bracket, innermost, token.span));
                    return;
                }
            },
            _ => {}
        }
        self.tokens.push(token);
        self.closers.push(None);
    }

    pub(super) fn kind_at(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub(super) fn text_at(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.span.range()])
    }

    /// Whether a token is the item's first, or stands at the very start of a line.
    pub(super) fn is_unindented(&self, index: usize) -> bool {
        index == 0 || self.text[..self.tokens[index].span.start as usize].ends_with(['\n', '\r'])
    }

    pub(super) fn begins_line(&self, index: usize) -> bool {
        let gap = || Span::new(self.tokens[index - 1].span.end, self.tokens[index].span.start);
        index == 0 || self.text[gap().range()].contains(['\n', '\r'])
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(super) fn span_of(&self, id: NodeId) -> Span {
        self.spans[id.index()]
    }

    /// The nodes that end with the last token, outermost first.
    pub(super) fn just_ended(&self) -> impl Iterator<Item = &Node> {
        let end = self.gap().start;
        let latest = self.nodes.iter().zip(&self.spans).rev();
        latest.take_while(move |(_, span)| span.end == end).map(|(node, _)| node)
    }

    pub(super) fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Adds a node that began at token `start` and ends here.
    pub(super) fn add_since(&mut self, start: usize, node: Node) -> NodeId {
        let gap = self.gap();
        let end = if self.latest_gap == Some(self.position) { gap.end } else { gap.start };
        let start = if start < self.position { self.tokens[start].span.start } else { gap.start };
        self.add(node, Span::new(start, end))
    }

    /// Adds a node that reaches from one node to another.
    pub(super) fn add_between(&mut self, first: NodeId, last: NodeId, node: Node) -> NodeId {
        self.add(node, self.span_of(first).to(self.span_of(last)))
    }

    /// The space between the last token and the next.
    pub(super) fn gap(&self) -> Span {
        let start = self.position.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        Span::new(
            start,
            self.tokens.get(self.position).map_or(self.text.len() as u32, |next| next.span.start),
        )
    }

    /// Keeps the parser's first error, unless an invalid token, which may have caused it, came before.
    pub(super) fn report(&mut self, error: SyntaxError) {
        let here = self.tokens.get(self.position).map_or(u32::MAX, |token| token.span.start);
        if !self.has_failed && self.error.as_ref().is_none_or(|invalid| here < invalid.span.start) {
            self.error = Some(error);
        }
        self.has_failed = true;
    }

    pub(super) fn finish(self, kind: ItemKind, intended: Box<[SmolStr]>) -> ParsedItem {
        let Builder { nodes, spans, length, fingerprint, error, .. } = self;
        ParsedItem { kind, nodes: nodes.into(), spans: spans.into(), length, fingerprint, error, intended }
    }
}

/// The arrow before the pattern of an `#expect`, or of a `#run` that was meant as one: the last outside brackets.
fn separator<'t>(file: &str, tokens: &'t [Token]) -> Option<&'t Token> {
    let first = tokens.iter().find(|token| token.kind != TokenKind::Comment)?.kind;
    // In a `#run` with one of these, it is more likely meant as `->` or `>=`.
    let has_other_use =
        || tokens.iter().any(|token| matches!(token.kind, TokenKind::Fun | TokenKind::Rec | TokenKind::If));
    if first != TokenKind::Expect && (first != TokenKind::Run || has_other_use()) {
        return None;
    }
    let is_arrow = |token: &Token| matches!(&file[token.span.range()], "=>" | "⇒" | "⟹");
    // The arrow of a later directive that lacks its `#` is not this item's.
    let first_arrow = tokens.iter().position(is_arrow)?;
    let next_directive = (first_arrow..tokens.len()).find(|&index| lacks_its_hash(file, &tokens[index]));
    let tokens = &tokens[..next_directive.unwrap_or(tokens.len())];
    let last = tokens.iter().rposition(is_arrow)?;
    let opened = |tokens: &[Token]| -> isize {
        let change = |token: &Token| match token.kind {
            TokenKind::Open(_) => 1,
            TokenKind::Close(_) => -1,
            _ => 0,
        };
        tokens.iter().map(change).sum()
    };
    (opened(&tokens[..last]) <= 0 || opened(&tokens[last..]) >= 0).then(|| &tokens[last])
}

#[derive(Default)]
struct OpenBrackets {
    stack: Vec<(Bracket, usize)>,
    /// How many of each kind the stack holds, so that an unmatched closer costs no search.
    counts: [u32; 4],
}

impl OpenBrackets {
    fn push(&mut self, bracket: Bracket, index: usize) {
        self.stack.push((bracket, index));
        self.counts[bracket as usize] += 1;
    }

    /// Closes the innermost bracket of this kind, and leaves those inside it unclosed.
    fn close(&mut self, bracket: Bracket) -> Option<usize> {
        while self.counts[bracket as usize] > 0 {
            let (innermost, index) = self.stack.pop()?;
            self.counts[innermost as usize] -= 1;
            if innermost == bracket {
                return Some(index);
            }
        }
        None
    }
}

impl<'t> Inspector<'t, &'t [TokenKind]> for Builder {
    type Checkpoint = usize;

    fn on_token(&mut self, _: &TokenKind) {
        self.position += 1;
    }

    fn on_save<'p>(&self, _: &Cursor<'t, 'p, &'t [TokenKind]>) -> usize {
        self.position
    }

    fn on_rewind<'p>(&mut self, checkpoint: &Checkpoint<'t, 'p, &'t [TokenKind], usize>) {
        self.position = *checkpoint.inspector();
    }
}
