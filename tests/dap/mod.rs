//! The debug adapter, over its protocol.

mod breakpoints;
mod buffers;
mod client;
mod console;
mod history;
mod inspection;
mod interrupting;
mod launching;
mod robustness;
mod specification;
mod stepping;

use crate::lsp::connection;
