//! The client's positions, in whichever unit it counts, to byte offsets and back.
//!
//! A position past the end of its line or of the text means that end, and one inside a character
//! means the character's start.

use std::sync::Arc;

use lh_syntax::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent, TextEdit};

use lh_tools::files::Lines;

/// What a position's `character` counts.
#[derive(Clone, Copy, Default)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(crate) fn named(name: &str) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|it| it.kind().as_str() == name)
    }

    pub(crate) fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }

    pub(crate) fn length(self, text: &str) -> u32 {
        text.chars().map(|character| self.units(character) as u32).sum()
    }

    pub(crate) fn apply(self, change: &TextDocumentContentChangeEvent, text: &mut Rope) {
        let Some(range) = change.range else { return *text = Rope::from_str(&change.text) };
        let (one, other) = (self.char_index(text, range.start), self.char_index(text, range.end));
        text.remove(one.min(other)..one.max(other));
        text.insert(one.min(other), &change.text);
    }

    fn char_index(self, text: &Rope, position: Position) -> usize {
        let Some(line) = text.get_line(position.line as usize) else { return text.len_chars() };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r'));
        let (line, units) = (line.slice(..line.len_chars() - line_end.count()), position.character as usize);
        let column = match self {
            Encoding::Utf8 => line.byte_to_char(units.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(units.min(line.len_utf16_cu())),
            Encoding::Utf32 => units.min(line.len_chars()),
        };
        text.line_to_char(position.line as usize) + column
    }
}

/// Converts for one text, in logarithmic time however long its lines are.
pub(crate) struct Positions {
    text: Arc<str>,
    lines: Lines,
    wide: Vec<Wide>,
}

/// The end of a character that has more bytes than units, counted both ways from the start of the text.
#[derive(Clone, Copy, Default)]
struct Wide {
    bytes: u32,
    units: u32,
}

impl Positions {
    pub(crate) fn new(text: &Arc<str>, encoding: Encoding) -> Positions {
        const BLOCK: usize = 32;
        let (mut wide, mut excess) = (Vec::new(), 0);
        // This runs at each keystroke, and most of any text is ASCII, which is quick to skip in blocks.
        let blocks = (0..).step_by(BLOCK).zip(text.as_bytes().chunks(BLOCK));
        let offsets =
            blocks.filter(|(_, block)| !block.is_ascii()).flat_map(|(at, block)| at..at + block.len());
        for (start, character) in offsets.filter_map(|at| Some((at, text.get(at..)?.chars().next()?))) {
            let (bytes, units) = (character.len_utf8(), encoding.units(character));
            if bytes > units {
                excess += bytes - units;
                wide.push(Wide { bytes: (start + bytes) as u32, units: (start + bytes - excess) as u32 });
            }
        }
        Positions { text: text.clone(), lines: Lines::new(text), wide }
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let line = self.line(offset);
        let span = self.line_span(line);
        Position::new(line, self.units(offset.min(span.end)) - self.units(span.start))
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(crate) fn edit(&self, span: Span, text: impl Into<String>) -> TextEdit {
        TextEdit::new(self.range(span), text.into())
    }

    pub(crate) fn offset(&self, position: Position) -> u32 {
        let line = self.line_span(position.line);
        let units = self.units(line.start).saturating_add(position.character);
        let last = self.last_wide(|wide| wide.units <= units);
        let mut offset = last.bytes.saturating_add(units - last.units).min(line.end);
        while !self.text.is_char_boundary(offset as usize) {
            offset -= 1;
        }
        offset
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let (one, other) = (self.offset(range.start), self.offset(range.end));
        Span::new(one.min(other), one.max(other))
    }

    /// The line that `offset` is on, from 0.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        self.lines.line(offset) as u32 - 1
    }

    /// Where a line is, without its line end.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let end = self.text.len() as u32;
        self.lines.span((line as usize).saturating_add(1)).unwrap_or(Span::new(end, end))
    }

    fn units(&self, offset: u32) -> u32 {
        let last = self.last_wide(|wide| wide.bytes <= offset);
        last.units + (offset - last.bytes)
    }

    fn last_wide(&self, is_before: impl FnMut(&Wide) -> bool) -> Wide {
        self.wide[..self.wide.partition_point(is_before)].last().copied().unwrap_or_default()
    }
}
