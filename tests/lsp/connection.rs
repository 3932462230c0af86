//! A running `lh lsp` or `lh dap`, and the messages to and from it. The benchmarks use this too.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long, even in a debug build on a busy machine.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Connection {
    pub(crate) process: Child,
    /// What has arrived and has not been asked for yet.
    pub(crate) inbox: VecDeque<Value>,
    incoming: mpsc::Receiver<Value>,
    last_id: u64,
}

impl Connection {
    pub(crate) fn start(cache: &Path) -> Connection {
        Connection::to("lsp", cache)
    }

    pub(crate) fn to(server: &str, cache: &Path) -> Connection {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lh"));
        Connection::with(command.arg(server).env("XDG_CACHE_HOME", cache))
    }

    pub(crate) fn with(command: &mut Command) -> Connection {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        Connection { process, inbox: VecDeque::new(), incoming, last_id: 0 }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn write_frame(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.write_frame(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub(crate) fn send(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let request = json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.write_frame(&request.to_string());
        self.last_id
    }

    /// The whole response to a request.
    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert!(response.get("result").is_some(), "{method} failed: {response}");
        response["result"].take()
    }

    /// The next request with this method, for the caller to answer. It must not have been read past.
    #[allow(dead_code, reason = "the benchmarks answer nothing themselves")]
    pub(crate) fn wait_unanswered(&mut self, method: &str) -> Value {
        loop {
            match self.incoming.recv_timeout(PATIENCE).unwrap() {
                message if message["method"] == method => return message,
                message => self.inbox.push_back(message),
            }
        }
    }

    /// Takes the first such message. Meanwhile it agrees to whatever the server asks.
    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.inbox.iter().position(&is_wanted) {
            return self.inbox.remove(index).unwrap();
        }
        let deadline = std::time::Instant::now() + PATIENCE;
        loop {
            let message = self.incoming.recv_timeout(deadline.duration_since(std::time::Instant::now()));
            let message =
                message.unwrap_or_else(|cause| panic!("{cause}; the last was {:?}", self.inbox.back()));
            if let (Some(id), Some(method)) = (message.get("id"), message.get("method")) {
                let result =
                    if method == "window/showDocument" { json!({"success": true}) } else { Value::Null };
                self.write_frame(&json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string());
            }
            if is_wanted(&message) {
                return message;
            }
            self.inbox.push_back(message);
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// Strict, unlike the server's reader: anything else on the standard output is a fault.
fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
