//! Runs a property on each directive of many generated programs.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use lh_machine::reduce::{Part, Reducer};
use lh_machine::{Engine, Monitor, Options, Outcome, Task};
use lh_syntax::{Analysis, Checker, NoFiles, Source};

use crate::generator;
use crate::programs::Modules;

/// Generated programs need not end.
pub(crate) const MOST_STEPS: u64 = 5_000;

pub(crate) struct Case<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) task: Task<'a>,
    /// For the property's own choices.
    pub(crate) rng: Rng,
}

impl Case<'_> {
    pub(crate) fn run(&self, engine: Engine, mut options: Options) -> Outcome {
        options.engine = engine;
        lh_machine::run(self.task, &options, &Monitor::default())
    }
}

pub(crate) fn limited_to(steps: u64) -> Options {
    let mut options = Options::default();
    options.limits.steps = Some(steps);
    options
}

/// Checks a property on this many programs, unless the environment says otherwise.
pub(crate) fn for_each_case(programs: u64, property: impl FnMut(&mut Case)) {
    for_seeds(seeds(programs), property);
}

pub(crate) fn seeds(programs: u64) -> impl Iterator<Item = u64> {
    let setting = |name| {
        let text = std::env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name} must be a number, not `{text}`")))
    };
    let first = setting("LH_SEED").unwrap_or(0);
    (0..setting("LH_CASES").unwrap_or(programs)).map(move |index| first.wrapping_add(index))
}

pub(crate) fn for_seeds(seeds: impl Iterator<Item = u64>, mut property: impl FnMut(&mut Case)) {
    let mut checker = Checker::default();
    for seed in seeds {
        let text = generator::program(seed);
        let fail = |what: &str| -> ! { panic!("{text}\n{what}\nTo repeat it: LH_SEED={seed} LH_CASES=1") };
        let analysis = checker.check(Source { key: "case".into(), text: text.as_str().into() }, &mut NoFiles);
        if let Some(error) = analysis.root().first_error() {
            fail(&format!("This is refused at `{}`: {}", &text[error.location.span.range()], error.message));
        }
        for (id, item) in analysis.root().items().filter(|(_, item)| item.is_directive()) {
            let program = analysis.elaborate(&[id]).unwrap();
            for entry in program.entries() {
                let task = Task::new(&program, entry).at_size(seed % generator::SIZES);
                let mut case = Case { analysis: &analysis, task, rng: Rng::with_seed(seed) };
                if catch_unwind(AssertUnwindSafe(|| property(&mut case))).is_err() {
                    fail(&format!("The property fails for {}", &text[item.span().range()]));
                }
            }
        }
    }
}

/// Whether a term and its store, written out, are small enough to visit at every step.
pub(crate) fn is_small(reducer: &Reducer) -> bool {
    let term = reducer.term();
    let mut pending: Vec<_> = reducer.store().iter().flatten().chain([&term]).collect();
    (0..1_500)
        .any(|_| pending.pop().map(|term| pending.extend(term.parts().iter().map(Part::term))).is_none())
}

/// Does `work` with the only directive of a program.
pub(crate) fn with_case(text: &str, work: impl FnOnce(&Case)) {
    let analysis = Checker::default().check(Source { key: "case".into(), text: text.into() }, &mut Modules);
    let (directive, _) = analysis.root().items().find(|(_, item)| item.is_directive()).unwrap();
    let program = analysis.elaborate(&[directive]).unwrap();
    work(&Case {
        analysis: &analysis,
        task: Task::new(&program, &program.entries()[0]),
        rng: Rng::with_seed(0),
    });
}
