//! The command line.

mod cases;

mod compare;

pub(crate) mod harness;

mod tree;
