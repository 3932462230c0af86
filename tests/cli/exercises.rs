//! The exercises of `examples/exercises`, and the way of marking that `docs/teaching.md` shows.
//!
//! Each exercise has a file of the same name in `answers`. That begins with the right answer. Each
//! later part, under `-- Wrong: …` or `-- Slow: …`, replaces some of the right answer's definitions.

use std::fs;
use std::path::{Path, PathBuf};

use lh_syntax::{Checker, NoFiles, Source};
use serde_json::Value;

use super::examples::programs_in;
use super::harness::{Folder, lh, lh_on, project};

fn exercises() -> Vec<PathBuf> {
    let paths = programs_in(&project("examples/exercises"));
    assert!(paths.len() >= 12);
    paths
}

/// `program` with the definitions of `answer` in place of its own.
fn with_answer(program: &str, answer: &str) -> String {
    let named_items = |text: &str| -> Vec<_> {
        let analysis = Checker::default().check(Source { key: "a".into(), text: text.into() }, &mut NoFiles);
        let items = analysis.root().items();
        items.filter_map(|(_, item)| Some((item.name()?.clone(), item.span().range()))).collect()
    };
    let (mut text, definitions) = (program.to_owned(), named_items(answer));
    for (name, range) in named_items(program).into_iter().rev() {
        if let Some((_, new)) = definitions.iter().find(|(other, _)| *other == name) {
            text.replace_range(range, &answer[new.clone()]);
        }
    }
    text
}

/// The exercise with each of its answers, under that answer's comment.
fn attempts(exercise: &Path) -> Vec<(String, String)> {
    let answers =
        fs::read_to_string(project("tests/cli/answers").join(exercise.file_name().unwrap())).unwrap();
    let parts: Vec<_> = answers.split("-- ").skip(1).map(|part| part.split_once('\n').unwrap()).collect();
    let solved = with_answer(&fs::read_to_string(exercise).unwrap(), parts[0].1);
    parts.iter().map(|(comment, answer)| (comment.to_string(), with_answer(&solved, answer))).collect()
}

#[test]
fn as_given_an_exercise_has_only_holes_and_no_expectation_passes() {
    for path in exercises() {
        let path = path.to_str().unwrap();
        let mut notable = lh(&["check", "--json", path]).json();
        notable.retain(|diagnostic| diagnostic["severity"] != "hint");
        assert!(!notable.is_empty() && notable.iter().all(|it| it["code"] == "hole"), "{notable:#?}");
        let output = lh(&["test", "--json", path]);
        assert_eq!(output.code, 1);
        assert!(output.json().iter().all(|result| result["message"] == "reached a hole"), "{output:?}");
    }
}

#[test]
fn only_the_right_answer_passes() {
    let breaks_a_bound = |result: &Value| result["bounds"][0].is_object() && !has_other_value(result);
    for path in exercises() {
        let attempts = attempts(&path);
        assert!(attempts.len() >= 2 && attempts[0].0 == "Right.", "{}", path.display());
        for (comment, text) in attempts {
            let output = lh_on(&text, &["test", "--json", "--without", "std.count", "--max-seconds", "0"]);
            let mut failed = output.json();
            failed.retain(|result| result["passed"] == false);
            let is_as_said = match comment.split([':', '.']).next().unwrap() {
                "Right" => output.code == 0,
                "Wrong" => failed.iter().any(has_other_value),
                "Slow" => !failed.is_empty() && failed.iter().all(breaks_a_bound),
                other => panic!("`{other}` is no kind of answer"),
            };
            assert!(is_as_said && output.stderr.is_empty(), "{}: {comment}\n{output:#?}", path.display());
        }
    }
}

fn has_other_value(result: &Value) -> bool {
    let start = format!("expected {}, but got", result["expected"].as_str().unwrap());
    result["failure"].as_str().unwrap().starts_with(&start)
}

#[test]
fn a_class_is_marked_as_the_page_for_teachers_shows() {
    let page = fs::read_to_string(project("docs/teaching.md")).unwrap();
    let block = |start: &str| page.split("```").find(|block| block.trim_start().starts_with(start)).unwrap();
    let (check, session) = (block("-- check.lh").trim_start(), block("console\n$ for "));
    let attempts = attempts(&project("examples/exercises/11-beating-naivecount.lh"));
    let folder = Folder::with([
        ("class/a/answer.lh", &*attempts[0].1),
        ("class/b/answer.lh", &attempts[1].1),
        ("class/c/answer.lh", "import std.count\ndef count n pred = effcount pred"),
        ("class/a/check.lh", check),
        ("class/b/check.lh", check),
        ("class/c/check.lh", check),
    ]);
    let files = ["class/a/check.lh", "class/b/check.lh", "class/c/check.lh"];
    let output = folder.lh(&[&["test", "--without", "std.count"], &files[..]].concat());
    let shown = session.split_once("$ lh test").unwrap().1.split_once('\n').unwrap().1;
    for part in shown.split("…\n") {
        assert!(output.stdout.replace('\\', "/").contains(part), "{part}\nis not in\n{}", output.stdout);
    }
}
