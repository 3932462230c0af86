//! The simulation theorems of Appendices A and B, with state, `memoise` and exceptions.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

use lh_machine::reduce::{Reducer, Reduction};
use lh_machine::reference::{Configuration, Delimiter, Frame, Stepper};
use lh_machine::{Monitor, Rule, Stop};

use crate::cases::{Case, for_each_case, for_seeds, is_small, limited_to};
use crate::unload::{Tree, Unloader};

const MOST_STEPS: u64 = 1_000;

/// Later ones are only matched by their rules, which is far cheaper.
const REDUCTIONS_WITH_EQUAL_TERMS: usize = 120;

#[test]
fn the_machines_simulate_the_reductions() {
    for_each_case(150, |case| _ = simulate(case));
}

#[test]
fn the_simulation_meets_every_reduction() {
    let mut seen = BTreeSet::new();
    for_seeds(1_000..1_040, |case| seen.extend(simulate(case).into_iter().take(REDUCTIONS_WITH_EQUAL_TERMS)));
    assert_eq!(Vec::from_iter(seen), Reduction::ALL);
}

/// Runs a machine and the reduction in lockstep, and gives the reductions.
fn simulate(case: &mut Case) -> Vec<Reduction> {
    let (mut options, monitor, mut reductions) = (limited_to(MOST_STEPS), Monitor::default(), Vec::new());
    options.always_handler_machine = case.rng.bool();
    let started = Reducer::start(case.task, options.limits, &monitor);
    let (mut stepper, mut reducer) = match Stepper::new(case.task, &options, &monitor) {
        Ok(stepper) => (stepper, started.unwrap()),
        Err(outcome) => {
            let failure = outcome.failed_constant.zip(outcome.result.err());
            assert!(matches!(failure, Some((_, Stop::StepLimit(_)))) || started.err() == failure);
            return reductions;
        }
    };
    loop {
        let before = stepper.configuration().clone();
        let expected = match stepper.step().map(|rule| counterpart(rule, &before)) {
            Ok(None) => continue,
            Ok(Some(reduction)) => Continue(reduction),
            Err(outcome) if matches!(outcome.result, Err(Stop::StepLimit(_))) => return reductions,
            Err(outcome) => Break(outcome.result),
        };
        let count = reductions.len();
        if (count < REDUCTIONS_WITH_EQUAL_TERMS || expected.is_break()) && is_small(&reducer) {
            let unloader = Unloader { program: case.task.program, configuration: &before };
            assert_eq!(unloader.term(), Tree::of(&reducer.term()), "the terms after {count} reductions");
            let store: Vec<_> = before.store().map(|cell| cell.map(|value| unloader.value(value))).collect();
            let cells: Vec<_> = reducer.store().iter().map(|cell| cell.as_ref().map(Tree::of)).collect();
            assert_eq!(store, cells, "the stores after {count} reductions");
        }
        assert_eq!(reducer.step(), expected, "after {count} reductions");
        let Continue(reduction) = expected else { return reductions };
        reductions.push(reduction);
    }
}

/// The reduction that a transition from this configuration performs, unless it is administrative.
fn counterpart(rule: Rule, from: &Configuration) -> Option<Reduction> {
    let top = from.continuation().next().unwrap();
    Some(match rule {
        Rule::Let | Rule::Handle | Rule::Try => return None,
        Rule::RetHandler if matches!(top.delimiter, Delimiter::Identity) => return None,
        Rule::RetHandler => Reduction::Ret,
        Rule::RetCont if matches!(top.frames.iter().next(), Some(Frame::Try(..))) => Reduction::TryRet,
        Rule::RetCont => Reduction::Let,
        Rule::Resume => Reduction::App,
        Rule::Rec => Reduction::AppRec,
        Rule::HandleOp => Reduction::Op,
        namesake => *Reduction::ALL.iter().find(|reduction| reduction.name() == namesake.name()).unwrap(),
    })
}
