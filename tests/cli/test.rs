//! `lh test`

use serde_json::{Value, json};

use super::harness::{Folder, lh_on};

const GOOD: &str = "def double n = n + n\n#expect double 2 => 4\n#run 1 / 0\n#expect double 0 => 0\n";
const BAD: &str = "def double n = n * n\n#expect double 2 => 4\n#expect double 3 => 6\n";

/// `a.lh:2 ✓`
fn marks(results: &[Value]) -> Vec<String> {
    let mark = |result: &Value| {
        let sign = if result["passed"].as_bool().unwrap() { '✓' } else { '✗' };
        assert_eq!(result["failure"].is_string(), sign == '✗');
        format!("{}:{} {sign}", result["file"].as_str().unwrap().replace('\\', "/"), result["line"])
    };
    results.iter().map(mark).collect()
}

#[test]
fn it_prints_each_result_and_then_the_scores() {
    let folder = Folder::with([("a.lh", GOOD), ("b.lh", BAD)]);
    let output = folder.lh(&["test", "a.lh", "b.lh"]);
    let expected = "\
✓ a.lh:2  double 2 => 4 · 2 steps
✓ a.lh:4  double 0 => 0 · 2 steps
✓ b.lh:2  double 2 => 4 · 2 steps
✗ b.lh:3  double 3 => 6
    expected 6, but got 9

2 of 2  a.lh
1 of 2  b.lh

3 passed, 1 failed
";
    assert_eq!((output.code, &*output.stdout, &*output.stderr), (1, expected, ""));
    assert_eq!(folder.lh(&["test", "a.lh"]).code, 0);
}

#[test]
fn a_folder_is_searched_in_order_and_each_file_runs_once() {
    let folder = Folder::with([
        ("c/z.lh", "import \"a/x.lh\"\n#expect double 1 => 2"),
        ("c/a/x.lh", GOOD),
        ("c/B.LH", "\u{feff}-- Windows.\r\n#expect 1 => 1\r\n"),
        ("c/notes.txt", BAD),
        ("c/._z.lh", BAD),
        ("c/.git/old.lh", BAD),
    ]);
    let output = folder.lh(&["test", "--json", "c", "./c/z.lh"]);
    assert_eq!(marks(&output.json()), ["c/B.LH:2 ✓", "c/a/x.lh:2 ✓", "c/a/x.lh:4 ✓", "c/z.lh:2 ✓"]);
    assert_eq!(output.code, 0);
}

#[test]
fn results_keep_their_order_when_the_first_takes_longest() {
    let quick: String = (0..40).map(|n| format!("#expect {n} => {n}\n")).collect();
    let source = format!("#expect ⊥ => 0, steps <= 5_000_000\n{quick}");
    let lines: Vec<_> =
        lh_on(source, &["test", "--json"]).json().iter().map(|it| it["line"].clone()).collect();
    assert_eq!(lines, (1..=41).collect::<Vec<_>>());
}

#[test]
fn a_fault_fails_only_what_reaches_it() {
    let source =
        "def spin n = spin n\ndef deep n = 1 + deep n\ndef typo = 1 + true\ndef open = (1 +\ndef fine = 1
        #expect spin 0 => 0\n#expect deep 0 => 0\n#expect typo => 2\n#expect open => 2\n#expect fine =>
        #expect fine => x\n#expect fine 1\n#expect\n#expect fine => 1";
    let folder =
        Folder::with([("a.lh", source.as_bytes()), ("b.lh", b"\xff\xfe\x00"), ("c.lh", GOOD.as_bytes())]);
    let output = folder.lh(&["test", "--json", "--max-steps", "1e7", "--max-memory", "1MB", "."]);
    let results = output.json();
    let statuses: Vec<_> = results.iter().map(|result| result["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, [&["limit"; 2][..], &["error"; 6], &["value", "error", "value", "value"]].concat());
    let passed: Vec<_> = (0..results.len()).filter(|&index| results[index]["passed"] == true).collect();
    assert_eq!(passed, [8, 10, 11]);
    assert_eq!((&results[2]["location"]["line"], &results[9]["kind"]), (&json!(3), &json!("file")));
    assert!(output.stderr.contains("1 + true") && output.stderr.contains("cannot read"), "{}", output.stderr);
    assert_eq!(output.code, 2);
}

#[test]
fn an_error_that_nothing_reaches_is_shown_and_fails_nothing() {
    let output = lh_on("def typo = 1 + true\n#expect 1 => 1", &["test"]);
    assert!(output.stderr.contains("1 + true"));
    assert_eq!(output.code, 0);
}

#[test]
fn a_run_is_stopped_at_the_time_limit() {
    let source = "#expect ⊥ => 0\n#expect 1 => 1";
    let results = lh_on(source, &["test", "--json", "--max-steps", "1e18", "--max-seconds", "1"]).json();
    assert_eq!(marks(&results), ["<stdin>:1 ✗", "<stdin>:2 ✓"]);
    assert_eq!(
        [&results[0]["status"], &results[0]["failure"]],
        ["limit", "it reached the time limit of 1 s"]
    );
}

#[test]
fn having_no_expectation_is_a_failure() {
    let folder = Folder::with([("a.lh", "#run 1"), ("empty/notes.txt", "")]);
    for path in ["a.lh", "empty"] {
        let output = folder.lh(&["test", path]);
        assert_eq!((output.code, &*output.stdout), (1, ""));
        assert!(output.stderr.contains("there is no expectation"));
    }
    assert_eq!(folder.lh(&["test", "missing.lh"]).code, 2);
}

#[test]
fn a_module_that_is_left_out_cannot_be_reached_in_any_way() {
    let folder = Folder::with([
        ("direct.lh", "import std.count\n#expect effcount (odd 2) => 2\n#expect 1 => 1"),
        ("helper.lh", "import std.count\ndef mine p = effcount p"),
        ("indirect.lh", "import \"helper.lh\"\n#expect mine (fun _ -> true) => 1"),
        ("library.lh", "import std.integrate\n#expect effectful_integral 0 (fun x -> x) => _"),
        ("other.lh", "import std.list\n#expect sum [1] => 1"),
    ]);
    assert_eq!(folder.lh(&["test", "."]).code, 0);
    let results = folder.lh(&["test", "--json", "--without", "std.count", "."]).json();
    let expected =
        ["./direct.lh:2 ✗", "./direct.lh:3 ✓", "./indirect.lh:2 ✗", "./library.lh:2 ✗", "./other.lh:2 ✓"];
    assert_eq!(marks(&results), expected);
    assert!(results[2]["failure"].as_str().unwrap().contains("`std.count` may not be used"));
    assert_eq!(folder.lh(&["test", "--without", "std.count", "--without", "std.list", "other.lh"]).code, 1);
    assert_eq!(folder.lh(&["test", "--without", "std.cuont", "other.lh"]).code, 2);
}

#[test]
fn the_junit_report_keeps_names_and_messages_as_text() {
    let name = if cfg!(unix) { "<b a=\"1\">&amp;\u{1}]]>.lh" } else { "b&amp;.lh" };
    let folder = Folder::with([("a.lh", GOOD), (name, "#expect (not, 1 < 2 && true) => (_, false)")]);
    let output = folder.lh(&["test", "--junit", "out.xml", "a.lh", name, "missing.lh"]);
    assert!(output.stdout.ends_with("2 passed, 1 failed, 1 unreadable\n"), "{output:?}");
    let xml = String::from_utf8(folder.read("out.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let all = |tag: &'static str, attribute: &str| -> Vec<_> {
        let nodes = document.descendants().filter(|node| node.has_tag_name(tag));
        nodes.map(|node| node.attribute(attribute).unwrap()).collect()
    };
    assert_eq!(["tests", "failures", "errors"].map(|count| all("testsuites", count)[0]), ["4", "1", "1"]);
    assert_eq!(all("testsuite", "name"), ["a.lh", &name.replace('\u{1}', "\u{fffd}"), "missing.lh"]);
    assert_eq!(all("testsuite", "failures"), ["0", "1", "0"]);
    assert_eq!(all("testcase", "name")[2], "line 1: (not, 1 < 2 && true) => (_, false)");
    assert_eq!(all("failure", "message"), ["expected (_, false), but got (<fun>, true)"]);
    assert_eq!(all("error", "message"), ["cannot read `missing.lh`: there is no such file"]);
    assert!(roxmltree::Document::parse(&folder.lh(&["test", "--junit", "-", "a.lh"]).stdout).is_ok());
}

#[test]
fn a_report_that_cannot_be_written_is_refused_before_any_run() {
    let folder = Folder::with([("a.lh", GOOD), ("b.lh", BAD), ("c", GOOD)]);
    for target in ["b.lh", "c", "missing/out.xml", "."] {
        let output = folder.lh(&["test", "--junit", target, "a.lh", "c"]);
        assert_eq!((output.code, &*output.stdout), (2, ""), "{target}");
    }
    assert_eq!((folder.read("b.lh"), folder.read("c")), (BAD.into(), GOOD.into()));
}

#[cfg(unix)]
#[test]
fn links_in_a_submission_neither_loop_nor_hide_a_file() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with([("all/a/x.lh", "#expect 1 => 1")]);
    symlink("..", folder.path("all/a/up")).unwrap();
    symlink("a/x.lh", folder.path("all/copy.lh")).unwrap();
    symlink("nowhere", folder.path("all/dangling.lh")).unwrap();
    let results = folder.lh(&["test", "--json", "all"]).json();
    assert_eq!(marks(&results), ["all/a/x.lh:1 ✓", "all/copy.lh:1 ✓", "all/dangling.lh:null ✗"]);
}
