//! A request can be cancelled while the worker is in the middle of it. Threads meet that moment only by chance,
//! so here one thread plays both halves of the server, and the host says when the cancellation comes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use futures::{FutureExt, StreamExt, stream};
use lh_protocol::lsp::{self, Connection};
use lh_tools::files::World;
use lh_tools::host::{FolderEntry, Host};
use serde_json::{Value, json};

/// When the client cancels the request that starts a run.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    BeforeItsTurn,
    WhileTheRunStarts,
    WhileTheRunLasts,
}

/// It has no files and no time, and its background work never gets a turn.
struct StillHost {
    moment: Moment,
    connection: Mutex<Option<Connection>>,
}

impl StillHost {
    fn deliver(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let mut connection = self.connection.lock().unwrap();
        let frames = stream::iter([Ok(message)]).chain(stream::pending());
        assert!(connection.as_mut().unwrap().serve(frames).now_or_never().is_none());
    }

    fn cancel_if(&self, moment: Moment) {
        if moment == self.moment {
            self.deliver(json!({"method": "$/cancelRequest", "params": {"id": "run"}}));
        }
    }
}

impl Host for StillHost {
    fn read(&self, _: &Path) -> Result<Vec<u8>, String> {
        Err("there are no files".into())
    }

    fn entries(&self, _: &Path) -> Vec<FolderEntry> {
        Vec::new()
    }

    fn stamp(&self, _: &Path) -> Option<u64> {
        None
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        path.into()
    }

    fn store(&self, _: &str, _: &str, _: &str) -> Result<PathBuf, String> {
        Err("there are no files".into())
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn spawn(&self, _: Box<dyn FnOnce() + Send>) -> Result<(), String> {
        self.cancel_if(Moment::WhileTheRunStarts);
        Ok(())
    }

    fn on_each_core(&self, _: usize, work: &(dyn Fn() + Sync)) {
        work();
    }
}

/// What the client hears of a run that it gave a token and then cancelled, in order.
fn heard_of_a_run(moment: Moment) -> Vec<String> {
    let host = Arc::new(StillHost { moment, connection: Mutex::default() });
    let (sender, sent) = mpsc::channel();
    let (connection, mut worker) = lsp::start(World::new(host.clone()), move |it| _ = sender.send(it), || {});
    *host.connection.lock().unwrap() = Some(connection);
    let mut work = || while worker.step().is_zero() {};

    let (uri, text) = ("untitled:a", "#run ⊥");
    let initialize =
        json!({"jsonrpc": "2.0", "id": 0, "method": "initialize", "params": {"capabilities": {}}});
    {
        // The server takes no other message until the worker has answered this one.
        let mut connection = host.connection.lock().unwrap();
        let mut serving = Box::pin(connection.as_mut().unwrap().serve(stream::iter([Ok(initialize)])));
        while (&mut serving).now_or_never().is_none() {
            work();
        }
    }
    let document = json!({"uri": uri, "languageId": "lh", "version": 1, "text": text});
    host.deliver(json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}));
    let params =
        json!({"command": "lh.run", "arguments": [{"uri": uri, "line": 0}], "workDoneToken": "mine"});
    host.deliver(json!({"id": "run", "method": "workspace/executeCommand", "params": params}));
    host.cancel_if(Moment::BeforeItsTurn);
    work();
    host.cancel_if(Moment::WhileTheRunLasts);
    work();

    let describe = |message: Value| match (message["id"] == "run", message["params"]["token"] == "mine") {
        (true, _) => Some(format!("error {}", message["error"]["code"])),
        (_, true) => message["params"]["value"]["kind"].as_str().map(String::from),
        _ => None,
    };
    sent.try_iter().filter_map(describe).collect()
}

#[test]
fn a_token_is_not_used_after_the_response_whenever_the_run_is_cancelled() {
    assert_eq!(heard_of_a_run(Moment::BeforeItsTurn), ["error -32800"]);
    assert_eq!(heard_of_a_run(Moment::WhileTheRunLasts), ["begin", "end", "error -32800"]);
    assert_eq!(heard_of_a_run(Moment::WhileTheRunStarts), ["error -32800"]);
}
