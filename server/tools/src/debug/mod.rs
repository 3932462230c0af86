//! A debugger for the reference machine, which runs in both directions. It knows no protocol.
//!
//! The machine is deterministic and its configurations are persistent. So the [`timeline`] need only keep
//! a few of them, and going back is going forward again from one of those. A [`motion`] says how far to
//! go, by the facts that [`sites`] has about each computation.

mod breakpoints;
mod console;
mod debuggee;
mod debugger;
mod launch;
mod motion;
mod sites;
mod stack;
mod timeline;
mod variables;

pub(crate) use breakpoints::{Breakpoint, Filters, Target};
pub(crate) use debuggee::Debuggee;
pub(crate) use debugger::{Debugger, Event, Reason};
pub(crate) use launch::Launch;
pub(crate) use motion::Command;
pub(crate) use stack::Entry;
pub(crate) use variables::{Branch, Variable};
