//! Expectations: their lenses, and the commands that list and run them.

use serde_json::{Value, json};

use super::editor::{Editor, assert_contains, list, strings};

const TEXT: &str = "def double n = n + n
#expect double 2 => 4
#run double 5
#expect double 3 => 7
#expect double 1 => 2, steps <= 1
";

fn ask(editor: &mut Editor, command: &str) -> Value {
    editor.execute(command, json!({"uri": editor.uri("a.lh")}))
}

fn field(objects: &Value, name: &str) -> Value {
    list(objects).iter().map(|object| object[name].clone()).collect()
}

#[test]
fn the_lens_shows_the_verdict_and_no_failure_is_a_diagnostic() {
    let mut editor = Editor::full();
    editor.open("a.lh", TEXT);
    editor.expect_codes("a.lh", &[]);
    let lenses = json!(editor.lenses("a.lh", "double 3"));
    assert_eq!(strings(&lenses, "/command"), ["lh.run", "lh.debug"]);
    assert_eq!(lenses[0]["title"], "▶ Run and count steps");
    assert_eq!(editor.run("a.lh", "double 2")["passed"], true);
    assert_eq!(editor.title("a.lh", "double 2"), "✓ 4 · 2 steps · λb");
    assert_eq!(editor.run("a.lh", "double 3")["failure"], "expected 7, but got 6");
    assert_eq!(editor.title("a.lh", "double 3"), "✗ expected 7, but got 6");
    assert_contains(editor.hover("a.lh", "#expect double 3"), "✗ expected 7, but got 6");
    editor.replace("a.lh", "double 5", "double 6");
    editor.expect_codes("a.lh", &[]);
    editor.replace("a.lh", "=> 7", "=> 6");
    assert_eq!(editor.title("a.lh", "double 3"), "▶ Run and count steps");
    assert_contains(editor.title("a.lh", "double 2"), "✓");
}

#[test]
fn listing_runs_nothing_and_testing_fills_the_lenses() {
    let mut editor = Editor::full();
    editor.open("a.lh", TEXT);
    let listed = ask(&mut editor, "lh.expectations");
    assert_eq!(strings(&listed, "/label"), ["double 2 => 4", "double 3 => 7", "double 1 => 2, steps <= 1"]);
    assert_eq!(
        (field(&listed, "line"), field(&listed, "passed")),
        (json!([1, 3, 4]), json!([null, null, null]))
    );
    assert_eq!(listed[0]["range"], editor.range("a.lh", "#expect double 2 => 4"));

    editor.replace("a.lh", "def", "\ndef");
    let chosen =
        editor.execute("lh.test", json!({"uri": editor.uri("a.lh"), "keys": [listed[1]["key"], "gone"]}));
    assert_eq!((field(&chosen, "line"), field(&chosen, "expected")), (json!([5]), json!(["7"])));
    assert_eq!(field(&ask(&mut editor, "lh.expectations"), "passed"), json!([null, false, null]));

    let results = ask(&mut editor, "lh.test");
    assert_eq!(
        (field(&results, "passed"), field(&results, "key")),
        (json!([true, false, false]), field(&listed, "key"))
    );
    assert_eq!(editor.title("a.lh", "double 1"), "✗ expected at most 1 step, but it needs more");
}

#[test]
fn an_error_fails_only_the_expectations_that_reach_it() {
    let mut editor = Editor::full();
    editor.open("a.lh", "def typo = 1 + true\n#expect typo => 2\n#expect 1 => 1");
    let results = ask(&mut editor, "lh.test");
    assert_eq!(
        (field(&results, "passed"), field(&results, "status")),
        (json!([false, true]), json!(["error", "value"]))
    );
    assert_eq!(results[0]["location"]["line"], 1);
}

#[test]
fn stopping_also_ends_those_that_wait_for_their_turn() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", &(0..9).map(|n| format!("#expect ⊥ => {n}\n")).collect::<String>());
    let request = editor.start("lh.test", json!({"uri": editor.uri("a.lh")}));
    editor.next("lh/resultsChanged");
    ask(&mut editor, "lh.stop");
    assert_eq!(strings(&editor.response(request)["result"], "/status"), ["cancelled"; 9]);
    assert_eq!(field(&ask(&mut editor, "lh.expectations"), "passed"), json!(vec![Value::Null; 9]));
}
