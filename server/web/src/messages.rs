//! What an instance and the JavaScript around it say to each other. `editors/web/messages.ts` has the same types.

use std::path::PathBuf;

use lh_tools::debug::diagram::{Move, Scene};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Input {
    /// A message for the language server.
    Lsp { message: Value },
    /// The text of a file. Without one, the file or folder is not there.
    File { path: PathBuf, text: Option<String> },
    /// Work from another instance, which this one is to do now.
    Order { id: u64, order: Value },
    /// News from the instance that has an order of this one.
    Progress { id: u64, progress: Value },
    /// The answer of that instance.
    Answer { id: u64, answer: Result<Value, String> },
    /// Records the run on a line of a text, counted from 1, and draws its start.
    Record { path: PathBuf, text: String, line: usize },
    /// Draws another step of that run.
    Draw { to: Move },
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Output {
    Lsp {
        message: Value,
    },
    /// The server has looked for a file that it has not been told of.
    Wanted {
        path: PathBuf,
    },
    /// A read-only file that the client may be sent to.
    Stored {
        path: PathBuf,
        text: String,
    },
    Order {
        id: u64,
        order: Value,
    },
    /// The instance that has this order is to be ended.
    Cancel {
        id: u64,
    },
    Progress {
        id: u64,
        progress: Value,
    },
    Answer {
        id: u64,
        answer: Result<Value, String>,
    },
    Scene {
        scene: Result<Box<Scene>, String>,
    },
    /// The instance has met a fault of its own, and cannot go on.
    Fault {
        cause: String,
    },
}

/// The JavaScript around an instance.
pub(crate) trait Port: Send + Sync + std::panic::RefUnwindSafe {
    fn send(&self, output: Output);

    /// The time since some fixed moment.
    fn now(&self) -> std::time::Duration;
}
