//! Files, places and pieces of source, as reports name them.

use std::fmt;
use std::path::Path;

use lh_syntax::{Analysis, Location};
use serde::Serialize;

use crate::files::{self, Lines};

/// The path of the file with this key, from the working folder if it lies under that.
pub(crate) fn file_name(key: &str) -> String {
    let relative = Path::new(key).strip_prefix(files::canonical(Path::new(".")));
    relative.map_or_else(|_| key.to_owned(), |path| path.display().to_string())
}

/// A range of a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Place {
    pub(crate) file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) end_line: usize,
    pub(crate) end_column: usize,
}

impl Place {
    pub(crate) fn new(analysis: &Analysis, location: Location) -> Place {
        let file = analysis.file(location.file);
        Place::among(&Lines::new(file.syntax().text()), file_name(file.key()), location)
    }

    /// The same, for a caller that has many places in one file.
    pub(crate) fn among(lines: &Lines, file: String, Location { span, .. }: Location) -> Place {
        let (line, column) = (lines.line(span.start), lines.column(span.start));
        Place { file, line, column, end_line: lines.line(span.end), end_column: lines.column(span.end) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// `text` on one line and without control characters, cut with `…` to at most `width` characters.
pub(crate) fn one_line(text: &str, width: usize) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let mut line: Vec<char> =
        words.flat_map(|word| [" ", word]).skip(1).flat_map(str::chars).take(width + 1).collect();
    if line.len() > width {
        line.truncate(width.saturating_sub(1));
        line.push('…');
    }
    line.into_iter().collect()
}
