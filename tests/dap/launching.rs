//! What gets debugged, and how a session begins and ends.

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::{COUNT, Client, text};

fn refusal(program: &str, launch: Value) -> String {
    Client::new(program, json!({})).launch(launch).unwrap_err()
}

fn outcome(program: &str, launch: Value) -> (u64, String) {
    let mut client = Client::new(program, json!({}));
    client.launch(launch).unwrap();
    client.finish("configurationDone")
}

#[test]
fn a_run_without_stops_reports_its_value_and_steps() {
    assert_eq!(outcome(COUNT, json!({})), (0, "512 : Nat\n36,845 steps\n".into()));
}

#[test]
fn it_says_that_it_can_step_back_by_transitions() {
    let capabilities = Client::new("", json!({})).capabilities;
    assert!(capabilities["supportsStepBack"] == true && capabilities["supportsSteppingGranularity"] == true);
    let filters = &capabilities["exceptionBreakpointFilters"];
    assert_eq!([&filters[0]["filter"], &filters[1]["filter"]], ["operations", "unhandled"]);
}

#[test]
fn the_line_picks_a_directive_a_constant_or_a_cell() {
    let program = "def c = 2 * 3\n#run 1\n#run 2\n  + 2\n#compare n = 5..6 { n | n * n }";
    let result = |launch| outcome(program, launch).1;
    assert_eq!(result(json!({})), "1 : Nat\n0 steps\n");
    assert_eq!(result(json!({"line": 4})), "4 : Nat\n1 step\n");
    assert_eq!(result(json!({"line": 1})), "6 : Nat\n1 step\n");
    assert_eq!(
        result(json!({"line": 5})),
        "This is column 1 of the `#compare`, at n = 5.\n5 : Nat\n0 steps\n"
    );
    assert!(result(json!({"line": 5, "column": 2, "size": 7})).ends_with("49 : Nat\n1 step\n"));
    assert_eq!(refusal(program, json!({"line": 5, "column": 3})), "this `#compare` has no column 3");
}

#[test]
fn configuration_may_come_before_the_launch() {
    let mut client = Client::new(COUNT, json!({}));
    let asked = client.break_at(&["t + f"])[0].take();
    assert_eq!(asked["verified"], false);
    client.request("configurationDone", Value::Null);
    client.launch(json!({})).unwrap();
    let changed = client.event("breakpoint")["breakpoint"].take();
    assert_eq!(changed, json!({"id": asked["id"], "verified": true, "line": 14}));
    assert_eq!(client.next_stop().unwrap().body["hitBreakpointIds"], json!([asked["id"]]));
}

#[test]
fn without_debugging_nothing_stops_it() {
    let mut client = Client::new("#run 1 / 0", json!({}));
    client.launch(json!({"noDebug": true, "stopOnEntry": true})).unwrap();
    client.break_at(&["#run"]);
    client.filter(&["unhandled"]);
    assert_eq!(client.finish("configurationDone").0, 1);
}

#[test]
fn a_refusal_names_its_cause() {
    assert!(refusal("#run 1 + true", json!({})).contains("main.lh:1:10: "));
    assert!(refusal("def f x = y\n#run f 1", json!({})).contains("main.lh:1:11: unknown name `y`"));
    assert!(refusal("import \"gone.lh\"\n#run f 1", json!({})).contains("cannot import `gone.lh`"));
    assert!(refusal("", json!({})).ends_with("has no `#run` to debug"));
    assert!(refusal("#run 1\n\n", json!({"line": 2})).ends_with("no directive or definition on line 2"));
    assert!(refusal("#run 1", json!({"maxMemory": "lots"})).starts_with("`maxMemory`: `lots` is not a size"));
    assert!(refusal("#run 1", json!({"maxSteps": -1})).starts_with("`maxSteps` must be a whole number"));
    let mut client = Client::new("#run 1", json!({}));
    let folder = client.folder.path().to_owned();
    assert!(client.launch(json!({"program": folder.join("gone.lh")})).unwrap_err().ends_with("no such file"));
    assert!(client.launch(json!({"program": folder})).unwrap_err().ends_with("a folder, not a file"));
    client.launch(json!({})).unwrap();
    assert_eq!(client.launch(json!({})).unwrap_err(), "a run is under way already");
}

#[test]
fn an_error_that_the_run_cannot_reach_is_no_obstacle() {
    assert_eq!(outcome("def half typed = (\n#run 1 + 1", json!({})).0, 0);
}

#[test]
fn constants_come_first_and_one_that_fails_is_debugged_instead() {
    assert_eq!(
        outcome("def c = 1 + 1\n#run c", json!({})).1,
        "The constants took 1 step of set-up.\n2 : Nat\n0 steps\n"
    );
    let mut client = Client::at_entry("def z = 1 - 1\ndef c = 1 / z\n#run c");
    assert!(
        client.output().starts_with("The constant `c` fails (division by zero), so this debugs it instead.")
    );
    assert_eq!(client.go_to_line("continue"), "def c = 1 / z");
}

#[test]
fn unsaved_text_is_debugged_under_the_editors_name_for_it() {
    for program in ["untitled:Untitled-1", ""] {
        let mut client = Client::at_entry_with("", json!({"program": program, "source": "#run 1;\n  2"}));
        let source = client.frames(1)[0]["source"].take();
        assert_eq!(text(&source["path"]), program);
        assert_eq!(client.request("source", json!({"source": source}))["content"], "#run 1;\n  2");
        client.request("setBreakpoints", json!({"source": source, "breakpoints": [{"line": 2}]}));
        assert_eq!(client.go("continue").reason, "breakpoint");
    }
}

#[test]
fn places_follow_the_editors_conventions() {
    let program = "\u{feff}-- first\r#run let 𝑥 = 1 in 𝑥 + 1\r\n";
    let editor = json!({"linesStartAt1": false, "columnsStartAt1": false, "pathFormat": "uri"});
    let mut client = Client::new(program, editor);
    let uri = Url::from_file_path(client.program()).unwrap().to_string();
    client.launch(json!({"program": uri})).unwrap();
    client.request("setBreakpoints", json!({"source": {"path": uri}, "breakpoints": [{"line": 1}]}));
    assert_eq!(client.go("configurationDone").step, 0);
    client.transition("next");
    client.transition("next");
    let frame = client.frames(1).remove(0);
    assert_eq!([&frame["line"], &frame["column"]], [1, 19]);
    assert_eq!(frame["source"]["path"], uri);
}

#[cfg(unix)]
#[test]
fn a_file_is_the_same_through_a_link() {
    let mut client = Client::new("#run 1;\n  2 -- here", json!({}));
    let link = client.folder.path().join("link.lh");
    std::os::unix::fs::symlink(client.program(), &link).unwrap();
    client.launch(json!({"program": link, "stopOnEntry": true})).unwrap();
    client.go("configurationDone");
    assert_eq!(client.frames(1)[0]["source"]["path"], json!(link));
    client.break_at(&["here"]);
    assert_eq!(client.go_to_line("continue"), "2 -- here");
}

#[test]
fn an_expectation_is_debugged_as_a_run_and_then_judged() {
    let ending = |program| outcome(program, json!({}));
    assert_eq!(ending("#expect 1 + 1 => 2"), (0, "2 : Nat\n1 step\n✓ 2 · 1 step · λb\n".into()));
    assert_eq!(ending("#expect 1 + 1 => 3"), (1, "2 : Nat\n1 step\n✗ expected 3, but got 2\n".into()));
    assert!(ending("#expect 1 + 1 + 1 => 3, depth = 0").1.ends_with("✗ expected depth = 0, but got 1\n"));
    let (code, output) = ending("#expect ⊥ => 1, steps <= 50");
    assert!(
        code == 1 && output.ends_with("50 steps\n✗ expected at most 50 steps, but it needs more\n"),
        "{output}"
    );

    let mut client = Client::at_entry_with("def f x = x\n#run 0\n#expect f 1 => 1", json!({"line": 3}));
    assert_eq!(client.frames(1)[0]["name"], "#expect");
    assert_eq!(client.go_to_line("stepIn"), "def f x = x");
    assert!(client.evaluate("#expect x => _").unwrap_err().starts_with("the debugger evaluates expressions"));
}
