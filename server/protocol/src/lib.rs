//! The language server and the debug adapter of lh, written once over `lh-tools` for every host.
//!
//! This crate is internal to lh, and any release may change it. Like `lh-tools`, it has no disk, clock or thread.

#![allow(missing_docs, reason = "it is internal, and most fields explain themselves")]

pub mod dap;
pub mod frames;
pub mod lsp;
mod uris;
