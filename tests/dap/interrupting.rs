//! `pause`, `cancel` and `disconnect` wait for nothing that the adapter is doing.

use serde_json::json;

use super::client::{Client, text};

#[test]
fn an_endless_constant_is_launched_and_paused_in() {
    let mut client = Client::new("def c : Nat = ⊥\n#run c", json!({}));
    client.launch(json!({"stopOnEntry": true})).unwrap();
    assert_eq!(client.break_at(&["def c"])[0]["verified"], false);
    client.request("configurationDone", json!({}));
    client.request("threads", json!({}));
    let stop = client.go("pause");
    assert_eq!((&*stop.reason, &client.frames(1)[0]["line"]), ("pause", &json!(1)));
    assert_eq!(client.output(), "This is in the constant `c`, which is evaluated before the run.\n");
    assert_eq!(client.event("breakpoint")["breakpoint"]["verified"], true);
    assert_eq!(client.go("continue").reason, "breakpoint");
}

#[test]
fn from_a_pause_in_a_constant_the_run_goes_on() {
    let program = "def a = 1 + 1\ndef f = (fun x -> x + a, 0)\ndef b = a * 3\n#run let (g, _) = f in g b";
    for command in ["continue", "next"] {
        let mut client = Client::new(program, json!({}));
        client.launch(json!({})).unwrap();
        client.go("pause");
        assert_eq!(text(&client.frames(1)[0]["name"]), "a");
        assert_eq!(client.evaluate("b").unwrap(), "6");
        if command == "next" {
            assert_eq!([client.go("next").reason, client.go("next").reason], ["step", "entry"]);
        }
        let output = client.finish("continue").1;
        assert!(output.ends_with("The constants took 2 steps of set-up.\n8 : Nat\n3 steps\n"), "{output}");
    }
}

#[test]
fn a_constant_that_fails_gets_its_breakpoints() {
    let mut client = Client::new("def c =\n  let z = 0 in\n  1 / z\n#run c", json!({}));
    client.launch(json!({})).unwrap();
    client.break_at(&["1 / z"]);
    assert_eq!(client.go("configurationDone").reason, "breakpoint");
    assert_eq!(client.locals(0), ["z = 0 : Nat"]);
}

/// `⊥` is given up after a second. The steps of `stall` are slow, so it lasts as long as an expression may.
const COUNTDOWN: &str = "def down n = if n = 0 then true else down (n - 1)\n#run let x = 1 in\n  x + x -- here\n\
    def stall n : Bool = stall (3 ^ 20000)";

/// Had the condition been given up, the console would say so.
#[test]
fn a_pause_does_not_wait_for_a_condition_in_either_direction() {
    for (transitions, command) in [(0, "continue"), (3, "reverseContinue")] {
        let mut client = Client::at_entry(COUNTDOWN);
        (0..transitions).for_each(|_| _ = client.transition("next"));
        client.set_breakpoints(json!([{"line": 3, "condition": "stall 0"}]));
        client.request(command, json!({}));
        client.request("threads", json!({}));
        assert_eq!((client.go("pause").reason, client.output()), ("pause".into(), "".into()));
    }
}

#[test]
fn a_condition_goes_on_after_other_requests_and_ends_with_its_breakpoint() {
    let mut client = Client::at_entry(COUNTDOWN);
    client.set_breakpoints(json!([{"line": 3, "condition": "down 20000"}]));
    client.request("continue", json!({}));
    while client.request("threads", json!({}))["threads"][0]["name"] == "machine" {}
    assert_eq!((client.next_stop().unwrap().reason, client.output()), ("breakpoint".into(), "".into()));

    client.go("reverseContinue");
    client.set_breakpoints(json!([{"line": 3, "condition": "stall 0"}]));
    client.request("continue", json!({}));
    client.break_at(&[]);
    assert!(client.next_stop().is_none() && client.output().starts_with("2 : Nat"));
}

#[test]
fn an_expression_is_cancelled_by_name_or_by_what_cannot_wait() {
    for command in ["cancel", "pause", "restart", "terminate", "disconnect"] {
        let mut client = Client::at_entry(COUNTDOWN);
        let seq = client.send("evaluate", json!({"expression": "stall 0"}));
        client.request(command, json!({"requestId": seq}));
        assert_eq!(client.response(seq, "evaluate").unwrap_err(), "cancelled", "{command}");
    }
}

#[test]
fn a_pause_is_answered_while_a_large_file_is_checked() {
    let definitions: String = (0..20_000).map(|index| format!("def f{index} x = x + {index}\n")).collect();
    let mut client = Client::new(&format!("{definitions}#run ⊥"), json!({}));
    client.send("launch", json!({"program": client.program()}));
    client.send("pause", json!({}));
    assert_eq!(client.connection.wait_for(|message| message["type"] == "response")["command"], "pause");
    assert_eq!(client.next_stop().unwrap().reason, "pause");
}
