//! Feeds tower-lsp's service, in place of its own loop.
//!
//! That loop quits on one bad frame, reorders edits, ignores cancellation once a few requests are
//! under way, dies of a handler's panic, and outlives `exit`.

use std::io::{self, BufRead};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower::Service;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::outbox::Outbox;
use crate::frames::{BadFrame, read_frame};

/// How long the end waits for the answers that are under way, and again for the client to read them.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// How often the editor's process is looked for.
const EDITOR_POLL: Duration = Duration::from_millis(500);

type Frames = mpsc::Receiver<Result<Value, BadFrame>>;

/// Reads on a thread that nothing waits for, since a read cannot be interrupted.
pub(super) fn read_in_background(input: impl io::Read + Send + 'static) -> Frames {
    fn forward(mut input: impl BufRead, frames: &mpsc::Sender<Result<Value, BadFrame>>) -> Option<()> {
        loop {
            frames.blocking_send(read_frame(&mut input)?).ok()?;
        }
    }
    let (sender, frames) = mpsc::channel(256);
    std::thread::spawn(move || forward(io::BufReader::with_capacity(64 << 10, input), &sender));
    frames
}

pub(super) struct Transport<S> {
    service: LspService<S>,
    outbox: Outbox,
    under_way: JoinSet<()>,
    editor_process: Option<i32>,
    shut_down: bool,
}

impl<S: LanguageServer> Transport<S> {
    pub(super) fn new(service: LspService<S>, outbox: Outbox) -> Transport<S> {
        Transport { service, outbox, under_way: JoinSet::new(), editor_process: None, shut_down: false }
    }

    /// Serves until `exit`, the end of the input, or the editor's death.
    pub(super) async fn serve(&mut self, mut frames: Frames, socket: ClientSocket) {
        let (mut requests, mut responses) = socket.split();
        let mut poll = tokio::time::interval(EDITOR_POLL);
        loop {
            tokio::select! {
                Some(request) = requests.next() => self.outbox.send(without_null_params(request)),
                Some(_) = self.under_way.join_next() => {}
                _ = poll.tick(), if self.editor_process.is_some() => {
                    if !self.editor_process.is_some_and(is_alive) {
                        return;
                    }
                }
                frame = frames.recv() => match frame.map(classify) {
                    None => return,
                    Some(Incoming::Request(request)) if request.method() == "exit" => return,
                    Some(Incoming::Request(request)) => self.dispatch(request).await,
                    Some(Incoming::Response(response)) => _ = responses.send(response).await,
                    Some(Incoming::Invalid(id, error)) => self.outbox.answer(id, Err(error)),
                },
            }
        }
    }

    /// Sends what is left to say, and gives the exit code that the protocol asks for.
    pub(super) async fn finish(self, wind_down: impl Future) -> ExitCode {
        _ = tokio::time::timeout(LAST_WORDS, futures::future::join(wind_down, self.under_way.join_all()))
            .await;
        self.outbox.flush(LAST_WORDS);
        if self.shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    async fn dispatch(&mut self, request: Request) {
        let field = |path| request.params()?.pointer(path);
        let is_initialize = request.method() == "initialize";
        match request.method() {
            "shutdown" => self.shut_down = true,
            // In a container the editor's process is out of sight from the start, and is not watched.
            "initialize" if self.editor_process.is_none() => {
                let process = field("/processId").and_then(Value::as_i64).and_then(|id| id.try_into().ok());
                self.editor_process = process.filter(|&id| is_alive(id));
            }
            "textDocument/didOpen" => {
                self.outbox.learn_spelling(field("/textDocument/uri").and_then(Value::as_str).unwrap_or(""));
            }
            _ => {}
        }
        let mut handling = Box::pin(handle(&mut self.service, request, self.outbox.clone()));
        if is_initialize {
            handling.await;
        } else if futures::poll!(&mut handling).is_pending() {
            // That first poll has put the handler's work in the worker's queue, in the order of the messages.
            self.under_way.spawn(handling);
        }
    }
}

/// Answers a request exactly once, whatever its handler does.
fn handle<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    outbox: Outbox,
) -> impl Future<Output = ()> + use<S> {
    let id = request.id().cloned();
    let response = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let result = match response.await {
            Ok(Ok(Some(response))) => response.into_parts().1,
            Ok(_) => Err(Error::method_not_found()),
            Err(panic) => Err(super::report_panic(&outbox, &*panic)),
        };
        if let Some(id) = id {
            outbox.answer(id, result);
        }
    }
}

/// JSON-RPC allows parameters to be absent, but not null.
fn without_null_params(request: Request) -> Value {
    let mut message = json!(request);
    if let Some(fields) = message.as_object_mut() {
        fields.retain(|_, field| !field.is_null());
    }
    message
}

enum Incoming {
    Request(Request),
    Response(Response),
    Invalid(Id, Error),
}

fn classify(frame: Result<Value, BadFrame>) -> Incoming {
    let error = |code, cause: String| Error { code, message: cause.into(), data: None };
    let mut message = match frame {
        Ok(message) => message,
        Err(cause) => return Incoming::Invalid(Id::Null, error(ErrorCode::ParseError, cause.to_string())),
    };
    let (id, parsed) = if message.get("result").or(message.get("error")).is_some() {
        (Id::Null, serde_json::from_value(message).map(Incoming::Response))
    } else {
        let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
        if !message["method"].is_string() {
            return Incoming::Invalid(
                id,
                error(ErrorCode::InvalidRequest, "the message has no method".into()),
            );
        }
        normalise(&mut message);
        (id, serde_json::from_value(message).map(Incoming::Request))
    };
    parsed.unwrap_or_else(|cause| Incoming::Invalid(id, error(ErrorCode::InvalidRequest, cause.to_string())))
}

/// Mends what clients send in good faith and tower-lsp would refuse.
fn normalise(request: &mut Value) {
    match request["method"].as_str() {
        Some("shutdown") => _ = request.as_object_mut().and_then(|fields| fields.remove("params")),
        Some("initialized") => request["params"] = json!({}),
        _ => clamp_positions(request),
    }
}

/// Clients say "the end" with numbers such as 2^53, and refusing that edit would lose it.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(parts) => parts.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field.as_f64()) {
                    ("line" | "character", Some(number)) => *field = json!(number as u32),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

#[cfg(unix)]
fn is_alive(process: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    process > 0
        && Pid::from_raw(process).is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere only the end of the input tells of the editor's death.
#[cfg(not(unix))]
fn is_alive(_: i32) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    use super::*;
    use crate::frames::write_frame;

    struct Panicking;

    #[tower_lsp::async_trait]
    impl LanguageServer for Panicking {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            panic!("a fault in a handler")
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    #[tokio::test]
    async fn a_panic_in_a_handler_is_logged_and_answered() {
        let mut input = Vec::new();
        for id in [1, 2] {
            let request =
                json!({"jsonrpc": "2.0", "id": id, "method": "initialize", "params": {"capabilities": {}}});
            write_frame(&mut input, &request).unwrap();
        }
        let (written, output) = io::pipe().unwrap();
        let (service, socket) = LspService::new(|_| Panicking);
        let mut transport = Transport::new(service, Outbox::start(output));
        transport.serve(read_in_background(io::Cursor::new(input)), socket).await;
        let mut written = io::BufReader::new(written);
        let mut next = || read_frame(&mut written).unwrap().unwrap();
        for id in [1, 2] {
            assert!(next()["params"]["message"].as_str().unwrap().contains("a fault in a handler"));
            let answer = next();
            assert_eq!((&answer["id"], &answer["error"]["code"]), (&json!(id), &json!(-32603)));
        }
    }
}
