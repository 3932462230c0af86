//! The programs in `tests/cases`, whose exact results stand beside them.

use std::fs;

use serde_json::Value;

use super::harness::{lh, lh_on, project};

pub(crate) const CASES: [&str; 6] = ["base", "counting", "handlers", "matching", "state", "unicode"];

/// Objects may have more fields than expected, except for the counts by rule.
fn assert_contains(found: &Value, expected: &Value, path: &str) {
    match (found, expected) {
        (Value::Object(found), Value::Object(expected)) if !path.ends_with(".rules") => {
            for (key, value) in expected {
                let field = found.get(key).unwrap_or_else(|| panic!("{path} has no `{key}`"));
                assert_contains(field, value, &format!("{path}.{key}"));
            }
        }
        (Value::Array(found), Value::Array(expected)) if found.len() == expected.len() => {
            for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
                assert_contains(found, expected, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(found, expected, "{path}"),
    }
}

pub(crate) fn assert_results(case: &str, found: &[Value], edit: impl Fn(&mut Value)) {
    let expected = fs::read_to_string(project(&format!("tests/cases/{case}.jsonl"))).unwrap();
    assert_eq!(found.len(), expected.lines().count(), "{case}");
    for (found, line) in found.iter().zip(expected.lines()) {
        let mut expected: Value = serde_json::from_str(line).unwrap();
        let path = format!("{case}:{}", expected["line"]);
        edit(&mut expected);
        assert_contains(found, &expected, &path);
    }
}

#[test]
fn every_case_has_its_result_on_every_engine() {
    for (case, engine) in CASES
        .into_iter()
        .flat_map(|case| ["fast", "interpreter", "native", "reference"].map(|engine| (case, engine)))
    {
        let output = lh(&["run", "--json", "--engine", engine, &format!("tests/cases/{case}.lh")]);
        assert_results(case, &output.json(), |_| {});
    }
}

#[test]
fn the_measures_are_those_of_their_case() {
    assert_results(
        "measures",
        &lh(&["run", "--json", "--measure", "tests/cases/measures.lh"]).json(),
        |_| {},
    );
}

#[test]
fn the_core_of_every_case_has_the_same_results() {
    for case in CASES {
        let core = lh(&["core", &format!("tests/cases/{case}.lh")]);
        let output = lh_on(core.stdout, &["run", "--json"]);
        assert_results(case, &output.json(), |expected| _ = expected.as_object_mut().unwrap().remove("line"));
    }
}

#[test]
fn the_errors_are_exactly_those_marked() {
    let source = fs::read_to_string(project("tests/cases/errors.lh")).unwrap();
    let severity_in =
        |line: &str| ["error", "warning"].into_iter().find(|word| line.contains(&format!("-- {word}:")));
    let marked: Vec<_> =
        source.lines().zip(1..).filter_map(|(text, line)| Some((line, severity_in(text)?))).collect();
    let output = lh(&["check", "--json", "tests/cases/errors.lh"]);
    let diagnostics = output.json();
    let found = diagnostics
        .iter()
        .map(|found| (found["line"].as_u64().unwrap(), found["severity"].as_str().unwrap()));
    assert_eq!(found.filter(|&(_, severity)| severity != "hint").collect::<Vec<_>>(), marked);
    assert_eq!(output.code, 1);
}
