//! The `lh` binary: the command line, the language server and the debug adapter.

mod cli;
mod dap;
mod debug;
#[allow(dead_code, unused_imports, reason = "its callers are being moved to it")]
mod desktop;
#[allow(dead_code, unused_imports, reason = "its callers are being moved to it")]
mod files;
mod frames;
#[allow(dead_code, reason = "its callers are being moved to it")]
mod host;
mod ide;
mod lsp;
mod run;
mod shorten;
mod trace;

fn main() -> std::process::ExitCode {
    cli::main()
}
