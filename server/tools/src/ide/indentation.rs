//! Indentation while typing.

use lh_syntax::Analysis;

use super::Edit;

/// The characters after which an editor should ask.
pub const INDENT_TRIGGERS: [&str; 3] = ["\n", "|", "}"];

/// The edits that indent the cursor's line, after `typed` was typed before `offset`.
pub fn indent_on_typing(_analysis: &Analysis, _offset: u32, _typed: char) -> Vec<Edit> {
    Vec::new()
}
