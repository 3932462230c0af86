//! The formatter.
//!
//! It walks an item's tree and its tokens in step, and decides only the white space between them, so
//! it cannot change what a program means. Where a construct may break and the author broke it, it
//! stays broken; otherwise it breaks when it is too wide. A break for width looks like the
//! author's the next time, so formatting again changes nothing.

mod cursor;
mod doc;
mod layouts;
pub(crate) mod notation;
mod rules;

use pretty::Arena;

use crate::parse::Syntax;
use crate::text::{MAX_FILE_BYTES, Span, TokenKind, line_breaks};
use crate::tree::Item;
use cursor::{Printer, comment_margin};

/// The columns that code may fill. A comment may go beyond them.
const WIDTH: usize = 100;

/// The file in the standard layout, with its comments, its symbols and its kind of line end.
/// An item that does not parse stays as it is, and so does a file that is too large to check.
///
/// ```
/// let syntax = lh_syntax::Syntax::parse("def  swap(x,y)=(y,x)--both".into());
/// assert_eq!(lh_syntax::format(&syntax), "def swap (x, y) = (y, x) --both\n");
/// ```
pub fn format(syntax: &Syntax) -> String {
    let text = &**syntax.text();
    if text.len() > MAX_FILE_BYTES {
        return text.into();
    }
    let mut page = Page { syntax, line_end: line_end_of(text), output: String::new(), done: None };
    for item in syntax.items() {
        page.comments_before(item.span().start);
        page.item(item);
    }
    page.comments_before(text.len() as u32);
    if page.done.is_some() {
        page.output.push_str(page.line_end);
    }
    // A byte-order mark that is not the first character is an error, and must not move to the front.
    if text.starts_with('\u{feff}') {
        page.output.insert(0, '\u{feff}');
    } else if page.output.starts_with('\u{feff}') {
        page.output.insert(0, ' ');
    }
    page.output
}

/// The line end of the first line that is not blank. Formatting removes the blank ones before it.
fn line_end_of(text: &str) -> &'static str {
    let content = text.trim_start_matches('\u{feff}').trim_start();
    match [content, text].into_iter().find_map(|text| Some(&text.as_bytes()[text.find(['\n', '\r'])?..])) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// The top level of the output: items, and the comments between them.
struct Page<'a> {
    syntax: &'a Syntax,
    line_end: &'static str,
    output: String,
    /// Where the last thing that was written ends in the source.
    done: Option<u32>,
}

impl<'a> Page<'a> {
    fn text(&self, span: Span) -> &'a str {
        &self.syntax.text()[span.range()]
    }

    /// Moves on to `next`, and gives the white space before it unless it is the first thing in the file.
    fn advance(&mut self, next: Span) -> Option<&'a str> {
        self.done.replace(next.end).map(|done| self.text(Span::new(done, next.start)))
    }

    fn new_line(&mut self, space: &str) {
        self.output.push_str(&self.line_end.repeat(line_breaks(space).clamp(1, 2)));
    }

    fn comments_before(&mut self, end: u32) {
        for comment in self.syntax.tokens_in(Span::new(self.done.unwrap_or(0), end)) {
            match self.advance(comment.span) {
                Some(space) if line_breaks(space) == 0 => self.output.push_str(comment_margin(space)),
                Some(space) => self.new_line(space),
                None => {}
            }
            self.output.push_str(self.text(comment.span).trim_end());
        }
    }

    fn item(&mut self, item: &Item) {
        if let Some(space) = self.advance(item.span()) {
            self.new_line(space);
        }
        let tokens = self.syntax.tokens_in(item.span());
        let has_keyword = tokens.first().map(|token| token.kind).is_some_and(TokenKind::starts_item);
        if !item.parses() || !has_keyword {
            return self.output.push_str(self.text(item.span()));
        }
        let arena = Arena::new();
        let doc = Printer::new(&arena, self.syntax.text(), item, tokens).item();
        for (index, line) in doc.pretty(WIDTH).to_string().lines().enumerate() {
            self.output.push_str(if index == 0 { "" } else { self.line_end });
            self.output.push_str(line.trim_end());
        }
    }
}
