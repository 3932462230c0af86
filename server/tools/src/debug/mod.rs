//! A debugger for the reference machine, which runs in both directions. It knows no protocol.
//!
//! The machine is deterministic and its configurations are persistent. So the [`timeline`] need only keep
//! a few of them, and going back is going forward again from one of those. A [`motion`] says how far to
//! go, by the facts that [`sites`] has about each computation.
//!
//! Whatever may take long asks a `gives_way` function between steps, so that its caller stays responsive.

mod breakpoints;
mod console;
mod debuggee;
mod debugger;
pub mod diagram;
mod expectation;
mod launch;
mod motion;
mod places;
mod setup;
mod sites;
mod stack;
mod timeline;
mod variables;

pub use breakpoints::{Breakpoint, Filters, Hit, Target};
pub use debuggee::Debuggee;
pub use debugger::{Debugger, Event, Reason};
pub use launch::Launch;
pub use motion::Command;
pub use stack::Entry;
pub use variables::{Branch, Variable};
