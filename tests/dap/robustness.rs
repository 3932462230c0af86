//! Nothing that an editor sends or a program does brings the adapter down, and it ends with its editor.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::client::{COUNT, Client, text};
use super::connection::PATIENCE;

const REQUESTS: &str = "launch setBreakpoints setFunctionBreakpoints setExceptionBreakpoints \
    breakpointLocations stackTrace scopes variables evaluate exceptionInfo source";

#[test]
fn wrong_arguments_are_refused_and_the_run_goes_on() {
    let mut client = Client::at_entry(COUNT);
    let nonsense =
        json!({"frameId": -1, "variablesReference": "x", "startFrame": 1.5, "source": 7, "filters": [1]});
    for command in REQUESTS.split(' ').chain(["attach", "goto", ""]) {
        for arguments in [json!(7), nonsense.clone()] {
            assert!(!client.ask(command, arguments).unwrap_err().is_empty(), "{command}");
        }
    }
    assert_eq!(client.ask("scopes", json!({"frameId": 99})).unwrap_err(), "there is no frame 99");
    assert!(client.ask("variables", json!({"variablesReference": 0})).is_err());
    let beyond = client.request("stackTrace", json!({"startFrame": u64::MAX, "levels": u64::MAX}));
    assert_eq!(beyond["stackFrames"], json!([]));
    assert_eq!(client.finish("continue").0, 0);
}

#[test]
fn requests_without_a_run_are_refused() {
    let mut ended = Client::at_entry("#run 1");
    ended.finish("continue");
    for mut client in [Client::new("", Value::Null), ended] {
        for command in ["continue", "next", "stepBack", "reverseContinue", "pause", "stackTrace"] {
            assert_eq!(client.ask(command, Value::Null).unwrap_err(), "no run is under way");
        }
    }
}

#[test]
fn what_is_not_a_request_costs_one_complaint() {
    let mut client = Client::at_entry("#run 1");
    for body in ["{]", "7", "[]", "null", r#"{"type": "request"}"#, r#"{"type": "response", "seq": 1}"#] {
        client.connection.write_frame(body);
        assert!(text(&client.event("output")["output"]).starts_with("lh dap ignored a message"));
    }
    assert_eq!(client.evaluate("1 + 1").unwrap(), "2");
}

#[test]
fn an_endless_run_answers_takes_breakpoints_and_pauses() {
    let mut client = Client::at_entry("def spin n =\n  spin (n + 1) -- again\n#run spin 0");
    client.request("continue", json!({"threadId": 1}));
    assert_eq!(client.ask("stackTrace", json!({})).unwrap_err(), "the machine is running; pause it first");
    client.request("pause", json!({"threadId": 1}));
    let paused = client.next_stop().unwrap();
    assert_eq!(paused.reason, "pause");
    assert_eq!(client.transition("stepBack").step, paused.step - 1);
    client.request("continue", json!({"threadId": 1}));
    client.break_at(&["again"]);
    assert_eq!(client.next_stop().unwrap().reason, "breakpoint");
}

#[test]
fn endless_recursion_stops_at_the_memory_limit_and_can_step_back() {
    let mut client = Client::at_entry_with("def up n = 1 + up n\n#run up 0", json!({"maxMemory": "20MB"}));
    let stop = client.go("continue");
    assert_eq!(stop.body["text"], "reached the memory limit of 20 MB");
    assert_eq!(client.transition("stepBack").step, stop.step - 1);
    assert_eq!(client.frames(20).len(), 20);
}

#[test]
fn a_long_program_is_not_a_deep_one() {
    let lets: String = (0..20_000).map(|index| format!("let x{index} = {index} in\n")).collect();
    let mut client = Client::at_entry(&format!("#run {lets}x19999 -- last"));
    client.break_at(&["last"]);
    assert_eq!(client.go("continue").step, 40_000);
    assert_eq!((client.locals(0).len(), client.evaluate("x12345").unwrap()), (101, "12345".into()));
}

fn assert_exits(mut client: Client) {
    let deadline = Instant::now() + PATIENCE;
    while client.connection.process.try_wait().unwrap().is_none() {
        assert!(Instant::now() < deadline, "the adapter is still there");
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(client.connection.process.wait().unwrap().success());
}

/// Stopped, running, evaluating an endless constant, and evaluating an endless expression.
fn in_each_state() -> [Client; 4] {
    let [stopped, mut running, mut evaluating] = [(); 3].map(|()| Client::at_entry("#run ⊥"));
    running.send("continue", json!({}));
    evaluating.send("evaluate", json!({"expression": "⊥"}));
    let mut launching = Client::new("def c : Nat = ⊥\n#run c", json!({}));
    launching.launch(json!({})).unwrap();
    launching.request("configurationDone", json!({}));
    [stopped, running, launching, evaluating]
}

#[test]
fn it_ends_when_the_editor_dies() {
    for mut client in in_each_state() {
        client.connection.process.stdin = None;
        assert_exits(client);
    }
}

#[test]
fn it_ends_when_told_though_its_input_stays_open() {
    for mut client in in_each_state() {
        client.request("terminate", json!({}));
        client.event("terminated");
        client.request("disconnect", json!({}));
        assert_exits(client);
    }
}
