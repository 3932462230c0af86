//! What the protocol's specification asks of each request.

use serde_json::{Value, json};

use super::client::{COUNT, Client};

#[test]
fn each_breakpoint_has_its_line_whether_it_is_pending_set_or_refused() {
    let program = "def f x = x\ndef unused x = x\n#run f 1";
    let mut client = Client::new(program, json!({"linesStartAt1": false, "columnsStartAt1": false}));
    for verified in [[false, false, false], [true, false, true]] {
        let set = client.set_breakpoints(json!([{"line": 0}, {"line": 1, "column": 4}, {"line": 2}]));
        assert_eq!([0, 1, 2].map(|at| &set[at]["line"]), [0, 1, 2]);
        assert_eq!([0, 1, 2].map(|at| &set[at]["verified"]), verified);
        assert_eq!(set[1]["column"], 4);
        _ = client.launch(json!({}));
    }
}

#[test]
fn breakpoints_may_be_bare_lines_and_a_stop_names_all_that_hold() {
    let mut client = Client::at_entry("def f x = x\n#run f 1");
    let set = client.request("setBreakpoints", json!({"source": {"path": client.program()}, "lines": [1]}));
    let ids = json!([set["breakpoints"][0]["id"], client.break_on("f")["id"]]);
    assert_eq!(client.go("continue").body["hitBreakpointIds"], ids);
}

#[test]
fn an_unknown_filter_is_unverified_and_the_others_hold() {
    let mut client = Client::at_entry(COUNT);
    let set = client.request("setExceptionBreakpoints", json!({"filters": ["all", "operations"]}));
    assert_eq!([0, 1].map(|at| &set["breakpoints"][at]["verified"]), [false, true]);
    assert_eq!(client.go("continue").body["text"], "Branch");
}

#[test]
fn breakpoint_locations_lie_between_the_columns() {
    let mut client = Client::at_entry(COUNT);
    let mut places = |mut range: Value| {
        range["source"] = json!({"path": client.program()});
        let places = client.request("breakpointLocations", range)["breakpoints"].take();
        Vec::from_iter(places.as_array().unwrap().iter().map(|it| format!("{}:{}", it["line"], it["column"])))
    };
    assert_eq!(places(json!({"line": 9, "column": 4})), ["9:25"]);
    assert_eq!(places(json!({"line": 9, "endColumn": 24})), ["9:3"]);
    assert_eq!(places(json!({"line": 9, "column": 25, "endLine": 10, "endColumn": 1})), ["9:25"]);
    assert!(places(json!({"line": 9, "endLine": 8})).is_empty());
}

#[test]
fn without_a_frame_an_expression_is_in_the_scope_of_the_file() {
    let mut client = Client::at_entry("def x = 1\ndef f x = ?\n#run f 2");
    client.go("continue");
    let result = json!({"result": "1", "type": "Nat", "variablesReference": 0});
    assert_eq!(client.request("evaluate", json!({"expression": "x"})), result);
    assert_eq!(client.evaluate("x").unwrap(), "2");
}

#[test]
fn a_stack_trace_has_as_many_frames_as_were_asked_for() {
    let mut client = Client::at_entry("def down n = if n = 0 then ? else 1 + down (n - 1)\n#run down 3001");
    client.go("continue");
    assert_eq!([0, 2000, 5000].map(|levels| client.frames(levels).len()), [3002, 2000, 3002]);
}

#[test]
fn variables_follow_the_range_and_the_editors_wish_for_types() {
    let mut client = Client::new("#run 0", json!({"supportsVariableType": false}));
    client.launch(json!({"stopOnEntry": true})).unwrap();
    client.go("configurationDone");
    let list = client.request("evaluate", json!({"expression": "[5, 6, 7]"}));
    let range = json!({"variablesReference": list["variablesReference"], "start": 1, "count": 1});
    let rows = json!([{"name": "1", "value": "6", "variablesReference": 0}]);
    assert_eq!(client.request("variables", range)["variables"], rows);
}
