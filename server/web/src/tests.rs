//! Two instances in one process, with the test in the place of JavaScript.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::instance::Instance;
use crate::messages::{Input, Output, Port};

const COUNT: &str = include_str!("../../../examples/count.lh");
const URI: &str = "file:///course/main.lh";

#[derive(Default)]
struct Recorder(Mutex<Vec<Value>>);

impl Port for Recorder {
    fn send(&self, output: Output) {
        self.0.lock().unwrap().push(json!(output));
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

struct Tested(Instance, Arc<Recorder>);

impl Tested {
    fn new() -> Tested {
        let port = Arc::new(Recorder::default());
        Tested(Instance::new(port.clone()), port)
    }

    fn serving(text: &str) -> Tested {
        let mut server = Tested::new();
        server.request("initialize", json!({"capabilities": {"experimental": {"lh": {"show": true}}}}));
        server.give(json!({"kind": "file", "path": "/course/parts/two.lh", "text": "def two () = 1 + 1"}));
        let document = json!({"uri": URI, "languageId": "lh", "version": 1, "text": text});
        let open =
            json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}});
        server.give(json!({"kind": "lsp", "message": open}));
        server
    }

    fn give(&mut self, input: Value) -> Vec<Value> {
        self.0.receive(Input::deserialize(input).unwrap());
        while self.0.step() == Some(Duration::ZERO) {}
        std::mem::take(&mut self.1.0.lock().unwrap())
    }

    fn request(&mut self, method: &str, params: Value) -> Vec<Value> {
        let message = json!({"jsonrpc": "2.0", "id": method, "method": method, "params": params});
        self.give(json!({"kind": "lsp", "message": message}))
    }

    /// Gives the order that a command leads to.
    fn order(&mut self, command: &str, line: u32) -> Value {
        let params = json!({"command": command, "arguments": [{"uri": URI, "line": line}]});
        self.request("workspace/executeCommand", params).into_iter().find(|it| it["kind"] == "order").unwrap()
    }

    /// Has another instance fill the order of a command, and gives the command's result.
    fn execute(&mut self, command: &str, line: u32) -> Value {
        let news = Tested::new().give(self.order(command, line));
        result(news.into_iter().flat_map(|it| self.give(it)).collect())
    }

    fn lens(&mut self) -> Value {
        result(self.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}})))[0]["command"]["title"].take()
    }

    fn draw(&mut self, to: Value) -> Value {
        self.give(json!({"kind": "draw", "to": to})).remove(0)["scene"]["Ok"].take()
    }

    fn record(&mut self, text: &str) -> Value {
        let line = text.lines().count();
        self.give(json!({"kind": "record", "path": "/a.lh", "text": text, "line": line})).remove(0)["scene"]
            .take()
    }
}

fn result(outputs: Vec<Value>) -> Value {
    outputs.iter().find_map(|output| output["message"].get("result").cloned()).unwrap()
}

#[test]
fn a_run_goes_to_another_instance_with_its_imports() {
    let mut server = Tested::serving("import \"parts/two.lh\"\n#run two () * 3");
    assert_eq!(server.execute("lh.run", 1)["value"], "6");
    assert_eq!(server.lens(), "6 · 5 steps · λb");
    let lines = server.execute("lh.lineSteps", 1);
    assert_eq!(lines[0]["text"], "4 steps · 80.0%, and 1 in imports · 20.0%");
}

#[test]
fn a_fault_follows_its_source_through_edits() {
    let mut server = Tested::serving("#run 1 / 0");
    assert_eq!(server.execute("lh.run", 0)["status"], "error");
    let params =
        json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": "\n\n#run 1 / 0"}]});
    server.give(json!({"kind": "lsp", "message": {"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}}));
    let place = json!({"textDocument": {"uri": URI}, "position": {"line": 2, "character": 1}});
    let hover = result(server.request("textDocument/hover", place)).to_string();
    assert!(hover.contains("main.lh:3:6"), "{hover}");
}

#[test]
fn stopping_a_run_ends_its_instance() {
    let mut server = Tested::serving("#run ⊥");
    let id = server.order("lh.run", 0)["id"].take();
    server.give(json!({"kind": "progress", "id": id, "progress": {"steps": 1234, "cells": 0}}));
    assert_eq!(server.lens(), "■ Stop · 1,234 steps");
    let stop = json!({"jsonrpc": "2.0", "id": 9, "method": "workspace/executeCommand", "params": {"command": "lh.stop"}});
    assert!(
        server.give(json!({"kind": "lsp", "message": stop})).contains(&json!({"kind": "cancel", "id": id}))
    );
    assert_eq!(server.lens(), "cancelled · about 1,234 steps");
}

#[test]
fn a_lost_instance_is_the_result_of_its_run() {
    let mut server = Tested::serving("#run ⊥");
    let id = server.order("lh.run", 0)["id"].take();
    let answer = result(server.give(json!({"kind": "answer", "id": id, "answer": {"Err": "it crashed"}})));
    assert_eq!((&answer["status"], &answer["message"]), (&json!("error"), &json!("it crashed")));
}

#[test]
fn the_machine_is_drawn_at_each_capture_and_resumption() {
    let mut drawer = Tested::new();
    drawer.record(&format!("{COUNT}#run effcount (odd 2)"));
    let (mut step, mut moves) = (json!(0), Vec::new());
    loop {
        let scene = drawer.draw(json!({"operationAfter": step}));
        let (picture, before) = (&scene["picture"], &scene["before"]);
        let Some(moved) = picture["moved"].as_str() else { break };
        // What leaves the continuation is the resumption, and the other way round.
        let rule = picture["rule"][0].as_str().unwrap();
        let (apart, together) = if rule == "HandleOp" { (picture, before) } else { (before, picture) };
        let held = apart["resumptions"]["shown"].as_array().unwrap().iter().find(|it| it["name"] == moved);
        assert_eq!(held.unwrap()["segment"], together["continuation"]["shown"][0]);
        moves.push(format!("{rule} {moved}"));
        step = picture["step"].clone();
    }
    let expected = "HandleOp ρ₁, Resume ρ₁, HandleOp ρ₂, Resume ρ₂, Resume ρ₂, Resume ρ₁, HandleOp ρ₃, Resume ρ₃, Resume ρ₃";
    assert_eq!(moves.join(", "), expected);
}

#[test]
fn a_long_run_is_drawn_alike_from_either_direction() {
    let mut drawer = Tested::new();
    assert_eq!(drawer.record(&format!("{COUNT}#run effcount (odd 10)"))["Ok"]["steps"], 36_845);
    assert_eq!(drawer.draw(json!({"to": u64::MAX}))["ending"], "The run ends with 512, after 36,845 steps.");
    for step in [4_090, 4_096, 8_191, 30_000] {
        let next = drawer.draw(json!({"operationAfter": step}));
        let earlier = drawer.draw(json!({"operationBefore": next["picture"]["step"]}));
        assert!(earlier["picture"]["step"].as_u64().unwrap() <= step);
        assert_eq!(drawer.draw(json!({"operationAfter": earlier["picture"]["step"]})), next);
    }
}

#[test]
fn what_cannot_be_drawn_says_why() {
    let mut drawer = Tested::new();
    for (text, reason) in [
        ("-- nothing", "There is no #run on line 1."),
        ("#run nowhere", "nowhere"),
        ("def a = 1 / 0\n#run a", "division by zero while evaluating the constant `a`"),
        ("#tree fun q -> q 0", "Write a #run"),
    ] {
        let scene = drawer.record(text);
        assert!(scene["Err"].as_str().unwrap().contains(reason), "{scene}");
    }
}

#[test]
fn an_expectation_keeps_its_verdict() {
    let mut server = Tested::serving("#expect 1 + 1 => 2\n#expect 1 + 1 => 3");
    assert_eq!([0, 1].map(|line| server.execute("lh.run", line)["passed"].take()), [true, false]);
    let params = json!({"command": "lh.expectations", "arguments": [{"uri": URI}]});
    let listed = result(server.request("workspace/executeCommand", params));
    assert_eq!([&listed[0]["passed"], &listed[1]["passed"]], [true, false]);
}
