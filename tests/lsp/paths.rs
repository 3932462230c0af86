//! Files behind links keep the paths by which the user knows them.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use super::editor::{Editor, assert_contains, strings};
use super::edits::moving;

#[test]
fn a_linked_file_keeps_its_path_and_is_loaded_once() {
    let mut editor = Editor::bare();
    editor.save("../vault/ab12", "data T = A\ndef half n = n / 0");
    symlink("../vault/ab12", editor.path("a.lh")).unwrap();
    editor.save("other.lh", "import \"../vault/ab12\"\ndef same (t : T) = t");
    editor.open("m.lh", "import \"a.lh\"\nimport \"other.lh\"\ndef it = same A\n#run half 4");
    assert_eq!(editor.diagnostics("m.lh"), [] as [Value; 0]);
    assert_eq!(editor.ask_at("definition", "m.lh", "half")["uri"], editor.uri("a.lh"));
    assert_contains(editor.hover("m.lh", "half"), "From `a.lh`");
    assert_contains(editor.run("m.lh", "#run")["location"]["file"].take(), "project/a.lh");
    let found = editor.request("workspace/symbol", json!({"query": "half"}));
    assert_eq!(strings(&found, "/location/uri"), [editor.uri("a.lh")]);
    assert_eq!(moving(&mut editor, "a.lh", "b.lh"), [("m.lh".into(), "\"b.lh\"".into())]);
}

#[test]
fn rename_and_references_reach_into_linked_folders() {
    let mut editor = Editor::bare();
    editor.save("../common/a.lh", "def size = 1");
    editor.save("../common/deep/b.lh", "import \"../a.lh\"\n#run size");
    symlink("../common", editor.path("shared")).unwrap();
    symlink(".", editor.path("circle")).unwrap();
    editor.open("m.lh", "import \"shared/a.lh\"\n#run size");
    let mut params = editor.at("m.lh", "size");
    (params["context"], params["newName"]) = (json!({"includeDeclaration": true}), json!("length2"));
    let expected = ["m.lh", "shared/a.lh", "shared/deep/b.lh"].map(|name| editor.uri(name));
    assert_eq!(strings(&editor.request("textDocument/references", params.clone()), "/uri"), expected);
    let edit = editor.request("textDocument/rename", params);
    let mut edited: Vec<_> = edit["changes"].as_object().unwrap().keys().cloned().collect();
    edited.sort();
    assert_eq!(edited, expected);
    let mended = moving(&mut editor, "shared/a.lh", "shared/c.lh");
    assert_eq!(mended[0], ("m.lh".into(), "\"shared/c.lh\"".into()));
    assert_eq!(mended[1..], [("shared/deep/b.lh".into(), "\"../c.lh\"".into())]);
}

#[test]
fn a_run_reads_an_import_that_was_replaced_with_the_same_size_and_time() {
    let mut editor = Editor::bare();
    editor.save("lib.lh", "def it = 1");
    editor.open("a.lh", "import \"lib.lh\"\n#run it");
    assert_eq!(editor.run("a.lh", "#run")["value"], "1");
    let time = fs::metadata(editor.path("lib.lh")).unwrap().modified().unwrap();
    editor.save("lib.lh", "def it = 2");
    fs::File::options().write(true).open(editor.path("lib.lh")).unwrap().set_modified(time).unwrap();
    assert_eq!(editor.run("a.lh", "#run")["value"], "2");
}

#[test]
fn the_library_opens_though_the_cache_folder_cannot_be_written() {
    let mut editor = Editor::bare();
    editor.save("../cache", "a file in place of the folder");
    editor.open("a.lh", "#run reverse [1]");
    let uri: tower_lsp::lsp_types::Url =
        editor.ask_at("definition", "a.lh", "reverse")["uri"].as_str().unwrap().parse().unwrap();
    let path = uri.to_file_path().unwrap();
    assert_contains(fs::read_to_string(&path).unwrap(), "def reverse");
    fs::remove_dir_all(path.parent().unwrap().parent().unwrap()).unwrap();
}
