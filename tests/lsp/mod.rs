//! `lh lsp`, over its protocol.

pub(crate) mod connection;
mod diagnostics;
mod editor;
mod expectations;
mod features;
mod lens;
mod line_steps;
mod navigation;
mod pictures;
mod protocol;
mod robustness;
mod sync;
