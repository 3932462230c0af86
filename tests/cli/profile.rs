//! `lh profile`

use serde_json::{Value, json};

use super::harness::{lh, lh_on};

const CHOICE: &str = "effect Flip : Unit -> Bool\neffect Other : Unit -> Unit\n";

fn profile(source: &str) -> Value {
    lh_on(source, &["profile", "--json"]).object()
}

fn pairs(shares: &Value, key: &str) -> Value {
    shares.as_array().unwrap().iter().map(|share| json!([share[key], share["steps"]])).collect()
}

#[test]
fn every_table_adds_up_to_the_run_on_all_cases() {
    for case in ["base", "counting", "handlers", "matching", "state", "unicode"] {
        let file = format!("tests/cases/{case}.lh");
        let (runs, profiles) =
            (lh(&["run", "--json", &file]).json(), lh(&["profile", "--json", &file]).json());
        for run in runs.iter().filter(|run| run["kind"] == "run") {
            let profile = profiles.iter().find(|profile| profile["line"] == run["line"]).unwrap();
            let sum = |table: &str, key: &str| -> u64 {
                profile[table].as_array().unwrap().iter().map(|row| row[key].as_u64().unwrap()).sum()
            };
            let count = |rule: &str| run["rules"][rule].as_u64().unwrap_or(0);
            for field in ["status", "value", "steps", "setup_steps", "rules"] {
                assert_eq!(profile[field], run[field], "{profile}");
            }
            assert_eq!(sum("definitions", "steps"), run["steps"], "{profile}");
            assert_eq!(sum("lines", "steps"), run["steps"], "{profile}");
            assert_eq!(sum("operations", "performed") + sum("operations", "forwarded"), count("HandleOp"));
            assert_eq!(sum("operations", "resumed"), count("Resume"), "{profile}");
        }
    }
}

#[test]
fn steps_go_to_the_line_and_the_definition_that_take_them() {
    let report =
        profile("def double n = n + n\ndef twice n =\n  let m <- double n in\n  double m\n#run twice 3");
    assert_eq!(pairs(&report["lines"], "line"), json!([[3, 3], [1, 2], [4, 1], [5, 1]]));
    assert_eq!(
        pairs(&report["definitions"], "name"),
        json!([["twice", 4], ["double", 2], ["#run twice 3", 1]])
    );
}

#[test]
fn the_library_has_its_own_lines() {
    let report = profile("#run length (range 0 50)");
    assert_eq!(report["definitions"][0]["file"], "std.prelude");
}

#[test]
fn a_resumption_that_is_used_twice_is_noticed() {
    let with = |clause: &str| {
        profile(&format!("{CHOICE}#run handle (do Flip (); do Flip (); 1) with {{ Flip () r -> {clause} }}"))
    };
    let (once, twice) = (with("r true"), with("r true + r false"));
    let counts = |performed, resumed, again| json!([{ "name": "Flip", "performed": performed, "forwarded": 0, "resumed": resumed, "resumed_again": again }]);
    assert_eq!((&once["multi_shot"], &once["operations"]), (&json!(false), &counts(2, 2, 0)));
    assert_eq!((&twice["multi_shot"], &twice["operations"]), (&json!(true), &counts(3, 6, 3)));
}

#[test]
fn a_mark_on_a_resumption_outlasts_collections() {
    let waste = "def waste n = if n = 0 then 0 else length (range 0 100) - 100 + waste (n - 1)\n";
    let run = "#run handle (do Flip (); waste 1000) with { Flip () r -> r true + r false }";
    assert_eq!(profile(&format!("{CHOICE}{waste}{run}"))["operations"][0]["resumed_again"], 1);
}

#[test]
fn forwarding_is_counted_apart_and_charged_to_the_declaration() {
    let inner = "handle do Flip () with { Other () r -> r () }";
    let report = profile(&format!("{CHOICE}#run handle {inner} with {{ Flip () r -> r true }}"));
    let expected =
        json!([{ "name": "Flip", "performed": 1, "forwarded": 1, "resumed": 2, "resumed_again": 0 }]);
    assert_eq!(report["operations"], expected);
    assert_eq!(pairs(&report["lines"], "line"), json!([[3, 7], [1, 4]]));
}

#[test]
fn a_stopped_run_has_a_profile_of_its_steps_so_far() {
    let output =
        lh_on("def loop n = loop (n + 1)\n#run loop 0", &["profile", "--json", "--max-steps", "1000"]);
    assert_eq!(pairs(&output.object()["lines"], "line"), json!([[1, 999], [2, 1]]));
    assert_eq!(output.code, 1);
}

#[test]
fn a_comparison_is_profiled_at_its_largest_size() {
    let reports = lh_on("#compare n = 1..7, 3 { n | n * n }", &["profile", "--json"]).json();
    let found: Vec<_> =
        reports.iter().map(|report| json!([report["column"], report["n"], report["value"]])).collect();
    assert_eq!(found, [json!([1, 7, "7"]), json!([2, 7, "49"])]);
}

#[test]
fn a_tree_has_no_profile() {
    let output = lh_on("#tree fun q -> q 0", &["profile", "--line", "1"]);
    assert!(output.code == 2 && output.stderr.contains("no run to profile"), "{output:?}");
}

#[test]
fn the_text_sums_the_rows_that_it_leaves_out() {
    let text = lh(&["profile", "examples/count.lh", "-e", "effcount (odd 10)", "--top", "2"]).stdout;
    let tables: Vec<&str> = text.split("\n\n").collect();
    let steps = |row: &str| row.split_whitespace().next().unwrap().replace(',', "").parse::<u64>().unwrap();
    for table in &tables[1..4] {
        assert_eq!(
            table.lines().skip(1).map(steps).sum::<u64>(),
            steps(tables[0].lines().last().unwrap()),
            "{text}"
        );
    }
    assert!(tables[2].ends_with(" more") && text.ends_with("this run is multi-shot.\n"), "{text}");
}
