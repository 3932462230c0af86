//! The command line.

pub(crate) mod cases;
mod compare;
mod examples;
mod exercises;
mod expectations;
mod experiments;
mod files;
mod fmt;
pub(crate) mod harness;
mod library;
mod limits;
mod measures;
mod papers;
mod phases;
mod profile;
mod repl;
mod run;
mod terminal;
mod test;
mod trace;
mod tree;
