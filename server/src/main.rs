//! The `lh` binary: the host for terminals and desktop editors.

mod cli;
mod desktop;
mod serve;

fn main() -> std::process::ExitCode {
    cli::main()
}
