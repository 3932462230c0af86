//! `#compare`

use serde_json::{Value, json};

use super::harness::{Output, lh, lh_on};

const DOWN: &str = "\ndef down n = if n = 0 then 0 else down (n - 1)";

fn compare(directive: &str, flags: &[&str]) -> Output {
    lh_on(format!("#compare {directive}{DOWN}"), &[&["run"], flags].concat())
}

fn counting(flag: &[&str]) -> Output {
    lh(&[&["run", "tests/cases/counting.lh", "--line", "34"], flag].concat())
}

fn statuses(comparison: &Value, column: usize) -> Vec<&str> {
    let rows = comparison["rows"].as_array().unwrap();
    rows.iter().map(|row| row["runs"][column]["status"].as_str().unwrap()).collect()
}

#[test]
fn the_table_shows_the_gap_between_the_counters() {
    let text = counting(&[]).stdout;
    let expected = [
        "n  A value  A steps  B value  B steps   B/A\n1        1       53        1      122  2.30\n",
        "A: effcount (odd n)\n   grows as 2^n: exactly 36·2^n − 19\n",
        "B: naivecount n (odd n)\n   grows as n·2^n: ",
        "7 sizes · values agree · ",
    ];
    assert!(expected.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn rows_that_disagree_are_flagged() {
    let output = compare("size = 0..4 { size + size | size * size }", &[]);
    let flagged = output.stdout.lines().filter(|line| line.ends_with("← values differ"));
    assert_eq!(flagged.map(|line| &line[3..4]).collect::<String>(), "134");
    assert!(output.stdout.contains("values differ at size = 1, 3..4"));
    assert_eq!(output.code, 0);
    let rows = &compare("n = 1..2 { n + n | n * n }", &["--json"]).object()["rows"];
    assert_eq!((&rows[0]["agree"], &rows[1]["agree"]), (&json!(false), &json!(true)));
}

#[test]
fn a_cell_that_meets_a_limit_is_marked_and_the_rest_stay() {
    let (directive, limit) = ("n = 1, 1000, 2 { down n | 0 }", ["--max-steps", "100"]);
    let output = compare(directive, &[&limit[..], &["--json"]].concat());
    let comparison = output.object();
    assert_eq!(statuses(&comparison, 0), ["value", "limit", "value"]);
    assert_eq!(statuses(&comparison, 1), ["value"; 3]);
    assert_eq!((output.code, &comparison["status"]), (1, &json!("limit")));
    let text = compare(directive, &limit).stdout;
    assert!(
        text.contains("[limit]    > 100") && text.contains("no value at n = 1000: reached the step limit")
    );
    assert!(text.contains("values agree") && text.contains("too few sizes"), "{text}");
}

#[test]
fn a_cell_that_fails_points_at_its_source() {
    let output = compare("n = 0..2 { 6 / n }", &[]);
    assert!(output.stdout.contains("no value at n = 0: division by zero"), "{output:?}");
    assert!(output.stderr.contains("<stdin>:1:21") && output.code == 1, "{output:?}");
}

#[test]
fn each_cell_has_a_store_and_a_set_up_of_its_own() {
    let source = "def r = letref r = 0 in r\n#compare n = 1..50 { r := !r + 1; !r }";
    let comparison = lh_on(source, &["run", "--json"]).object();
    for row in comparison["rows"].as_array().unwrap() {
        assert_eq!((&row["runs"][0]["value"], &row["runs"][0]["setup_steps"]), (&json!("1"), &json!(1)));
    }
}

#[test]
fn the_most_sizes_keep_their_order() {
    let comparison = compare("n = 5000..9999, 0..4999 { n + 1 }", &["--json"]).object();
    for (row, n) in comparison["rows"].as_array().unwrap().iter().zip((5000..10_000).chain(0..5000)) {
        assert_eq!((&row["n"], &row["runs"][0]["value"]), (&json!(n), &json!((n + 1).to_string())));
    }
    assert_eq!(statuses(&comparison, 0).len(), 10_000);
}

#[test]
fn growth_is_named_in_the_users_variable_or_not_at_all() {
    let columns = &compare("k = 1..12 { down (k * k) | down (k % 2 * 99) }", &["--json"]).object()["columns"];
    let fit = json!({ "class": "k²", "formula": "8·k² + 8", "exact": true, "tentative": false, "error": 0.0, "from": null });
    assert_eq!((&columns[0]["growth"], &columns[1]["growth"]), (&fit, &Value::Null));
}

#[test]
fn csv_has_one_header_and_a_record_for_each_cell() {
    let source = "#run ⊥\n#compare n = 1 { (n, 2) | (1 / 0, n) }\n#compare m = 7 { m }";
    let csv = lh_on(source, &["run", "--csv"]).stdout;
    let without_time = |record: &str| record.rsplitn(3, ',').last().unwrap().to_owned();
    let expected = [
        "line,n,column,expression,status,value,message,steps,setup_steps,machine",
        "2,1,A,\"(n, 2)\",value,\"(1, 2)\",,0,0,base",
        "2,1,B,\"(1 / 0, n)\",error,,division by zero,1,0,base",
        "3,7,A,m,value,7,,0,0,base",
    ];
    assert_eq!(csv.lines().map(without_time).collect::<Vec<_>>(), expected);
    let output = lh_on("#run 1", &["run", "--csv"]);
    assert!(output.code == 2 && output.stderr.contains("`--csv` prints a `#compare`"), "{output:?}");
}

#[test]
fn the_plot_has_the_steps_and_their_ratio() {
    let svg = counting(&["--svg", "-"]).stdout;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> =
        document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
    for text in ["steps (log scale)", "B: naivecount n (odd n)", "A at n = 1: 53 steps", "B/A at n = 1: 2.30"]
    {
        assert!(texts.contains(&text), "{text}");
    }
}

#[test]
fn the_ratio_is_to_the_cheapest_column() {
    assert!(compare("n = 1..3 { down (9 * n) | down n }", &[]).stdout.contains(" A/B\n"));
}

#[test]
fn odd_comparisons_still_make_a_sound_plot() {
    let wide = format!("n = 1..3 {{ {} }}", ["n < 2 && true"; 30].join(" | "));
    let directives = [
        "n = 0 { n }",
        "n = 3, 3 { n | 1 / 0 }",
        "n = 0..2 { ⊥ | n + 1 | n }",
        "n = 0, 18446744073709551615 { n + 1 | n + 2 }",
        "n = 18446744073709551614..18446744073709551615 { n + 1 }",
        "n = 1, 10, 100, 1000 { down n | n + 1 }",
        &wide,
    ];
    for directive in directives {
        let svg = compare(directive, &["--svg", "-", "--max-steps", "1e5"]).stdout;
        roxmltree::Document::parse(&svg).unwrap_or_else(|error| panic!("{directive}: {error}"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{directive}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_every_cell() {
    use std::io::{BufRead, BufReader, Read, Write};

    use rustix::process::{Pid, Signal, kill_process};

    let mut child = super::harness::command(&["run", "-"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all("#compare n = 1..10000 { ⊥ }".as_bytes()).unwrap();
    // The heading shows that the handler of the signal is in place.
    let (mut stdout, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    stdout.read_line(&mut text).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    stdout.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(text.contains("no value at n = 1..10000: cancelled"), "{text}");
}
