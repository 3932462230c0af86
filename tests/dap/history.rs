//! Going back gives exactly what going forward gave.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

use super::client::{COUNT, Client, Stop};

/// Every kind of frame and cell, under a handler that resumes twice.
const STATEFUL: &str = "\
effect Flip : Unit -> Bool
exception Odd : Nat
def check n = if n % 2 = 1 then raise Odd n else n
def walk (total, n) =
  if n = 0 then !total else
  letref seen = [n] in
  let cell = memoise (fun _ -> if do Flip () then n else !total) in
  total := !total % 1000 + (try x <- check (cell ()) in x + cell () unless { Odd m -> m + 1 });
  seen := !total :: !seen;
  walk (total, n - 1)
#run letref total = 0 in
  handle walk (total, 10) with { Flip _ r -> let a = r true in a + r false }";

/// All that an editor can see.
fn snapshot(client: &mut Client, stop: &Stop) -> (u64, String, Vec<Value>, Vec<String>) {
    let mut frames = client.frames(0);
    frames.iter_mut().for_each(|frame| frame["source"] = Value::Null);
    let machine = client.scope(0, "Machine");
    (stop.step, stop.rule.clone(), frames, [client.locals(2), client.tree(&machine, 1)].concat())
}

/// The step limit is the quick way to a given step.
fn after(program: &str, steps: u64) -> (Client, Stop) {
    let mut client = Client::at_entry_with(program, json!({"maxSteps": steps}));
    let stop = client.go("continue");
    assert_eq!(stop.step, steps);
    (client, stop)
}

fn for_all<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 50, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    runner
        .run(&inputs, |input| {
            test(input);
            Ok(())
        })
        .unwrap();
}

#[test]
fn k_transitions_forward_and_j_back_equal_k_minus_j_forward() {
    // Checkpoints lie at multiples of 1024, and many of these cases go back across one.
    let inputs = (prop::sample::select(vec![COUNT, STATEFUL]), 1..34u64, 0..80u64, 1..80u64);
    for_all(32, inputs, |(program, checkpoint, beyond, j)| {
        let k = 1024 * checkpoint + beyond;
        let (mut client, _) = after(program, k);
        let back = (0..j).map(|_| client.transition("stepBack")).last().unwrap();
        let (mut fresh, direct) = after(program, k - j);
        assert_eq!(snapshot(&mut client, &back), snapshot(&mut fresh, &direct));
    });
}

#[test]
fn any_walk_by_lines_finds_each_stop_as_it_first_was() {
    let inputs =
        (prop::sample::select(vec![COUNT, STATEFUL]), prop::collection::vec((1..120usize, 1..40usize), 3));
    for_all(6, inputs, |(program, moves)| {
        let mut client = Client::at_entry(program);
        let first = client.go("stepIn");
        let mut seen = vec![snapshot(&mut client, &first)];
        for (k, j) in moves {
            for _ in 0..k {
                let stop = client.go("stepIn");
                seen.push(snapshot(&mut client, &stop));
            }
            for _ in 0..j.min(k) {
                seen.pop();
                let stop = client.go("stepBack");
                assert_eq!(Some(&snapshot(&mut client, &stop)), seen.last());
            }
        }
    });
}

#[test]
fn reverse_continue_meets_the_same_breakpoints_in_reverse() {
    let program = "def loop i =\n  if i = 30000 then 0 else if i % 1777 = 0 then\n  loop (i + 1) -- rare\n  \
        else loop (i + 1)\n#run loop 0; 1 / 0";
    let mut client = Client::at_entry(program);
    client.break_at(&["rare"]);
    let forward: Vec<_> = std::iter::repeat_with(|| client.go("continue"))
        .take_while(|stop| stop.reason == "breakpoint")
        .collect();
    assert_eq!(forward.len(), 17);
    for stop in forward.iter().rev() {
        assert_eq!(&client.go("reverseContinue"), stop);
    }
    assert_eq!(client.go("reverseContinue").step, 0);
}

#[test]
fn going_back_restores_the_store() {
    let mut client = Client::at_entry("#run letref r = 1 in\n  r := 2;\n  r := 3;\n  !r -- read");
    client.break_at(&["read"]);
    let contents =
        ["continue", "stepBack", "stepBack"].map(|command| (client.go(command), client.evaluate("!r")).1);
    assert_eq!(contents.map(Result::unwrap), ["3", "2", "1"]);
}

#[test]
fn history_gives_way_to_the_run_at_the_memory_limit() {
    // One list fits the limit, but not the many that the checkpoints would hold.
    let program = "def churn i = if i = 0 then 1 / 0 else (range 0 5000; churn (i - 1))\n#run churn 20";
    let mut client = Client::at_entry_with(program, json!({"maxMemory": "2MB"}));
    let stop = client.go("continue");
    assert_eq!(stop.body["text"], "division by zero");
    client.set_breakpoints(json!([{"line": 1, "condition": "i = 10"}]));
    client.go("reverseContinue");
    assert_eq!(client.evaluate("i").unwrap(), "10");
    assert_eq!(client.go("continue"), stop);
}
