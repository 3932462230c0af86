//! `#expect` under `lh run`, `lh trace` and `lh profile`.

use serde_json::{Value, json};

use super::harness::lh_on;

const PREAMBLE: &str = "import std.count
data Tree = Leaf | Node Tree Nat Tree
def spin n = spin n
def constant = effcount (odd 3)
def doubled n x = if n = 0 then x else doubled (n - 1) (Node x 123456789123456789123456789 x)
";

/// Holds each expectation to its failure, or to passing if that is empty, on both engines.
fn assert_failures(cases: &[(&str, &str)]) -> Vec<Value> {
    let directives: String = cases.iter().map(|(text, _)| format!("#expect {text}\n")).collect();
    let on_engine = |engine| {
        let output = lh_on(format!("{PREAMBLE}{directives}"), &["run", "--json", "--engine", engine]);
        let results = output.json();
        assert_eq!(results.len(), cases.len(), "{}", output.stderr);
        for ((text, failure), result) in cases.iter().zip(&results) {
            let found = (&result["kind"], &result["passed"], result["failure"].as_str().unwrap_or_default());
            assert_eq!(found, (&json!("expect"), &json!(failure.is_empty()), *failure), "{text}");
        }
        assert_eq!(output.code, i32::from(cases.iter().any(|(_, failure)| !failure.is_empty())));
        results
    };
    on_engine("reference");
    on_engine("fast")
}

#[test]
fn a_value_is_held_to_the_pattern() {
    assert_failures(&[
        ("1 + 1 => 2", ""),
        ("1 + 1 => 3", "expected 3, but got 2"),
        ("2 ^ 64 => 18_446_744_073_709_551_616", ""),
        ("2 ^ 64 => 0", "expected 0, but got 18446744073709551616"),
        ("(1 < 2, 2 < 1, ()) => (true, inr (), ())", ""),
        ("(1, 1 < 2, 3) => (_, false, _)", "expected (_, false, _), but got (1, true, 3)"),
        ("(1, 2, 3) => (1, 2, 4)", "expected (1, 2, 4), but got (1, 2, 3)"),
        ("range 0 3 => [0, _, 2]", ""),
        ("range 0 3 => 0 :: _", ""),
        ("range 0 3 => [0, 1]", "expected [0, 1], but got [0, 1, 2]"),
        ("range 0 1 => [0, 1]", "expected [0, 1], but got [0]"),
        ("Node Leaf 1 (Node Leaf 2 Leaf) => Node Leaf 1 (Node _ 2 Leaf)", ""),
        ("Node Leaf 1 Leaf => Leaf", "expected Leaf, but got Node Leaf 1 Leaf"),
        ("(not, inl 3) => (_, inl 3)", ""),
        ("(inl 3 : Nat + Nat) => inr 3", "expected inr 3, but got inl 3"),
        ("1 / 0 => _", "expected _, but got no value: division by zero"),
        ("? => 1", "expected 1, but got no value: reached a hole"),
    ]);
}

#[test]
fn a_value_that_is_too_long_to_print_is_matched_all_the_same() {
    let source = format!("{PREAMBLE}#expect (doubled 40 Leaf, 7) => (Node _ _ _, 7)");
    let result = lh_on(source, &["test", "--json"]).object();
    assert_eq!((&result["truncated"], &result["passed"]), (&json!(true), &json!(true)));
}

#[test]
fn bounds_are_exact_and_matching_is_free() {
    let results = assert_failures(&[
        ("effcount (odd 3) => 4, steps = 269, steps <= 269, steps >= 269", ""),
        ("effcount (odd 3) => 4, steps <= 268", "expected at most 268 steps, but it needs more"),
        ("effcount (odd 3) => 4, steps = 270", "expected exactly 270 steps, but got 269"),
        (
            "effcount (odd 3) => 5, steps >= 270",
            "expected 5, but got 4; expected at least 270 steps, but got 269",
        ),
        ("effcount (odd 3) => 4, reuses = 7, depth = 5, copying = 355, delimited = 311", ""),
        ("effcount (odd 3) => 4, reuses = 0", "expected reuses = 0, but got 7"),
        ("naivecount 3 (odd 3) => 4, reuses = 0, space <= 1000, environment >= 1", ""),
        ("spin 0 => 0, steps <= 9_000, steps = 1_000", "expected exactly 1,000 steps, but it needs more"),
        ("[1, 2] => [1, 2], steps = 0", ""),
    ]);
    assert_eq!(results[5]["bounds"], json!([{"measure": "reuses", "relation": "=", "limit": 0, "found": 7}]));
    assert_eq!((&results[7]["status"], &results[7]["steps"]), (&json!("limit"), &json!(1000)));
}

#[test]
fn no_work_hides_in_a_constant() {
    assert_failures(&[
        ("constant => 4, steps = 270, reuses = 7, depth = 5", ""),
        ("constant => 4, steps <= 10", "expected at most 10 steps, but it needs more"),
        ("constant => 4, steps <= 269", "expected at most 269 steps, but got 270, with 269 of set-up"),
        ("constant + effcount (odd 2) => 6, reuses <= 7", "expected reuses <= 7, but got 10"),
    ]);
}

#[test]
fn a_lower_limit_of_the_call_still_holds() {
    let source = format!("{PREAMBLE}#expect spin 0 => 0, steps <= 1000");
    let result = lh_on(source, &["run", "--json", "--max-steps", "10"]).object();
    assert_eq!(result["failure"], "expected 0, but got no value: reached the step limit");
    assert_eq!(result["steps"], 10);
}

#[test]
fn every_command_that_runs_gives_the_verdict() {
    let commands: [&[&str]; 4] = [&["run"], &["trace"], &["trace", "--reduce"], &["profile"]];
    let cases = [
        ("effcount (odd 1) => 1, reuses = 1", "✓ passed · reuses 1 = 1"),
        ("effcount (odd 1) => 1, reuses = 0", "✗ expected reuses = 0, but got 1"),
        ("effcount (odd 1) => 2", "✗ expected 2, but got 1"),
    ];
    for command in commands {
        for (expectation, verdict) in cases {
            let (source, passes) = (format!("{PREAMBLE}#expect {expectation}"), verdict.starts_with('✓'));
            let output = lh_on(&source, command);
            assert!(output.stdout.contains(verdict), "{command:?}: {output:?}");
            assert_eq!(output.code, i32::from(!passes), "{command:?}: {expectation}");
        }
        let endless = format!("{PREAMBLE}#expect spin 0 => 0, steps <= 5");
        let last = lh_on(endless, &[command, &["--json"]].concat()).json().pop().unwrap();
        assert_eq!((&last["status"], &last["passed"]), (&json!("limit"), &json!(false)), "{command:?}");
    }
}

#[test]
fn one_that_the_machine_refuses_has_failed() {
    for command in ["run", "test"] {
        let source = format!("{PREAMBLE}#expect constant => 4");
        let output = lh_on(source, &[command, "--json", "--machine", "base"]);
        assert_eq!((output.code, &output.object()["passed"]), (1, &json!(false)));
    }
}
