//! The host for browsers: the libraries of lh as a WebAssembly module, which takes and gives JSON.
//!
//! This crate is internal to lh, and any release may change it. `editors/web` has its JavaScript half.
//!
//! Web workers share no memory unless the site sends special headers. So there are several [`instance`]s, each in a
//! worker of its own: one is the language server, and it sends each run to another as data. To stop a run is to end
//! that worker.

#![cfg_attr(
    not(target_family = "wasm"),
    allow(dead_code, reason = "elsewhere it is built only for its tests")
)]

#[cfg(target_family = "wasm")]
mod abi;
mod browser;
mod files;
mod instance;
mod messages;
#[cfg(test)]
mod tests;
