//! The reference machine, the interpreter and native code agree.
#![no_main]

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;
use lh_machine::{Engine, Monitor, Options, Status, Stop, Task, run};
use lh_syntax::{Checker, NoFiles, Source};

#[path = "../../../machine/tests/properties/comparison.rs"]
mod comparison;
#[path = "../../../machine/tests/properties/generator/mod.rs"]
mod generator;

const MOST_STEPS: u64 = 3_000;

thread_local! {
    /// Kept between inputs, so that the library is checked once.
    static CHECKER: RefCell<Checker> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());
    // Few mutations are well typed. The others seed a program that is.
    if compare(&String::from_utf8_lossy(bytes), &mut rng) == 0 {
        compare(&generator::program(hasher.finish()), &mut rng);
    }
});

/// Compares the engines on a program's first directives, and tells on how many.
fn compare(text: &str, rng: &mut Rng) -> usize {
    let source = Source { key: "fuzz".into(), text: text.into() };
    let analysis = CHECKER.with_borrow_mut(|checker| checker.check(source, &mut NoFiles));
    let directives = analysis.root().items().filter(|(_, item)| item.is_directive());
    let programs: Vec<_> = directives.filter_map(|(id, _)| analysis.elaborate(&[id]).ok()).take(4).collect();
    for program in &programs {
        let Some(entry) = program.entries().last() else { continue };
        let task = Task::new(program, entry).at_size(rng.u64(..generator::SIZES));
        let mut options = Options::default();
        (options.always_handler_machine, options.limits.steps) = (rng.bool(), Some(MOST_STEPS));
        let mut trial = options;
        (trial.engine, trial.limits.memory) = (Engine::Interpreter, 1 << 16);
        let trial = run(task, &trial, &Monitor::default());
        // Large numbers and large values make each run slow, without reaching any more native code.
        let is_slow = match &trial.result {
            Ok(value) => value.text.len() > 10_000,
            Err(stop) => stop.status() == Status::Limit && *stop != Stop::StepLimit(MOST_STEPS),
        };
        if !is_slow {
            let steps = trial.counts.steps();
            let engines = comparison::Engines::new(task, options, rng.u64(..=steps));
            let whole = engines.agree(Some(MOST_STEPS));
            engines.agree_at_each_step(steps, 10, rng);
            engines.agree_in_little_memory(&whole, rng);
            if rng.u8(..4) == 0 {
                engines.agree_on_the_profile();
            }
        }
    }
    programs.len()
}
