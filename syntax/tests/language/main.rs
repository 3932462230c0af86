//! The language as its users meet it: tiny programs, and what the crate says about them.

mod effects;
mod elaboration;
mod expectations;
mod formatting;
mod grammar;
mod harness;
mod imports;
mod limits;
mod matching;
mod messages;
mod mistakes;
mod names;
mod notation;
mod properties;
mod recovery;
mod tokens;
mod typing;
