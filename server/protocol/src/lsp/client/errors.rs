//! The errors that answer requests.

use std::any::Any;

use serde_json::json;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::MessageType;

use super::outbox::Outbox;

/// The error for a request that is well formed but cannot be done. Editors show the reason.
pub(crate) fn refusal(reason: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into().into(), data: None }
}

/// Logs a panic, and gives the error that answers its request.
pub(crate) fn report_panic(outbox: &Outbox, panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let message = format!("lh met a fault of its own: {}", cause.unwrap_or("a panic"));
    outbox.notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message}));
    Error { message: message.into(), ..Error::internal_error() }
}
