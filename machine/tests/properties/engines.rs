//! The fast engine is indistinguishable from the reference.

use lh_machine::{Engine, Options, Outcome, Stop};

use crate::cases::{Case, MOST_STEPS, for_each_case, limited_to};

/// An outcome has the value or the cause and its place, the set-up's steps and the counts by rule.
fn common_outcome(case: &Case, options: Options) -> Outcome {
    let reference = case.run(Engine::Reference, options);
    assert_eq!(case.run(Engine::Fast, options), reference, "fast (left) and reference differ: {options:?}");
    reference
}

fn is_endless(outcome: &Outcome) -> bool {
    matches!(outcome.result, Err(Stop::StepLimit(_)))
}

#[test]
fn the_engines_agree_on_both_machines() {
    for_each_case(400, |case| {
        for always_handler_machine in [false, true] {
            let mut options = limited_to(MOST_STEPS);
            options.always_handler_machine = always_handler_machine;
            if !is_endless(&common_outcome(case, options)) {
                options.limits.steps = None;
                common_outcome(case, options);
            }
        }
    });
}

#[test]
fn the_engines_agree_under_any_step_limit() {
    for_each_case(150, |case| {
        let mut options = limited_to(MOST_STEPS);
        options.always_handler_machine = case.rng.bool();
        let whole = case.run(Engine::Reference, options);
        let (steps, setup_steps) = (whole.counts.steps(), whole.setup_steps);
        let random = [steps, steps, steps, setup_steps].map(|most| case.rng.u64(..=most));
        for limit in [0, steps.saturating_sub(1), steps, steps + setup_steps].into_iter().chain(random) {
            options.limits.steps = Some(limit);
            let outcome = common_outcome(case, options);
            if limit < steps {
                assert_eq!(outcome.result, Err(Stop::StepLimit(limit)));
            } else if limit >= steps + setup_steps && !is_endless(&whole) {
                assert_eq!(outcome, whole, "a limit that suffices changes nothing");
            }
        }
    });
}
