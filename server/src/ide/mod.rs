//! Editor features. Each takes an analysis and gives plain data; none knows a protocol or a file system.
//!
//! The analysis's root is the file with the cursor. Offsets and spans count bytes; an offset must lie in the
//! text, on the boundary of a character. A `Location` is in a file of the analysis or, for a feature that
//! takes a [`Project`], of one of the project's analyses. It may be in the bundled library.
//!
//! | entry point | gives |
//! |---|---|
//! | [`hover`] | the type and documentation of what is under the cursor, as [`Markup`] |
//! | [`definition`], [`type_definition`] | where a name, or the types in its type, are declared |
//! | [`implementations`] | the clauses for a `do` or `raise`, and from a clause the way back |
//! | [`references`], [`highlights`] | a name's occurrences in the project, or in the file |

mod cursor;
mod definition;
mod describe;
mod hover;
mod implementations;
mod library;
mod markup;
mod names;
mod project;
mod references;

pub(crate) use definition::{definition, type_definition};
pub(crate) use hover::hover;
pub(crate) use implementations::implementations;
pub(crate) use markup::Markup;
pub(crate) use project::{FolderEntry, Project};
pub(crate) use references::{highlights, references};
