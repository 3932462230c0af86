//! The features of lh, as plain data in and out: editing, running, tracing and debugging.
//!
//! This crate is internal to lh, and any release may change it. Only `lh-syntax` and `lh-machine` promise an API.
//!
//! It has no disk, clock, thread or protocol. A [`host::Host`] supplies the first three, so the same code serves a
//! terminal, an editor and a browser.

#![allow(missing_docs, reason = "it is internal, and most fields explain themselves")]

pub mod debug;
pub mod files;
pub mod host;
pub mod ide;
pub mod run;
pub mod shorten;
pub mod trace;
mod typeset;
