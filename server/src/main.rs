//! The `lh` binary: the command line, the language server and the debug adapter.

mod dap;

mod files;

mod ide;

mod lsp;

fn main() -> std::process::ExitCode {
    lsp::serve()
}
