//! The programs in `examples`, whose comments say what their directives give.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::harness::{lh, project};

/// Keeps each directive within a second or two, on any machine that is likely to run it.
const MAX_STEPS: u64 = 100_000_000;

/// The `.lh` files in a folder and below it.
pub(super) fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { programs_in(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "lh")).collect()
}

/// The programs that are whole. An exercise has holes, and [tests of its own](super::exercises).
fn whole_examples() -> Vec<PathBuf> {
    let mut paths = programs_in(&project("examples"));
    paths.retain(|path| !path.starts_with(project("examples/exercises")));
    paths
}

/// Runs a file, and holds each `#run` and `#tree` to the comment that ends it: `-- gives 9`,
/// `-- gives 9 in 4 steps`, `-- is 2-standard` or `-- is not standard`.
pub(super) fn assert_as_commented(path: &Path) -> Vec<Value> {
    let source = fs::read_to_string(path).unwrap();
    let output = lh(&["run", "--json", path.to_str().unwrap()]);
    assert_eq!((output.code, &*output.stderr), (0, ""), "{}", path.display());
    let results = output.json();
    assert_eq!(results.len(), source.lines().filter(|line| line.starts_with('#')).count());
    for result in results.iter().filter(|result| result["kind"] != "compare") {
        let line = result["line"].as_u64().unwrap() as usize;
        let comment = source.lines().skip(line - 1).find_map(|text| Some(text.split_once("-- ")?.1));
        let value = result["value"].as_str().unwrap_or_default();
        let truths = match (result["kind"].as_str().unwrap(), result["standard"].as_u64()) {
            ("run", _) => {
                vec![format!("gives {value}"), format!("gives {value} in {} steps", result["steps"])]
            }
            (_, Some(n)) => vec![format!("is {n}-standard")],
            (_, None) => vec!["is not standard".into()],
        };
        let is_true = truths.iter().any(|truth| Some(&**truth) == comment);
        assert!(is_true, "{}:{line} says {comment:?}, but {truths:?}", path.display());
    }
    results
}

/// The runs of a directive, with those that must agree together.
fn rows(result: &Value) -> Vec<Vec<Value>> {
    match result["rows"].as_array() {
        Some(rows) => rows.iter().map(|row| row["runs"].as_array().unwrap().clone()).collect(),
        None => vec![vec![result.clone()]],
    }
}

#[test]
fn the_tour_gives_what_it_says_and_is_quick() {
    let mut tour = whole_examples();
    tour.retain(|path| !path.ends_with("count.lh"));
    assert!(tour.len() >= 14);
    for path in tour {
        for result in assert_as_commented(&path) {
            let (rows, place) = (rows(&result), format!("{}:{}", path.display(), result["line"]));
            for row in &rows {
                assert!(row.iter().all(|run| run["value"] == row[0]["value"]), "{place}: {row:?}");
            }
            let steps: u64 = rows.iter().flatten().filter_map(|run| run["steps"].as_u64()).sum();
            assert!(steps <= MAX_STEPS, "{place} takes {steps} steps");
        }
    }
}

#[test]
fn the_first_example_counts_half_of_all_points() {
    let results = lh(&["run", "--json", "examples/count.lh"]).json();
    let [effcount, naivecount, tree, compare] = &results[..] else { panic!("{results:?}") };
    assert_eq!(
        [&effcount["value"], &naivecount["value"], &tree["standard"]],
        [&json!("512"), &json!("512"), &json!(3)]
    );
    let counts: Vec<_> = rows(compare).into_iter().flatten().map(|run| run["value"].clone()).collect();
    assert_eq!(
        counts,
        (0..12).flat_map(|n| [(1 << n).to_string(), (1 << n).to_string()]).collect::<Vec<_>>()
    );
}

#[test]
fn the_examples_and_the_library_have_not_even_a_hint() {
    for path in [whole_examples(), programs_in(&project("syntax/std"))].concat() {
        let output = lh(&["check", "--json", path.to_str().unwrap()]);
        assert_eq!((output.code, &*output.stdout), (0, ""));
    }
}
