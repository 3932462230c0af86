//! `lh.measure`

use serde_json::{Value, json};

use super::editor::{COUNT, Editor, assert_contains, list};

const RUN: &str = "#run effcount (odd 10)";

fn offer(editor: &mut Editor, part: &str) -> Option<Value> {
    let mut params = editor.about("a.lh");
    (params["range"], params["context"]) = (editor.range("a.lh", part), json!({"diagnostics": []}));
    let actions = editor.request("textDocument/codeAction", params);
    list(&actions).iter().map(|action| action["command"].clone()).find(|it| it["command"] == "lh.measure")
}

#[test]
fn an_action_puts_the_measures_in_the_lens_and_the_hover() {
    let mut editor = Editor::full();
    editor.open("a.lh", COUNT);
    let command = offer(&mut editor, RUN).unwrap();
    let request = editor.click(&command);
    assert_eq!(editor.response(request)["result"]["measures"]["reuses"], 1023);
    assert_contains(
        editor.title("a.lh", RUN),
        "512 · 36,845 steps · λh · copying 69,611 · delimited 42,983 · depth 12",
    );
    assert_contains(editor.hover("a.lh", RUN), "reuses       1,023  times a resumption was applied again");
    assert_eq!(editor.run("a.lh", RUN).get("measures"), None);
    assert_eq!(editor.title("a.lh", RUN), "512 · 36,845 steps · λh");
}

#[test]
fn a_comparison_shows_its_measure_and_a_tree_has_none() {
    let mut editor = Editor::full();
    editor.open("a.lh", "import std.count\n#tree odd 2\n#compare n = 1..6 by space { effcount (odd n) }");
    assert_eq!(editor.run("a.lh", "#compare")["measure"], "space");
    assert_eq!(editor.title("a.lh", "#compare"), "space: n · 6 sizes");
    assert_eq!(offer(&mut editor, "#tree"), None);
    let request = editor.start("lh.measure", editor.line_of("a.lh", "#tree"));
    assert_contains(editor.response(request)["error"]["message"].take(), "has no measures");
}

#[test]
fn measuring_takes_over_from_a_plain_run_and_can_be_stopped() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run ⊥");
    let plain = editor.start("lh.run", editor.line_of("a.lh", "#run"));
    assert_contains(editor.title("a.lh", "#run"), "■ Stop");
    let measured = editor.start("lh.measure", editor.line_of("a.lh", "#run"));
    assert_eq!(editor.response(plain)["result"]["status"], "cancelled");
    editor.execute("lh.stop", json!({}));
    let result = editor.response(measured)["result"].take();
    assert_eq!((&result["status"], &result["measures"]["reuses"]), (&json!("cancelled"), &json!(0)));
}
