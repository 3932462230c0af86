//! The bundled library: its names and costs, which never change, and the counters of `std.count`.

mod counters;
mod lists;
pub(super) mod trees;

use std::fs;

use serde_json::Value;

use super::examples::{assert_as_commented, programs_in};
use super::harness::{lh_on, project};

/// The result of each expression, after the items of `preamble`.
pub(super) fn run_each(preamble: &str, expressions: &[impl AsRef<str>]) -> Vec<Value> {
    let directives: String = expressions.iter().map(|text| format!("\n#run {}", text.as_ref())).collect();
    let output = lh_on(format!("{preamble}{directives}"), &["run", "--json"]);
    let results = output.json();
    assert_eq!(results.len(), expressions.len(), "{}", output.stderr);
    results
}

/// Holds each expression to its value, or to its message if it has none.
pub(super) fn assert_each(preamble: &str, cases: &[(impl AsRef<str>, impl AsRef<str>)]) {
    let expressions: Vec<_> = cases.iter().map(|(expression, _)| expression).collect();
    for ((expression, expected), result) in cases.iter().zip(run_each(preamble, &expressions)) {
        let found = result.get("value").unwrap_or(&result["message"]);
        assert_eq!(found, expected.as_ref(), "{}\n{preamble}", expression.as_ref());
    }
}

/// An item of a module, found by the keyword that starts its line.
struct Item {
    keyword: String,
    name: String,
    is_documented: bool,
}

fn items(text: &str) -> Vec<Item> {
    let item = |(line, above): (&str, &str)| {
        let mut words = line.split(' ');
        let keyword =
            words.next().filter(|word| ["def", "type", "data", "effect", "exception"].contains(word))?;
        Some(Item {
            keyword: keyword.into(),
            name: words.next()?.into(),
            is_documented: above.starts_with("-- "),
        })
    };
    text.lines().skip(1).zip(text.lines()).filter_map(item).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).any(|found| found == word)
}

#[test]
fn every_module_is_bundled() {
    let files = programs_in(&project("syntax/std"));
    let mut on_disk: Vec<_> =
        files.iter().map(|path| format!("std.{}", path.file_stem().unwrap().display())).collect();
    let mut bundled: Vec<_> = lh_syntax::library().map(|module| module.key.to_string()).collect();
    on_disk.sort();
    bundled.sort();
    assert_eq!(bundled, on_disk);
}

/// A new name in a module could clash with one that a program imports from elsewhere.
#[test]
fn each_module_has_exactly_its_released_names() {
    let line = |module: lh_syntax::Source| {
        let names: Vec<_> = items(&module.text).into_iter().map(|item| item.name).collect();
        format!("{}: {}", module.key, names.join(" "))
    };
    let names: Vec<_> = lh_syntax::library().map(line).collect();
    assert_eq!(names, include_str!("library/names.txt").lines().collect::<Vec<_>>());
}

#[test]
fn every_definition_costs_what_it_did_when_released() {
    let paths = programs_in(&project("tests/cli/library"));
    paths.iter().for_each(|path| _ = assert_as_commented(path));
    let source: String = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let pinned: String = source.split("#run").skip(1).filter(|run| run.contains(" steps")).collect();
    for item in lh_syntax::library().flat_map(|module| items(&module.text)) {
        assert!(item.keyword != "def" || has_word(&pinned, &item.name), "`{}` is not pinned", item.name);
    }
}

#[test]
fn every_item_is_documented_for_hover_and_in_the_manual() {
    let manual = fs::read_to_string(project("docs/library.md")).unwrap();
    for module in lh_syntax::library() {
        let section = manual.split("\n##").find(|section| {
            section.lines().next().is_some_and(|heading| heading.contains(&format!("`{}`", module.key)))
        });
        for Item { name, is_documented, .. } in items(&module.text) {
            assert!(is_documented, "`{name}` has no comment");
            assert!(
                section.is_some_and(|text| has_word(text, &name)),
                "the manual lacks `{name}` of {}",
                module.key
            );
        }
    }
}

#[test]
fn a_map_keeps_the_last_value_of_each_key() {
    let keys = (0..60).map(|i| i * i % 37);
    let expected = (0..40).map(|key| keys.clone().rposition(|added| added == key));
    let expected: Vec<_> =
        expected.map(|last| last.map_or("inl ()".into(), |i| format!("inr {i}"))).collect();
    let preamble = "import std.map\ndef m = fold (fun m i -> add (i * i % 37, i) m) empty (range 0 60)";
    assert_each(
        preamble,
        &[("map (fun key -> lookup key m) (range 0 40)", format!("[{}]", expected.join(", ")))],
    );
}

#[test]
fn doubling_a_full_map_adds_a_constant_to_its_costs() {
    let constants = (3..9)
        .map(|bits| format!("def m{bits} = fold (fun m i -> add (i, i) m) empty (range 0 {})\n", 1 << bits));
    let preamble = format!("import std.map\n{}", constants.collect::<String>());
    for operation in ["lookup KEY", "add (KEY, 0)"] {
        let at_last_key =
            |bits: u32| format!("{} m{bits}; ()", operation.replace("KEY", &((1 << bits) - 1).to_string()));
        let results = run_each(&preamble, &(3..9).map(at_last_key).collect::<Vec<_>>());
        let steps: Vec<_> = results.iter().map(|result| result["steps"].as_u64().unwrap()).collect();
        assert!(
            steps.windows(2).all(|pair| pair[1] - pair[0] == steps[1] - steps[0]),
            "{operation}: {steps:?}"
        );
    }
}

#[test]
fn a_vector_has_its_elements_and_no_others() {
    let beyond =
        |n, i| format!("try x <- tabulate {n} (fun i -> i) {i} in x unless {{ OutOfRange by -> 100 + by }}");
    let mut cases =
        vec![(beyond(0, 0), "100".to_owned()), (beyond(5, 5), "100".into()), (beyond(5, 9), "104".into())];
    for n in 0..10 {
        let squares: Vec<_> = (0..n).map(|i| i * i).collect();
        cases.push((format!("map (tabulate {n} (fun i -> i * i)) (range 0 {n})"), format!("{squares:?}")));
    }
    assert_each("import std.vector", &cases);
}

#[test]
fn dyadic_arithmetic_agrees_with_the_integers() {
    let written = |a: i64, e: u32| format!("{} {} {e}", if a < 0 { "Negative" } else { "Positive" }, a.abs());
    let numbers = || [-6, -3, 0, 3, 4].into_iter().flat_map(|a| [0, 1, 3].map(|e| (a, e)));
    let mut cases = vec![(
        "(equal (Negative 0 2, Positive 0 0), reduced (Negative 0 2))".to_owned(),
        "(true, Positive 0 0)".to_owned(),
    )];
    for ((a, e), (b, f)) in numbers().flat_map(|x| numbers().map(move |y| (x, y))) {
        let (x, y): (i64, i64) = (a << (3 - e), b << (3 - f));
        let common = (x + y).trailing_zeros().min(3);
        let pair = format!("({}, {})", written(a, e), written(b, f));
        let expected = format!("({}, {})", x == y, written((x + y) >> common, 3 - common));
        cases.push((format!("(equal {pair}, reduced (plus {pair}))"), expected));
    }
    assert_each("import std.dyadic", &cases);
}
