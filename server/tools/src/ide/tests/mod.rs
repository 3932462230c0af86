//! Each feature on tiny programs, with the cursor and the expected spans marked in them: see [`fixture`].

mod actions;
mod completion;
mod damage;
mod fixture;
mod format;
mod hints;
mod hover;
mod indentation;
mod navigation;
mod rename;
mod rename_property;
mod signature_help;
mod structure;
