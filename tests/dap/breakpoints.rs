//! Breakpoints on lines, names, operations and failures.

use serde_json::json;

use super::client::{COUNT, Client, text};

#[test]
fn effcount_stops_at_its_operation_resumes_both_ways_and_goes_back() {
    let mut client = Client::at_entry(COUNT);
    assert_eq!(client.break_on("Branch")["verified"], true);
    let stop = client.go("continue");
    assert_eq!((&*stop.reason, stop.step, &*stop.rule), ("function breakpoint", 19, "App"));
    assert_eq!(stop.body["description"], "step 19 · App");
    assert_eq!(client.request("threads", json!({}))["threads"][0]["name"], "step 19 · App");
    assert_eq!(client.transition("stepIn").rule, "HandleOp");

    client.request("setFunctionBreakpoints", json!({"breakpoints": []}));
    client.break_at(&["r false", "t + f"]);
    let after_true = client.go("continue");
    assert_eq!(client.evaluate("t").unwrap(), "0");
    assert_eq!(client.go_to_line("continue"), "t + f");
    assert_eq!(client.evaluate("f").unwrap(), "1");
    assert_eq!(client.go("reverseContinue"), after_true);
    let start = client.go("reverseContinue");
    assert_eq!((&*start.reason, start.step), ("entry", 0));
}

fn count_stops(client: &mut Client) -> usize {
    std::iter::from_fn(|| client.try_go("continue", "line")).count()
}

#[test]
fn a_line_stops_once_for_each_arrival() {
    let program = "def add x y = x + y\ndef both z =\n  add (add z 1) (add z 2)\n#run both 1; both 2";
    for (line, stops) in [("def add", 6), ("add (add", 2)] {
        let mut client = Client::at_entry(program);
        client.break_at(&[line]);
        assert_eq!(count_stops(&mut client), stops, "{line}");
    }
}

#[test]
fn a_line_without_code_moves_down_within_its_item_or_is_refused() {
    let mut client = Client::at_entry(COUNT);
    let set = client.break_at(&["def effcount", "| Branch () r", "effect Branch", "if k = 2"]);
    assert_eq!([&set[0]["line"], &set[1]["line"]], [9, 12]);
    for refused in [&set[2], &set[3]] {
        assert_eq!(refused["verified"], false);
        assert_eq!(refused["message"], "this run cannot reach any code on this line");
    }
    let outside = client.set_breakpoints(json!([{"line": 0}, {"line": u64::MAX}]));
    assert_eq!([&outside[0]["verified"], &outside[1]["verified"]], [false, false]);
    assert_eq!(count_stops(&mut client), 0);
}

#[test]
fn a_column_picks_one_place_of_a_line() {
    let mut client = Client::at_entry(COUNT);
    let places =
        client.request("breakpointLocations", json!({"source": {"path": client.program()}, "line": 9}));
    assert_eq!(places["breakpoints"], json!([{"line": 9, "column": 3}, {"line": 9, "column": 25}]));
    assert_eq!(client.set_breakpoints(json!([{"line": 9, "column": 28}]))[0]["column"], 25);
    assert_eq!(client.go("continue").step, 19);
}

#[test]
fn a_condition_holds_in_both_directions() {
    let mut client = Client::at_entry(COUNT);
    client.set_breakpoints(json!([{"line": client.line("t + f"), "condition": "t + f >= 256"}]));
    let stops = [(); 3].map(|()| client.go("continue"));
    assert_eq!(client.evaluate("t + f").unwrap(), "512");
    assert_eq!(
        [client.go("reverseContinue"), client.go("reverseContinue")],
        [stops[1].clone(), stops[0].clone()]
    );
}

#[test]
fn a_bad_condition_is_reported() {
    let mut client = Client::at_entry(COUNT);
    let mut set = |condition| client.set_breakpoints(json!([{"line": 14, "condition": condition}]))[0].take();
    assert_eq!(set("t")["message"], "a condition must be a `Bool`, but this is `Nat`");
    assert!(text(&set("nothing")["message"]).starts_with("unknown name `nothing`"));
    assert_eq!(set("1 / t = 1")["verified"], true);
    client.go("continue");
    assert_eq!(client.output(), "The breakpoint's condition failed: division by zero\n");
}

const FORWARDED: &str = "\
effect Ask : Nat -> Nat
effect Other : Unit -> Unit
def ask n = do Ask n
#run handle (handle ask 1 + ask 2 with { Other _ r -> r () }) with { Ask n r -> r n }";

#[test]
fn an_operation_stops_once_however_often_it_is_forwarded() {
    let mut client = Client::at_entry(FORWARDED);
    client.filter(&["operations"]);
    let stop = client.go("continue");
    assert_eq!((&*stop.reason, text(&stop.body["text"])), ("exception", "Ask".into()));
    assert_eq!(client.request("exceptionInfo", json!({"threadId": 1}))["exceptionId"], "Ask");
    assert_eq!(count_stops(&mut client), 1);
}

#[test]
fn a_name_may_be_a_function_or_an_exception() {
    let program = "exception E : Nat\ndef f a b = raise E (a + b)\n\
        #run try x <- (try y <- f 1 2 in y unless { OutOfRange n -> n }) in x unless { E n -> n }";
    for (name, payload) in [("f", &[][..]), ("E", &["(payload) = 3 : Nat"])] {
        let mut client = Client::at_entry(program);
        client.break_on(name);
        client.go("continue");
        assert_eq!(client.locals(0), [payload, &["a = 1 : Nat", "b = 2 : Nat"]].concat());
        assert_eq!(count_stops(&mut client), 0);
    }
    assert_eq!(Client::at_entry(program).break_on("Nothing")["verified"], false);
}

#[test]
fn a_failure_stops_the_run_once_and_can_be_left_backwards() {
    for (expression, status, message) in [
        ("do Ask x", "unhandled", "unhandled operation `Ask`"),
        ("raise OutOfRange x", "uncaught", "uncaught exception `OutOfRange`"),
        ("1 / x", "error", "division by zero"),
        ("?", "error", "reached a hole"),
        ("⊥", "limit", "reached the step limit"),
    ] {
        let program = format!("effect Ask : Nat -> Nat\n#run let x = 0 in\n  {expression}");
        let mut client = Client::at_entry_with(&program, json!({"maxSteps": 1e2}));
        let stop = client.go("continue");
        assert_eq!((&*stop.reason, text(&stop.body["text"])), ("exception", message.into()));
        assert_eq!(client.request("exceptionInfo", json!({"threadId": 1}))["exceptionId"], status);
        assert_eq!(client.transition("stepBack").step, stop.step - 1);
        assert_eq!(client.go("continue"), stop);
        let (code, output) = client.finish("continue");
        assert!(code == 1 && output.starts_with(message) && output.contains("main.lh:3:3"), "{output}");

        let mut client = Client::at_entry_with(&program, json!({"maxSteps": 100}));
        client.filter(&[]);
        assert_eq!(client.finish("continue").0, 1);
    }
}

#[test]
fn breakpoints_work_in_imports_and_in_the_library() {
    let mut client = Client::new("import \"other.lh\"\n#run double (length [1, 2])", json!({}));
    let other = client.folder.path().join("other.lh");
    std::fs::write(&other, "def double n =\n  n + n").unwrap();
    client.launch(json!({"stopOnEntry": true})).unwrap();
    client.go("configurationDone");
    client.go("stepIn");
    let frame = client.frames(1).remove(0);
    let prelude = std::fs::read_to_string(text(&frame["source"]["path"])).unwrap();
    assert!(prelude.lines().nth(frame["line"].as_u64().unwrap() as usize - 1).unwrap().contains("length"));
    client.request(
        "setBreakpoints",
        json!({"source": frame["source"], "breakpoints": [{"line": frame["line"]}]}),
    );
    client.request("setBreakpoints", json!({"source": {"path": other}, "breakpoints": [{"line": 2}]}));
    let names = [(); 3].map(|()| (client.go("continue"), text(&client.frames(1)[0]["name"])).1);
    assert_eq!(names, ["length", "length", "double"]);
}

#[test]
fn a_constant_takes_breakpoints_only_in_its_functions() {
    let program = "def c = 2 + 3\ndef add =\n  let k = c + 1 in fun x ->\n    x + k\n#run add 1";
    let mut client = Client::at_entry(program);
    let set = client.break_at(&["def c", "x + k"]);
    assert_eq!([&set[0]["verified"], &set[1]["verified"]], [false, true]);
    assert!(text(&set[0]["message"]).contains("launch with its line"));
    assert_eq!(count_stops(&mut client), 1);
}

#[test]
fn a_stop_at_an_operation_shows_its_payload() {
    let program = "effect Y : Nat -> Unit\ndef g n = do Y (n * 2)\n#run handle g 4 with { Y _ k -> k () }";
    let mut client = Client::at_entry(program);
    client.filter(&["operations"]);
    client.go("continue");
    assert_eq!(client.locals(0), ["(payload) = 8 : Nat", "n = 4 : Nat"]);
}

#[test]
fn a_stop_comes_after_the_patterns_of_parameters_and_payloads() {
    let declarations = "data Box = Box Nat Nat effect Op : Nat * Nat -> Nat exception E : Nat * Nat";
    for (line, run) in [
        ("def f (a, b) = a + b", "#run f (4, 1)"),
        ("def f (a, _, ()) (Box _ b) = a + b", "#run f (4, 0, ()) (Box 0 1)"),
        ("def f = fun (Box a b) -> a + b", "#run f (Box 4 1)"),
        ("#run handle do Op (4, 1) with { Op (a, b) _ -> a + b }", ""),
        ("#run handle (4, 1) with { val (a, b) -> a + b }", ""),
        ("#run try x <- raise E (4, 1) in x unless { E (a, b) -> a + b }", ""),
    ] {
        let mut client = Client::at_entry(&format!("{declarations}\n{line}\n{run}"));
        assert_eq!(client.set_breakpoints(json!([{"line": 2, "condition": "a = 4"}]))[0]["verified"], true);
        assert_eq!(client.go("continue").reason, "breakpoint", "{line}");
        assert_eq!(client.locals(0), ["a = 4 : Nat", "b = 1 : Nat"], "{line}");
        assert_eq!((client.output(), count_stops(&mut client)), ("".into(), 0), "{line}");
    }
    let mut client = Client::at_entry("def f (a, b) (c, d) = a + d\n#run f (1, 2) (3, 4)");
    client.break_on("f");
    client.go("continue");
    assert_eq!(client.locals(0).len(), 4);
}
