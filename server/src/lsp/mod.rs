//! The language server.

pub(crate) fn serve() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
