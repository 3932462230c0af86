//! The command line.

mod cases;

mod compare;

mod examples;

mod experiments;

mod library;

pub(crate) mod harness;

mod tree;
