//! Indentation while typing: a line gets the column that the formatter would give it.

mod nesting;

use lh_syntax::{Analysis, Bracket, Span, Syntax, Token, TokenKind};

use super::Edit;
use super::helpers::lines::{LINE_ENDS, is_blank, line_breaks, line_start, start_with_comments};
use nesting::{Nesting, continues_construct};

/// The characters after which an editor should ask. A space ends a line's first word.
pub const INDENT_TRIGGERS: [&str; 7] = ["\n", " ", "|", "}", ")", "]", "⟩"];

/// No line is indented further, however deep its item goes.
const MAX_COLUMN: usize = 128;

/// The edits that indent the cursor's line, after `typed` was typed before `offset`.
/// A line break also settles the line that it ends.
pub fn indent_on_typing(analysis: &Analysis, offset: u32, typed: char) -> Vec<Edit> {
    let syntax = analysis.root().syntax();
    let (text, line) = (syntax.text(), Line::at(syntax, offset));
    if typed == '\n' {
        let mut edits = line.above().map(|ended| ended.settle()).unwrap_or_default();
        edits.extend(line.indent_to(line.column_after_break()));
        return edits;
    }
    let before = &text[Span::new(line.margin.end.min(offset), offset).range()];
    let word = before.strip_suffix(' ').unwrap_or(before);
    if word.is_empty() || word.contains(char::is_whitespace) { Vec::new() } else { line.settle() }
}

/// A line, and what its indentation depends on.
struct Line<'a> {
    syntax: &'a Syntax,
    /// The white space that opens it.
    margin: Span,
    /// Its item, as far as it comes before the line.
    nesting: Nesting,
    /// Whether a blank line has come since the latest token.
    after_blank: bool,
    /// The first token from this line on that is no comment.
    next: Option<Token>,
}

impl<'a> Line<'a> {
    fn at(syntax: &'a Syntax, offset: u32) -> Line<'a> {
        let text = syntax.text();
        let start = line_start(text, offset);
        let is_code = |token: &&Token| token.kind != TokenKind::Comment;
        let before = syntax.tokens_in(Span::new(0, start));
        let item = &before[before.iter().rposition(|token| token.kind.starts_item()).unwrap_or(0)..];
        let (mut nesting, mut done) = (Nesting::new(), None);
        for token in item.iter().filter(is_code) {
            let gap =
                done.replace(token.span.end).map(|done| &text[Span::new(done, token.span.start).range()]);
            nesting.read(token.kind, gap.is_some_and(|gap| gap.contains(LINE_ENDS)));
        }
        let after_blank = done.is_some_and(|done| has_blank_line(syntax, Span::new(done, start)));
        let next = syntax.tokens_in(Span::new(start, text.len() as u32)).iter().find(is_code).copied();
        Line { syntax, margin: margin_from(text, start), nesting, after_blank, next }
    }

    fn above(&self) -> Option<Line<'a>> {
        let before = &self.syntax.text()[..self.margin.start as usize];
        let before = before.strip_suffix("\r\n").or_else(|| before.strip_suffix(LINE_ENDS))?;
        Some(Line::at(self.syntax, before.len() as u32))
    }

    fn is_blank(&self) -> bool {
        let rest = &self.syntax.text()[self.margin.end as usize..];
        rest.is_empty() || rest.starts_with(LINE_ENDS)
    }

    fn first(&self) -> Option<TokenKind> {
        self.next.filter(|next| next.span.start == self.margin.end).map(|next| next.kind)
    }

    /// The column for whatever may be typed on the line.
    fn expected_column(&self) -> usize {
        use TokenKind::*;
        // The formatter keeps a blank line after these. After anything else it means that the item was left.
        let may_go_on = !self.after_blank
            || matches!(self.nesting.previous(), Some(In | Semicolon | Comma))
            || self.next.is_some_and(|next| !next.kind.starts_item());
        if may_go_on { self.nesting.expected_column() } else { 0 }
    }

    /// The column for what is on the line. A comment belongs to the code directly below it.
    fn column(&self) -> usize {
        let is_adjacent = |next: &Token| {
            !self.is_blank() && !has_blank_line(self.syntax, Span::new(self.margin.end, next.span.start))
        };
        let is_between_items =
            self.nesting.previous().is_none() || self.after_blank && self.nesting.expected_column() == 0;
        match self.next.filter(is_adjacent).map(|next| next.kind) {
            None => self.expected_column(),
            Some(TokenKind::Close(_)) if self.first().is_none() => self.expected_column(),
            Some(token) if token.starts_item() || is_between_items && token != TokenKind::Bar => 0,
            Some(token) => self.nesting.column_of(token),
        }
    }

    /// A bracket that the editor closed in advance is pushed along by what has yet to be typed.
    fn column_after_break(&self) -> usize {
        let is_pushed = matches!(self.first(), Some(TokenKind::Close(bracket)) if bracket != Bracket::Curly);
        if is_pushed && !self.nesting.follows_operand() { self.expected_column() } else { self.column() }
    }

    /// Moves the line once its first word is known. Where the user chose a column, only a word that
    /// has a place of its own overrules that.
    fn settle(&self) -> Vec<Edit> {
        use TokenKind::*;
        let text = self.syntax.text();
        match self.first() {
            None if self.is_blank() => self.indent_to(0).into_iter().collect(),
            Some(token) if token.starts_item() => {
                let documentation =
                    Span::new(start_with_comments(self.syntax, self.margin.end), self.margin.end);
                let comments = self.syntax.tokens_in(documentation).iter();
                let margins = comments.map(|comment| margin_from(text, line_start(text, comment.span.start)));
                margins.chain([self.margin]).filter_map(|margin| indent(text, margin, 0)).collect()
            }
            first => {
                let has_place = first.is_some_and(|token| {
                    continues_construct(token) || matches!(token, Bar | Operator(_) | Arrow | FatArrow)
                });
                let is_untouched = self.indent_to(self.expected_column()).is_none();
                self.indent_to(self.column()).filter(|_| has_place || is_untouched).into_iter().collect()
            }
        }
    }

    fn indent_to(&self, column: usize) -> Option<Edit> {
        indent(self.syntax.text(), self.margin, column)
    }
}

fn indent(text: &str, margin: Span, column: usize) -> Option<Edit> {
    let wanted = " ".repeat(column.min(MAX_COLUMN));
    (text[margin.range()] != wanted).then(|| Edit::replace(margin, wanted))
}

fn margin_from(text: &str, start: u32) -> Span {
    let rest = text[start as usize..].trim_start_matches(is_blank);
    Span::new(start, (text.len() - rest.len()) as u32)
}

/// Whether a whole line of this span, which has only comments, is blank.
fn has_blank_line(syntax: &Syntax, span: Span) -> bool {
    let comments = syntax.tokens_in(span).iter().map(|comment| comment.span);
    let mut done = span.start;
    comments.chain([Span::new(span.end, span.end)]).any(|next| {
        let gap = Span::new(std::mem::replace(&mut done, next.end), next.start);
        line_breaks(&syntax.text()[gap.range()]) > 1
    })
}
