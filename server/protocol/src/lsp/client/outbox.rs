//! Everything that goes to the client, in order.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Id, Result};
use tower_lsp::lsp_types::Url;

/// A way to send that never waits for the client. Clones share it.
#[derive(Clone)]
pub(crate) struct Outbox(Arc<Mutex<Shared>>);

struct Shared {
    send: Box<dyn FnMut(Value) + Send>,
    /// How the client writes a URI, by how [`Url`] does.
    spellings: FxHashMap<String, String>,
    unanswered: FxHashMap<Id, OnAnswer>,
    last_id: i64,
}

type OnAnswer = Box<dyn FnOnce(Result<Value>) + Send>;

impl Outbox {
    pub(crate) fn new(send: impl FnMut(Value) + Send + 'static) -> Outbox {
        let (spellings, unanswered) = Default::default();
        Outbox(Arc::new(Mutex::new(Shared { send: Box::new(send), spellings, unanswered, last_id: 0 })))
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds one field to a message, and sends it. JSON-RPC allows parameters to be absent, but not null.
    fn send(&self, mut message: Value, field: &str, value: Value) {
        if field != "params" || !value.is_null() {
            message[field] = value;
        }
        let mut shared = self.shared();
        if !shared.spellings.is_empty() {
            respell(&mut message, &shared.spellings);
        }
        (shared.send)(message);
    }

    pub(crate) fn notify(&self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method}), "params", params);
    }

    pub(crate) fn request(
        &self,
        method: &str,
        params: Value,
        then: impl FnOnce(Result<Value>) + Send + 'static,
    ) {
        let mut shared = self.shared();
        shared.last_id += 1;
        let id = shared.last_id;
        shared.unanswered.insert(Id::Number(id), Box::new(then));
        drop(shared);
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method}), "params", params);
    }

    /// Hands the client's answer to the code that asked.
    pub(crate) fn take_answer(&self, (id, result): (Id, Result<Value>)) {
        let then = self.shared().unanswered.remove(&id);
        if let Some(then) = then {
            then(result);
        }
    }

    pub(crate) fn answer(&self, id: Id, result: Result<Value>) {
        let message = json!({"jsonrpc": "2.0", "id": id});
        match result {
            Ok(result) => self.send(message, "result", result),
            Err(error) => self.send(message, "error", json!(error)),
        }
    }

    /// From now on, writes this URI as the client did. [`Url`] escapes what clients may leave raw.
    pub(crate) fn learn_spelling(&self, normal: &Url, own: &str) {
        match normal.as_str() == own {
            true => self.shared().spellings.remove(own),
            false => self.shared().spellings.insert(normal.to_string(), own.into()),
        };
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
