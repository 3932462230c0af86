//! Diagnostics follow the buffers, their imports and the disk.

use std::fs;

use serde_json::{Value, json};

use super::editor::{Editor, assert_contains, list};

const MISMATCH: &[&str] = &["type-mismatch"];
const USER: &str = "import \"lib.lh\"\ndef double : Nat = n + n\n";

fn tell_of_disk(editor: &mut Editor, name: &str, change: u32) {
    let changes = json!({"changes": [{"uri": editor.uri(name), "type": change}]});
    editor.notify("workspace/didChangeWatchedFiles", changes);
}

#[test]
fn an_error_comes_with_an_edit_and_goes_with_its_undoing() {
    for name in ["never saved.lh", "untitled:Untitled-1", "untitled://lh/1"] {
        let mut editor = Editor::full();
        editor.open(name, "def größe : Nat = 1");
        assert_eq!(editor.diagnostics(name), [] as [Value; 0]);
        editor.replace(name, "1", "true");
        let [error] = &editor.diagnostics(name)[..] else { panic!("not one diagnostic") };
        assert_eq!(error["range"], editor.range(name, "true"));
        assert_eq!((&error["severity"], &error["code"]), (&json!(1), &json!("type-mismatch")));
        assert_contains(error["message"].clone(), "Bool");
        editor.replace(name, "true", "1");
        assert_eq!(editor.diagnostics(name), [] as [Value; 0]);
    }
}

#[test]
fn related_places_and_tags_go_to_clients_that_take_them() {
    let text = "def f x = 1\ndef f y = y";
    let mut editor = Editor::full();
    editor.open("a.lh", text);
    let [unused, twice] = &editor.diagnostics("a.lh")[..] else { panic!("not two diagnostics") };
    assert_eq!((&unused["severity"], &unused["tags"]), (&json!(4), &json!([1])));
    let first = json!({"start": {"line": 0, "character": 4}, "end": {"line": 0, "character": 5}});
    assert_eq!(
        twice["relatedInformation"][0]["location"],
        json!({"uri": editor.uri("a.lh"), "range": first})
    );

    let mut editor = Editor::bare();
    editor.open("a.lh", text);
    let found = editor.diagnostics("a.lh");
    assert_eq!((found[0].get("tags"), found[1].get("relatedInformation")), (None, None));
}

#[test]
fn closing_clears() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "def n : Nat = true");
    editor.expect_codes("a.lh", MISMATCH);
    editor.close("a.lh");
    assert_eq!(
        editor.next("textDocument/publishDiagnostics"),
        json!({"uri": editor.uri("a.lh"), "diagnostics": []})
    );
}

#[test]
fn deleting_clears_a_buffer_that_stays_open_until_the_file_is_back() {
    let mut editor = Editor::full();
    let watchers = editor.next("client/registerCapability")["registrations"][0]["registerOptions"].take();
    assert_eq!(watchers, json!({"watchers": [{"globPattern": "**/*.lh"}]}));
    editor.save("a.lh", "");
    editor.open("a.lh", "def n : Nat = true");
    editor.expect_codes("a.lh", MISMATCH);
    fs::remove_file(editor.path("a.lh")).unwrap();
    tell_of_disk(&mut editor, "a.lh", 3);
    editor.expect_codes("a.lh", &[]);
    editor.save("a.lh", "");
    tell_of_disk(&mut editor, "a.lh", 1);
    editor.expect_codes("a.lh", MISMATCH);
}

#[test]
fn deleting_a_folder_clears_its_buffers_and_breaks_their_importers() {
    let mut editor = Editor::full();
    editor.save("old/lib.lh", "");
    editor.open("old/lib.lh", "def f x = 1");
    editor.open("a.lh", "import \"old/lib.lh\"");
    editor.expect_codes("old/lib.lh", &["unused"]);
    editor.expect_codes("a.lh", &[]);
    fs::remove_dir_all(editor.path("old")).unwrap();
    let deleted = json!({"files": [{"uri": editor.uri("old")}]});
    editor.notify("workspace/didDeleteFiles", deleted);
    editor.expect_codes("old/lib.lh", &[]);
    editor.expect_codes("a.lh", &["import"]);
}

#[test]
fn an_importer_follows_a_buffer_and_after_its_closing_the_disk() {
    let mut editor = Editor::full();
    editor.save("lib.lh", "def n = 1");
    editor.save("middle.lh", "import \"lib.lh\"\ndef m = n");
    editor.open("a.lh", "import \"middle.lh\"\ndef double : Nat = m + 1");
    editor.expect_codes("a.lh", &[]);
    editor.open("lib.lh", "def n = 1");
    editor.replace("lib.lh", "1", "true");
    editor.expect_codes("a.lh", MISMATCH);
    editor.next("workspace/inlayHint/refresh");
    editor.next("workspace/semanticTokens/refresh");
    editor.close("lib.lh");
    editor.expect_codes("a.lh", &[]);
}

#[test]
fn an_importer_follows_the_disk_though_the_client_watches_nothing() {
    let mut editor = Editor::bare();
    editor.open("a.lh", USER);
    editor.expect_codes("a.lh", &["import"]);
    editor.save("lib.lh", "def n = true");
    editor.expect_codes("a.lh", MISMATCH);
    editor.save("lib.lh", "def n = 1");
    editor.expect_codes("a.lh", &[]);
    fs::remove_file(editor.path("lib.lh")).unwrap();
    editor.expect_codes("a.lh", &["import"]);
}

#[test]
fn a_watcher_reveals_a_change_that_keeps_the_size_and_the_time() {
    let mut editor = Editor::full();
    editor.save("lib.lh", "def n = 1000");
    editor.open("a.lh", USER);
    editor.expect_codes("a.lh", &[]);
    let time = fs::metadata(editor.path("lib.lh")).unwrap().modified().unwrap();
    editor.save("lib.lh", "def n = true");
    fs::File::options().write(true).open(editor.path("lib.lh")).unwrap().set_modified(time).unwrap();
    tell_of_disk(&mut editor, "lib.lh", 2);
    editor.expect_codes("a.lh", MISMATCH);
}

#[test]
fn an_untitled_buffer_imports_from_the_workspace_or_says_why_not() {
    let mut editor = Editor::bare();
    editor.save("lib.lh", "def n = 1");
    editor.open("untitled:1", USER);
    assert_eq!(editor.diagnostics("untitled:1"), [] as [Value; 0]);
    let removed = json!({"event": {"added": [], "removed": [{"uri": editor.uri(""), "name": ""}]}});
    editor.notify("workspace/didChangeWorkspaceFolders", removed);
    assert_contains(editor.diagnostics("untitled:1")[0]["message"].take(), "Save it first");
}

#[test]
fn uris_are_answered_as_the_client_spells_them() {
    let mut editor = Editor::full();
    for (index, (spelt, on_disk)) in
        [("a b [1].lh", "a b [1].lh"), ("c%3a%5Bd%5D.lh", "c:[d].lh"), ("größe/./λ.lh", "größe/λ.lh")]
            .into_iter()
            .enumerate()
    {
        let (uri, user) = (editor.uri("") + "/" + spelt, format!("user{index}.lh"));
        editor.open(&uri, "def n : Nat = true");
        editor.expect_codes(&uri, MISMATCH);
        editor.open(&user, &format!("import \"{on_disk}\""));
        assert_eq!(editor.diagnostics(&user)[0]["relatedInformation"][0]["location"]["uri"], uri);
    }
}

#[test]
#[cfg(unix)]
fn a_file_behind_a_link_is_one_file_and_keeps_the_links_name() {
    let mut editor = Editor::uninitialized();
    editor.save("real/lib.lh", "def n : Nat = true");
    std::os::unix::fs::symlink(editor.path("real"), editor.path("link")).unwrap();
    editor.initialize(
        json!({"capabilities": super::editor::every_capability(), "rootUri": editor.uri("link")}),
    );
    editor.open("link/a.lh", USER);
    let cause = editor.diagnostics("link/a.lh")[0]["relatedInformation"][0].take();
    assert_eq!(cause["location"]["uri"], editor.uri("link/lib.lh"));
    editor.open("real/lib.lh", "def n = 1");
    editor.expect_codes("link/a.lh", &[]);
}

#[test]
fn a_flood_of_diagnostics_is_cut_short_but_keeps_its_errors() {
    let mut editor = Editor::bare();
    let hints: String = (0..1500).map(|index| format!("def f{index} x = 1\n")).collect();
    editor.open("a.lh", &(hints + "def n : Nat = true"));
    let found = editor.diagnostics("a.lh");
    assert_eq!((found.len(), &found[0]["code"]), (1001, &json!("type-mismatch")));
    assert_contains(found[1000]["message"].clone(), "501 more");
}

#[test]
fn a_burst_of_edits_and_questions_gets_every_answer_but_few_diagnostics() {
    const EDITS: usize = 200;
    let mut editor = Editor::full();
    let filler: String = (0..3000).map(|index| format!("def f{index} x = [x + {index}]\n")).collect();
    editor.open("a.lh", &format!("#run 0 + 0\n{filler}"));
    let mut questions = Vec::new();
    for count in 1..=EDITS {
        editor.replace("a.lh", &format!("#run {}", count - 1), &format!("#run {count}"));
        let params = editor.about("a.lh");
        questions.push(editor.send("textDocument/codeLens", params));
    }
    // A change that is still in the queue is no reason to refuse a question.
    for question in questions {
        assert!(!list(&editor.response(question)["result"]).is_empty());
    }
    assert_eq!(editor.diagnostics("a.lh"), [] as [Value; 0]);
    let stale = editor.inbox.iter().filter(|message| message["method"] == "textDocument/publishDiagnostics");
    assert!(stale.count() < EDITS / 2);
    assert_eq!(editor.run("a.lh", "#run")["value"], EDITS.to_string());
}
