//! The command line.

mod cases;

mod compare;

mod examples;

mod experiments;

mod library;

mod files;

mod fmt;

pub(crate) mod harness;

mod limits;

mod profile;

mod run;

mod tree;

mod trace;
