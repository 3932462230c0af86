//! Type soundness: a reduction preserves the type, and a term without one is in a normal form.

use std::ops::ControlFlow::Break;

use lh_machine::reduce::{Form, Reducer, Term};
use lh_machine::{Monitor, Printed, Stop};
use lh_syntax::Primitive::{Divide, Remainder};
use lh_syntax::core::Constant;

use crate::cases::{for_each_case, is_small, limited_to, with_case};
use crate::typing::Typing;

const MOST_REDUCTIONS: u64 = 300;

#[test]
fn a_well_typed_term_keeps_its_type_and_does_not_go_wrong() {
    let (mut terms, mut typed) = (0, 0);
    for_each_case(150, |case| {
        let started = Reducer::start(case.task, limited_to(MOST_REDUCTIONS).limits, &Monitor::default());
        let Ok(mut reducer) = started else { return };
        let mut typing = Typing::new(case.analysis, case.task.program);
        for reductions in 0.. {
            let term = reducer.term();
            terms += 1;
            if is_small(&reducer) {
                let judgement = typing.check(&term, reducer.store(), &case.task.entry.ty);
                assert_eq!(judgement, Ok(()), "after {reductions} reductions");
                typed += 1;
            }
            if let Break(ending) = reducer.step() {
                return assert!(is_normal(&term, &ending), "stuck after {reductions} reductions: {ending:?}");
            }
        }
    });
    println!("{typed} of {terms} terms were typed");
    assert!(terms < 10_000 || typed > terms / 2);
}

/// Whether the term has the shape that its ending claims.
fn is_normal(mut term: &Term, ending: &Result<Printed, Stop>) -> bool {
    let mut frames = Vec::new();
    while let frame @ (Form::Let | Form::Store(_) | Form::Try(_) | Form::Handle(_)) = term.form() {
        frames.push(frame);
        term = term.part(0);
    }
    let is_handled = frames.iter().any(|frame| matches!(frame, Form::Handle(_)));
    let is_tried = frames.iter().any(|frame| matches!(frame, Form::Try(_)));
    match (ending, term.form()) {
        (Ok(_), Form::Return) => frames.is_empty(),
        (Err(Stop::Unhandled(blamed, _)), Form::Do(operation)) => blamed == operation && !is_handled,
        (Err(Stop::Uncaught(blamed, _)), Form::Raise(exception)) => {
            blamed == exception && !is_handled && !is_tried
        }
        (Err(Stop::DivisionByZero(_)), Form::Apply) => {
            matches!(term.part(0).form(), Form::Constant(Constant::Primitive(Divide | Remainder)))
                && *term.part(1).part(1).form() == Form::Nat(0u8.into())
        }
        (Err(Stop::NumberTooLarge(_)), Form::Apply) => matches!(term.part(0).form(), Form::Constant(_)),
        (Err(Stop::Hole(_)), Form::Hole) | (Err(Stop::StepLimit(MOST_REDUCTIONS)), _) => true,
        _ => false,
    }
}

#[test]
fn the_typing_rules_refuse_a_wrong_type_or_store() {
    let source = "#run letref n = 1 in letref b = true in if !b then !n else 0";
    with_case(source, |case| {
        let mut reducer = Reducer::start(case.task, Default::default(), &Monitor::default()).unwrap();
        assert!(reducer.step().is_continue() && reducer.step().is_continue());
        let check =
            |store: &[_], ty| Typing::new(case.analysis, case.task.program).check(&reducer.term(), store, ty);
        let swapped: Vec<_> = reducer.store().iter().rev().cloned().collect();
        let sum = &case.task.program[lh_syntax::core::ConstructorId::INL].result;
        assert_eq!(check(reducer.store(), &case.task.entry.ty), Ok(()));
        assert!(check(reducer.store(), sum).is_err());
        assert!(check(&swapped, &case.task.entry.ty).is_err());
    });
}
