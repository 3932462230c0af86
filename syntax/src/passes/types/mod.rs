//! Types: how they are represented, declared, inferred and explained.

mod annotations;
mod declarations;
mod explain;
mod exprs;
mod infer;
mod items;
mod patterns;
mod shape;
mod table;

pub(crate) use items::{Typing, check_file, type_of_symbol};
pub(crate) use shape::Aliases;
pub use shape::{Head, Type};
