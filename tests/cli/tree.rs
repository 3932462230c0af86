//! `#tree`

use std::fs;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::harness::{lh, lh_on, project};

const EFFCOUNT: &str = "
effect Branch : Unit -> Bool
def effcount (pred : (Nat -> Bool) -> Bool) =
  handle pred (fun _ -> do Branch ()) with {
    | val x -> if x then return 1 else return 0
    | Branch () r -> let t <- r true in let f <- r false in t + f
  }
def all n q = if n = 0 then true else (q (n - 1); all (n - 1) q)
";

fn tree(predicate: &str, flags: &[&str]) -> Value {
    let output = lh_on(format!("#tree {predicate}\n{EFFCOUNT}"), &[&["run", "--json"], flags].concat());
    output.object()
}

fn text(predicate: &str) -> String {
    lh_on(format!("#tree {predicate}\n{EFFCOUNT}"), &["run"]).stdout
}

#[test]
fn the_text_has_the_tree_the_verdict_and_the_prediction() {
    let expected = "\
<stdin>:1  #tree fun q -> q 0
1 step → ?0
├─ true:  0 steps → !true
└─ false: 0 steps → !false
1-standard · 1 of 2 leaves true
By the theorem, effcount takes 3 + 1 + 9·(2^1 − 1) + 2·2^1 = 17 steps.
1 step on all edges · ";
    let text = text("fun q -> q 0");
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn the_verdict_names_the_query_and_the_path() {
    let cases = [
        ("fun q -> q 0 && q 0", "query ?0 is repeated on the path ?0 = true"),
        ("fun q -> q 1 && q 0", "query ?0 is missing on the path ?1 = false"),
        ("fun q -> q 0; q 2", "query ?1 is missing on the path ?0 = true, ?2 = true"),
        ("fun q -> q 0 || 1 / 0 = 0", "it is stuck and never answers on the path ?0 = false"),
        ("fun q -> do Branch ()", "it is stuck and never answers before any query"),
    ];
    for (predicate, flaw) in cases {
        let tree = tree(predicate, &[]);
        assert_eq!(tree["verdict"], format!("not standard: {flaw}"));
        assert_eq!((&tree["standard"], &tree["effcount_steps"]), (&Value::Null, &Value::Null));
    }
    let flaw = json!({ "kind": "missing", "query": 0, "path": [{ "query": 1, "response": false }] });
    assert_eq!(tree("fun q -> q 1 && q 0", &[])["flaw"], flaw);
}

/// A predicate that asks each of `indices` once, in an order and at a cost that vary from path to path.
fn standard_body(indices: Vec<usize>) -> BoxedStrategy<String> {
    if indices.is_empty() {
        return prop_oneof!["true", "false", "1 < 2", "\\(handle false with \\{ val x -> x \\}\\)"].boxed();
    }
    let query = (0..indices.len(), 0..3_usize).prop_flat_map(move |(choice, delay)| {
        let mut rest = indices.clone();
        let (index, work) = (rest.remove(choice), "1 + 1; ".repeat(delay));
        let branches = (standard_body(rest.clone()), standard_body(rest));
        branches.prop_map(move |(yes, no)| format!("({work}if q {index} then {yes} else {no})"))
    });
    query.boxed()
}

#[test]
fn effcount_takes_the_predicted_steps() {
    let (mut runner, mut source) = (TestRunner::deterministic(), EFFCOUNT.to_owned());
    for case in 0..40 {
        let body = standard_body((0..case % 5).collect()).new_tree(&mut runner).unwrap().current();
        source += &format!("def p{case} (q : Nat -> Bool) = {body}\n#tree p{case}\n#run effcount p{case}\n");
    }
    let results = lh_on(source, &["run", "--json"]).json();
    assert_eq!(results.len(), 80);
    for (case, pair) in results.chunks(2).enumerate() {
        assert_eq!(pair[0]["standard"], case % 5);
        assert_eq!(pair[0]["effcount_steps"], pair[1]["steps"]);
    }
}

#[test]
fn the_prediction_accounts_for_evaluating_the_predicate() {
    for predicate in ["all 2", "all (1 + 1)", "(handle all 2 with { val p -> p })"] {
        let run = lh_on(format!("{EFFCOUNT}#run effcount ({predicate})"), &["run", "--json"]).object();
        let text = text(predicate);
        assert!(text.contains(&format!("makes that {}.", run["steps"])), "{text}{run}");
    }
}

#[test]
fn a_query_under_a_handler_gets_no_exact_prediction() {
    let predicate = "fun q -> handle q 0 with { Branch () r -> r true }";
    assert!(text(predicate).contains("The theorem gives no steps for effcount"));
    let predicate = "fun q -> handle q 0 with { val x -> x }";
    let tree = tree(predicate, &[]);
    assert_eq!((&tree["standard"], &tree["effcount_steps"]), (&json!(1), &Value::Null));
    assert!(text(predicate).contains("The theorem gives no steps for effcount"));
}

#[test]
fn a_diverging_path_ends_without_a_limit_and_spares_the_others() {
    let tree = tree("fun q -> if q 0 then ⊥ else q 1", &[]);
    let (diverging, other) = (&tree["tree"]["true"], &tree["tree"]["false"]);
    assert_eq!((&diverging["status"], &diverging["mark"]), (&json!("limit"), &json!("diverges?")));
    assert_eq!(other["false"], json!({ "steps": 0, "answer": false }));
    assert_eq!((&tree["status"], &tree["flaw"]["kind"]), (&json!("value"), &json!("unknown")));
}

#[test]
fn a_step_limit_holds_for_each_path_exactly() {
    let predicate = "fun q -> q 0; (rec down n -> if n = 0 then true else down (n - 1)) 400";
    let whole = tree(predicate, &[]);
    let path = whole["tree"]["steps"].as_u64().unwrap() + whole["tree"]["true"]["steps"].as_u64().unwrap();
    assert_eq!(tree(predicate, &["--max-steps", &path.to_string()])["tree"], whole["tree"]);
    let cut = tree(predicate, &["--max-steps", &(path - 1).to_string()]);
    assert_eq!((&cut["tree"]["false"]["status"], &cut["flaw"]["kind"]), (&json!("limit"), &json!("unknown")));
}

#[test]
fn a_step_limit_lifts_the_default_bound() {
    let tree = tree("fun q -> ⊥", &["--max-steps", "10002500"]);
    assert_eq!(tree["tree"]["steps"], 10_002_500);
}

#[test]
fn infinite_and_large_trees_are_told_apart() {
    let infinite = text("fun q -> (rec ask i -> q i; ask (i + 1)) 0");
    assert!(infinite.contains("[infinite?] on 4 paths: still asking after 100 queries."), "{infinite}");
    let large = text("all 17");
    assert!(large.contains("[too large]") && !large.contains("infinite"), "{large}");
    assert!(large.lines().count() < 140);
    assert!(text("all 16").contains("16-standard · 65,536 of 65,536 leaves true"));
    // It has to stay within the depth that JSON readers allow.
    assert_eq!(tree("fun q -> (rec find i -> q i || find (i + 1)) 0", &[])["flaw"]["kind"], "missing");
}

#[test]
fn a_stuck_leaf_has_its_status_and_place() {
    let source =
        "exception E : Nat\neffect Ask : Unit -> Bool\n#tree fun q -> if q 0 then raise E 1 else do Ask ()";
    let tree = &lh_on(source, &["run", "--json"]).object()["tree"];
    assert_eq!(
        (&tree["true"]["status"], &tree["false"]["status"]),
        (&json!("uncaught"), &json!("unhandled"))
    );
    let output = lh_on(source, &["run"]);
    assert!(
        output.stdout.contains("[stuck] on the path ?0 = true: uncaught exception `E`, at <stdin>:3:28.")
    );
    assert_eq!(output.code, 0);
}

#[test]
fn an_index_may_be_any_number() {
    assert_eq!(tree("fun q -> q (2 ^ 64)", &[])["tree"]["query"], "18446744073709551616");
    assert!(text("fun q -> q (2 ^ 4000)").contains("?<number of 4001 bits>"));
}

#[test]
fn some_predicates_have_no_tree() {
    let cases = [
        ("fun q -> letref r = 0 in q !r", "error", "it can reach state"),
        ("fun q -> memoise (fun _ -> q 0) ()", "error", "it can reach `memoise`"),
        ("all (1 / 0)", "error", "division by zero"),
        ("⊥", "limit", "step limit; a `#tree` gives its set-up 10,000,000 steps"),
    ];
    for (predicate, status, message) in cases {
        let output = lh_on(format!("#tree {predicate}\n{EFFCOUNT}"), &["run", "--json"]);
        let tree = output.object();
        assert_eq!((output.code, &tree["status"], tree.get("tree")), (1, &json!(status), Some(&Value::Null)));
        assert!(tree["message"].as_str().unwrap().contains(message), "{tree}");
    }
}

#[test]
fn pictures_keep_the_source_as_text() {
    let source = "#tree fun q -> 1 <2 && (\\i -> q i) 0 -- <script>";
    let svg = lh_on(source, &["run", "--svg", "-"]).stdout;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document.descendants().filter(|node| node.has_tag_name("text")).collect();
    assert_eq!(texts[0].text(), Some("#tree fun q -> 1 <2 && (\\i -> q i) 0"));
    for label in ["?0", "!true", "!false"] {
        assert_eq!(texts.iter().filter(|node| node.text() == Some(label)).count(), 1, "{label}");
    }
    assert!(document.root_element().has_attribute("viewBox") && svg.contains("currentColor"));

    let dot = lh_on(source, &["run", "--dot", "-"]).stdout;
    assert!(dot.contains(r"1 <2 &amp;&amp; (\\i -> q i) 0\n1-standard"), "{dot}");
    assert!(dot.contains("n0 -> n2 [label=\" 0\", style=dashed];"), "{dot}");
}

#[test]
fn several_directives_share_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let [svg, dot] = ["all.svg", "all.dot"].map(|name| folder.path().join(name).display().to_string());
    let source = "#tree fun q -> q 0\n#run 1\n#tree fun q -> true\n#compare n = 1..4 { n + 1 }";
    let output = lh_on(source, &["run", "--json", "--svg", &svg, "--dot", &dot]);
    assert_eq!((output.code, output.json().len()), (0, 4));
    let svg = fs::read_to_string(svg).unwrap();
    roxmltree::Document::parse(&svg).unwrap();
    assert!(["1-standard", "0-standard", "grows as 1"].iter().all(|words| svg.contains(words)));
    assert_eq!(fs::read_to_string(dot).unwrap().matches("digraph").count(), 2);
}

#[test]
fn a_wrong_picture_file_is_refused_before_anything_runs() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (program, source) = (path("program.txt"), "#tree fun q -> q 0\n#run 1\n");
    fs::write(&program, source).unwrap();
    let cases: [(&[&str], &str); 9] = [
        (&["--svg", &path("plot.pdf")], "only SVG and DOT"),
        (&["--svg", &path("OTHER.LH")], "must not take the place of a program"),
        (&["--svg", &path("nowhere/a.svg")], "there is no such folder"),
        (&["--dot", &path("")], "it is a folder"),
        (&["--svg", &program], "must not take the place of a program"),
        (&["--svg", &path("other.lh")], "must not take the place of a program"),
        (&["--svg", &path("a"), "--dot", &path("a")], "need a file each"),
        (&["--svg", &path("a.svg"), "--line", "2"], "there is none to run"),
        (&["--svg", "-", "--json"], "can have standard output"),
    ];
    for (flags, complaint) in cases {
        let output = lh(&[&["run", &program], flags].concat());
        assert_eq!((output.code, output.stdout.as_str()), (2, ""));
        assert!(output.stderr.contains(complaint), "{output:?}");
    }
    assert_eq!(fs::read_to_string(&program).unwrap(), source);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_old_picture_stays_if_there_is_no_new_one() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("old.svg");
    fs::write(&file, "old").unwrap();
    let output = lh_on("#tree fun q -> letref r = 0 in true", &["run", "--svg", file.to_str().unwrap()]);
    assert!(output.code == 1 && output.stderr.contains("nothing to draw"), "{output:?}");
    assert_eq!(fs::read_to_string(file).unwrap(), "old");
}

#[test]
fn the_manual_shows_todays_pictures() {
    for name in ["tree", "compare"] {
        let command = ["run", &format!("docs/images/{name}.lh"), "--svg", "-"];
        let in_manual = fs::read_to_string(project(&format!("docs/images/{name}.svg"))).unwrap();
        assert!(lh(&command).stdout == in_manual, "draw docs/images/{name}.svg again, with `lh run --svg`");
    }
}
