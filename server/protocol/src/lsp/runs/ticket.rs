//! Stops a run when nobody waits for it any more.

use futures::channel::oneshot;
use lh_machine::Monitor;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

/// The claim of a request to a run's result. To drop it, as cancelling the request does, stops the run.
pub(crate) struct Ticket {
    pub(crate) answer: oneshot::Receiver<Result<Value>>,
    pub(super) _stop: StopOnDrop,
}

pub(crate) struct StopOnDrop(pub(crate) Monitor);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
