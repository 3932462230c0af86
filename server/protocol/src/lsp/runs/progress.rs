//! A run's progress bar.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};
use tower_lsp::lsp_types::ProgressToken;

use crate::lsp::client::Outbox;

/// Clones are the same bar.
#[derive(Clone)]
pub(super) struct Progress {
    pub(super) token: ProgressToken,
    title: String,
    stage: Arc<Mutex<Stage>>,
    outbox: Outbox,
}

#[derive(Default, PartialEq)]
enum Stage {
    /// A run that ends before the first report gets no bar.
    #[default]
    Unannounced,
    /// The client has yet to agree to the token.
    Requested,
    Begun,
    Ended,
}

impl Progress {
    /// A bar for the token that came with the request, or else for a new one.
    pub(super) fn new(given: Option<ProgressToken>, serial: u64, title: String, outbox: &Outbox) -> Progress {
        let is_given = given.is_some();
        let token = given.unwrap_or_else(|| ProgressToken::String(format!("lh run {serial}")));
        let progress = Progress { token, title, stage: Arc::default(), outbox: outbox.clone() };
        if is_given {
            progress.begin();
        }
        progress
    }

    pub(super) fn report(&self, message: Option<String>, may_announce: bool) {
        let mut stage = self.stage();
        if *stage == Stage::Begun {
            self.send(json!({"kind": "report"}), message);
        } else if *stage == Stage::Unannounced && may_announce {
            *stage = Stage::Requested;
            let bar = self.clone();
            let begin = move |answer: Result<_, _>| answer.iter().for_each(|_| bar.begin());
            self.outbox.request("window/workDoneProgress/create", json!({"token": self.token}), begin);
        }
    }

    pub(super) fn end(&self, message: Option<String>) {
        let mut stage = self.stage();
        if std::mem::replace(&mut *stage, Stage::Ended) == Stage::Begun {
            self.send(json!({"kind": "end"}), message);
        }
    }

    fn begin(&self) {
        let mut stage = self.stage();
        self.send(json!({"kind": "begin", "title": self.title, "cancellable": true}), None);
        match *stage {
            // A client holds on to a token that it has agreed to until its bar ends.
            Stage::Ended => self.send(json!({"kind": "end"}), None),
            _ => *stage = Stage::Begun,
        }
    }

    fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, mut value: Value, message: Option<String>) {
        if let Some(message) = message {
            value["message"] = message.into();
        }
        self.outbox.notify("$/progress", json!({"token": self.token, "value": value}));
    }
}
