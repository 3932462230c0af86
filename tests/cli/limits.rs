//! Long programs, deep runs and large values end in a result or in a limit.

use serde_json::{Value, json};

use super::harness::lh_on;

const ENGINES: [&str; 2] = ["fast", "reference"];
const ALL_ENGINES: [&str; 4] = ["fast", "interpreter", "native", "reference"];

fn run(source: &str, arguments: &[&str]) -> Value {
    lh_on(source, &[&["run", "--json"], arguments].concat()).object()
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_programs_run_on_both_engines() {
    let programs = [
        (format!("#run length [{}]", joined(100_000, ", ", |n| n.to_string())), 100_000),
        (format!("#run {}", joined(50_000, " + ", |_| "1".into())), 50_000),
        (
            format!(
                "#run let x0 = 0 in {} x20000",
                joined(20_000, " ", |n| format!("let x{} = x{n} + 1 in", n + 1))
            ),
            20_000,
        ),
        (
            format!(
                "#run let f0 x = x in {} f5000 0",
                joined(5_000, " ", |n| format!("let f{} x = f{n} x + 1 in", n + 1))
            ),
            5_000,
        ),
        (
            format!("def c0 = 0 {} #run c5000", joined(5_000, " ", |n| format!("def c{} = c{n} + 1", n + 1))),
            5_000,
        ),
    ];
    for (source, value) in programs {
        let [fast, reference] = ENGINES.map(|engine| run(&source, &["--engine", engine]));
        assert_eq!(fast["value"], value.to_string(), "{}", &source[..40]);
        assert_eq!([&fast["value"], &fast["rules"]], [&reference["value"], &reference["rules"]]);
    }
}

#[test]
fn the_core_of_a_long_chain_of_constants_is_the_same_program() {
    let chain = joined(10_000, "\n", |n| format!("def c{} = c{n} + 1", n + 1));
    let core = lh_on(format!("def c0 = 0\n{chain}\n#run c10000"), &["core"]);
    assert_eq!([&run(&core.stdout, &[])["value"], &json!(core.stderr)], ["10000", ""]);
}

#[test]
fn core_writes_only_what_can_be_read_back() {
    let source = format!("#run {}", joined(3_000, " && ", |_| "1 < 2".into()));
    let core = lh_on(source.as_str(), &["core"]);
    assert_eq!(
        [&run(&core.stdout, &[])["steps"], &json!(core.stderr)],
        [&run(&source, &[])["steps"], &json!("")]
    );
    let pattern = joined(2_100, ", ", |_| "_".into());
    let core = lh_on(format!("def f xs = case xs {{ [{pattern}] -> 1 | _ -> 0 }}"), &["core"]);
    assert!(
        core.code == 1 && core.stdout.is_empty() && core.stderr.contains("too deeply nested"),
        "{core:?}"
    );
}

#[test]
fn recursion_ten_million_deep_runs() {
    let source = "def depth n = if n = 0 then 0 else 1 + depth (n - 1)\n#run depth 10_000_000";
    assert_eq!(run(source, &[])["value"], "10000000");
}

#[test]
fn deep_stacks_and_values_are_captured_collected_and_freed() {
    let source = "effect Ask : Unit -> Nat
        def build n = if n = 0 then [do Ask ()] else n :: build (n - 1)
        #run handle length (build 100_000) with { Ask () r -> r 1 + r 2 }";
    for engine in ENGINES {
        assert_eq!(run(source, &["--engine", engine])["value"], "200002");
    }
}

#[test]
fn garbage_with_cycles_needs_no_more_than_constant_memory() {
    let source = "def spin n =
          if n = 0 then 0 else letref r = (fun x -> x) in r := (fun x -> !r x); spin (n - 1)
        #run spin 2_000_000";
    assert_eq!(run(source, &["--max-memory", "1MB"])["value"], "0");
}

#[test]
fn counting_needs_little_memory() {
    assert_eq!(run("import std.count #run effcount (odd 18)", &["--max-memory", "1MB"])["value"], "131072");
}

#[test]
fn endless_growth_meets_the_memory_limit() {
    let programs = [
        "def f n = 1 + f n #run f 0",
        "def f xs = f (0 :: xs) #run f []",
        "def f k = f (fun x -> k (x + 1)) #run f (fun x -> x)",
        "def f xs = f (2 ^ 100_000 :: xs) #run f []",
        "effect E : Unit -> Unit def f () = handle f () with { E () r -> r () } #run f ()",
        "effect E : Unit -> Nat def f () = do E () + f () #run handle f () with { E () r -> r 1 }",
    ];
    for (source, engine) in programs.into_iter().flat_map(|source| ALL_ENGINES.map(|engine| (source, engine)))
    {
        let result = run(source, &["--max-memory", "20MB", "--engine", engine]);
        assert_eq!(result["message"], "reached the memory limit of 20 MB", "{source}");
    }
}

#[test]
fn any_memory_limit_gives_the_value_or_the_limit() {
    for bytes in ["1", "100", "1000", "5000", "20000", "50000"] {
        let result = run("#run length (range 0 500)", &["--max-memory", bytes]);
        assert!(result["value"] == "500" || result["status"] == "limit", "{result}");
    }
}

#[test]
fn a_number_too_large_is_a_limit() {
    for source in ["#run 9 ^ 9 ^ 99", "def f n = f (n * n) #run f 2"] {
        for engine in ENGINES {
            assert_eq!(
                run(source, &["--engine", engine])["message"],
                "a number passed the limit of 2^22 bits"
            );
        }
    }
}

#[test]
fn a_widely_shared_value_is_printed_in_part() {
    let source = "data T = L | WithARatherLongNameSoThatTheTextIsSoonLarge T T
        def tree n = if n = 0 then L else let t = tree (n - 1) in WithARatherLongNameSoThatTheTextIsSoonLarge t t
        #run tree 200";
    let result = run(source, &[]);
    assert_eq!([&result["status"], &result["truncated"]], [&json!("value"), &json!(true)]);
    assert!(result["value"].as_str().unwrap().ends_with('…'));
}

#[test]
fn a_run_that_needs_no_more_than_the_step_limit_ends() {
    let status = |limit| run("#run 1 + 2 + 3", &["--max-steps", limit])["status"].clone();
    assert_eq!([status("3"), status("4")], ["limit", "value"]);
}

/// Runs a program in a process that the system allows only so many megabytes of address space.
#[cfg(target_os = "linux")]
fn run_capped(megabytes: u64, source: &str, arguments: &[&str]) -> super::harness::Output {
    use std::process::{Command, Stdio};

    let script = format!("ulimit -v {} && exec \"$0\" run --json \"$@\" -", megabytes * 1000);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_lh")]).args(arguments);
    super::harness::finish(shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), source)
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_not_blamed_on_the_limit() {
    for source in ["def d xs = d (1 :: xs)\n#run d []", "def d n = 1 + d n\n#run d 0"] {
        for engine in ALL_ENGINES {
            let output = run_capped(700, source, &["--engine", engine]);
            assert_eq!(output.object()["message"], "the system refused more memory", "{engine}");
            assert_eq!(output.code, 1);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn printing_keeps_only_the_text_and_the_depth() {
    let source = "data T a b c d e f = L | N (T a b c d e f) (T a b c d e f)
        def t n = if n = 0 then L else let s = t (n - 1) in N s s
        #run t 30";
    assert_eq!(run_capped(700, source, &["--max-memory", "8M"]).object()["truncated"], true);
}
