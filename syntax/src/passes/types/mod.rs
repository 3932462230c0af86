//! Infers types, and explains a mismatch.

mod annotations;
mod declarations;
mod explain;
mod exprs;
mod infer;
mod items;
mod patterns;
mod reason;
mod table;

pub(crate) use items::{TypeChecker, alias_cycle, value_cycle};
