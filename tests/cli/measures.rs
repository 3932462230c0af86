//! `--measure`, and `#compare … by`.

use serde_json::{Value, json};

use super::harness::{Output, lh, lh_on};

fn counting(directive: &str, flags: &[&str]) -> Output {
    lh_on(format!("import std.count\n{directive}"), &[&["run"], flags].concat())
}

fn formulas(comparison: &Value) -> Vec<&str> {
    let columns = comparison["columns"].as_array().unwrap();
    columns.iter().map(|column| column["growth"]["formula"].as_str().unwrap()).collect()
}

#[test]
fn a_run_shows_its_measures_only_on_request() {
    let run = "#run effcount (odd 10)";
    assert_eq!(counting(run, &["--json"]).object().get("measures"), None);
    assert!(!counting(run, &[]).stdout.contains("copying"));
    let object = counting(run, &["--json", "--measure"]).object();
    let names: Vec<_> = object["measures"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["copying", "delimited", "depth", "reuses", "environment", "space"]);
    let text = counting(run, &["--measure"]).stdout;
    assert!(
        text.contains("\n  copying     69,611  steps, if") && text.contains("\n  depth           12  "),
        "{text}"
    );
}

#[test]
fn each_measure_of_effcount_has_its_formula() {
    let expected = [
        ("steps", "36·2^n − 19"),
        ("copying", "3·n·2^n + 38·2^n − 21"),
        ("delimited", "42·2^n − 25"),
        ("depth", "n + 2"),
        ("reuses", "2^n − 1"),
    ];
    let by = |measure| {
        counting(&format!("#compare n = 1..8 by {measure} {{ effcount (odd n) }}"), &["--json"]).object()
    };
    for (measure, formula) in expected {
        let comparison = by(measure);
        assert_eq!((&comparison["measure"], formulas(&comparison)), (&json!(measure), vec![formula]));
        assert_eq!(comparison["rows"][2]["runs"][0]["measures"]["reuses"], 7);
    }
    for (measure, class) in [("environment", "1"), ("space", "n")] {
        let growth = &by(measure)["columns"][0]["growth"];
        assert_eq!((&growth["class"], &growth["exact"]), (&json!(class), &json!(true)));
    }
}

#[test]
fn the_table_and_the_plot_are_of_the_measure() {
    let directive = "#compare n = 1..4 by reuses { effcount (odd n) | naivecount n (odd n) }";
    let text = counting(directive, &[]).stdout;
    let expected = [
        "n  A value  A reuses  B value  B reuses  B/A\n",
        "\n4        8        15        8         0    0\n",
        "exactly 0\n",
    ];
    assert!(expected.iter().all(|part| text.contains(part)), "{text}");
    let svg = counting(directive, &["--svg", "-"]).stdout;
    let expected = [
        "#compare n = 1..4 by reuses",
        ">reuses</text>",
        "A at n = 4: reuses = 15",
        "ratio to the reuses of A",
    ];
    assert!(expected.iter().all(|part| svg.contains(part)), "{svg}");
}

#[test]
fn a_stopped_cell_has_its_measure_so_far() {
    let output =
        counting("def grow n = 1 + grow n\n#compare n = 1 by depth { grow n }", &["--max-steps", "100"]);
    assert!(output.code == 1 && output.stdout.contains("[limit]     ≥ 50"), "{output:?}");
}

#[test]
fn a_comparison_of_steps_is_measured_on_request() {
    let directive = "#compare n = 1..3 { effcount (odd n) }";
    let object = counting(directive, &["--measure", "--json"]).object();
    assert_eq!(
        (object.get("measure"), &object["rows"][0]["runs"][0]["measures"]["copying"]),
        (None, &json!(61))
    );
    let text = counting(directive, &["--measure"]).stdout;
    assert!(
        text.contains("A steps") && text.contains("at n = 3: copying 355 · delimited 311 · depth 5"),
        "{text}"
    );
}

#[test]
fn the_csv_has_measures_if_any_comparison_does() {
    let (plain, measured) = ("#compare n = 1 { n }\n", "#compare n = 1 by depth { effcount (odd n) }\n");
    assert!(counting(plain, &["--csv"]).stdout.lines().next().unwrap().ends_with(",agree"));
    let csv = counting(&format!("{plain}{measured}"), &["--csv"]).stdout;
    let [header, first, second] = csv.lines().collect::<Vec<_>>()[..] else { panic!("{csv}") };
    assert!(header.ends_with(",agree,copying,delimited,depth,reuses,environment,space"), "{csv}");
    assert!(first.ends_with(",true,,,,,,") && second.contains(",true,61,59,3,1,"), "{csv}");
}

#[test]
fn the_tour_grows_as_it_says() {
    let classes = |file: &str| -> Vec<String> {
        let results = lh(&["run", "--json", &format!("examples/{file}.lh")]).json();
        let columns = results.iter().filter_map(|result| result["columns"].as_array());
        let class = |column: &Value| column["growth"]["class"].as_str().unwrap_or("none").to_owned();
        columns.map(|columns| columns.iter().map(class).collect::<Vec<_>>().join(" vs ")).collect()
    };
    assert_eq!(classes("12-copying"), ["2^n", "2^n", "n·2^n vs n·2^n"]);
    assert_eq!(classes("13-space"), ["n vs 2^n", "n vs n", "1 vs 1"]);
    assert_eq!(classes("14-resuming-once"), ["2^n vs n·2^n vs n·2^n", "2^n vs 1 vs 1"]);
}
