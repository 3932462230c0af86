//! Requests in, and responses and events out.

use std::io::{self, BufReader, Read, Write};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};

use lh_machine::Monitor;
use lh_tools::host::Host;
use serde_json::{Value, json};

use super::Answer;
use crate::frames::{read_frame, write_frame};

pub(super) struct Request {
    seq: Value,
    pub(super) command: String,
    pub(super) arguments: Value,
}

impl Request {
    fn new(mut message: Value) -> Result<Request, String> {
        if message["type"] != "request" || !message["seq"].is_number() {
            return Err("the message is not a request with a `seq`".into());
        }
        let command = message["command"].as_str().unwrap_or_default().to_owned();
        let arguments = Some(message["arguments"].take()).filter(|given| !given.is_null());
        Ok(Request { seq: message["seq"].take(), command, arguments: arguments.unwrap_or_else(|| json!({})) })
    }
}

/// The requests that a thread of its own has read.
pub(super) struct Inbox {
    requests: mpsc::Receiver<Result<Request, String>>,
    /// The end of the input counts as one more. This is cheap enough to read after each step.
    waiting: Arc<AtomicUsize>,
}

impl Inbox {
    /// Cancels `monitor` as soon as the editor is leaving, since constants and the console do not give way.
    pub(super) fn start(host: &dyn Host, input: impl Read + Send + 'static, monitor: Monitor) -> Inbox {
        let ((sender, requests), waiting) = (mpsc::channel(), Arc::new(AtomicUsize::new(0)));
        let inbox = Inbox { requests, waiting: waiting.clone() };
        // If this cannot start, the inbox is closed at once.
        _ = host.spawn(Box::new(move || {
            let mut input = BufReader::new(input);
            while let Some(frame) = read_frame(&mut input) {
                let request = frame.map_err(|bad| bad.to_string()).and_then(Request::new);
                waiting.fetch_add(1, Relaxed);
                if request.as_ref().is_ok_and(|it| matches!(&*it.command, "disconnect" | "terminate")) {
                    monitor.cancel();
                }
                _ = sender.send(request.map_err(|cause| format!("lh dap ignored a message: {cause}")));
            }
            waiting.fetch_add(1, Relaxed);
            monitor.cancel();
        }));
        inbox
    }

    pub(super) fn has_mail(&self) -> bool {
        self.waiting.load(Relaxed) > 0
    }

    /// Waits for a request, or for a complaint about what was none. Nothing once the input has ended.
    pub(super) fn next(&self) -> Option<Result<Request, String>> {
        let request = self.requests.recv().ok()?;
        self.waiting.fetch_sub(1, Relaxed);
        Some(request)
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

/// Numbers the messages, and writes them.
pub(super) struct Outbox<W> {
    pub(super) output: W,
    pub(super) seq: u64,
}

impl<W: Write> Outbox<W> {
    pub(super) fn respond(&mut self, request: &Request, answer: Answer) -> io::Result<()> {
        let Request { seq, command, .. } = request;
        let mut response = json!({"type": "response", "request_seq": seq, "command": command});
        response["success"] = answer.is_ok().into();
        match answer {
            Ok(body) => response["body"] = body,
            Err(message) => (response["message"], response["body"]) = (message.into(), json!({})),
        }
        self.send(response)
    }

    pub(super) fn announce(&mut self, events: &mut Events) -> io::Result<()> {
        events
            .0
            .drain(..)
            .try_for_each(|(event, body)| self.send(json!({"type": "event", "event": event, "body": body})))
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.seq += 1;
        message["seq"] = self.seq.into();
        write_frame(&mut self.output, &message)
    }
}
