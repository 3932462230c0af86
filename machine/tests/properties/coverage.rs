//! The other properties are only as good as the programs, so this checks what those really do.

use std::collections::BTreeMap;

use lh_machine::reference::{self, Configuration, Control, Frame, Resumption, Value};
use lh_machine::{Engine, Monitor, Rule, Stop};
use lh_syntax::core::{Comp, Program};

use crate::cases::{Case, MOST_STEPS, for_seeds, limited_to};

const PROGRAMS: u64 = 500;

/// In how many runs each thing must happen.
const OFTEN: usize = 5;

const ENDINGS: [&str; 7] =
    ["a value", "unhandled", "uncaught", "division by zero", "a hole", "too large a number", "endless"];

const SIGHTS: [&str; 10] = [
    "base",
    "handler",
    "set-up",
    "a failed constant",
    "forwarding",
    "three handlers",
    "a second resumption",
    "a captured try",
    "a captured memo cell",
    "a number beyond 64 bits",
];

#[test]
fn the_programs_use_every_rule_and_end_in_every_way() {
    let (mut runs, mut tally) = (0, BTreeMap::<&str, usize>::new());
    for_seeds(0..PROGRAMS, |case| {
        let mut seen = [in_the_outcome(case), on_the_way(case)].concat();
        seen.sort_unstable();
        seen.dedup();
        seen.into_iter().for_each(|sight| *tally.entry(sight).or_default() += 1);
        runs += 1;
    });
    println!("{runs} runs: {tally:#?}");
    for wanted in Rule::ALL.iter().map(|rule| rule.name()).chain(ENDINGS).chain(SIGHTS) {
        assert!(tally.get(wanted).is_some_and(|&count| count >= OFTEN), "too rare: {wanted}");
    }
    assert!(tally["a value"] > runs / 2, "most runs should get to their end");
    assert!(tally["50 steps"] > runs / 3, "many runs should be long");
}

fn in_the_outcome(case: &Case) -> Vec<&'static str> {
    let outcome = case.run(Engine::Reference, limited_to(MOST_STEPS));
    let ending = match outcome.result {
        Ok(_) => "a value",
        Err(Stop::Unhandled(..)) => "unhandled",
        Err(Stop::Uncaught(..)) => "uncaught",
        Err(Stop::DivisionByZero(_)) => "division by zero",
        Err(Stop::Hole(_)) => "a hole",
        Err(Stop::NumberTooLarge(_)) => "too large a number",
        Err(Stop::StepLimit(_)) => "endless",
        Err(other) => panic!("{other:?}"),
    };
    (outcome.counts.used().map(|(rule, _)| rule.name()))
        .chain([ending, outcome.machine.name()])
        .chain((outcome.setup_steps > 0).then_some("set-up"))
        .chain(outcome.failed_constant.map(|_| "a failed constant"))
        .chain((outcome.counts.steps() >= 50).then_some("50 steps"))
        .collect()
}

fn on_the_way(case: &Case) -> Vec<&'static str> {
    let (program, mut seen) = (case.task.program, Vec::new());
    let started = reference::start(case.task, &limited_to(MOST_STEPS), &Monitor::default());
    let Ok((mut configuration, _)) = started else { return seen };
    // Keeping them alive keeps their addresses distinct.
    let mut resumed: Vec<reference::Shared<Resumption>> = Vec::new();
    for _ in 0..MOST_STEPS {
        if let Some(Value::Resumption(resumption)) = callee(program, &configuration) {
            let is_again = resumed.iter().any(|earlier| std::ptr::eq(&**earlier, &*resumption));
            seen.extend(is_again.then_some("a second resumption"));
            seen.extend(resumption.frames.iter().filter_map(|frame| match frame {
                Frame::Try(..) => Some("a captured try"),
                Frame::Store(..) => Some("a captured memo cell"),
                _ => None,
            }));
            resumed.push(resumption);
        }
        seen.extend(configuration.continuation().nth(3).map(|_| "three handlers"));
        let is_forwarding = matches!(program[configuration.place()], Comp::Do { forwarded: true, .. });
        match configuration.step(program) {
            Ok(Rule::HandleOp) if is_forwarding => seen.push("forwarding"),
            Ok(Rule::Const) if matches!(configuration.control(), Control::Return(Value::BigNat(_))) => {
                seen.push("a number beyond 64 bits");
            }
            Ok(_) => {}
            Err(_) => break,
        }
    }
    seen
}

fn callee(program: &Program, configuration: &Configuration) -> Option<Value> {
    let Control::Term(term) = configuration.control() else { return None };
    let Comp::Apply(function, _) = program[*term] else { return None };
    Some(configuration.interpret(program, function))
}
