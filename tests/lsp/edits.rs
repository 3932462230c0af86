//! The edits that the server offers, as they reach a client.

use serde_json::{Value, json};

use super::editor::{Editor, assert_contains, list, strings};

fn actions(editor: &mut Editor, part: &str) -> Value {
    let mut params = editor.about("a.lh");
    (params["range"], params["context"]) = (editor.range("a.lh", part), json!({"diagnostics": []}));
    editor.request("textDocument/codeAction", params)
}

/// The new texts that moving a file or folder brings, by the name of the edited file.
pub(super) fn moving(editor: &mut Editor, old: &str, new: &str) -> Vec<(String, String)> {
    let files = json!([{"oldUri": editor.uri(old), "newUri": editor.uri(new)}]);
    let edit = editor.request("workspace/willRenameFiles", json!({"files": files}));
    let changes = edit["changes"].as_object().into_iter().flatten();
    let name = |uri: &str| uri.strip_prefix(&editor.uri("")).unwrap().trim_start_matches('/').to_owned();
    let mut found: Vec<_> =
        changes.map(|(uri, edits)| (name(uri), strings(edits, "/newText").join(" "))).collect();
    found.sort();
    found
}

/// `x` fits both holes, but in the first it would make `f true` an error.
const HOLES: &str = "def f x = 1 + ?one\ndef g x = 1 + ?two\n#run f true\n";

#[test]
fn an_action_that_would_add_an_error_is_not_offered() {
    let mut editor = Editor::full();
    editor.open("a.lh", HOLES);
    assert!(!strings(&actions(&mut editor, "?one"), "/title").contains(&"Fill the hole with `x`"));
    assert!(strings(&actions(&mut editor, "?two"), "/title").contains(&"Fill the hole with `x`"));
}

#[test]
fn in_a_large_file_an_action_is_guarded_once_it_is_chosen() {
    let literals = json!({"codeActionKind": {"valueSet": ["quickfix"]}});
    let support = json!({"codeActionLiteralSupport": literals, "dataSupport": true, "resolveSupport": {"properties": ["edit"]}});
    let mut editor = Editor::with(json!({"textDocument": {"codeAction": support}}));
    assert_eq!(editor.server["codeActionProvider"]["resolveProvider"], true);
    editor.open("a.lh", &format!("{HOLES}{}", "-- filler\n".repeat(7_000)));
    let [harmful, harmless] = ["?one", "?two"].map(|part| {
        let found = actions(&mut editor, part);
        list(&found)
            .iter()
            .find(|action| action["title"].as_str().unwrap().starts_with("Fill"))
            .unwrap()
            .clone()
    });
    assert_eq!(harmless.get("edit"), None);
    let resolved = editor.request("codeAction/resolve", harmless.clone());
    assert_eq!(strings(&resolved["edit"]["changes"][editor.uri("a.lh")], "/newText"), ["x"]);
    let refused = editor.send("codeAction/resolve", harmful);
    assert_contains(editor.response(refused)["error"]["message"].take(), "It would leave an error");
    editor.replace("a.lh", "1", "2");
    let stale = editor.send("codeAction/resolve", harmless);
    assert_contains(editor.response(stale)["error"]["message"].take(), "has changed since");
}

#[test]
fn completing_a_path_replaces_its_tail_in_every_client() {
    let mut editor = Editor::bare();
    editor.save("trie.lh", "");
    editor.open("a.lh", "import \"tr.lh\"");
    let edit = editor.ask_at("completion", "a.lh", ".lh")["items"][0]["textEdit"].take();
    assert_eq!(edit, json!({"range": editor.range("a.lh", "tr.lh"), "newText": "trie.lh"}));
}

#[test]
fn a_list_that_is_refreshed_after_a_brace_closes() {
    let mut editor = Editor::full();
    editor.open("a.lh", "def f m = handle m () with {}");
    for (kind, is_empty) in [(1, false), (3, true)] {
        let mut params = editor.at("a.lh", "}");
        params["context"] = json!({"triggerKind": kind});
        assert_eq!(list(&editor.request("textDocument/completion", params)["items"]).is_empty(), is_empty);
    }
}

#[test]
fn moving_a_file_or_folder_mends_the_imports_on_both_sides() {
    let mut editor = Editor::bare();
    editor.save("base.lh", "def one = 1");
    editor.save("lib.lh", "import std.map\nimport \"base.lh\"");
    editor.save("deep/user.lh", "import \"../lib.lh\"\nimport \"near.lh\"");
    editor.save("deep/near.lh", "");
    editor.open("a.lh", "import \"./lib.lh\"\nimport \"deep/near.lh\"");
    let mut check = |old, new, expected: &[(&str, &str)]| {
        let expected: Vec<_> =
            expected.iter().map(|(file, path)| (file.to_string(), format!("\"{path}\""))).collect();
        assert_eq!(moving(&mut editor, old, new), expected);
    };
    check("lib.lh", "my lib.lh", &[("a.lh", "my lib.lh"), ("deep/user.lh", "../my lib.lh")]);
    check(
        "lib.lh",
        "deep/lib.lh",
        &[("a.lh", "deep/lib.lh"), ("deep/user.lh", "lib.lh"), ("lib.lh", "../base.lh")],
    );
    check("deep", "far/down", &[("a.lh", "far/down/near.lh"), ("deep/user.lh", "../../lib.lh")]);
    check("deep/user.lh", "deep/other.lh", &[]);
}
