//! Files as people save them, and imports as people spell them.

use serde_json::{Value, json};

use super::harness::{Folder, Output, lh_on, utf16};

const CLEAN: &str = "-- Déjà vu.\ndef café n =\n  n + 1\n\n#run café 41\n";

fn result(output: &Output) -> Value {
    let run = output.object();
    json!([output.code, run["line"], run["value"], run["steps"]])
}

fn assert_refused(output: &Output, code: i32, cause: &str) {
    assert!(
        output.code == code && output.stderr.contains(cause) && output.stdout.is_empty(),
        "{cause}: {output:?}"
    );
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let legacy_comment =
        [b"-- D\xe9j\xe0 vu.", CLEAN.strip_prefix("-- Déjà vu.").unwrap().as_bytes()].concat();
    let variants = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1).into(),
        CLEAN.trim_end().into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace("def café", "def cafe\u{301}").into(),
        legacy_comment,
    ];
    for bytes in variants {
        assert_eq!(result(&lh_on(&bytes, &["run", "--json"])), json!([0, 5, "42", 2]), "{bytes:?}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let unmarked = utf16(CLEAN, u16::to_le_bytes).split_off(2);
    assert_refused(&lh_on(unmarked, &["run"]), 2, "UTF-16 without a byte-order mark");
    assert_refused(&lh_on(b"\xff\xfe\0\0#\0\0\0", &["run"]), 2, "UTF-32");
    assert_refused(&lh_on(b"\xff\xfe#\0r", &["run"]), 2, "half of a character");
    assert_refused(&lh_on(b"def caf\xe9 = 1", &["run"]), 1, "UTF-8");
    assert_refused(&lh_on("import “a.lh”", &["run"]), 1, "curly");
    assert_refused(&lh_on("#run 1 +\u{200b}2", &["run"]), 1, "invisible");
    assert_refused(&lh_on("", &["run"]), 0, "is empty");
    assert_refused(&lh_on(vec![b' '; 40 << 20], &["run"]), 2, "the limit is 16 MiB");
    let folder = Folder::with([("sub/a.lh", "import \"gone.lh\"")]);
    assert_refused(&folder.lh(&["run", "sub"]), 2, "it is a folder");
    assert_refused(&folder.lh(&["run", "b.lh"]), 2, "there is no such file");
    assert_refused(&folder.lh(&["run", "sub/a.lh"]), 1, "cannot import `gone.lh`: there is no such file");
}

#[test]
fn paths_may_have_spaces_other_scripts_and_either_kind_of_accent() {
    let main = "import \"../библиотека/re\u{301}ponse 答え.lh\"\n#run answer";
    let folder =
        Folder::with([("my work [1]/main.lh", main), ("библиотека/réponse 答え.lh", "def answer = 42")]);
    assert_eq!(result(&folder.lh(&["run", "--json", "my work [1]/main.lh"])), json!([0, 2, "42", 0]));
}

/// If the file were loaded twice, its `Ask` would be two operations and this one unhandled.
fn assert_loaded_once(second_spelling: &str, prepare: impl Fn(&Folder)) {
    let asker = format!("import \"{second_spelling}\"\ndef ask () = do Ask ()");
    let main = "import \"ask.lh\"\nimport \"sub/asker.lh\"\n#run handle ask () with { Ask () r -> r 7 }";
    let folder =
        Folder::with([("ask.lh", "effect Ask : Unit -> Nat"), ("sub/asker.lh", &asker), ("main.lh", main)]);
    prepare(&folder);
    assert_eq!(folder.lh(&["run", "--json", "main.lh"]).object()["value"], "7");
}

#[test]
fn a_file_reached_by_two_spellings_is_loaded_once() {
    assert_loaded_once("../sub/.././ask.lh", |_| {});
}

#[cfg(unix)]
#[test]
fn a_file_reached_through_a_link_is_loaded_once() {
    use std::os::unix::fs::symlink;

    assert_loaded_once("link.lh", |folder| symlink("../ask.lh", folder.path("sub/link.lh")).unwrap());
    assert_loaded_once("up/ask.lh", |folder| symlink("..", folder.path("sub/up")).unwrap());
}

#[test]
fn an_import_cycle_is_an_error() {
    let folder = Folder::with([("a.lh", "import \"b.lh\"\n#run 1"), ("b.lh", "import \"a.lh\"")]);
    assert_refused(&folder.lh(&["run", "a.lh"]), 1, "cycle");
}

#[test]
fn an_import_brings_no_directives() {
    let folder = Folder::with([("a.lh", "import \"b.lh\"\n#run one"), ("b.lh", "def one = 1\n#run 2")]);
    assert_eq!(folder.lh(&["run", "--json", "a.lh"]).object()["value"], "1");
}

#[test]
fn a_path_that_is_nearly_right_gets_the_right_one() {
    let folder =
        Folder::with([("lib.lh", "def one = 1"), ("main.lh", "import \"lib\" import \"std.count\"")]);
    let (run, check) = (folder.lh(&["run", "lib"]).stderr, folder.lh(&["check", "main.lh"]).stdout);
    assert!(
        [&run, &check].iter().all(|text| text.contains("no such file, but there is `lib.lh`")),
        "{run}{check}"
    );
    assert!(check.contains("takes no quotes: `import std.count`"), "{check}");
}

#[cfg(target_os = "linux")]
#[test]
fn an_import_in_a_folder_whose_name_is_not_unicode_names_that_cause() {
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::with([("a/lib.lh", "def one = 1"), ("a/main.lh", "import \"lib.lh\"")]);
    let renamed = folder.path("").join(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    std::fs::rename(folder.path("a"), &renamed).unwrap();
    let output = super::harness::finish(super::harness::command(&["check"]).arg(renamed.join("main.lh")), "");
    assert!(output.stdout.contains("is not valid Unicode"), "{output:?}");
}
