//! The engines' speed, growth and memory. Every answer is checked.
//!
//! `cargo bench --bench engine` prints all the tables, and `-- NAME` only those with that in their name.

use std::time::Duration;

use cpu_time::ThreadTime;
use lh_machine::{Engine, Monitor, Options, Stop, Task, run};
use lh_syntax::core::Program;
use lh_syntax::{Checker, NoFiles, Source};

/// Each time is CPU time, and the least of so many runs, since noise only ever adds to it.
const RUNS: usize = 5;
/// The reference machine is timed on this many steps of each program.
const REFERENCE_STEPS: u64 = 2_000_000;

const ENGINES: [Engine; 3] = [Engine::Interpreter, Engine::Native, Engine::Fast];

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    // Memory comes first, because a process's peak never falls.
    let tables: [(&str, fn()); 5] =
        [("memory", memory), ("styles", styles), ("start", start), ("growth", growth), ("depth", depth)];
    for (name, table) in tables.into_iter().filter(|(name, _)| name.contains(&filter)) {
        println!("\n{name}\n");
        table();
    }
}

fn memory() {
    println!("| program | steps | peak of the process | after the run |\n|---|--:|--:|--:|");
    let programs =
        [("effcount (odd 26)", 1 << 25), ("cycles 100_000_000", 0), ("depth 10_000_000", 10_000_000)];
    for (expression, answer) in programs {
        let steps = Benchmark::new(expression).once(Engine::Fast, answer).steps;
        println!("| `{expression}` | {steps} | {} | {} |", megabytes("VmHWM:"), megabytes("VmRSS:"));
    }
    let benchmark = Benchmark::new("length (range 0 5)");
    let after = |runs| {
        (0..runs).for_each(|_| _ = benchmark.once(Engine::Native, 5));
        megabytes("VmRSS:")
    };
    println!("\nAfter 10 runs in native code: {}. After 1,000 more: {}.", after(10), after(1_000));
}

fn styles() {
    println!("| style | program | steps | reference | interpreter | native | fast |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let programs = [
        ("calls", "fib 35", 9_227_465),
        ("generic count", "effcount (odd 22)", 1 << 21),
        ("backtracking", "queens 11", 2680),
        ("state by handler", "state_by_handler 5_000_000", 5_000_000),
        ("clauses in place", "state_in_place 5_000_000", 5_000_000),
        ("such clauses that perform", "logged 5_000_000", 5_000_000),
        ("state by reference", "state_by_reference 20_000_000", 20_000_000),
        ("generator", "generator 22", 1 << 22),
        ("abort through 1,000 frames", "aborts 30_000", 30_000),
        ("5,000 nested handlers", "nested 5000 1000", 1000),
        ("non-tail resumption", "non_tail 500", 5_000_000),
    ];
    for (style, expression, answer) in programs {
        let benchmark = Benchmark::new(expression);
        let timings = ENGINES.map(|engine| benchmark.best(engine, answer));
        let paces = timings.each_ref().map(|timing| format!("{:.2}", timing.pace())).join(" | ");
        let (steps, reference) = (timings[0].steps, benchmark.on_the_reference().pace());
        println!("| {style} | `{expression}` | {steps} | {reference:.0} | {paces} |");
    }
}

/// Milliseconds for runs that are too short to compile, and for those that are just long enough.
fn start() {
    println!("| program | steps | interpreter | native | fast |\n|---|--:|--:|--:|--:|");
    for (n, answer) in [(10, 55), (20, 6765), (24, 46_368), (26, 121_393), (28, 317_811), (30, 832_040)] {
        let benchmark = Benchmark::new(&format!("fib {n}"));
        let timings = ENGINES.map(|engine| benchmark.best(engine, answer));
        let times = timings.each_ref().map(|timing| format!("{:.2}", timing.nanoseconds() / 1e6));
        println!("| `fib {n}` | {} | {} |", timings[0].steps, times.join(" | "));
    }
}

fn growth() {
    println!("| n | steps | ns a step | over n = 16 |\n|--:|--:|--:|--:|");
    let mut first = None;
    for n in (16..=26).step_by(2) {
        let timing = Benchmark::new(&format!("effcount (odd {n})")).best(Engine::Fast, 1 << (n - 1));
        let ratio = timing.pace() / *first.get_or_insert(timing.pace());
        println!("| {n} | {} | {:.2} | {ratio:.2} |", timing.steps, timing.pace());
    }
}

fn depth() {
    const TIMES: u64 = 5_000_000;
    println!("| program | ns a round, 10 frames | 10,000 frames | ratio |\n|---|--:|--:|--:|");
    for name in ["resume_and_abort", "resume_and_raise"] {
        let round = |frames| {
            Benchmark::new(&format!("{name} {frames} {TIMES}")).best(Engine::Fast, TIMES).nanoseconds()
                / TIMES as f64
        };
        let (shallow, deep) = (round(10), round(10_000));
        println!("| `{name}` | {shallow:.1} | {deep:.1} | {:.2} |", deep / shallow);
    }
}

/// A figure that Linux keeps for the process.
fn megabytes(field: &str) -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse().ok());
    kibibytes.map_or("unknown".into(), |size: f64| format!("{:.1} MB", size * 1024.0 / 1e6))
}

struct Timing {
    steps: u64,
    time: Duration,
}

impl Timing {
    fn nanoseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e9
    }

    fn pace(&self) -> f64 {
        self.nanoseconds() / self.steps as f64
    }
}

struct Benchmark(Program);

impl Benchmark {
    fn new(expression: &str) -> Benchmark {
        let text = format!("{}\n#run {expression}", include_str!("programs.lh"));
        let analysis =
            Checker::default().check(Source { key: "programs".into(), text: text.into() }, &mut NoFiles);
        let (directive, _) = analysis.root().items().next_back().expect("there is a directive");
        Benchmark(analysis.elaborate(&[directive]).expect("the programs are well typed"))
    }

    fn time(&self, options: &Options) -> (Result<String, Stop>, Timing) {
        let start = ThreadTime::now();
        let outcome = run(Task::new(&self.0, &self.0.entries()[0]), options, &Monitor::default());
        let timing = Timing { steps: outcome.counts.steps(), time: start.elapsed() };
        (outcome.result.map(|value| value.text), timing)
    }

    fn once(&self, engine: Engine, answer: u64) -> Timing {
        let mut options = Options::default();
        options.engine = engine;
        let (result, timing) = self.time(&options);
        assert_eq!(result, Ok(answer.to_string()));
        timing
    }

    fn best(&self, engine: Engine, answer: u64) -> Timing {
        (0..RUNS).map(|_| self.once(engine, answer)).min_by_key(|timing| timing.time).expect("there are runs")
    }

    fn on_the_reference(&self) -> Timing {
        let mut options = Options::default();
        (options.engine, options.limits.steps) = (Engine::Reference, Some(REFERENCE_STEPS));
        let (result, timing) = self.time(&options);
        assert_eq!(result, Err(Stop::StepLimit(REFERENCE_STEPS)));
        timing
    }
}
