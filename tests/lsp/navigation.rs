//! Hover, and the ways from a name to other places.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::editor::{COUNT, Editor, assert_contains, list, range_in, strings};

#[test]
fn hover_is_markdown_or_plain_as_the_client_prefers() {
    for (mut editor, kind, start) in
        [(Editor::full(), "markdown", "```lh\n"), (Editor::bare(), "plaintext", "")]
    {
        editor.open("a.lh", COUNT);
        let hover = editor.ask_at("hover", "a.lh", "effcount");
        assert_eq!(
            (&hover["contents"]["kind"], &hover["range"]),
            (&json!(kind), &editor.range("a.lh", "effcount"))
        );
        let text = hover["contents"]["value"].as_str().unwrap();
        assert!(text.starts_with(start) && text.contains("```") == (kind == "markdown"), "{text}");
        assert_contains(text, "effcount : Predicate -> Nat");
        assert_contains(text, "Counts the points");
        assert_eq!(editor.ask_at("hover", "a.lh", "Counting"), Value::Null);
    }
}

#[test]
fn hover_on_a_directive_or_constant_has_the_whole_value_and_the_counts_by_rule() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run range 0 100\ndef answer = 6 * 7");
    assert!(!editor.hover("a.lh", "#run").contains("steps"));
    let result = editor.run("a.lh", "#run");
    assert!(!editor.title("a.lh", "#run").contains("99"));
    let hover = editor.hover("a.lh", "#run");
    assert_contains(&*hover, result["value"].as_str().unwrap());
    for (rule, count) in result["rules"].as_object().unwrap() {
        assert!(
            hover.lines().any(|line| line.split_whitespace().eq([rule, &count.to_string()])),
            "{rule} in {hover}"
        );
    }
    assert!(!editor.hover("a.lh", "range").contains("RetCont"));
    editor.run("a.lh", "answer");
    assert_contains(editor.hover("a.lh", "answer"), "42 : Nat");
}

#[test]
fn definition_leads_into_a_file_that_is_not_open() {
    let (mut editor, library) = (Editor::bare(), "-- 🙂\ndata T𝑇 = Größe def größe = Größe");
    editor.save("my lib.lh", library);
    editor.open("a.lh", "import \"my lib.lh\"\n#run größe");
    let at = |part| json!({"uri": editor.uri("my lib.lh"), "range": range_in(library, part)});
    let (value, ty) = (at("größe"), at("T𝑇"));
    assert_eq!(editor.ask_at("definition", "a.lh", "größe"), value);
    assert_eq!(editor.ask_at("typeDefinition", "a.lh", "größe"), json!([ty]));
}

#[test]
fn definition_leads_into_the_library_which_opens_as_itself() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run reverse [1]");
    let target = editor.ask_at("definition", "a.lh", "reverse");
    let uri = target["uri"].as_str().unwrap();
    let path = Url::parse(uri).unwrap().to_file_path().unwrap();
    let text = fs::read_to_string(&path).unwrap();
    assert!(path.ends_with("prelude.lh"));
    assert_eq!(target["range"]["start"]["line"], range_in(&text, "def reverse")["start"]["line"]);
    editor.open(uri, &text);
    assert_eq!(editor.diagnostics(uri), [] as [Value; 0]);
    let params = json!({
        "textDocument": {"uri": uri},
        "position": target["range"]["start"],
        "context": {"includeDeclaration": false},
    });
    let uses = editor.request("textDocument/references", params);
    assert!(strings(&uses, "/uri").contains(&editor.uri("a.lh").as_str()), "{uses}");
}

#[test]
fn references_span_the_workspace_but_not_its_hidden_folders() {
    let mut editor = Editor::bare();
    for user in ["deep/user.lh", ".hidden/user.lh", "node_modules/user.lh"] {
        editor.save(user, "import \"../lib.lh\"\n#run size");
    }
    editor.open("lib.lh", "def size = 1\n#run size");
    for (with_declaration, names) in
        [(true, &["lib.lh", "lib.lh", "deep/user.lh"][..]), (false, &["lib.lh", "deep/user.lh"])]
    {
        let mut params = editor.at("lib.lh", "size");
        params["context"] = json!({"includeDeclaration": with_declaration});
        let found = editor.request("textDocument/references", params);
        assert_eq!(strings(&found, "/uri"), names.iter().map(|name| editor.uri(name)).collect::<Vec<_>>());
    }
}

#[test]
fn highlights_tell_the_binder_from_its_uses() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "def double x = x + x");
    let found = editor.ask_at("documentHighlight", "a.lh", "x +");
    let found: Vec<_> =
        list(&found).iter().map(|it| [&it["range"]["start"]["character"], &it["kind"]]).collect();
    assert_eq!(json!(found), json!([[11, 3], [15, 2], [19, 2]]));
}

#[test]
fn implementation_leads_from_a_do_to_its_clause() {
    let mut editor = Editor::bare();
    editor.open("a.lh", COUNT);
    let clauses = editor.ask_at("implementation", "a.lh", "Branch ())");
    assert_eq!(list(&clauses).len(), 1);
    assert_eq!(clauses[0]["range"]["start"], editor.range("a.lh", "Branch () r")["start"]);
}
