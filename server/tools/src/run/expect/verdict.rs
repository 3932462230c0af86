//! Holds a run to the pattern and the bounds of its `#expect`.

use lh_machine::{Measures, Monitor, Options, Outcome, Status, Stop};
use lh_syntax::core::{Bound, Expectation, Role};
use lh_syntax::{Measure, Relation};
use serde_json::{Value, json};

use crate::run::{Job, RunReport, counted, grouped};
use crate::shorten::one_line;

/// How much of a pattern or a value a failure quotes.
const QUOTE_WIDTH: usize = 200;

/// The same in a lens.
const SUMMARY_WIDTH: usize = 40;

pub(in crate::run) struct Verdict {
    /// The text of the pattern.
    expected: String,
    /// Each bound, with what it came to if that is known.
    bounds: Vec<(Bound, Option<u64>)>,
    /// It has passed if there are none.
    shortfalls: Vec<Shortfall>,
    /// Whether it was stopped from outside, so that it has neither passed nor failed.
    is_cancelled: bool,
}

enum Shortfall {
    NoValue,
    OtherValue,
    Broken(Bound, u64),
    /// A bound on steps ended the run.
    StoppedBy(Bound),
    /// The measured run did not end, for this reason.
    Unmeasured(String),
}

impl Job {
    fn expectation(&self) -> Option<&Expectation> {
        match &self.task().entry.role {
            Role::Expect(expectation) => Some(expectation),
            _ => None,
        }
    }

    /// The options, with the step limit lowered to an upper bound of its `#expect`.
    pub fn limited(&self, options: &Options) -> Options {
        let bound = self.expectation().and_then(least_step_bound).map(|bound| bound.limit);
        let mut options = *options;
        options.limits.steps = options.limits.steps.into_iter().chain(bound).min();
        options
    }

    /// Gives the run of an `#expect` its verdict, and leaves any other as it is.
    ///
    /// Measuring is slow, so a bound other than steps is checked in a second run, and only if all else is right.
    pub fn judge(&self, run: &mut RunReport, options: &Options, monitor: &Monitor) {
        let Some(expectation) = self.expectation() else { return };
        let outcome = &run.outcome;
        let steps = outcome.counts.steps().saturating_add(outcome.setup_steps);
        let found = |measures: Option<Measures>| {
            let of = |measure| if measure == Measure::Steps { Some(steps) } else { Some(measures?[measure]) };
            let has_ended = outcome.result.is_ok();
            expectation.bounds.iter().map(|&bound| (bound, of(bound.measure).filter(|_| has_ended))).collect()
        };
        let mut verdict = Verdict {
            expected: self.quote(expectation.pattern_location, usize::MAX),
            bounds: found(outcome.measures_with_setup),
            shortfalls: Vec::from_iter(shortfall_of_result(expectation, outcome)),
            is_cancelled: outcome.status() == Status::Cancelled,
        };
        let lacks_measures = verdict.bounds.iter().any(|(_, found)| found.is_none());
        if lacks_measures && verdict.shortfalls.is_empty() && verdict.broken_bounds().is_empty() {
            let (start, mut options) = (self.now(), self.limited(options));
            options.measure = true;
            let measured = lh_machine::run(self.task(), &options, monitor);
            run.time += self.now() - start;
            match measured.message(&self.program) {
                None => verdict.bounds = found(measured.measures_with_setup),
                Some(reason) => verdict.shortfalls.push(Shortfall::Unmeasured(reason)),
            }
            verdict.is_cancelled = measured.status() == Status::Cancelled;
            run.is_crowded_out = matches!(measured.result, Err(Stop::SharedMemoryLimit(_)));
        }
        verdict.shortfalls.extend(verdict.broken_bounds());
        run.verdict = Some(verdict);
    }
}

fn least_step_bound(expectation: &Expectation) -> Option<Bound> {
    let is_upper = |bound: &Bound| bound.measure == Measure::Steps && bound.relation != Relation::AtLeast;
    expectation.bounds.iter().copied().filter(is_upper).min_by_key(|bound| bound.limit)
}

fn shortfall_of_result(expectation: &Expectation, outcome: &Outcome) -> Option<Shortfall> {
    match (&outcome.result, least_step_bound(expectation)) {
        (Ok(_), _) => (outcome.matches != Some(true)).then_some(Shortfall::OtherValue),
        (Err(Stop::StepLimit(limit)), Some(bound)) if *limit == bound.limit => {
            Some(Shortfall::StoppedBy(bound))
        }
        (Err(_), _) => Some(Shortfall::NoValue),
    }
}

impl Verdict {
    fn broken_bounds(&self) -> Vec<Shortfall> {
        let known = self.bounds.iter().filter_map(|&(bound, found)| Some((bound, found?)));
        let broken = known.filter(|(bound, found)| !bound.relation.holds(*found, bound.limit));
        broken.map(|(bound, found)| Shortfall::Broken(bound, found)).collect()
    }

    /// Nothing, if it was cancelled.
    pub(in crate::run) fn passed(&self) -> Option<bool> {
        (!self.is_cancelled).then_some(self.shortfalls.is_empty())
    }

    /// `expected 512, but got 511`
    pub(super) fn failure(&self, run: &RunReport) -> Option<String> {
        (!self.shortfalls.is_empty()).then(|| self.sentence(run, QUOTE_WIDTH))
    }

    fn sentence(&self, run: &RunReport, width: usize) -> String {
        let expected = one_line(&self.expected, width);
        let clause = |shortfall: &Shortfall| match shortfall {
            Shortfall::NoValue => format!("expected {expected}, but got no value: {}", run.result()),
            Shortfall::OtherValue => {
                format!("expected {expected}, but got {}", one_line(run.result(), width))
            }
            Shortfall::Broken(bound, found) => {
                let setup = match (bound.measure, run.outcome.setup_steps) {
                    (Measure::Steps, steps @ 1..) => format!(", with {} of set-up", grouped(steps)),
                    _ => String::new(),
                };
                format!("expected {}, but got {}{setup}", written(bound), grouped(*found))
            }
            Shortfall::StoppedBy(bound) => format!("expected {}, but it needs more", written(bound)),
            Shortfall::Unmeasured(reason) => format!("its bounds could not be measured: {reason}"),
        };
        self.shortfalls.iter().map(clause).collect::<Vec<_>>().join("; ")
    }

    /// For a lens: `plain`, which is what a `#run` would show, or else the failure.
    pub(in crate::run) fn marked(&self, run: &RunReport, plain: String) -> String {
        match self.passed() {
            None if run.outcome.result.is_err() => plain,
            None => "cancelled".into(),
            Some(true) => format!("✓ {plain}"),
            Some(false) => format!("✗ {}", self.sentence(run, SUMMARY_WIDTH)),
        }
    }

    /// The line below the text of its run.
    pub(in crate::run) fn text(&self, run: &RunReport) -> String {
        let bound = |(bound, found): &(Bound, Option<u64>)| {
            let (relation, limit) = (bound.relation.spelling(), grouped(bound.limit));
            Some(format!(" · {} {} {relation} {limit}", bound.measure, grouped((*found)?)))
        };
        match self.failure(run) {
            None => format!("✓ passed{}", self.bounds.iter().filter_map(bound).collect::<String>()),
            Some(failure) => format!("✗ {failure}"),
        }
    }

    /// Adds its fields to the object of its run.
    pub(in crate::run) fn add_json(&self, run: &RunReport, object: &mut Value) {
        let bound = |(bound, found): &(Bound, Option<u64>)| {
            let (measure, relation) = (bound.measure.name(), bound.relation.spelling());
            json!({ "measure": measure, "relation": relation, "limit": bound.limit, "found": found })
        };
        object["passed"] = self.shortfalls.is_empty().into();
        if let Some(failure) = self.failure(run) {
            object["failure"] = failure.into();
        }
        object["expected"] = self.expected.as_str().into();
        object["bounds"] = self.bounds.iter().map(bound).collect();
    }
}

/// `at most 50,000 steps`, `reuses = 0`
fn written(bound: &Bound) -> String {
    match (bound.measure, bound.relation) {
        (Measure::Steps, Relation::AtMost) => format!("at most {}", counted(bound.limit, "step")),
        (Measure::Steps, Relation::AtLeast) => format!("at least {}", counted(bound.limit, "step")),
        (Measure::Steps, Relation::Equal) => format!("exactly {}", counted(bound.limit, "step")),
        (measure, relation) => format!("{measure} {} {}", relation.spelling(), grouped(bound.limit)),
    }
}
