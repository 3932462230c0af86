//! Limits and a full disk, in the phases around a run: comparing, printing and saving.

#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use super::harness::{Folder, command, finish, lh_on};

const TREES: &str = "data T = L | N T T\ndef t n = if n = 0 then L else let s = t (n - 1) in N s s\n";

/// Starts a call on `main.lh`.
fn start(folder: &Folder, arguments: &[&str]) -> Child {
    command(arguments).arg(folder.path("main.lh")).spawn().unwrap()
}

/// The most kilobytes that a call has held by the time of an endless directive after `program`.
fn peak_kilobytes(program: &str, arguments: &[&str]) -> u64 {
    let folder = Folder::with([("main.lh", format!("{program}\n#run 123456789\n#run ⊥"))]);
    let mut child = start(&folder, &[&["run", "--max-memory", "8M"], arguments].concat());
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line.contains("123456789")).unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim().trim_end_matches(" kB").parse().unwrap()
}

/// The 120 values have 20 MB of text together.
#[test]
fn a_comparison_does_not_keep_the_text_of_every_cell() {
    for format in [&[][..], &["--json"]] {
        let [few, many] = [4, 120]
            .map(|sizes| peak_kilobytes(&format!("{TREES}#compare n = 1..{sizes} {{ t 15 }}"), format));
        assert!(many < few + (12 << 10), "{format:?}: {few} kB, then {many} kB");
    }
}

/// The text is cut at 16 MiB.
#[test]
fn a_long_value_is_printed_without_a_copy() {
    let program = TREES.replace('L', &"L".repeat(2_000));
    for format in [&[][..], &["--rules"], &["--json"]] {
        let [short, long] = [1, 30].map(|depth| peak_kilobytes(&format!("{program}#run t {depth}"), format));
        assert!(long < short + (24 << 10), "{format:?}: {short} kB, then {long} kB");
    }
}

#[test]
fn values_that_were_too_long_to_keep_are_still_compared_and_exported_whole() {
    let program = format!("{TREES}#compare n = 1..40 {{ (t 11, 0) | (t 11, n / 40) }}");
    let whole = lh_on(format!("{TREES}#run (t 11, 0)"), &["run", "--json"]).object()["value"].take();
    let rows = lh_on(&program, &["run", "--json", "--max-memory", "1M"]).object()["rows"].take();
    assert_eq!([&rows[0]["runs"][1]["value"], &rows[0]["runs"][1]["truncated"]], [&whole, &Value::Null]);
    assert_eq!([&rows[38]["agree"], &rows[39]["agree"]], [true, false]);
    let csv = lh_on(&program, &["run", "--csv", "--max-memory", "1M"]).stdout;
    assert_eq!(csv.matches(whole.as_str().unwrap()).count(), 79);
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    let calls = [
        "--help",
        "--version",
        "help run",
        "run --help",
        "completions bash",
        "run -e 1",
        "run --json -e 1",
        "trace -e 1",
        "profile -e 1",
        "core -e 1",
        "fmt -",
        "check -",
    ];
    for call in calls {
        let mut command = command(&Vec::from_iter(call.split(' ')));
        let output = finish(command.stdout(Stdio::from(File::create("/dev/full").unwrap())), "def f x = 1");
        assert!(output.code == 2 && output.stderr.contains("cannot write the output"), "{call}: {output:?}");
    }
}

/// A limit on the size of files fails a write halfway, as a full disk does.
#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let program = format!("import std.count\n{}#tree   odd 5\n", "-- A long comment.\n".repeat(100));
    for (call, name) in [
        ("run main.lh --svg old", "old"),
        ("run main.lh --dot old", "old"),
        ("run main.lh --svg new", "old"),
        ("fmt main.lh", "main.lh"),
    ] {
        let folder = Folder::with([("main.lh", &*program), ("old", "the old picture")]);
        let (before, mut shell) = (folder.read(name), Command::new("sh"));
        shell.args([
            "-c",
            &format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {call}"),
            env!("CARGO_BIN_EXE_lh"),
        ]);
        let output = shell.current_dir(folder.path("")).output().unwrap();
        assert_eq!((output.status.code(), folder.read(name)), (Some(2), before), "{call}: {output:?}");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2, "{call}");
    }
}

#[test]
fn each_of_many_directives_runs_and_names_its_line() {
    let program: String = (1..=20_000).map(|line| format!("#run {line}\n")).collect();
    let runs = lh_on(program, &["run", "--json"]).json();
    assert_eq!(runs.len(), 20_000);
    assert!(runs.iter().all(|run| run["value"].as_str() == Some(&run["line"].to_string())));
}
