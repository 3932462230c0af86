//! The fast engine is indistinguishable from the reference.

use lh_machine::{Engine, Options, Outcome, Stop};

use crate::cases::{Case, MOST_STEPS, for_each_case, limited_to, with_case};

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

/// So many `let`s that the fast engine moves their variables to the heap, and those bundles into others.
#[test]
fn the_engines_agree_on_long_runs_of_lets() {
    for (seed, length) in [(0, 70), (1, 130), (2, 300), (3, 300), (4, 5_000)] {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut lets = String::from("let x0 = 1 in");
        for new in 1..=length {
            let [a, b] = [new - 1, rng.usize(..new)].map(|old| format!("x{old}"));
            lets += &match rng.u8(..6) {
                _ if new % (length / 3) == 0 => format!("\nlet x{new} = do Twice {b} in"),
                0 => format!("\nlet x{new} = ({a} + do Once {b}) % 1000 in"),
                1 => format!("\nlet x{new} = if {a} < {b} then {b} else do Once {a} in"),
                2 => format!("\nlet (x{new}, _) = ({b}, {a}) in"),
                3 => format!("\nletref r{new} = {b} in let x{new} = !r{new} in"),
                4 => format!("\nlet f{new} y = y + {b} in let x{new} = f{new} {a} % 1000 in"),
                _ => format!("\nlet x{new} = {new} in"),
            };
        }
        let results: Vec<String> = (0..length / 2).map(|_| format!("x{}", rng.usize(..=length))).collect();
        let text = format!(
            "effect Once : Nat -> Nat effect Twice : Nat -> Nat
            #run handle {lets} [{}] with {{ Once n r -> r (n + 1) | Twice n r -> r n ++ r (n + 7) }}",
            results.join(", ")
        );
        with_case(&text, |case| assert!(common_outcome(case, Options::default()).result.is_ok()));
    }
}
