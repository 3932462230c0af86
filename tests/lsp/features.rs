//! The editing features reach each client in a form that it takes.

use serde_json::{Value, json};

use super::editor::{COUNT, Editor, assert_contains, list, range_in, strings};

const SHAPES: &str = "-- Shapes,\n-- of two kinds.\ndata Shape =\n  | Dot\n  | Line Nat\ndef size s =\n  case s {\n    | Dot -> 0\n    | Line n -> n\n  }\n";

fn actions(editor: &mut Editor, part: &str, context: Value) -> Value {
    let mut params = editor.about("a.lh");
    (params["range"], params["context"]) = (editor.range("a.lh", part), context);
    params["context"]["diagnostics"] = json!([]);
    editor.request("textDocument/codeAction", params)
}

fn hints(editor: &mut Editor) -> Value {
    let mut params = editor.about("a.lh");
    params["range"] = editor.range("a.lh", editor.text("a.lh"));
    editor.request("textDocument/inlayHint", params)
}

fn complete(editor: &mut Editor, text: &str, label: &str) -> Value {
    editor.open("a.lh", text);
    let params =
        json!({"textDocument": {"uri": editor.uri("a.lh")}, "position": range_in(text, text)["end"]});
    let found = editor.request("textDocument/completion", params)["items"].take();
    assert!(strings(&found, "/sortText").is_sorted());
    let item = list(&found).iter().find(|item| item["label"].as_str().unwrap().starts_with(label));
    item.unwrap_or_else(|| panic!("no {label} in {found}")).clone()
}

#[test]
fn the_outline_is_nested_or_flat() {
    let mut editor = Editor::full();
    editor.open("a.lh", SHAPES);
    let outline = editor.ask("documentSymbol", "a.lh");
    assert_eq!(strings(&outline, "/name"), ["Shape", "size"]);
    assert_eq!(strings(&outline[0]["children"], "/name"), ["Dot", "Line"]);
    assert_eq!(outline[0]["children"][0]["kind"], 22);
    assert_eq!(outline[1]["selectionRange"], editor.range("a.lh", "size"));

    let mut editor = Editor::bare();
    editor.open("a.lh", SHAPES);
    let outline = editor.ask("documentSymbol", "a.lh");
    assert_eq!(strings(&outline, "/name"), ["Shape", "Dot", "Line", "size"]);
    assert_eq!((&outline[1]["containerName"], &outline[1]["kind"]), (&json!("Shape"), &json!(9)));
    assert_eq!(outline[1]["location"]["uri"], editor.uri("a.lh"));
}

#[test]
fn a_search_finds_declarations_with_no_file_open() {
    let mut editor = Editor::bare();
    editor.save("deep/count.lh", COUNT);
    let found = editor.request("workspace/symbol", json!({"query": "naivec"}));
    assert_eq!(strings(&found, "/name"), ["naivecount"]);
    assert_eq!(
        found[0]["location"],
        json!({"uri": editor.uri("deep/count.lh"), "range": range_in(COUNT, "naivecount")})
    );
}

#[test]
fn folds_keep_to_the_clients_limit() {
    let lines = |capabilities| {
        let mut editor = Editor::with(capabilities);
        editor.open("a.lh", SHAPES);
        let folds = editor.ask("foldingRange", "a.lh");
        list(&folds)
            .iter()
            .map(|fold| json!([fold["startLine"], fold["endLine"], fold["kind"]]))
            .collect::<Vec<_>>()
    };
    assert_eq!(lines(json!({}))[..2], [json!([0, 1, "comment"]), json!([2, 4, null])]);
    assert_eq!(lines(json!({"textDocument": {"foldingRange": {"rangeLimit": 1}}})), [json!([5, 9, null])]);
}

#[test]
fn a_selection_grows_outwards() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "#run 1 + 2 * 3");
    let mut params = editor.about("a.lh");
    params["positions"] = json!([editor.range("a.lh", "2")["start"]]);
    let answer = editor.request("textDocument/selectionRange", params);
    let ranges: Vec<_> = std::iter::successors(answer.get(0), |inner| inner.get("parent"))
        .map(|it| it["range"].clone())
        .collect();
    assert_eq!(ranges, ["2", "2 * 3", "1 + 2 * 3", "#run 1 + 2 * 3"].map(|part| editor.range("a.lh", part)));
}

#[test]
fn semantic_tokens_are_relative_and_in_types_that_the_client_knows() {
    let standard = json!({"textDocument": {"semanticTokens": {
        "requests": {}, "tokenTypes": ["event", "method"], "tokenModifiers": [], "formats": ["relative"],
    }}});
    for (mut editor, operation, resumption) in
        [(Editor::full(), "operation", "resumption"), (Editor::with(standard), "event", "method")]
    {
        editor.open("a.lh", "effect Op : Unit -> Unit\n#run handle () with { Op 𝑥 go -> go 𝑥 }");
        let types = editor.server["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
        let decode = |answer: Value| -> Vec<Value> {
            let tokens = list(&answer["data"]).chunks(5);
            tokens.map(|it| json!([it[0], it[1], it[2], types[it[3].as_u64().unwrap() as usize]])).collect()
        };
        let all = decode(editor.ask("semanticTokens/full", "a.lh"));
        assert_eq!([&all[0], &all[3]], [&json!([0, 7, 2, operation]), &json!([1, 22, 2, operation])]);
        assert_eq!(all[5..7], [json!([0, 3, 2, resumption]), json!([0, 6, 2, resumption])]);
        let mut params = editor.about("a.lh");
        params["range"] = editor.range("a.lh", "Op 𝑥");
        assert_eq!(decode(editor.request("textDocument/semanticTokens/range", params))[0], all[3]);
    }
}

#[test]
fn each_kind_of_hint_has_its_setting() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run let n = 2 * 3 in n * 7 -- a remark\n");
    assert_eq!(list(&hints(&mut editor)).len(), 1);
    editor.run("a.lh", "#run");
    editor.next("workspace/inlayHint/refresh");
    let both = hints(&mut editor);
    assert_contains(both[0]["label"].clone(), ": Nat");
    assert_eq!(
        (&both[1]["label"], &both[1]["position"]),
        (&json!("⇒ 42"), &editor.range("a.lh", "7")["end"])
    );
    editor.configure(json!({"inlayHints": {"types": false}}));
    editor.next("workspace/inlayHint/refresh");
    assert_eq!(hints(&mut editor), json!([both[1]]));
    editor.configure(json!({"inlayHints": {"types": true, "results": false}}));
    assert_eq!(hints(&mut editor), json!([both[0]]));
}

#[test]
fn the_hint_for_effects_has_its_setting() {
    let mut editor = Editor::full();
    editor.open("a.lh", "effect Ask : Unit -> Nat\ndef ask () : Nat = do Ask ()\n");
    assert_eq!(hints(&mut editor)[0]["label"], " performs Ask");
    editor.configure(json!({"inlayHints": {"effects": false}}));
    editor.next("workspace/inlayHint/refresh");
    assert_eq!(hints(&mut editor), json!([]));
}

#[test]
fn rename_edits_open_and_closed_files_with_versions_if_they_are_taken() {
    let user = "import \"lib.lh\"\n#run (⟨⟩, size)";
    for (mut editor, is_versioned) in [(Editor::full(), true), (Editor::bare(), false)] {
        let library = editor.uri("") + "/a b/lib.lh";
        editor.save("a b/user.lh", user);
        editor.open(&library, "def size = 1");
        let mut params = editor.at(&library, "size");
        params["newName"] = "weight".into();
        let edit = editor.request("textDocument/rename", params);
        let [here, there] = ["def size = 1", user]
            .map(|text| json!([{"range": range_in(text, "size"), "newText": "weight"}]));
        let expected = match is_versioned {
            false => json!({"changes": {&library: here, editor.uri("a b/user.lh"): there}}),
            true => json!({"documentChanges": [
                {"textDocument": {"uri": library, "version": 1}, "edits": here},
                {"textDocument": {"uri": editor.uri("a b/user.lh"), "version": null}, "edits": there},
            ]}),
        };
        assert_eq!(edit, expected);
    }
}

#[test]
fn a_refused_rename_says_why() {
    let mut editor = Editor::full();
    editor.open("a.lh", "def one = 1\ndef two = length []");
    assert_eq!(editor.ask_at("prepareRename", "a.lh", "ne ="), editor.range("a.lh", "one"));
    for (method, part, reason) in [("rename", "one", "two"), ("prepareRename", "length", "library")] {
        let mut params = editor.at("a.lh", part);
        params["newName"] = "two".into();
        let id = editor.send(&format!("textDocument/{method}"), params);
        assert_contains(editor.response(id)["error"]["message"].take(), reason);
    }
}

#[test]
fn signature_help_marks_the_parameter_by_offsets_or_by_text() {
    for (mut editor, second) in [(Editor::full(), json!([15, 24])), (Editor::bare(), json!("(y : Nat)"))] {
        editor.open("a.lh", "-- Adds.\ndef add (𝑥 : Nat) (y : Nat) = 𝑥 + y\n#run add 1 23");
        let help = editor.ask_at("signatureHelp", "a.lh", "23");
        let signature = &help["signatures"][0];
        assert_eq!((&help["activeParameter"], &signature["parameters"][1]["label"]), (&json!(1), &second));
        assert_contains(signature["documentation"]["value"].clone(), "Adds.");
    }
}

#[test]
fn completion_replaces_the_word_and_has_the_type_and_documentation() {
    let mut editor = Editor::full();
    let item = complete(&mut editor, &format!("{COUNT}#run ⟨naivec"), "naivecount");
    assert_eq!(item["textEdit"]["range"]["start"]["character"], 6);
    assert_eq!(item["textEdit"]["range"]["end"]["character"], 12);
    assert_eq!(item["textEdit"]["newText"], "naivecount");
    assert_contains(item["detail"].clone(), "Nat -> Predicate -> Nat");
    assert_eq!(item["documentation"]["kind"], "markdown");
}

#[test]
fn completion_inside_a_word_lets_the_client_replace_all_of_it() {
    let completion = json!({"completionItem": {"insertReplaceSupport": true}});
    let mut editor = Editor::with(json!({"textDocument": {"completion": completion}}));
    editor.open("a.lh", "#run revxx []");
    let params =
        json!({"textDocument": {"uri": editor.uri("a.lh")}, "position": {"line": 0, "character": 8}});
    let edit = &editor.request("textDocument/completion", params)["items"][0]["textEdit"];
    assert_eq!(edit["newText"], "reverse");
    assert_eq!(
        [&edit["insert"], &edit["replace"]],
        [&editor.range("a.lh", "rev"), &editor.range("a.lh", "revxx")]
    );
}

#[test]
fn a_skeleton_has_tab_stops_only_for_a_client_with_snippets() {
    for (mut editor, has_stops) in [(Editor::full(), true), (Editor::bare(), false)] {
        let item = complete(&mut editor, "def f (xs : List Nat) = cas", "case xs");
        assert_eq!(item["textEdit"]["newText"].as_str().unwrap().contains('$'), has_stops);
        assert_eq!(item["insertTextFormat"] == 2, has_stops);
    }
}

#[test]
fn completion_after_import_lists_the_folder() {
    let mut editor = Editor::bare();
    editor.save("deep/shapes.lh", SHAPES);
    assert_eq!(complete(&mut editor, "import \"deep/sh", "shapes.lh")["kind"], 17);
}

#[test]
fn an_indirect_import_is_named_from_the_files_own_folder() {
    let mut editor = Editor::full();
    editor.save("lib/base.lh", "def one = 1");
    editor.save("lib/mid.lh", "import \"base.lh\"");
    editor.save("app/a.lh", "");
    editor.open("app/a.lh", "import \"../lib/mid.lh\"\n#run one");
    assert_contains(editor.diagnostics("app/a.lh")[0]["message"].clone(), "add `import \"../lib/base.lh\"`");
}

#[test]
fn formatting_edits_the_file_or_the_items_in_a_range() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "def 𝑥  = 1\r\n\r\ndef y =\t2\r\n");
    let mut params = editor.about("a.lh");
    params["options"] = json!({"tabSize": 8, "insertSpaces": false});
    let all = editor.request("textDocument/formatting", params.clone());
    assert_eq!(list(&all).len(), 2);
    assert_eq!(all[0]["range"]["end"], editor.range("a.lh", "  ")["end"]);
    assert_eq!(all[1], json!({"range": editor.range("a.lh", "\t"), "newText": " "}));
    params["range"] = editor.range("a.lh", "y =\t2");
    assert_eq!(editor.request("textDocument/rangeFormatting", params), json!([all[1]]));
}

#[test]
fn a_fix_names_its_diagnostic_and_kinds_filter() {
    let mut editor = Editor::full();
    editor.open("a.lh", "def f xs = lenght xs");
    let diagnostics = editor.diagnostics("a.lh");
    let fixes = actions(&mut editor, "lenght", json!({"only": ["quickfix"]}));
    assert!(strings(&fixes, "/kind").iter().all(|&kind| kind == "quickfix"));
    assert_eq!((&fixes[0]["diagnostics"], &fixes[0]["isPreferred"]), (&json!(diagnostics), &json!(true)));
    let edits = json!([{"range": editor.range("a.lh", "lenght"), "newText": "length"}]);
    assert_eq!(fixes[0]["edit"]["documentChanges"][0]["edits"], edits);
    editor.replace("a.lh", "lenght", "length");
    let rewrites = actions(&mut editor, "f xs", json!({"only": ["refactor"]}));
    assert_eq!(rewrites[0]["kind"], "refactor.rewrite");
    assert_eq!(actions(&mut editor, "f xs", json!({"only": ["ref", "source"]})), json!([]));
}

#[test]
fn the_other_notation_is_offered_on_demand() {
    let mut editor = Editor::full();
    editor.open("a.lh", "type T = Nat -> Nat");
    assert_eq!(actions(&mut editor, "Nat", json!({"triggerKind": 2})), json!([]));
    let offered = actions(&mut editor, "Nat", json!({"triggerKind": 1}));
    let edits = json!([{"range": editor.range("a.lh", "->"), "newText": "→"}]);
    assert_eq!(offered[0]["edit"]["documentChanges"][0]["edits"], edits);
}

#[test]
fn an_action_runs_and_stops_from_the_keyboard() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run 1 +\n  ⊥");
    let start = actions(&mut editor, "⊥", json!({}))[0].take();
    assert_eq!(start["title"], "▶ Run and count steps");
    let run = editor.click(&start["command"]);
    let stop = actions(&mut editor, "⊥", json!({}))[0].take();
    assert_contains(stop["title"].clone(), "■ Stop");
    editor.click(&stop["command"]);
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
}

#[test]
fn the_core_is_offered_on_demand_and_shown() {
    let mut editor = Editor::full();
    editor.open("a.lh", "def twice f x = f (f x)\n\n#run 6 * 7");
    let is_core = |action: &&Value| action["command"]["command"] == "lh.showCore";
    assert_eq!(list(&actions(&mut editor, "twice", json!({"triggerKind": 2}))).iter().find(is_core), None);
    let offered = actions(&mut editor, "twice", json!({"triggerKind": 1}));
    editor.click(&list(&offered).iter().find(is_core).unwrap()["command"]);
    let shown = editor.next("lh/show");
    assert_eq!((&shown["title"], &shown["language"]), (&json!("Core of twice"), &json!("lh")));
    assert_contains(shown["text"].clone(), "<- f x");
    assert!(!shown["text"].as_str().unwrap().contains("#run"));
    editor.execute("lh.showCore", json!({"uri": editor.uri("a.lh"), "line": 1}));
    assert_contains(editor.next("lh/show")["text"].take(), "#run");
}

#[test]
fn a_client_with_no_capabilities_runs_by_a_command_and_sees_the_result() {
    let mut editor = Editor::bare();
    editor.open("a.lh", COUNT);
    let offered = actions(&mut editor, "#run effcount", json!({}));
    assert_eq!(strings(&offered, "/command"), ["lh.run", "lh.measure", "lh.showCore"]);
    editor.click(&offered[0]);
    assert_eq!(
        editor.next("window/showMessage")["message"],
        "#run effcount (odd 10): 512 · 36,845 steps · λh"
    );
    assert!(strings(&hints(&mut editor), "/label").contains(&"⇒ 512 · 36,845 steps · λh"));
    editor.click(&offered[2]);
    let message = editor.next("window/showMessage")["message"].take();
    let (_, path) = message.as_str().unwrap().split_once("the rest is in ").unwrap();
    assert_contains(std::fs::read_to_string(path).unwrap(), "def effcount");
    let is_unasked_for = |message: &Value| message.get("id").and(message.get("method")).is_some();
    assert!(!editor.has_received("lh/resultsChanged") && !editor.inbox.iter().any(is_unasked_for));
}
