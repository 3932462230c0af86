//! Shortening text, with `…` for what is left out.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The longest start of a word that [`to_columns`] drops.
const SHORT_WORD: usize = 8;

/// The first `count` characters, and `…` if there are more.
pub fn shortened(mut characters: impl Iterator<Item = char>, count: usize) -> String {
    let mut short: String = characters.by_ref().take(count).collect();
    short.extend(characters.next().map(|_| '…'));
    short
}

/// `text` on one line and without control characters, in at most `width` characters.
pub fn one_line(text: &str, width: usize) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let line = words.flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let fits = line.clone().nth(width).is_none();
    shortened(line, if fits { width } else { width.saturating_sub(1) })
}

/// `text` in at most `width` columns of a terminal.
pub fn to_columns(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 0;
    let overflows = |character: char| {
        used += character.width().unwrap_or(0);
        used >= width
    };
    let (kept, rest) = text.split_at(text.find(overflows).unwrap_or(text.len()));
    // The start of a word would read like another word.
    let words = kept.trim_end_matches(char::is_alphanumeric);
    let is_cheap_to_drop = words.ends_with([' ', '(']) && kept.len() - words.len() <= SHORT_WORD;
    let kept = if rest.starts_with(char::is_alphanumeric) && is_cheap_to_drop { words } else { kept };
    shortened(text.chars(), kept.chars().count())
}
