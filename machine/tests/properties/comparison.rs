//! Holds the interpreter and native code to the reference machine. The fuzzer uses this too.

use fastrand::Rng;
use lh_machine::{Compiled, Engine, Limits, Monitor, Options, Outcome, Stop, Task, profile, run};

/// The ways to run one task, each compiled once.
pub(crate) struct Engines<'a> {
    task: Task<'a>,
    options: Options,
    ways: Vec<(Options, Compiled<'a>)>,
}

impl<'a> Engines<'a> {
    /// One of them changes to native code after `midway` steps, and again each time those double.
    pub(crate) fn new(task: Task<'a>, options: Options, midway: u64) -> Engines<'a> {
        let ways = [(Engine::Interpreter, None), (Engine::Fast, Some(midway)), (Engine::Native, None)];
        let is_built = |&(engine, _): &(Engine, _)| engine != Engine::Native || cfg!(feature = "native");
        let compile = |way| {
            let mut options = options;
            (options.engine, options.compile_after) = way;
            (options, Compiled::new(task, &options))
        };
        Engines { task, options, ways: ways.into_iter().filter(is_built).map(compile).collect() }
    }

    fn outcomes(&self, limits: Limits) -> impl Iterator<Item = (&Options, Outcome)> {
        let run = move |compiled: &Compiled| compiled.run_within(self.task.size, limits, &Monitor::default());
        self.ways.iter().map(move |(options, compiled)| (options, run(compiled)))
    }

    /// The outcome of the reference machine under a step limit, which all the others must have.
    pub(crate) fn agree(&self, steps: Option<u64>) -> Outcome {
        let mut reference = self.options;
        (reference.engine, reference.limits.steps) = (Engine::Reference, steps);
        let expected = run(self.task, &reference, &Monitor::default());
        for (options, outcome) in self.outcomes(reference.limits) {
            assert_eq!(
                outcome, expected,
                "the reference (right) differs within {steps:?} steps: {options:?}"
            );
        }
        expected
    }

    /// Tries every limit up to `steps`, or about `most` of them if those are too many.
    pub(crate) fn agree_at_each_step(&self, steps: u64, most: u64, rng: &mut Rng) {
        for limit in (0..=steps).filter(|_| rng.u64(..=steps) <= most) {
            self.agree(Some(limit));
        }
    }

    /// Runs in so little memory that the heap is collected constantly. Tells how many of the runs ended.
    pub(crate) fn agree_in_little_memory(&self, expected: &Outcome, rng: &mut Rng) -> usize {
        let mut ended = 0;
        for most in [1_000, 2_000, 4_000, 8_000, 32_000] {
            let mut limits = self.options.limits;
            limits.memory = rng.u64(most / 2..most);
            for (options, outcome) in self.outcomes(limits) {
                if outcome.result != Err(Stop::MemoryLimit(limits.memory)) {
                    assert_eq!(&outcome, expected, "in {} bytes: {options:?}", limits.memory);
                    ended += 1;
                }
            }
        }
        ended
    }

    pub(crate) fn agree_on_the_profile(&self) {
        let mut profiles = self.ways.iter().map(|(options, _)| {
            let profile = profile(self.task, options, &Monitor::default());
            (options, (profile.outcome, profile.steps, profile.operations))
        });
        let (_, interpreted) = profiles.next().unwrap();
        profiles.for_each(|(options, profile)| assert_eq!(profile, interpreted, "{options:?}"));
    }
}
