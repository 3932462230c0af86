//! The `.lh` language: text → tokens → tree → names → types → effects → core.
//!
//! The modules are layers, and each imports only from those before it: `text`, `tree`, `parse`, `format`,
//! `model`, `problem`, `passes`, `check`, `core`, `elaborate`, `analysis`.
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
mod check;
pub mod core;
mod elaborate;
mod format;
mod model;
mod parse;
mod passes;
mod problem;
mod text;
pub mod tree;

pub use check::{Checker, Loader, NoFiles};
pub use format::format;
pub use format::notation::{Notation, respell};
pub use model::{Analysis, BuiltinType, Calculus, Diagnostic, File, Fix, Head, Local, LocalKind};
pub use model::{Namespace, Severity, Symbol, Type};
pub use parse::Syntax;
pub use passes::effects::describe::{Effects, Supplier};
pub use text::{Bracket, FileId, ItemId, Location, Operator, Primitive, Source, Span, Token, TokenKind};
pub use text::{MAX_FILE_BYTES, MAX_NAT_BITS, Measure, Relation, lex, library, normalise_name};
