//! The language server.
//!
//! [`transport`] reads the client's messages and hands them to the handlers in [`server`], which only
//! queue work for the [`worker`]. That thread owns the [`workspace`], and starts a thread for each run.
//! So nothing that is slow keeps a message from being read, and a run keeps none from being answered.

mod abilities;
mod capabilities;
mod diagnostics;
mod document;
mod editor;
mod features;
mod imports;
mod outbox;
mod positions;
mod project;
mod running;
mod server;
mod settings;
mod transport;
mod uris;
mod view;
mod worker;
mod workspace;

use std::any::Any;
use std::io;
use std::process::ExitCode;

use serde_json::json;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::MessageType;

use outbox::Outbox;
use transport::Transport;
use workspace::Workspace;

/// Serves one editor on the standard streams.
pub(crate) fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
    runtime.expect("a runtime without threads or I/O can start").block_on(async {
        let outbox = Outbox::start(io::stdout());
        let (service, socket) = server::service(&outbox);
        let worker = service.inner().worker.clone();
        let mut transport = Transport::new(service, outbox);
        transport.serve(transport::read_in_background(io::stdin()), socket).await;
        transport.finish(worker.ask(Workspace::wind_down)).await
    })
}

/// The error for a request that is well formed but cannot be done. Editors show the reason.
fn refusal(reason: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into().into(), data: None }
}

/// Logs a panic, and gives the error that answers its request.
fn report_panic(outbox: &Outbox, panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let message = format!("lh met a fault of its own: {}", cause.unwrap_or("a panic"));
    outbox.notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message}));
    Error { message: message.into(), ..Error::internal_error() }
}
