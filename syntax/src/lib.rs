//! The `.lh` language: text → tokens → tree → names → types → core.
//!
//! A [`Checker`] turns a file and its imports into an [`Analysis`]. That never fails, since broken
//! code is the normal input: faults come out as [`Diagnostic`]s beside whatever could be understood.
//! [`Analysis::elaborate`] gives the fine-grain [`core`] program that the machines run.
//!
//! ```
//! use lh_syntax::{Checker, NoFiles, Source};
//!
//! let source = Source { key: "example".into(), text: "def twice f x = f (f x)".into() };
//! let analysis = Checker::default().check(source, &mut NoFiles);
//! let (twice, _) = analysis.root().items().next().unwrap();
//! assert_eq!(analysis.type_of_item(twice).unwrap().to_string(), "(a -> a) -> a -> a");
//! ```

mod analysis;
mod checker;
pub mod core;
mod coverage;
mod diagnostic;
mod elaborate;
mod file;
mod fixes;
mod format;
mod groups;
mod indirect;
mod lex;
mod library;
mod limits;
mod matching;
mod notation;
mod parse;
mod problem;
mod queries;
mod reach;
mod resolve;
mod reuse;
mod scope;
mod span;
mod stray;
mod token;
pub mod tree;
mod types;

pub use analysis::Analysis;
pub use checker::{Checker, Loader, NoFiles, Source};
pub use diagnostic::{Diagnostic, Fix, Severity};
pub use file::File;
pub use format::format;
pub use lex::{lex, normalise_name};
pub use library::library;
pub use limits::{MAX_FILE_BYTES, MAX_NAT_BITS};
pub use notation::{Notation, respell};
pub use parse::Syntax;
pub use reach::Calculus;
pub use resolve::{Local, LocalKind};
pub use scope::{BuiltinType, Namespace, Symbol};
pub use span::{FileId, ItemId, Location, Span};
pub use token::{Bracket, Operator, Primitive, Token, TokenKind};
pub use types::{Head, Type};
