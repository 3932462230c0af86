//! Trees and comparisons reach each client in the best form that it takes.

use serde_json::json;
use tower_lsp::lsp_types::Url;

use super::editor::{Editor, assert_contains, strings};

const TREE: &str = "#tree fun q -> if q 0 then q 1 else (q 1; false)\n";

#[test]
fn a_tree_is_shown_when_it_ends_and_again_from_its_lens() {
    let mut editor = Editor::full();
    editor.open("a.lh", TREE);
    let result = editor.run("a.lh", "#tree");
    assert_eq!((&result["kind"], &result["standard"]), (&json!("tree"), &json!(2)));
    let shown = editor.next("lh/show");
    assert_contains(shown["text"].clone(), "2-standard");
    assert_contains(shown["svg"].clone(), "<svg");
    let lenses = editor.lenses("a.lh", "#tree");
    assert_contains(lenses[0]["title"].clone(), "2-standard");
    let mut params = editor.about("a.lh");
    params["range"] = editor.range("a.lh", "false)");
    assert_eq!(strings(&editor.request("textDocument/inlayHint", params), "/label"), ["⇒ 2-standard"]);
    editor.click(&lenses[1]);
    assert_eq!(editor.next("lh/show"), shown);

    editor.replace("a.lh", "false", "true");
    assert_eq!(strings(&json!(editor.lenses("a.lh", "#tree")), "/command"), ["lh.run"]);
    let stale = editor.click(&lenses[1]);
    assert_contains(editor.response(stale)["error"]["message"].take(), "gone");
}

#[test]
fn a_diverging_tree_is_cut_off_long_before_the_default_limit() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#tree fun q -> q 0 && ⊥");
    let path = editor.run("a.lh", "#tree")["tree"]["true"].take();
    assert_eq!(path["status"], "limit");
    editor.configure(json!({"maxSteps": 50}));
    assert!(editor.run("a.lh", "#tree")["tree"]["true"]["steps"].as_u64().unwrap() <= 50);
}

#[test]
fn a_comparison_has_a_table_and_a_plot() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#compare n = 1..4 { n + 1000 | length (range 0 n) + 1000 }");
    let result = editor.run("a.lh", "#compare");
    assert_eq!(result["rows"][3]["runs"][1]["value"], "1004");
    let shown = editor.next("lh/show");
    assert_contains(shown["text"].clone(), "1004");
    assert_contains(shown["svg"].clone(), "length (range 0 n)");
}

#[test]
fn a_stopped_comparison_opens_nothing_but_keeps_its_cells() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#compare n = 1..3 { n + ⊥ }");
    let run = editor.start("lh.run", editor.line_of("a.lh", "#compare"));
    while !editor.title("a.lh", "#compare").starts_with("■ Stop · 0 of 3 cells · ") {
        editor.next("lh/resultsChanged");
    }
    let stop = editor.lenses("a.lh", "#compare").remove(0);
    editor.click(&stop);
    assert_eq!(editor.response(run)["result"]["rows"][0]["runs"][0]["status"], "cancelled");
    assert!(!editor.has_received("lh/show"));
    assert_eq!(editor.lenses("a.lh", "#compare")[1]["title"], "Show");
}

#[test]
fn other_clients_get_a_tree_as_a_file_or_a_message() {
    let mut editor = Editor::with(json!({"window": {"showDocument": {"support": true}}}));
    editor.open("a.lh", TREE);
    editor.run("a.lh", "#tree");
    let uri = Url::parse(editor.next("window/showDocument")["uri"].as_str().unwrap()).unwrap();
    let text = std::fs::read_to_string(uri.to_file_path().unwrap()).unwrap();
    assert_contains(text, "└─ false: 3 steps → ?1");

    let mut editor = Editor::uninitialized();
    editor.initialize(json!({"capabilities": {}, "clientInfo": {"name": "Eglot"}}));
    editor.open("a.lh", TREE);
    editor.run("a.lh", "#tree");
    assert_contains(editor.next("window/showMessage")["message"].take(), "2-standard");
    assert_contains(editor.next("window/showMessage")["message"].take(), "└─ false: 3 steps → ?1");
}

#[test]
fn a_client_with_one_row_for_messages_gets_a_summary_and_a_path() {
    let mut editor = Editor::with(json!({"workspace": {"codeLens": {"refreshSupport": true}}}));
    editor.open("a.lh", TREE);
    editor.run("a.lh", "#tree");
    let message = editor.next("window/showMessage")["message"].take();
    let (summary, path) = message.as_str().unwrap().split_once(" · the rest is in ").unwrap();
    assert!(summary.contains("2-standard") && !summary.contains('\n'), "{summary}");
    assert_contains(std::fs::read_to_string(path).unwrap(), "└─ false: 3 steps → ?1");
}
