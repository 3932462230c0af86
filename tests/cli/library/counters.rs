//! The paper's theorems, on random decision trees.

use proptest::prelude::*;
use serde_json::Value;

use super::trees::{Liberties, Tree, for_each};
use super::{assert_each, run_each};
use crate::cli::harness::lh_on;

const STANDARD: Liberties = Liberties { repeats: 0, skips: false };

const WITHOUT_HANDLERS: [&str; 4] = ["naivecount n", "lazycount n", "bergercount n", "prunedcount n"];

/// Calls `check` with n, a tree over n booleans, and a file that defines them as `n` and `p`.
fn for_each_predicate(liberties: Liberties, check: impl Fn(usize, &Tree, &str)) {
    let trees =
        (0..=6 - liberties.repeats).prop_flat_map(|n| (Just(n), Tree::arbitrary(vec![2; n], liberties)));
    for_each(40, trees, |(n, tree)| {
        check(
            n,
            &tree,
            &format!("import std.count\ndef n = {n}\ndef p (q : Point) = {}", tree.over_booleans()),
        );
    });
}

fn steps(result: &Value) -> u64 {
    result["steps"].as_u64().unwrap()
}

fn booleans(point: &[usize]) -> Vec<bool> {
    point.iter().map(|&value| value == 0).collect()
}

/// Those named, and all that promise to count every n-predicate.
fn assert_counters_agree_with_brute_force(liberties: Liberties, special: &[&str]) {
    for_each_predicate(liberties, |n, tree, file| {
        let solutions = tree.solutions(&vec![2; n]);
        let counters = special.iter().chain(&WITHOUT_HANDLERS).chain(&["effcount_any n"]);
        let mut cases: Vec<_> =
            counters.map(|name| (format!("{name} p"), solutions.len().to_string())).collect();
        let best = solutions.first().map_or(vec![false; n], |leftmost| booleans(leftmost));
        cases.push(("map (bestshot n p) (range 0 n)".into(), format!("{best:?}")));
        assert_each(file, &cases);
    });
}

#[test]
fn every_counter_is_right_on_standard_predicates() {
    assert_counters_agree_with_brute_force(
        STANDARD,
        &["effcount", "effcount_repeated", "effcount_missing n"],
    );
}

#[test]
fn counters_are_right_on_repeated_queries() {
    assert_counters_agree_with_brute_force(Liberties { repeats: 2, skips: false }, &["effcount_repeated"]);
}

#[test]
fn counters_are_right_on_missing_queries() {
    assert_counters_agree_with_brute_force(Liberties { repeats: 0, skips: true }, &["effcount_missing n"]);
}

#[test]
fn counters_are_right_on_repeated_and_missing_queries() {
    assert_counters_agree_with_brute_force(Liberties { repeats: 2, skips: true }, &[]);
}

#[test]
fn effsearch_finds_each_solution_once() {
    for_each_predicate(STANDARD, |n, tree, file| {
        let result = &run_each(file, &["map (fun q -> map q (range 0 n)) (effsearch p)"])[0];
        let mut found: Vec<Vec<bool>> = serde_json::from_str(result["value"].as_str().unwrap()).unwrap();
        found.sort_by(|a, b| b.cmp(a));
        assert_eq!(
            found,
            tree.solutions(&vec![2; n]).iter().map(|point| booleans(point)).collect::<Vec<_>>()
        );
    });
}

#[test]
fn effcount_takes_exactly_the_steps_of_the_formula() {
    fn edges(tree: &Value) -> u64 {
        steps(tree) + ["true", "false"].iter().filter_map(|branch| tree.get(branch)).map(edges).sum::<u64>()
    }
    for_each_predicate(STANDARD, |n, tree, file| {
        let results = lh_on(format!("{file}\n#run effcount p\n#tree p"), &["run", "--json"]).json();
        let leaves = 1 << n;
        assert_eq!(steps(&results[0]), 3 + tree.edges() + 9 * (leaves - 1) + 2 * leaves);
        assert_eq!(results[1]["standard"], n);
        assert_eq!(edges(&results[1]["tree"]), tree.edges());
    });
}

#[test]
fn counters_without_handlers_obey_the_lower_bound() {
    for_each_predicate(STANDARD, |n, _, file| {
        let bound = (n as u64) << n;
        for result in run_each(file, &WITHOUT_HANDLERS.map(|name| format!("{name} p"))) {
            assert_eq!(result["machine"], "base");
            assert!(steps(&result) >= bound, "{result}");
        }
        // At these sizes a constant factor could hide in the steps, so count the queries alone too.
        let queries = |name| {
            format!("letref asked = 0 in {name} (fun q -> p (fun i -> asked := !asked + 1; q i)); !asked")
        };
        for result in run_each(file, &WITHOUT_HANDLERS.map(queries)) {
            assert!(result["value"].as_str().unwrap().parse::<u64>().unwrap() >= bound, "{result}");
        }
    });
}

#[test]
fn lazycount_rejects_the_false_predicate_in_constant_time() {
    let results = run_each("import std.count", &[1, 1000].map(|n| format!("lazycount {n} (fun _ -> false)")));
    assert_eq!(steps(&results[0]), steps(&results[1]));
    assert_eq!(results[1]["value"], "0");
}

#[test]
fn a_query_past_the_end_raises() {
    let counters = ["effcount_any", "lazycount", "bergercount", "prunedcount"];
    let cases = counters
        .map(|name| (format!("{name} 2 (odd 3)"), "uncaught exception `OutOfRange` with payload `0`"));
    assert_each("import std.count", &cases);
}
