//! Steps in, over and out, and single transitions.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::client::Client;
use crate::cli::harness::project;

/// Makes these moves, and gives the comment on each line where it stops.
fn walk(program: &str, commands: &str) -> String {
    let mut client = Client::at_entry(program);
    let lines = commands.split(' ').map(|command| client.go_to_line(command));
    let marks: Vec<_> = lines.map(|line| line.rsplit("-- ").next().unwrap().to_owned()).collect();
    marks.join(" ")
}

const CALLS: &str = "\
def add x y =
  let s = x + y in   -- sum
  s                  -- result
def twice x =
  let a = add x x in -- call
  add a 0            -- tail
#run let p = twice 1 in -- first
  let q =
    (p + 1;             -- nested
     twice p) in        -- second
  q                     -- last";

#[test]
fn step_in_visits_each_line_and_step_back_retraces_them() {
    assert_eq!(walk(CALLS, "stepIn stepIn stepIn stepIn stepIn"), "call sum result tail sum");
    assert_eq!(
        walk(CALLS, "stepIn stepIn stepIn stepBack stepBack stepBack"),
        "call sum result sum call first"
    );
}

#[test]
fn step_over_passes_calls_and_tail_calls() {
    assert_eq!(walk(CALLS, "next next next next"), "let q = nested second last");
    assert_eq!(walk(CALLS, "stepIn next next"), "call tail let q =");
}

#[test]
fn step_out_leaves_the_function_whatever_frames_it_has_pushed() {
    assert_eq!(walk(CALLS, "stepIn stepIn stepOut stepOut"), "call sum tail let q =");
    let mut client = Client::at_entry(CALLS);
    client.go("stepIn");
    assert_eq!(client.transition("stepIn").rule, "Let");
    assert_eq!(client.go_to_line("stepOut"), "let q =");
}

#[test]
fn a_recursive_call_is_stepped_over_and_out_of_one_level_at_a_time() {
    let mut client = Client::at_entry("def sum n = if n = 0 then 0 else n + sum (n - 1)\n#run sum 3");
    client.set_breakpoints(json!([{"line": 1, "condition": "n = 1"}]));
    client.go("continue");
    let callers = ["next", "stepOut"].map(|command| (client.go(command), client.evaluate("n").unwrap()).1);
    assert_eq!(callers, ["2", "3"]);
}

#[test]
fn a_breakpoint_interrupts_a_step() {
    let mut client = Client::at_entry(CALLS);
    client.break_at(&["result"]);
    assert_eq!(client.go("next").reason, "breakpoint");
}

const EFFECTS: &str = "\
effect Ask : Bool -> Nat
effect Other : Unit -> Unit
def ask resumes = do Ask resumes -- do
def body () =
  let a = ask true in  -- resumed
  let b = ask false in -- dropped
  a + b                -- never
#run let result = handle (handle body () with { Other _ r -> r () }) with {
    | Ask resumes r ->
        if resumes then 1 + r 5 else 0 -- clause
  } in
  result -- after";

#[test]
fn step_in_follows_an_operation_to_its_clause_and_back() {
    assert_eq!(walk(EFFECTS, "stepIn stepIn stepIn stepIn"), "resumed do clause dropped");
}

#[test]
fn step_over_waits_until_an_operation_is_resumed_or_its_clause_has_finished() {
    assert_eq!(walk(EFFECTS, "stepIn next next next"), "resumed dropped clause after");
    assert_eq!(walk(EFFECTS, "stepIn stepIn stepOut"), "resumed do dropped");
}

#[test]
fn step_over_follows_an_exception_to_its_clause() {
    let program =
        "def get xs = 1 + nth xs 7\n#run try x <- get [1] in\n x\n unless { OutOfRange n ->\n n -- caught\n}";
    assert_eq!(walk(program, "next"), "caught");
}

#[test]
fn a_step_lingers_at_the_end_so_that_it_can_be_undone() {
    let mut client = Client::at_entry("#run 1 + 2");
    assert_eq!(client.go("next").step, 1);
    assert_eq!(client.locals(0), ["return = 3"]);
    assert_eq!(client.go("stepBack").step, 0);
    assert_eq!(client.transition("stepBack").reason, "entry");
    client.go("stepOut");
    assert_eq!(client.finish("next"), (0, "3 : Nat\n1 step\n".into()));
}

#[test]
fn transitions_add_up_to_the_counts_of_the_cases() {
    for name in ["base", "handlers", "matching", "state"] {
        let read =
            |extension| std::fs::read_to_string(project(&format!("tests/cases/{name}.{extension}"))).unwrap();
        let cases: Vec<Value> =
            read("jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let is_short = |case: &&Value| case["steps"].as_u64().is_some_and(|steps| (1..300).contains(&steps));
        assert!(cases.iter().filter(is_short).count() > 5);
        for case in cases.iter().filter(is_short) {
            let mut client = Client::at_entry_with(&read("lh"), json!({"line": case["line"]}));
            client.filter(&[]);
            let mut rules = BTreeMap::<String, u64>::new();
            while let Some(stop) = client.try_go("stepIn", "instruction") {
                *rules.entry(stop.rule).or_default() += 1;
                assert!(!client.frames(3).is_empty());
                client.locals(1);
            }
            assert_eq!(json!(rules), case["rules"], "{name}: {case}");
        }
    }
}
