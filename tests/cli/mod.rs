//! The command line.

mod cases;

pub(crate) mod harness;
