//! The searchers and integrators of section 8, against the authors' results and against the truth.

use proptest::prelude::*;

use super::library::trees::{Liberties, Tree, for_each};
use super::library::{assert_each, run_each};

const SEARCH: &str = "import std.queens\nimport std.search";
const SEARCHERS: [&str; 4] = ["naive_search", "berger_search", "pruned_search", "effectful_search"];

const INTEGRATE: &str = "import std.dyadic\nimport std.integrate\nimport std.real";
const INTEGRATORS: [&str; 4] = ["naive_integral", "berger_integral", "pruned_integral", "effectful_integral"];

/// Every way to search for `n` queens that is quick enough at that size.
fn queens_searches(n: usize) -> Vec<String> {
    let searchers = &SEARCHERS[usize::from(n > 6)..];
    let problems = &["queens", "queens_repeated"][..if n > 8 { 1 } else { 2 }];
    let generic =
        searchers.iter().flat_map(|name| problems.iter().map(move |form| format!("{name} ({form} {n})")));
    generic.chain([format!("bespoke_queens {n}")]).collect()
}

fn assert_queens(question: &str, answers: &[(usize, &str)]) {
    let cases = answers.iter().flat_map(|&(n, answer)| {
        queens_searches(n).into_iter().map(move |search| (question.replace("SEARCH", &search), answer))
    });
    assert_each(SEARCH, &cases.collect::<Vec<_>>());
}

#[test]
fn the_first_queens_are_the_authors() {
    let answers = [
        (0, "inr []"),
        (1, "inr [0]"),
        (2, "inl ()"),
        (3, "inl ()"),
        (4, "inr [1, 3, 0, 2]"),
        (6, "inr [1, 3, 5, 0, 2, 4]"),
        (8, "inr [0, 4, 7, 5, 2, 6, 1, 3]"),
        (12, "inr [0, 2, 4, 7, 9, 11, 5, 10, 1, 6, 8, 3]"),
    ];
    assert_queens("first_solution (SEARCH)", &answers);
}

#[test]
fn all_queens_are_found() {
    let counts = [(0, "1"), (1, "1"), (2, "0"), (3, "0"), (4, "2"), (5, "10"), (8, "92")];
    assert_queens("length (all_solutions (SEARCH))", &counts);
    assert_each(SEARCH, &[("length (all_solutions (effectful_search (queens 10)))", "724")]);
}

#[test]
fn every_searcher_agrees_with_brute_force() {
    let size = prop_oneof![1 => Just(0usize), 12 => 1..4usize];
    let problems = prop::collection::vec(size, 0..5).prop_flat_map(|sizes| {
        (Just(sizes.clone()), Tree::arbitrary(sizes, Liberties { repeats: 1, skips: true }))
    });
    for_each(80, problems, |(sizes, tree)| {
        let file = format!("{SEARCH}\ndef problem : Problem = ({sizes:?}, fun q -> {})", tree.over_numbers());
        let questions = SEARCHERS
            .map(|name| ["all_solutions", "first_solution"].map(|ask| format!("{ask} ({name} problem)")));
        for (name, results) in SEARCHERS.into_iter().zip(run_each(&file, questions.as_flattened()).chunks(2))
        {
            let mut found: Vec<Vec<usize>> =
                serde_json::from_str(results[0]["value"].as_str().unwrap()).unwrap();
            let first = found.first().map_or("inl ()".into(), |point| format!("inr {point:?}"));
            assert_eq!(results[1]["value"], first, "{name}");
            assert_eq!(results[0]["machine"] == "handler", name == "effectful_search");
            if ["pruned_search", "effectful_search"].contains(&name) {
                found.sort();
            }
            assert_eq!(found, tree.solutions(&sizes), "{name}");
        }
    });
}

#[test]
fn a_query_past_the_last_coordinate_raises() {
    let search = |name| format!("all_solutions ({name} ([2, 2], fun q -> q 2 = 0))");
    assert_each(
        SEARCH,
        &SEARCHERS.map(|name| (search(name), "uncaught exception `OutOfRange` with payload `0`")),
    );
}

fn assert_integrals(integrators: &[&str], integrals: &[(&str, u32, &str)]) {
    let cases = integrals
        .iter()
        .flat_map(|&(f, k, value)| integrators.iter().map(move |name| (format!("{name} {k} ({f})"), value)));
    assert_each(INTEGRATE, &cases.collect::<Vec<_>>());
}

#[test]
fn the_integrals_are_the_authors() {
    let coarse = [
        ("identity", 2, "Positive 1 1"),
        ("identity", 4, "Positive 1 1"),
        ("identity", 8, "Positive 1 1"),
        ("square", 2, "Positive 7 4"),
        ("square", 4, "Positive 45 7"),
        ("square", 8, "Positive 10939 15"),
        ("logistic", 2, "Positive 17 6"),
        ("logistic", 4, "Positive 41 7"),
        ("logistic", 8, "Positive 21821 16"),
    ];
    assert_integrals(&INTEGRATORS, &coarse);
    let fine = [
        ("identity", 14, "Positive 1 1"),
        ("square", 14, "Positive 44739467 27"),
        ("logistic", 14, "Positive 89478149 28"),
    ];
    assert_integrals(&INTEGRATORS[2..], &fine);
}

#[test]
fn the_repaired_logistic_map_has_its_known_integrals() {
    let coarse = [("iterate 2 logistic", 4, "Positive 65 10"), ("iterate 3 logistic", 4, "Positive 101 13")];
    assert_integrals(&INTEGRATORS, &coarse);
    let fine = [
        ("iterate 2 logistic", 8, "Positive 69777 20"),
        ("iterate 3 logistic", 8, "Positive 263519 24"),
        ("iterate 4 logistic", 4, "Positive 147 18"),
        ("iterate 5 logistic", 4, "Negative 10707 22"),
    ];
    assert_integrals(&INTEGRATORS[3..], &fine);
}

/// Holds each expression, a `Dyadic`, to within 2^-k of its truth.
fn assert_near(cases: &[(String, i32, f64)]) {
    let results = run_each(INTEGRATE, &cases.iter().map(|case| &case.0).collect::<Vec<_>>());
    for ((expression, k, truth), result) in cases.iter().zip(results) {
        let value = result["value"].as_str().unwrap().replace("Positive ", "").replace("Negative ", "-");
        let (a, e) = value.split_once(' ').unwrap();
        let found = a.parse::<f64>().unwrap() / 2f64.powi(e.parse().unwrap());
        assert!((found - truth).abs() <= 2f64.powi(-k), "{expression} is {found}, not {truth}");
    }
}

/// Without the repair, each of these from m = 2 on is wrong by more than the precision allows.
#[test]
fn the_iterated_logistic_map_is_near_its_true_integral() {
    let cases = [(1, 12), (2, 10), (3, 8), (4, 7), (5, 6)].map(|(m, k)| {
        (format!("effectful_integral {k} (iterate {m} logistic)"), k, 1.0 / (4f64.powi(m) - 1.0))
    });
    assert_near(&cases);
}

#[test]
fn the_real_functions_are_right_on_every_short_stream() {
    let mut cases = Vec::new();
    for code in 0..81usize {
        let digits = [1, 3, 9, 27].map(|weight| code / weight % 3);
        let x = digits.iter().rev().fold(0.0, |rest, &digit| (digit as f64 - 1.0 + rest) / 2.0);
        let stream = digits.map(|digit| ["Minus", "Zero", "Plus"][digit]).join(", ");
        let logistic = |x: f64| 1.0 - 2.0 * x * x;
        let truths = [
            ("negate", -x),
            ("square", x * x),
            ("logistic", logistic(x)),
            ("iterate 2 logistic", logistic(logistic(x))),
        ];
        cases.extend(
            truths.map(|(f, truth)| (format!("approximate 40 ({f} (from_digits [{stream}]))"), 40, truth)),
        );
    }
    assert_near(&cases);
}

#[test]
fn the_integrators_agree_at_the_edges() {
    let integrals = [
        ("square", 0, "Positive 0 0"),
        ("fun _ -> forever Minus", 3, "Negative 7 3"),
        ("negate", 5, "Negative 1 1"),
    ];
    assert_integrals(&INTEGRATORS, &integrals);
    let reads_twice = "fun x -> approximate 4 x; approximate 2 x; x";
    assert_integrals(&INTEGRATORS[..3], &[(reads_twice, 3, "Positive 1 1")]);
}
