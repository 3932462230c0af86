//! The language server.

pub(crate) mod frames;

pub(crate) fn serve() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
