//! Compiling takes linear memory, keeps to the limit, can be cancelled, and is shared by a column.

use lh_machine::{Compiled, Engine, Monitor, Options, Stop, run};

use crate::cases::with_case;
use crate::comparison::Engines;
use crate::programs::SHAPES;

fn within(bytes: u64) -> Options {
    let mut options = Options::default();
    options.limits.memory = bytes;
    options
}

#[test]
fn wide_and_long_programs_have_the_same_outcome_on_all_engines() {
    for (name, _, text) in SHAPES {
        with_case(&text(30), |case| {
            assert_eq!(
                Engines::new(case.task, Options::default(), u64::MAX).agree(None).result.unwrap().text,
                "30",
                "{name}"
            );
        });
    }
}

#[test]
fn wide_and_long_programs_compile_in_little_memory() {
    for (name, size, text) in SHAPES {
        with_case(&text(4 * size), |case| {
            let result = case.run(Engine::Fast, within(8 << 20)).result.map(|value| value.text);
            assert_eq!(result, Ok((4 * size).to_string()), "{name}");
        });
    }
}

/// Each of the functions has to carry all the variables, although none is ever made.
fn deep_and_wide() -> String {
    let variables: Vec<String> = (0..1_000).map(|i| format!("v{i}")).collect();
    let lets: String = variables.iter().map(|name| format!("let {name} = 0 + 0 in ")).collect();
    let function = format!("{}[{}]", "fun _ -> let _ = ".repeat(300), variables.join(", "));
    format!("#run {lets} let _ = {function} {} in 0", "in 0 ".repeat(300))
}

#[test]
fn compiling_meets_the_memory_limit() {
    with_case(&deep_and_wide(), |case| {
        let outcome = case.run(Engine::Fast, within(1 << 20));
        assert_eq!((outcome.result, outcome.counts.steps()), (Err(Stop::MemoryLimit(1 << 20)), 0));
        assert_eq!(case.run(Engine::Fast, Options::default()).result.unwrap().text, "0");
    });
}

#[test]
fn cancelling_comes_before_the_rest_of_compiling() {
    with_case(&deep_and_wide(), |case| {
        let monitor = Monitor::default();
        monitor.cancel();
        assert_eq!(run(case.task, &within(1 << 20), &monitor).result, Err(Stop::Cancelled));
    });
}

#[test]
fn a_cancelled_cell_leaves_its_column_to_the_others() {
    with_case("#compare n = 1..3 { length (range 0 n) }", |case| {
        let (column, cancelled) = (Compiled::new(case.task, &Options::default()), Monitor::default());
        cancelled.cancel();
        assert_eq!(column.run(1, &cancelled).result, Err(Stop::Cancelled));
        for size in 1..=3 {
            let alone = run(case.task.at_size(size), &Options::default(), &Monitor::default());
            assert_eq!(column.run(size, &Monitor::default()), alone);
        }
    });
}
