//! Running from the editor: the lenses, their commands, the runs under way and their results.

mod anchor;
pub(super) mod commands;
pub(super) mod lenses;
mod line_steps;
mod progress;
mod results;
mod runs;
mod targets;

pub(super) use runs::Runs;
