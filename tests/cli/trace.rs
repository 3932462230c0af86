//! `lh trace`

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::cases::CASES;
use super::harness::{Output, command, finish, lh, lh_on, project};

const TOSS: &str = "effect Branch : Unit -> Bool
#run handle do Branch () with { Branch () r -> let t <- r true in r t }";

const ENDLESS: &str = "def grow n : Nat = 1 + grow (n + 1)\n#run grow 0";

fn trace(source: &str, flags: &str) -> Output {
    lh_on(source, &["trace"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>())
}

/// The lines between the heading and the result, without their padding.
fn steps(output: &Output) -> Vec<String> {
    let lines = output.stdout.lines().skip(1).take_while(|line| line.starts_with(' ') || line.contains('⟨'));
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn without_time(mut result: Value) -> Value {
    result.as_object_mut().unwrap().remove("seconds");
    result
}

/// Each result of a trace, with the counts of the rules in the lines before it.
fn tallies(arguments: &[&str]) -> Vec<(Value, BTreeMap<String, u64>)> {
    let mut child = command(arguments).stderr(Stdio::null()).spawn().unwrap();
    let (mut results, mut counts, mut steps) = (Vec::new(), BTreeMap::new(), 0);
    for line in BufReader::new(child.stdout.take().unwrap()).lines() {
        let object: Value = serde_json::from_str(&line.unwrap()).unwrap();
        if let Some(rule) = object["rule"].as_str() {
            steps += 1;
            assert_eq!(object["step"], steps);
            *counts.entry(rule.to_owned()).or_default() += 1;
        } else {
            results.push((without_time(object), std::mem::take(&mut counts)));
            steps = 0;
        }
    }
    child.wait().unwrap();
    results
}

fn runs_of(file: &str) -> Vec<Value> {
    lh(&["run", "--json", file])
        .json()
        .into_iter()
        .filter(|it| it["kind"] == "run")
        .map(without_time)
        .collect()
}

#[test]
fn the_rules_of_every_case_add_up_to_its_counts() {
    for file in CASES.map(|case| format!("tests/cases/{case}.lh")) {
        let (results, counts): (Vec<_>, Vec<_>) =
            tallies(&["trace", "--json", "--width=40", &file]).into_iter().unzip();
        assert_eq!(results, runs_of(&file));
        for (result, counts) in results.iter().zip(counts) {
            assert_eq!(json!(counts), result["rules"], "{file}:{}", result["line"]);
        }
    }
}

#[test]
fn every_case_takes_one_reduction_for_each_step_that_is_not_administrative() {
    for file in CASES.map(|case| format!("tests/cases/{case}.lh")) {
        let reduced = tallies(&["trace", "--reduce", "--rule=Op", "--from=1e18", "--json", &file]);
        let runs = runs_of(&file);
        assert_eq!(reduced.len(), runs.len());
        for ((mut result, _), run) in reduced.into_iter().zip(runs) {
            let count = |rule: &str| run["rules"][rule].as_u64().unwrap_or(0);
            let identity = u64::from(run["machine"] == "handler" && run["status"] == "value");
            let expected =
                run["steps"].as_u64().unwrap() - count("Let") - count("Handle") - count("Try") - identity;
            assert_eq!(result.as_object_mut().unwrap().remove("reductions"), Some(json!(expected)), "{run}");
            assert_eq!(result, run);
        }
    }
}

#[test]
fn a_line_has_the_rule_and_the_configuration_that_it_applies_to() {
    let output = trace(TOSS, "--width 200 --to 5");
    assert_eq!(
        steps(&output),
        [
            "1 Handle ⟨handle do Branch () with { val x -> return x | Branch _ r -> let t <- r true in r t } | ∅ | [id]⟩",
            "2 HandleOp ⟨do Branch () | ∅ | [handle Branch, id]⟩",
            "3 Let ⟨let t <- r true in r t | r ↦ <resumption> | [id]⟩",
            "4 Resume ⟨r true | r ↦ <resumption> | [let t <- □ in r t, id]⟩",
            "5 RetHandler ⟨return true | r ↦ <resumption> | [handle Branch, let t <- □ in r t, id]⟩",
            "⟨return x | x ↦ true | [let t <- □ in r t, id]⟩",
        ]
    );
    assert_eq!((output.stdout.lines().last(), output.code), (Some("stopped after 5 steps"), 0));
}

#[test]
fn a_reduction_substitutes_the_resumption() {
    let source =
        "effect Ask : Unit -> Nat\n#run handle (let n <- do Ask () in n + 1) with { Ask () r -> r 2 }";
    let clauses = "with { val x -> return x | Ask _ r -> r 2 }";
    assert_eq!(
        steps(&trace(source, "--reduce --width 200")),
        [
            format!("1 Op handle (let n <- do Ask () in n + 1) {clauses}"),
            format!("2 App (fun x -> handle (let n <- return x in n + 1) {clauses}) 2"),
            format!("3 Let handle (let n <- return 2 in n + 1) {clauses}"),
            format!("4 Const handle 2 + 1 {clauses}"),
            format!("5 Ret handle return 3 {clauses}"),
            "return 3".into(),
        ]
    );
}

#[test]
fn the_store_shows_where_it_is_mentioned() {
    let source = "#run letref c = 1 in c := 2; !c";
    assert_eq!(steps(&trace(source, "--rule deref")), ["5 Deref ⟨!c | c ↦ ref#0 | [] | ref#0 ↦ 2⟩"]);
    assert_eq!(steps(&trace(source, "--rule deref --reduce")), ["4 Deref !ref#0 | ref#0 ↦ 2"]);
}

#[test]
fn a_range_and_a_filter_pick_steps_and_keep_their_numbers() {
    let all = trace(TOSS, "--json").json();
    let ranged = trace(TOSS, "--json --from 3 --to 6").json();
    assert_eq!(ranged[..4], all[2..6]);
    assert_eq!((&ranged[4]["status"], &ranged[4]["steps"], ranged.len()), (&json!("limit"), &json!(6), 5));
    let is_wanted = |step: &&Value| step["rule"] == "HandleOp" || step["rule"] == "Resume";
    let filtered = trace(TOSS, "--json --rule M-Handle-Op,resume").json();
    assert_eq!(filtered[..3].iter().collect::<Vec<_>>(), all.iter().filter(is_wanted).collect::<Vec<_>>());
    assert_eq!(filtered[3]["value"], "true");
    assert_eq!(trace(TOSS, "--json --from 1000").object()["value"], "true");
    assert_eq!(
        all[1]["location"],
        json!({ "file": "<stdin>", "line": 2, "column": 13, "end_line": 2, "end_column": 25 })
    );
}

#[test]
fn a_range_does_not_limit_the_constants_but_the_step_limit_does() {
    let source = "def big = length (range 0 50)\n#run big + big + big";
    for mode in ["", "--reduce"] {
        let ranged = trace(source, &format!("{mode} --to 1"));
        assert!(ranged.code == 0 && ranged.stdout.contains("stopped after 1 "), "{ranged:?}");
        let limited = trace(source, &format!("{mode} --max-steps 9 --to 9"));
        assert!(limited.code == 1 && limited.stdout.contains("evaluating the constant `big`"), "{limited:?}");
    }
}

#[test]
fn a_line_an_expression_or_a_cell_can_be_picked() {
    let source = "def four = 2 + 2\n#run four\n#compare n = 1..3 { n | n * four }";
    let result = |flags: &str| trace(source, &format!("--json {flags}")).json().pop().unwrap();
    assert_eq!(result("--line 1")["steps"], 1);
    assert_eq!(result("-e four+1")["value"], "5");
    assert_eq!(result("--line 3")["value"], "1");
    for mode in ["", "--reduce"] {
        let cell = result(&format!("--line 3 --column 2 --size 7 {mode}"));
        assert_eq!((&cell["value"], &cell["n"], &cell["column"]), (&json!("28"), &json!(7), &json!(2)));
    }
    assert!(trace(source, "").stderr.contains("only each `#run` and `#expect` is traced"));
}

#[test]
fn a_wrong_call_is_explained() {
    let source = "#run 1\n#tree fun q -> q 0\n#compare n = 1 { n }";
    for (flags, explanation) in [
        ("--rule Beta", "the machine has no rule `Beta`; it has App, Rec,"),
        ("--reduce --rule Resume", "the small-step semantics has no rule `Resume`; it has App, AppRec,"),
        ("--from 5 --to 4", "no step lies between"),
        ("--line 2", "-e '(fun q -> q 0) (fun _ -> true)'"),
        ("--line 3 --column 2", "there is no column 2"),
        ("--line 3 --column b", "there is no column 2"),
        ("--line 3 --column AB", "there is no column 28"),
        ("--line 3 --column B2", "a column is a letter"),
        ("--line 1 --size 2", "are for a `#compare`"),
        ("--width 3", "40"),
        ("--json --latex", "cannot be used with"),
    ] {
        let output = trace(source, flags);
        assert!(output.code == 2 && output.stderr.contains(explanation), "{flags}: {output:?}");
    }
}

#[test]
fn a_run_without_a_value_ends_as_in_lh_run() {
    for mode in ["", "--reduce"] {
        let stuck = trace("#run let n <- 1 - 1 in 6 / n", mode);
        assert!(steps(&stuck).last().unwrap().contains("6 / "), "{stuck:?}");
        assert!(stuck.code == 1 && stuck.stderr.contains("division by zero"), "{stuck:?}");
        for (flags, message) in
            [("--max-steps 9", "step limit"), ("--from 1e18 --max-memory 1MB", "memory limit")]
        {
            let output = trace(ENDLESS, &format!("{mode} {flags} --json"));
            let result = output.json().pop().unwrap();
            assert_eq!((&result["status"], output.code), (&json!("limit"), 1));
            assert!(result["message"].as_str().unwrap().contains(message), "{result}");
        }
        assert_eq!(trace(TOSS, &format!("{mode} --machine base --json")).object()["status"], "error");
    }
}

#[test]
fn an_endless_trace_ends_quietly_with_its_reader() {
    for mode in ["--width=80", "--reduce", "--json", "--latex"] {
        let mut child = command(&["trace", mode, "-"]).spawn().unwrap();
        child.stdin.take().unwrap().write_all(ENDLESS.as_bytes()).unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(10).count(), 10);
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), ""),
            "{mode}"
        );
    }
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    let columns =
        |line: &str| line.chars().map(|character| 1 + usize::from(character == '名')).sum::<usize>();
    let mut sources = ["handlers", "state", "matching"]
        .map(|case| fs::read_to_string(project(&format!("tests/cases/{case}.lh"))).unwrap())
        .to_vec();
    sources.push(format!("#run let {0} <- 2 ^ 999 in letref r = {0} in ({0}, !r)", "名".repeat(50)));
    for (source, width) in sources.iter().flat_map(|source| [(source, 40), (source, 81)]) {
        for mode in [&["trace", "-"][..], &["trace", "--reduce", "-"]] {
            let output = finish(command(mode).env("COLUMNS", width.to_string()), source);
            let widest =
                output.stdout.lines().filter(|line| line.starts_with(' ')).max_by_key(|line| columns(line));
            assert!((width * 3 / 4..=width).contains(&columns(widest.unwrap())), "{widest:?}");
        }
    }
}

/// Written out, the tree has 2^200 leaves.
#[test]
fn a_huge_state_makes_a_short_line() {
    let source = "data Tree = Leaf | Node Tree Tree
        def grow (n, t) = if n = 0 then t else grow (n - 1, Node t t)
        def sink (t, big) : Nat = 1 + sink (t, big)
        #run sink (grow (200, Leaf), 2 ^ 4000000)";
    for mode in ["", "--reduce"] {
        let output = trace(source, &format!("{mode} --from 100000 --to 100020 --json"));
        assert_eq!(output.stdout.lines().count(), 22);
        assert!(output.stdout.lines().all(|line| line.len() < 3_000));
        assert!(
            ["Node (Node", "<number of 4000001 bits>", "…+"].iter().all(|part| output.stdout.contains(part))
        );
    }
}

#[test]
fn a_derivation_counts_the_steps_that_it_leaves_out() {
    let derivation = trace(TOSS, "--latex --rule Resume").stdout;
    let relations: Vec<_> =
        derivation.lines().filter_map(|line| Some(line.split_once(r"\quad &")?.0)).collect();
    let resume = r"\overset{\textsc{Resume}}{\longrightarrow}";
    assert_eq!(relations, [r"\longrightarrow^{3}", resume, r"\longrightarrow^{2}", resume]);
}

#[test]
#[ignore = "needs pdflatex"]
fn derivations_compile_and_fit_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let case = |name| fs::read_to_string(project(&format!("tests/cases/{name}.lh"))).unwrap();
    let names = "#run let αΩ₁' <- 7 % 2 ^ 3 in let größe_ж名 <- αΩ₁' * 2 in (größe_ж名 != 1, ?)".to_owned();
    for source in [case("handlers"), case("state"), case("unicode"), names] {
        for mode in ["", "--reduce"] {
            let document = trace(&source, &format!("--latex --standalone {mode} --to 250")).stdout;
            fs::write(folder.path().join("trace.tex"), document).unwrap();
            let mut pdflatex = Command::new("pdflatex");
            let output =
                pdflatex.args(["-halt-on-error", "trace.tex"]).current_dir(&folder).output().unwrap();
            let log = String::from_utf8_lossy(&output.stdout);
            assert!(output.status.success() && !log.contains("Overfull"), "{log}");
        }
    }
}

#[test]
fn the_manual_shows_what_is_printed() {
    let manual = fs::read_to_string(project("docs/tracing.md")).unwrap();
    let source: Vec<_> = manual.lines().skip_while(|&line| line != "$ cat toss.lh").skip(1).take(2).collect();
    for flags in ["--width 120", "--width 120 --reduce"] {
        let output = trace(&source.join("\n"), flags);
        let shown: Vec<_> = output.stdout.lines().filter(|line| line.starts_with(' ')).collect();
        assert!(shown.len() > 7 && manual.contains(&shown.join("\n")), "{}", output.stdout);
    }
}
