//! What measuring costs beside a plain run of the reference machine, in CPU time.
//!
//! `cargo bench --bench measures` prints the table, and fails if a ratio is above the target.

use std::process::ExitCode;

use cpu_time::ProcessTime;
use lh_machine::{Engine, Monitor, Options, Task, run};
use lh_syntax::{Checker, Measure, NoFiles, Source};

/// Each time is the least of so many runs, since noise only ever adds to it.
const RUNS: usize = 3;
const MOST_RATIO: f64 = 3.0;

/// With their answers. Their space ranges from a hundred cells to millions.
const PROGRAMS: [(&str, u64); 4] = [
    ("effcount (odd 16)", 1 << 15),
    ("effcount (odd 20)", 1 << 19),
    ("length (effsearch (odd 16))", 1 << 15),
    ("length (range 0 300_000)", 300_000),
];

/// Prints a row, and gives its ratio.
fn compare(expression: &str, answer: u64) -> f64 {
    let source =
        Source { key: "measures".into(), text: format!("import std.count #run {expression}").into() };
    let analysis = Checker::default().check(source, &mut NoFiles);
    let (directive, _) = analysis.root().items().next_back().expect("there is a directive");
    let program = analysis.elaborate(&[directive]).expect("it is well typed");
    let (mut options, mut seconds, mut measures) = (Options::default(), [f64::INFINITY; 2], None);
    options.engine = Engine::Reference;
    for turn in 0..2 * RUNS {
        options.measure = turn % 2 == 1;
        let start = ProcessTime::now();
        let outcome = run(Task::new(&program, &program.entries()[0]), &options, &Monitor::default());
        seconds[turn % 2] = seconds[turn % 2].min(start.elapsed().as_secs_f64());
        assert_eq!(outcome.result.map(|value| value.text), Ok(answer.to_string()));
        measures = outcome.measures;
    }
    let ([plain, measured], measures) = (seconds, measures.expect("the last run was measured"));
    let (steps, space, ratio) = (measures[Measure::Steps], measures[Measure::Space], measured / plain);
    println!("| `{expression}` | {steps} | {space} | {plain:.2} | {measured:.2} | {ratio:.2} |");
    ratio
}

fn main() -> ExitCode {
    // `cargo test --all-targets` starts this too, with a debug build and without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    println!("| program | steps | space | plain, s | measured, s | ratio |\n|---|--:|--:|--:|--:|--:|");
    let ratios = PROGRAMS.map(|(expression, answer)| compare(expression, answer));
    if ratios.iter().any(|&ratio| ratio > MOST_RATIO) {
        eprintln!("A measured run took more than {MOST_RATIO} times as long as the plain one.");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
