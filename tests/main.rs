//! Tests of the `lh` binary, through its command line and its protocols. One crate, so they link once.

mod cli;
mod dap;
mod layers;
mod lsp;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod windows;
