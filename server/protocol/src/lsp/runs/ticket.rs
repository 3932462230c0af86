//! Stops a run when nobody waits for it any more.

use futures::channel::oneshot;
use lh_machine::Monitor;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use super::progress::Progress;

/// The claim of a request to a run's result. To drop it, as cancelling the request does, stops the run.
pub(crate) struct Ticket {
    pub(crate) answer: oneshot::Receiver<Result<Value>>,
    pub(super) progress: Progress,
    pub(super) _stop: StopOnDrop,
}

/// A request's token is valid only until its response, which a cancelled request gets before its run has stopped.
impl Drop for Ticket {
    fn drop(&mut self) {
        self.progress.end(None);
    }
}

pub(crate) struct StopOnDrop(pub(crate) Monitor);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
