//! The `lh` binary: the command line, the language server and the debug adapter.

mod cli;
mod dap;
mod debug;
mod files;
mod frames;
mod ide;
mod lsp;
mod run;
mod trace;

fn main() -> std::process::ExitCode {
    cli::main()
}
