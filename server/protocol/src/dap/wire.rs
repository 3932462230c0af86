//! Requests in, and responses and events out.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};

use crate::frames::write_frame;

/// The body of a response, or the message of a refusal.
pub(super) type Answer<Body = Value> = Result<Body, String>;

pub(super) struct Request {
    pub(super) seq: Value,
    pub(super) command: String,
    pub(super) arguments: Value,
    is_cancelled: AtomicBool,
}

impl Request {
    pub(super) fn new(mut message: Value) -> Result<Request, String> {
        if message["type"] != "request" || !message["seq"].is_number() {
            return Err("the message is not a request with a `seq`".into());
        }
        let arguments = Some(message["arguments"].take()).filter(|given| !given.is_null());
        Ok(Request {
            seq: message["seq"].take(),
            command: message["command"].as_str().unwrap_or_default().into(),
            arguments: arguments.unwrap_or_else(|| json!({})),
            is_cancelled: AtomicBool::new(false),
        })
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

/// Events that wait until the request that caused them has its response.
#[derive(Default)]
pub(super) struct Events(Vec<(&'static str, Value)>);

impl Events {
    pub(super) fn push(&mut self, event: &'static str, body: Value) {
        self.0.push((event, body));
    }

    /// Writes lines to the debug console.
    pub(super) fn output(&mut self, category: &str, text: &str) {
        self.push("output", json!({"category": category, "output": format!("{text}\n")}));
    }
}

/// Numbers the messages of both threads and writes them. It answers each request once.
#[derive(Clone)]
pub(super) struct Outbox(Arc<Mutex<State>>);

struct State {
    output: Box<dyn Write + Send>,
    seq: u64,
    unanswered: Vec<Arc<Request>>,
    has_run: bool,
}

impl Outbox {
    pub(super) fn new(output: impl Write + Send + 'static) -> Outbox {
        let state = State { output: Box::new(output), seq: 0, unanswered: Vec::new(), has_run: false };
        Outbox(Arc::new(Mutex::new(state)))
    }

    pub(super) fn expect(&self, request: &Arc<Request>) {
        self.lock().unanswered.push(request.clone());
    }

    pub(super) fn cancel(&self, is_meant: impl Fn(&Request) -> bool) {
        let state = self.lock();
        state.unanswered.iter().filter(|it| is_meant(it)).for_each(|it| it.is_cancelled.store(true, Relaxed));
    }

    pub(super) fn set_has_run(&self, has_run: bool) {
        self.lock().has_run = has_run;
    }

    /// Whether a run is under way, or has been asked for.
    pub(super) fn may_have_run(&self) -> bool {
        let state = self.lock();
        state.has_run || state.unanswered.iter().any(|it| matches!(&*it.command, "launch" | "restart"))
    }

    /// The body comes as JSON text, which for a deep stack is far smaller than a tree of values.
    pub(super) fn respond(&self, request: &Arc<Request>, answer: Answer<String>) -> io::Result<()> {
        let mut state = self.lock();
        let Some(index) = state.unanswered.iter().position(|other| Arc::ptr_eq(other, request)) else {
            return Ok(());
        };
        state.unanswered.remove(index);
        state.respond(request, answer)
    }

    pub(super) fn announce(&self, events: &mut Events) -> io::Result<()> {
        let send =
            |(event, body)| self.lock().send(&format!(r#""type":"event","event":"{event}","body":{body}"#));
        events.0.drain(..).try_for_each(send)
    }

    /// Grants `disconnect` and cancels all else. Nothing is written after that.
    pub(super) fn close(&self) {
        let mut state = self.lock();
        for request in std::mem::take(&mut state.unanswered) {
            let is_granted = matches!(&*request.command, "disconnect" | "terminate");
            _ = state.respond(&request, if is_granted { Ok("{}".into()) } else { Err("cancelled".into()) });
        }
        state.output = Box::new(io::sink());
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn respond(&mut self, Request { seq, command, .. }: &Request, answer: Answer<String>) -> io::Result<()> {
        let outcome = match answer.map_err(Value::from) {
            Ok(body) => format!(r#""success":true,"body":{body}"#),
            // The protocol has editors show `error`, and some show only `message`.
            Err(message) => {
                format!(
                    r#""success":false,"message":{message},"body":{{"error":{{"id":1,"format":{message}}}}}"#
                )
            }
        };
        self.send(&format!(r#""type":"response","request_seq":{seq},"command":{},{outcome}"#, json!(command)))
    }

    fn send(&mut self, fields: &str) -> io::Result<()> {
        self.seq += 1;
        write_frame(&mut self.output, &format_args!(r#"{{"seq":{},{fields}}}"#, self.seq))
    }
}
