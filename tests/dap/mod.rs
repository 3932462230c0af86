//! The debug adapter, over its protocol.

mod breakpoints;
mod client;
mod console;
mod history;
mod inspection;
mod launching;
mod robustness;
mod stepping;

use crate::lsp::connection;
