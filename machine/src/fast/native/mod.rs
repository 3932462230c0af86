//! Native code, by Cranelift.
//!
//! It works on the interpreter's own stack and heap, and does only the common case of each
//! instruction. For any other it *leaves*: it writes back what it had in registers, and the interpreter
//! goes on from that instruction to the next [landing](region::Region::landings). So a run can
//! change engines anywhere, and limits, collection and exceptions exist only once.
//!
//! - A [`sample`] of the run tells which instructions are hot, and where their calls and returns go.
//! - A [`region`] is a set of instructions with such guesses.
//! - [`translate`] turns a region into one function, in which calls and returns are jumps.
//! - [`executable`] puts that in executable memory, and calls it with a run's [`state`].
//! - [`backend`] takes regions through both, and [`tiers`] decides when.

mod backend;
mod executable;
mod region;
mod sample;
mod state;
mod tiers;
mod translate;

pub(super) use tiers::Tiers;
