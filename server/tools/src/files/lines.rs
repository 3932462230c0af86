//! Byte offsets to lines and columns. LF, CRLF and CR end a line; both count from 1.

use std::sync::Arc;

use lh_syntax::Span;

/// A text, with the places where its lines start.
pub struct Lines {
    text: Arc<str>,
    starts: Vec<u32>,
}

impl Lines {
    pub fn new(text: &Arc<str>) -> Lines {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = [0].into_iter().chain(ends.map(|at| at as u32 + 1));
        Lines { text: text.clone(), starts: starts.collect() }
    }

    /// The line that `offset` is on.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The column of `offset`, in characters.
    pub fn column(&self, offset: u32) -> usize {
        self.text[Span::new(self.starts[self.line(offset) - 1], offset).range()].chars().count() + 1
    }

    /// Where a line is, without its line end.
    pub fn span(&self, line: usize) -> Option<Span> {
        let start = *self.starts.get(line.checked_sub(1)?)?;
        let end = self.starts.get(line).map_or(self.text.len(), |&next| next as usize);
        let length = self.text[start as usize..end].trim_end_matches(['\n', '\r']).len();
        Some(Span::new(start, start + length as u32))
    }

    /// The text of a line, which is empty if there is no such line.
    pub fn text(&self, line: usize) -> &str {
        self.span(line).map_or("", |span| &self.text[span.range()])
    }
}
