//! The life of the server, and messages that are broken, odd or early.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::connection::PATIENCE;
use super::editor::{Editor, assert_contains};

fn exit_code(editor: &mut Editor) -> Option<i32> {
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        if let Some(status) = editor.process.try_wait().unwrap() {
            return status.code();
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("the server is still running");
}

fn error_code(editor: &mut Editor, method: &str, params: Value) -> Value {
    let id = editor.send(method, params);
    editor.response(id)["error"]["code"].take()
}

fn start_endless_run(editor: &mut Editor) -> u64 {
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run ⊥");
    let run = editor.start("lh.run", editor.line_of("a.lh", "#run"));
    assert_contains(editor.title("a.lh", "#run"), "■ Stop");
    run
}

#[test]
fn exit_after_shutdown_is_0_while_the_input_stays_open() {
    let mut editor = Editor::bare();
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(error_code(&mut editor, "workspace/symbol", json!({"query": ""})), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(exit_code(&mut editor), Some(0));
}

#[test]
fn exit_without_shutdown_is_1() {
    for mut editor in [Editor::bare(), Editor::uninitialized()] {
        editor.notify("exit", Value::Null);
        assert_eq!(exit_code(&mut editor), Some(1));
    }
}

#[test]
fn shutdown_stops_a_run() {
    let mut editor = Editor::bare();
    let run = start_endless_run(&mut editor);
    editor.request("shutdown", json!({}));
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
}

#[test]
fn the_end_of_the_input_ends_the_server_during_a_run() {
    let mut editor = Editor::bare();
    start_endless_run(&mut editor);
    editor.process.stdin.take();
    assert_eq!(exit_code(&mut editor), Some(1));
}

#[test]
#[cfg(unix)]
fn the_server_ends_with_its_editor_though_the_input_stays_open() {
    let mut parent = std::process::Command::new("sleep").arg("600").spawn().unwrap();
    let mut editor = Editor::uninitialized();
    editor.initialize(json!({"capabilities": {}, "processId": parent.id()}));
    start_endless_run(&mut editor);
    parent.kill().unwrap();
    parent.wait().unwrap();
    assert_eq!(exit_code(&mut editor), Some(1));
}

#[test]
fn an_editor_that_was_never_in_sight_is_not_mourned() {
    let mut editor = Editor::uninitialized();
    editor.initialize(json!({"capabilities": {}, "processId": i32::MAX}));
    std::thread::sleep(Duration::from_secs(1));
    editor.open("a.lh", "#run 1");
    editor.expect_codes("a.lh", &[]);
}

#[test]
fn messages_sent_without_waiting_are_all_answered() {
    let mut editor = Editor::uninitialized();
    let initialize = editor.send("initialize", json!({"capabilities": {}}));
    editor.open("a.lh", "#run nothing");
    let shutdown = editor.send("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.response(initialize)["result"]["serverInfo"]["name"], "lh");
    assert_eq!(editor.diagnostics("a.lh").len(), 1);
    assert_eq!(editor.response(shutdown).get("result"), Some(&Value::Null));
    assert_eq!(exit_code(&mut editor), Some(0));
}

#[test]
fn requests_that_are_early_unknown_or_malformed_get_their_codes() {
    let mut editor = Editor::uninitialized();
    assert_eq!(error_code(&mut editor, "workspace/symbol", json!({"query": ""})), -32002);
    editor.initialize(json!({"capabilities": {}}));
    assert_eq!(error_code(&mut editor, "initialize", json!({"capabilities": {}})), -32600);
    assert_eq!(error_code(&mut editor, "$/unknown", json!({})), -32601);
    assert_eq!(error_code(&mut editor, "lh/unknown", json!({})), -32601);
    assert_eq!(error_code(&mut editor, "textDocument/hover", json!({"position": 3})), -32602);
    assert_eq!(error_code(&mut editor, "workspace/executeCommand", json!({"command": "lh.unknown"})), -32602);
    assert_eq!(error_code(&mut editor, "workspace/executeCommand", json!({"command": "lh.run"})), -32602);
    let unopened = editor.about("unopened.lh");
    assert_eq!(error_code(&mut editor, "textDocument/codeLens", unopened), -32803);
}

#[test]
fn a_bad_frame_gets_an_error_and_the_next_is_served() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "#run 1");
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    for (frame, code) in [
        (framed("{not json"), -32700),
        (framed(&"[".repeat(100_000)), -32700),
        ("Content-Length: many\r\n\r\n{}".into(), -32700),
        ("Content-Length: 99999999999\r\n\r\n{}".into(), -32700),
        (framed("[]"), -32600),
        (framed("7"), -32600),
        (framed(r#"{"jsonrpc": "2.0", "id": "mine"}"#), -32600),
        (framed(r#"{"jsonrpc": "1.0", "id": "mine", "method": "shutdown"}"#), -32600),
    ] {
        editor.write(frame.as_bytes());
        let refusal = editor.wait_for(|message| message.get("error").is_some());
        assert_eq!(refusal["error"]["code"], code, "{frame}");
        assert_eq!(refusal["id"], json!(frame.contains("mine").then_some("mine")));
        assert_eq!(editor.title("a.lh", "#run"), "▶ Run and count steps");
    }
}

#[test]
fn a_stray_response_or_cancellation_is_ignored() {
    let mut editor = Editor::bare();
    editor.write_frame(r#"{"jsonrpc": "2.0", "id": 77, "result": null}"#);
    editor.notify("$/cancelRequest", json!({"id": 77}));
    editor.notify("window/workDoneProgress/cancel", json!({"token": 77}));
    editor.notify("$/unknown", json!({}));
    editor.open("a.lh", "#run 1");
    assert_eq!(editor.run("a.lh", "#run")["value"], "1");
    assert!(editor.inbox.iter().all(|message| message.get("error").is_none()));
}

#[test]
fn a_lone_surrogate_keeps_its_place_in_the_text() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "");
    let change = json!({
        "textDocument": {"uri": editor.uri("a.lh"), "version": 1},
        "contentChanges": [{"text": "#run 1 -- HALF0"}],
    });
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": change});
    editor.write_frame(&message.to_string().replace("HALF", r"\ud83d"));
    let after_half = json!({"line": 0, "character": 11});
    let insertion = json!([{"range": {"start": after_half, "end": after_half}, "text": "\n+ 2"}]);
    editor.change("a.lh", insertion, "#run 1 -- �\n+ 20".into());
    assert_eq!(editor.run("a.lh", "#run")["value"], "21");
}

#[test]
fn a_wrong_setting_is_named_and_the_others_hold() {
    let mut editor = Editor::uninitialized();
    let settings = json!({"maxSteps": 1234, "maxMemory": "plenty"});
    editor.initialize(json!({"capabilities": {}, "initializationOptions": settings}));
    assert_contains(editor.next("window/showMessage")["message"].take(), "maxMemory");
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    editor.open("a.lh", "#run ⊥");
    let result = editor.run("a.lh", "#run");
    assert_eq!((&result["status"], &result["steps"]), (&json!("limit"), &json!(1234)));
}
