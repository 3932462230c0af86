//! `lh fmt`: what it does to files. The layout itself is tested with the formatter.

use std::fs;

use super::harness::{Folder, lh_on, utf16};

const UNTIDY: &str = "def  f x=x+1 -- é\n#run f   2\n";
const TIDY: &str = "def f x = x + 1 -- é\n#run f 2\n";

#[test]
fn it_formats_in_place_and_leaves_nothing_behind() {
    let folder = Folder::with([("a.lh", UNTIDY), ("b.lh", TIDY)]);
    assert_eq!(folder.lh(&["fmt", "a.lh", "b.lh"]).code, 0);
    assert_eq!((folder.read("a.lh"), folder.read("b.lh")), (TIDY.into(), TIDY.into()));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn check_only_tells() {
    let folder = Folder::with([("a.lh", UNTIDY), ("b.lh", TIDY)]);
    let output = folder.lh(&["fmt", "--check", "a.lh", "b.lh"]);
    assert_eq!((output.code, &*output.stdout, folder.read("a.lh")), (1, "a.lh\n", UNTIDY.into()));
    assert_eq!(folder.lh(&["fmt", "--check", "b.lh"]).code, 0);
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(lh_on(UNTIDY, &["fmt"]).stdout, TIDY);
    assert_eq!(lh_on(TIDY, &["fmt"]).stdout, TIDY);
}

#[test]
fn it_keeps_the_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|latin1| latin1 as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with([("a.lh", encode(UNTIDY))]);
        assert_eq!(folder.lh(&["fmt", "a.lh"]).code, 0);
        assert_eq!(folder.read("a.lh"), encode(TIDY));
    }
}

#[test]
fn an_item_that_does_not_parse_stays_and_is_named() {
    let folder = Folder::with([("a.lh", "def  f x=x\ndef  g x=(x+\n")]);
    let output = folder.lh(&["fmt", "a.lh"]);
    assert_eq!(folder.read("a.lh"), b"def f x = x\ndef  g x=(x+\n");
    assert!(output.code == 1 && output.stderr.contains("a.lh:2: this item does not parse"), "{output:?}");
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = Folder::with([("a.lh", UNTIDY)]);
    let output = folder.lh(&["fmt", "missing.lh", "a.lh"]);
    assert_eq!((output.code, folder.read("a.lh")), (2, TIDY.into()));
}

#[test]
fn a_read_only_file_is_left_alone() {
    let folder = Folder::with([("a.lh", UNTIDY)]);
    let mut permissions = fs::metadata(folder.path("a.lh")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.lh"), permissions).unwrap();
    let output = folder.lh(&["fmt", "a.lh"]);
    assert!(output.code == 2 && output.stderr.contains("read-only"), "{output:?}");
    assert_eq!(folder.read("a.lh"), UNTIDY.as_bytes());
}

#[cfg(unix)]
#[test]
fn it_keeps_permissions_and_links_and_never_writes_into_the_old_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with([("real.lh", UNTIDY)]);
    fs::set_permissions(folder.path("real.lh"), fs::Permissions::from_mode(0o754)).unwrap();
    symlink("real.lh", folder.path("link.lh")).unwrap();
    let old = fs::File::open(folder.path("real.lh")).unwrap();
    assert_eq!(folder.lh(&["fmt", "link.lh"]).code, 0);
    assert!(folder.path("link.lh").is_symlink());
    assert_eq!(folder.read("real.lh"), TIDY.as_bytes());
    assert_eq!(fs::metadata(folder.path("real.lh")).unwrap().permissions().mode() & 0o777, 0o754);
    assert_eq!(std::io::read_to_string(old).unwrap(), UNTIDY);
}

#[test]
fn it_leaves_a_file_of_another_kind_alone() {
    let notes = "Write this:\n\n    def  f x=x\n";
    let folder = Folder::with([("notes.md", notes), ("program.txt", UNTIDY)]);
    let output = folder.lh(&["fmt", "notes.md", "program.txt"]);
    assert!(output.code == 2 && output.stderr.contains("`notes.md`: it is not a `.lh` file"), "{output:?}");
    assert_eq!([folder.read("notes.md"), folder.read("program.txt")], [notes.as_bytes(), TIDY.as_bytes()]);
}
