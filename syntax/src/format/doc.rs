//! The documents of the `pretty` crate, built in ways that keep rendering linear.

use pretty::{Doc as Raw, DocAllocator, RefDoc};

use super::cursor::{Doc, Printer};

/// Deeper nodes are not indented further, so that the text stays linear in the tree.
const MAX_INDENTED_DEPTH: u32 = 64;

impl<'a> Printer<'a> {
    pub(super) const NOTHING: Doc<'a> = RefDoc(&Raw::Nil);
    pub(super) const SPACE: Doc<'a> = RefDoc(&Raw::BorrowedText(" "));
    /// A line end, which breaks every group around it. `pretty` indents the new line like the piece after it.
    pub(super) const NEW_LINE: Doc<'a> = RefDoc(&Raw::Hardline);
    /// A piece that is there only to give [`Self::NEW_LINE`] its indentation.
    pub(super) const ANCHOR: Doc<'a> = RefDoc(&Raw::BorrowedText(""));

    pub(super) fn text(&self, text: &'a str) -> Doc<'a> {
        self.docs.text(text).into_doc()
    }

    /// Text that does not count towards the width of its line.
    pub(super) fn weightless(&self, text: &'a str) -> Doc<'a> {
        self.docs.alloc(Raw::RenderLen(0, self.docs.alloc(Raw::BorrowedText(text))))
    }

    /// Nested to the right, so that a test of what fits reads only as much as a line holds.
    pub(super) fn join(&self, parts: &[Doc<'a>]) -> Doc<'a> {
        let parts = parts.iter().rev().copied().filter(|part| !matches!(**part, Raw::Nil));
        parts.reduce(|rest, first| self.docs.alloc(Raw::Append(first, rest))).unwrap_or(Self::NOTHING)
    }

    /// On one line if that fits, or else with all of its own breaks taken.
    pub(super) fn group(&self, parts: &[Doc<'a>]) -> Doc<'a> {
        self.docs.alloc(Raw::Group(self.join(parts)))
    }

    pub(super) fn indented(&self, parts: &[Doc<'a>]) -> Doc<'a> {
        match self.depth <= MAX_INDENTED_DEPTH {
            true => self.docs.alloc(Raw::Nest(2, self.join(parts))),
            false => self.join(parts),
        }
    }

    /// `broken` if the group around it is, or else `flat`.
    pub(super) fn either(&self, broken: Doc<'a>, flat: Doc<'a>) -> Doc<'a> {
        self.docs.alloc(Raw::FlatAlt(broken, flat))
    }
}
