//! A run's progress bar.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};
use tower_lsp::lsp_types::ProgressToken;

use crate::lsp::client::Outbox;

/// Clones are the same bar.
#[derive(Clone)]
pub(crate) struct Progress {
    pub(super) token: ProgressToken,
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
    /// With its last message. At an end without one, Helix clears its status line, and so the result.
    Ended(Option<String>),
}

/// A request's hold on the bar of the token that came with it. The token is valid only until the response, which a
/// cancelled request gets at once, even while the worker is starting its run. So the request itself ends the bar.
pub(crate) struct EndOnDrop(pub(crate) Progress);

impl Drop for EndOnDrop {
    fn drop(&mut self) {
        self.0.end(None);
    }
}

impl Progress {
    pub(crate) fn new(token: ProgressToken, outbox: &Outbox) -> Progress {
        Progress { token, stage: Arc::default(), outbox: outbox.clone() }
    }

    /// Shows the bar, unless it has ended already.
    pub(super) fn begin(&self, title: &str) {
        let mut stage = self.stage();
        if !matches!(*stage, Stage::Ended(_)) {
            *stage = Stage::Begun;
            self.send_begin(title);
        }
    }

    pub(super) fn report(&self, title: &str, message: Option<String>, may_announce: bool) {
        let mut stage = self.stage();
        if *stage == Stage::Begun {
            self.send(json!({"kind": "report"}), message);
        } else if *stage == Stage::Unannounced && may_announce {
            *stage = Stage::Requested;
            let (bar, title) = (self.clone(), title.to_owned());
            let begin = move |answer: Result<_, _>| answer.iter().for_each(|_| bar.begin_as_agreed(&title));
            self.outbox.request("window/workDoneProgress/create", json!({"token": self.token}), begin);
        }
    }

    pub(super) fn end(&self, message: Option<String>) {
        let mut stage = self.stage();
        if std::mem::replace(&mut *stage, Stage::Ended(message.clone())) == Stage::Begun {
            self.send(json!({"kind": "end"}), message);
        }
    }

    /// A client holds on to a token that it has agreed to until its bar ends, so even a run that is over gets one.
    fn begin_as_agreed(&self, title: &str) {
        let mut stage = self.stage();
        self.send_begin(title);
        match &*stage {
            Stage::Ended(message) => self.send(json!({"kind": "end"}), message.clone()),
            _ => *stage = Stage::Begun,
        }
    }

    fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send_begin(&self, title: &str) {
        self.send(json!({"kind": "begin", "title": title, "cancellable": true}), None);
    }

    fn send(&self, mut value: Value, message: Option<String>) {
        if let Some(message) = message {
            value["message"] = message.into();
        }
        self.outbox.notify("$/progress", json!({"token": self.token, "value": value}));
    }
}
