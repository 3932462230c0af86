//! `lh run`, `lh check` and the command line as a whole: flags, streams and exit codes.

use std::io::Write;

use serde_json::json;

use super::harness::{command, lh, lh_on};

const HANDLED: &str = "effect E : Unit -> Nat\n#run handle do E () with { E () r -> r 1 }";

#[test]
fn a_run_shows_its_value_type_steps_machine_and_calculus() {
    let output = lh_on(HANDLED, &["run", "--rules"]);
    let lines: Vec<&str> = output.stdout.lines().collect();
    assert_eq!(lines[..2], ["<stdin>:2  #run handle do E () with { E () r -> r 1 }", "1 : Nat"]);
    assert!(lines[2].starts_with("5 steps · handler machine · λh · "), "{output:?}");
    assert_eq!(lines[3..], ["  Handle     1", "  RetHandler 2", "  HandleOp   1", "  Resume     1"]);
    assert_eq!((output.code, &*output.stderr), (0, ""));
}

#[test]
fn a_line_or_an_expression_picks_what_runs() {
    let source = "def six = 2 * 3\n#run 1\n#run\n  2";
    let value = |arguments: &[&str]| {
        lh_on(source, &[&["run", "--json"], arguments].concat()).object()["value"].clone()
    };
    assert_eq!(
        [value(&["--line", "4"]), value(&["--line", "1"]), value(&["-e", "six + 1"])],
        ["2", "6", "7"]
    );
    let output = lh_on(source, &["run", "--line", "9"]);
    assert!(output.code == 2 && output.stderr.contains("directives on lines 2, 3"), "{output:?}");
}

#[test]
fn the_machine_can_be_chosen() {
    assert_eq!(lh_on("#run 1 + 1", &["run", "--json", "--machine", "handler"]).object()["steps"], 2);
    let refused = lh_on(HANDLED, &["run", "--json", "--machine", "base"]);
    let fields =
        ["status", "machine", "steps", "setup_steps", "rules"].map(|field| refused.object()[field].clone());
    assert_eq!((refused.code, json!(fields)), (1, json!(["error", "handler", 0, 0, {}])));
}

#[test]
fn the_base_machine_refuses_only_the_column_that_has_handlers() {
    let source = "#compare n = 3 { handle n with { val x -> x } | n + 1 }";
    let profiles = lh_on(source, &["profile", "--json", "--machine", "base"]).json();
    let ends: Vec<_> = profiles.iter().map(|profile| json!([profile["status"], profile["steps"]])).collect();
    assert_eq!(json!(ends), json!([["error", 0], ["value", 1]]));
}

#[test]
fn an_expression_may_be_a_directive() {
    let object = |arguments: &[&str]| {
        lh_on("import std.count", &[arguments, &["--json"]].concat()).json().pop().unwrap()
    };
    assert_eq!(object(&["run", "-e", "#run effcount (odd 2)"])["value"], "2");
    assert_eq!(object(&["run", "-e", "#tree odd 4"])["standard"], 4);
    let comparison = "#compare n = 1..4 { effcount (odd n) | naivecount n (odd n) }";
    assert_eq!(object(&["run", "-e", comparison])["rows"][3]["runs"][0]["steps"], 557);
    assert_eq!(object(&["trace", "-e", comparison, "--size", "2", "--column", "2"])["steps"], 328);
    for command in ["trace", "profile"] {
        assert_eq!(lh(&[command, "-e", "#tree fun q -> q 0"]).code, 2, "{command}");
    }
}

#[test]
fn an_expression_needs_no_file() {
    assert_eq!(lh(&["run", "--json", "-e", "length [1, 2]"]).object()["value"], "2");
    assert_eq!(lh(&["core", "--json", "-e", "1"]).object()["file"], "<expression>");
    assert_eq!([lh(&["run", "--line", "1"]).code, lh(&["run", "-", "--line", "1", "-e", "1"]).code], [2, 2]);
}

#[test]
fn a_verdict_stands_when_nobody_reads_the_output() {
    for arguments in [&["check", "-"][..], &["check", "--json", "-"], &["fmt", "--check", "-"]] {
        let mut child = command(arguments).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(b"#run 1+true").unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{arguments:?}");
    }
}

#[test]
fn nothing_runs_in_a_file_with_errors() {
    let output = lh_on("#run 1\ndef wrong = 1 + true", &["run"]);
    assert!(
        output.code == 1 && output.stdout.is_empty() && output.stderr.contains("<stdin>:2:17"),
        "{output:?}"
    );
}

#[test]
fn a_failed_run_points_at_its_source_and_the_rest_still_run() {
    let source = "effect E : Unit -> Nat\nexception X : Unit\ndef f n = 1 / n\n\
                  #run f 0\n#run 1 + do E ()\n#run 2 + raise X ()\n#run 3 + ?\n#run 4";
    let output = lh_on(source, &["run", "--json"]);
    let ends: Vec<_> = output
        .json()
        .iter()
        .map(|run| json!([run["status"], run["location"]["line"], run["location"]["column"]]))
        .collect();
    let expected = json!([
        ["error", 3, 11],
        ["unhandled", 5, 10],
        ["uncaught", 6, 10],
        ["error", 7, 10],
        ["value", null, null]
    ]);
    assert_eq!(json!(ends), expected);
    assert!(output.code == 1 && output.stderr.contains("division by zero"), "{output:?}");
}

#[test]
fn an_uncaught_exception_shows_its_payload() {
    let source = "exception Quiet : Unit\nexception Found : Bool * List Nat\ndef c = nth [7] 4\n\
                  #run raise Quiet ()\n#run handle raise Found (true, [1]) with { val x -> x }\n#run c\n\
                  #run raise Found (false, range 100 1000)";
    for engine in ["fast", "reference"] {
        let output = lh_on(source, &["run", "--json", "--engine", engine]);
        let messages: Vec<_> = output.json().iter().map(|run| run["message"].clone()).collect();
        let expected = [
            "uncaught exception `Quiet`",
            "uncaught exception `Found` with payload `(true, [1])`",
            "uncaught exception `OutOfRange` with payload `3` while evaluating the constant `c`",
            "uncaught exception `Found` with payload `(false, [100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 1…`",
        ];
        assert_eq!(messages, expected, "{engine}");
    }
}

#[test]
fn an_effect_in_a_constant_gets_the_advice_to_delay_it() {
    let source =
        "effect Get : Unit -> Nat\ndef prog = do Get () + 1\n#run handle prog with { Get () r -> r 1 }";
    let output = lh_on(source, &["run"]);
    assert!(output.stdout.contains("To delay it, write `def prog () = …`."), "{output:?}");
}

#[test]
fn without_a_file_the_expression_may_be_a_program() {
    let output = lh(&["run", "--json", "-e", "import std.count #run effcount (odd 3)"]);
    assert_eq!(output.object()["value"], "4");
    let output = lh(&["run", "-e", "1 #run 2"]);
    assert!(output.stderr.contains("Only one expression or directive can stand here."), "{output:?}");
}

#[test]
fn check_prints_fields_with_columns_in_characters() {
    let output = lh_on("def 𝑥 = 1 + true", &["check", "--json"]);
    let found = output.object();
    let fields = ["file", "line", "column", "end_line", "end_column", "severity"].map(|field| &found[field]);
    assert_eq!(json!(fields), json!(["<stdin>", 1, 13, 1, 17, "error"]));
    assert_eq!((output.code, lh_on("def f x = 1", &["check"]).code), (1, 0));
}

#[test]
fn a_wrong_call_exits_with_2() {
    for arguments in [
        &["run"][..],
        &["rum", "a.lh"],
        &["run", "-", "--max-steps", "many"],
        &["run", "-", "--max-memory", "1X"],
    ] {
        let output = lh(arguments);
        assert!(output.code == 2 && output.stderr.starts_with("error"), "{output:?}");
    }
}

#[test]
fn output_that_is_not_a_terminal_has_no_colour() {
    let (check, run) = (lh_on("#run 1 + true", &["check"]), lh_on("#run 1 / 0", &["run"]));
    assert!(!format!("{}{}{}", check.stdout, run.stdout, run.stderr).contains('\x1b'));
}

#[test]
fn it_has_a_version_help_and_completions() {
    assert_eq!(lh(&["--version"]).stdout, format!("lh {}\n", env!("CARGO_PKG_VERSION")));
    let help = lh(&["--help"]).stdout;
    for command in ["check", "run", "trace", "profile", "core", "fmt", "lsp", "dap", "completions"] {
        assert!(help.contains(&format!("\n  {command} ")), "{command}: {help}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(lh(&["completions", shell]).stdout.contains("max-steps"), "{shell}");
    }
}

#[test]
fn the_man_page_has_every_command_with_its_flags() {
    let page = lh(&["man"]).stdout;
    assert_eq!(page.matches(".TH ").count(), 1);
    for part in ["lh run", "lh test", "lh repl", r"\-\-max\-steps", r"\-\-junit"] {
        assert!(page.contains(part), "{part}: {page}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_steps_so_far_and_runs_no_more() {
    use std::io::{BufRead, BufReader};

    use rustix::process::{Pid, Signal, kill_process};

    for engine in ["fast", "reference"] {
        let mut child = command(&["run", "--json", "--engine", engine, "-"]).spawn().unwrap();
        child.stdin.take().unwrap().write_all("#run 1\n#run ⊥\n#run 3".as_bytes()).unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        // The handler is in place before the first result.
        lines.next().unwrap();
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let rest: Vec<serde_json::Value> = lines.map(|line| line.parse().unwrap()).collect();
        assert_eq!(child.wait().unwrap().code(), Some(1));
        // The signal may come before the second run begins.
        assert!(rest.len() <= 1, "{rest:?}");
        for run in rest {
            assert_eq!(run["status"], "cancelled");
            assert_eq!(run["steps"].as_u64(), Some(run["rules"]["Rec"].as_u64().unwrap_or(0)));
        }
    }
}
