//! Each feature on tiny programs, with the cursor and the expected spans marked in them: see [`fixture`].

#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "tests read the examples, and start threads"
)]

mod actions;
mod completion;
mod damage;
mod fixture;
mod format;
mod guard;
mod hints;
mod hover;
mod indentation;
mod navigation;
mod rename;
mod rename_property;
mod signature_help;
mod structure;
