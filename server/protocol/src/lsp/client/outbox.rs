//! Everything that goes to the client, in order, written by a thread of its own.

use std::io::Write;
use std::sync::mpsc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Id, Result};
use tower_lsp::lsp_types::Url;

use crate::frames::write_frame;

/// A way to send that never waits, even for a client that has stopped reading.
#[derive(Clone)]
pub(super) struct Outbox(mpsc::Sender<Entry>);

enum Entry {
    Message(Value),
    Spelling { normal: String, own: String },
    Flush(mpsc::Sender<()>),
}

impl Outbox {
    pub(super) fn start(mut output: impl Write + Send + 'static) -> Outbox {
        let (sender, entries) = mpsc::channel();
        std::thread::spawn(move || {
            let mut spellings = FxHashMap::default();
            for entry in entries {
                match entry {
                    Entry::Spelling { normal, own } if normal == own => _ = spellings.remove(&normal),
                    Entry::Spelling { normal, own } => _ = spellings.insert(normal, own),
                    Entry::Flush(done) => _ = done.send(()),
                    Entry::Message(mut message) => {
                        if !spellings.is_empty() {
                            respell(&mut message, &spellings);
                        }
                        if write_frame(&mut output, &message).is_err() {
                            return;
                        }
                    }
                }
            }
        });
        Outbox(sender)
    }

    pub(super) fn send(&self, message: Value) {
        _ = self.0.send(Entry::Message(message));
    }

    pub(super) fn notify(&self, method: &str, params: Value) {
        let mut message = json!({"jsonrpc": "2.0", "method": method});
        message["params"] = params;
        self.send(message);
    }

    pub(super) fn answer(&self, id: Id, result: Result<Value>) {
        let mut message = json!({"jsonrpc": "2.0", "id": id});
        match result {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = json!(error),
        }
        self.send(message);
    }

    /// From now on, writes this URI as the client did. [`Url`] escapes what clients may leave raw.
    pub(super) fn learn_spelling(&self, own: &str) {
        if let Ok(normal) = Url::parse(own) {
            _ = self.0.send(Entry::Spelling { normal: normal.into(), own: own.into() });
        }
    }

    /// Waits until all that was sent is written, or the client has had its time to read it.
    pub(super) fn flush(&self, patience: Duration) {
        let (done, flushed) = mpsc::channel();
        _ = self.0.send(Entry::Flush(done));
        _ = flushed.recv_timeout(patience);
    }
}

fn respell(value: &mut Value, spellings: &FxHashMap<String, String>) {
    let own = |uri: String| spellings.get(&uri).cloned().unwrap_or(uri);
    match value {
        Value::Array(parts) => parts.iter_mut().for_each(|part| respell(part, spellings)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "targetUri", Value::String(uri)) => *uri = own(std::mem::take(uri)),
                    ("changes", Value::Object(edits)) => {
                        *edits =
                            std::mem::take(edits).into_iter().map(|(uri, edit)| (own(uri), edit)).collect();
                    }
                    (_, field) => respell(field, spellings),
                }
            }
        }
        _ => {}
    }
}
