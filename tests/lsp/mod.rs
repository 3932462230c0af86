//! `lh lsp`, over its protocol.

pub(crate) mod connection;
mod diagnostics;
mod editor;
mod edits;
mod expectations;
mod features;
mod lens;
mod line_steps;
mod measures;
mod navigation;
#[cfg(unix)]
mod paths;
mod pictures;
mod protocol;
mod robustness;
mod specification;
mod sync;
