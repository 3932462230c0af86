//! The paper's CEK machines, rule for rule.
//!
//! Everything is persistent, so capturing a resumption, resuming it and cloning a whole
//! [`Configuration`] each take constant time.

mod configuration;
mod runner;
pub(crate) mod shared;
mod transition;
mod value;

pub use configuration::{Configuration, Control, Delimiter, Frame, Resumption};
pub(crate) use runner::Runner;
pub use runner::start;
pub use shared::{Shared, Stack};
pub use transition::Halt;
pub use value::{Closure, Environment, Value};
