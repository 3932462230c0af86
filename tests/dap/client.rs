//! An editor's side of `lh dap`. The benchmark uses this too.
//!
//! Tests name a line by any text on it, which is often a comment.

use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::connection::Connection;

pub(crate) const COUNT: &str = include_str!("../../examples/count.lh");

pub(crate) struct Client {
    pub(crate) connection: Connection,
    pub(crate) folder: TempDir,
    pub(crate) capabilities: Value,
    text: String,
    seq: u64,
}

/// A stop, as its events tell it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stop {
    pub(crate) reason: String,
    pub(crate) step: u64,
    /// Empty at step 0.
    pub(crate) rule: String,
    pub(crate) body: Value,
}

impl Client {
    /// Initialised, with `text` in the file `main.lh`.
    pub(crate) fn new(text: &str, editor: Value) -> Client {
        let folder = tempfile::Builder::new().prefix("lh déb ug").tempdir().unwrap();
        let connection = Connection::to("dap", &folder.path().join("cache"));
        let mut client = Client { connection, folder, capabilities: Value::Null, text: text.into(), seq: 0 };
        std::fs::write(client.program(), text).unwrap();
        client.capabilities = client.request("initialize", editor);
        client.event("initialized");
        client
    }

    /// Stopped at the entry of the first `#run`.
    pub(crate) fn at_entry(text: &str) -> Client {
        Client::at_entry_with(text, json!({}))
    }

    pub(crate) fn at_entry_with(text: &str, mut launch: Value) -> Client {
        let mut client = Client::new(text, json!({"adapterID": "lh"}));
        launch["stopOnEntry"] = true.into();
        client.launch(launch).unwrap();
        client.filter(&["unhandled"]);
        let stop = client.go("configurationDone");
        assert_eq!((&*stop.reason, stop.step), ("entry", 0));
        client
    }

    pub(crate) fn program(&self) -> PathBuf {
        self.folder.path().join("main.lh")
    }

    pub(crate) fn launch(&mut self, mut arguments: Value) -> Result<Value, String> {
        arguments.as_object_mut().unwrap().entry("program").or_insert(json!(self.program()));
        self.ask("launch", arguments)
    }

    pub(crate) fn send(&mut self, command: &str, arguments: Value) -> u64 {
        self.seq += 1;
        let request = json!({"seq": self.seq, "type": "request", "command": command, "arguments": arguments});
        self.connection.write_frame(&request.to_string());
        self.seq
    }

    /// The body of the response, or the message of the refusal.
    pub(crate) fn ask(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        let seq = self.send(command, arguments);
        self.response(seq, command)
    }

    pub(crate) fn response(&mut self, seq: u64, command: &str) -> Result<Value, String> {
        let mut response = self.connection.wait_for(|message| message["request_seq"] == seq);
        assert_eq!(response["command"], command);
        assert!(!text(&response["message"]).contains("fault of its own"), "{command} panicked");
        if response["success"] == true {
            Ok(response["body"].take())
        } else {
            assert_eq!(response["body"]["error"]["format"], response["message"]);
            Err(text(&response["message"]))
        }
    }

    #[track_caller]
    pub(crate) fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.ask(command, arguments).unwrap()
    }

    pub(crate) fn event(&mut self, name: &str) -> Value {
        self.connection.wait_for(|message| message["event"] == name)["body"].take()
    }

    /// The next stop, or nothing if the run ends.
    pub(crate) fn next_stop(&mut self) -> Option<Stop> {
        let is_final = |message: &Value| message["event"] == "stopped" || message["event"] == "terminated";
        let mut event = self.connection.wait_for(is_final);
        (event["event"] == "stopped").then(|| {
            let (body, last) = (event["body"].take(), self.event("lh/step"));
            Stop {
                reason: text(&body["reason"]),
                step: last["step"].as_u64().unwrap(),
                rule: text(&last["rule"]),
                body,
            }
        })
    }

    pub(crate) fn try_go(&mut self, command: &str, granularity: &str) -> Option<Stop> {
        self.request(command, json!({"threadId": 1, "granularity": granularity}));
        self.next_stop()
    }

    #[track_caller]
    pub(crate) fn go(&mut self, command: &str) -> Stop {
        self.try_go(command, "line").expect("the run has ended")
    }

    #[track_caller]
    pub(crate) fn transition(&mut self, command: &str) -> Stop {
        self.try_go(command, "instruction").expect("the run has ended")
    }

    /// Moves, and gives the text of the line where it stops.
    #[track_caller]
    pub(crate) fn go_to_line(&mut self, command: &str) -> String {
        self.go(command);
        let line = self.frames(1)[0]["line"].as_u64().unwrap();
        self.text.lines().nth(line as usize - 1).unwrap().trim().into()
    }

    /// Lets the run end, and gives its exit code and all of its output.
    #[track_caller]
    pub(crate) fn finish(&mut self, command: &str) -> (u64, String) {
        assert_eq!(self.try_go(command, "line"), None);
        (self.event("exited")["exitCode"].as_u64().unwrap(), self.output())
    }

    /// Takes what has been written to the console so far.
    pub(crate) fn output(&mut self) -> String {
        let (output, others) =
            self.connection.inbox.drain(..).partition(|message| message["event"] == "output");
        self.connection.inbox = others;
        output.iter().map(|message| text(&message["body"]["output"])).collect()
    }

    /// The first line with this text.
    pub(crate) fn line(&self, wanted: &str) -> usize {
        1 + self.text.lines().position(|line| line.contains(wanted)).unwrap()
    }

    pub(crate) fn set_breakpoints(&mut self, breakpoints: Value) -> Value {
        let arguments = json!({"source": {"path": self.program()}, "breakpoints": breakpoints});
        self.request("setBreakpoints", arguments)["breakpoints"].take()
    }

    pub(crate) fn break_at(&mut self, lines: &[&str]) -> Value {
        self.set_breakpoints(lines.iter().map(|line| json!({"line": self.line(line)})).collect())
    }

    pub(crate) fn break_on(&mut self, name: &str) -> Value {
        self.request("setFunctionBreakpoints", json!({"breakpoints": [{"name": name}]}))["breakpoints"][0]
            .take()
    }

    pub(crate) fn filter(&mut self, filters: &[&str]) {
        self.request("setExceptionBreakpoints", json!({"filters": filters}));
    }

    pub(crate) fn frames(&mut self, levels: usize) -> Vec<Value> {
        list(&self.request("stackTrace", json!({"threadId": 1, "levels": levels}))["stackFrames"])
    }

    /// A scope of the frame at this depth.
    pub(crate) fn scope(&mut self, depth: usize, name: &str) -> Value {
        let frame = self.frames(depth + 1)[depth]["id"].take();
        let scopes = list(&self.request("scopes", json!({"frameId": frame}))["scopes"]);
        scopes.into_iter().find(|scope| scope["name"] == name).unwrap()
    }

    pub(crate) fn open(&mut self, parent: &Value) -> Vec<Value> {
        list(
            &self.request("variables", json!({"variablesReference": parent["variablesReference"]}))["variables"],
        )
    }

    /// The rows under a scope or a variable, to some depth, as `name = value : type`.
    pub(crate) fn tree(&mut self, parent: &Value, depth: usize) -> Vec<String> {
        let mut lines = Vec::new();
        for row in self.open(parent) {
            let ty = row["type"].as_str().map(|ty| format!(" : {ty}")).unwrap_or_default();
            lines.push(format!("{} = {}{ty}", text(&row["name"]), text(&row["value"])));
            if depth > 0 && row["variablesReference"] != 0 {
                lines.extend(self.tree(&row, depth - 1).iter().map(|line| format!("  {line}")));
            }
        }
        lines
    }

    pub(crate) fn locals(&mut self, depth: usize) -> Vec<String> {
        let scope = self.scope(0, "Locals");
        self.tree(&scope, depth)
    }

    /// The text of an expression's value in the top frame.
    pub(crate) fn evaluate(&mut self, expression: &str) -> Result<String, String> {
        let frame = self.frames(1)[0]["id"].take();
        self.ask("evaluate", json!({"expression": expression, "context": "repl", "frameId": frame}))
            .map(|body| text(&body["result"]))
    }
}

pub(crate) fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}

fn list(value: &Value) -> Vec<Value> {
    value.as_array().unwrap().clone()
}
