//! Changes to a text.

use lh_syntax::{FileId, Span};

/// Text to put in place of a span. The edits of one list are in order, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// The edits to one file.
#[derive(Debug)]
pub struct FileEdits {
    pub file: FileId,
    pub edits: Vec<Edit>,
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub(crate) fn insert(offset: u32, text: impl Into<String>) -> Edit {
        Edit::replace(Span::new(offset, offset), text)
    }
}

/// The part of `text` in `span`, after edits that lie in that span.
pub(crate) fn edited(text: &str, span: Span, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::new(), span.start);
    for edit in edits {
        result.extend([&text[Span::new(done, edit.span.start).range()], &edit.text]);
        done = edit.span.end;
    }
    result + &text[Span::new(done, span.end).range()]
}
