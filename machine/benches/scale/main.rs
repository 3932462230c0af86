//! The time and memory of compiling and running large programs, at one size and at ten times that size.
//!
//! Both ratios should be at most 15. Checking is left to the benchmarks of `lh-syntax`.

mod programs;

use cpu_time::ThreadTime;
use lh_machine::{Monitor, Options, Task, run};
use lh_syntax::{Checker, Source};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// Each time is the least of so many runs, since noise only ever adds to it.
const RUNS: usize = 5;

fn main() {
    println!("| program | size | ms | at ten times | ratio | MB | at ten times | ratio |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, size, text) in programs::SHAPES {
        let [small, large] = [size, 10 * size].map(|size| measure(&text(size), size));
        let cells = [0, 1].map(|i| format!("{:.1} | {:.1} | {:.1}", small[i], large[i], large[i] / small[i]));
        println!("| {name} | {size} | {} |", cells.join(" | "));
    }
}

/// Milliseconds of CPU time, and the most megabytes that were allocated at once.
fn measure(text: &str, answer: usize) -> [f64; 2] {
    let source = Source { key: "large".into(), text: text.into() };
    let analysis = Checker::default().check(source, &mut programs::Modules);
    let (directive, _) = analysis.root().items().next_back().expect("there is a directive");
    let program = analysis.elaborate(&[directive]).expect("the programs are well typed");
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let time = |_| {
        let start = ThreadTime::now();
        let outcome =
            run(Task::new(&program, &program.entries()[0]), &Options::default(), &Monitor::default());
        assert_eq!(outcome.result.map(|value| value.text), Ok(answer.to_string()));
        start.elapsed()
    };
    let least = (0..RUNS).map(time).min().expect("there are runs");
    [least.as_secs_f64() * 1e3, (ALLOCATOR.peak_usage() - before) as f64 / 1e6]
}
