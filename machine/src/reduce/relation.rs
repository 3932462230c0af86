//! The reduction relation `M ⇝ N`: Figure 2 and the rules for handlers, with state, `memoise` and exceptions.

use std::slice;

use lh_syntax::core::{Comp, CompId, Constant, ExceptionId, OperationId};

use super::{Form, Part, Reducer, Reduction, Term, constants, ill_typed};
use crate::Stop;

/// What a rule puts in the place of its redex.
pub(super) struct Contractum {
    pub(super) rule: Reduction,
    pub(super) term: Term,
    /// How many of the innermost frames of the context belong to the redex.
    pub(super) frames: usize,
    /// New contents for a place of the store, or for the first place beyond it.
    pub(super) write: Option<(usize, Option<Term>)>,
    /// The place and the function's body, if the redex is a written application of a written function.
    pub(super) call: Option<(CompId, CompId)>,
}

/// Why a term has no reduction.
pub(super) enum Normal {
    Value(Term),
    Stuck(Stop),
}

type Contraction = Result<Contractum, Normal>;

impl Contractum {
    fn new(rule: Reduction, term: Term) -> Contractum {
        Contractum { rule, term, frames: 0, write: None, call: None }
    }

    fn returning(rule: Reduction, value: Term) -> Contractum {
        Contractum::new(rule, Term::of(Form::Return, [value]))
    }

    fn leaving(self, frames: usize) -> Contractum {
        Contractum { frames, ..self }
    }

    fn writing(self, place: usize, contents: Option<&Term>) -> Contractum {
        Contractum { write: Some((place, contents.cloned())), ..self }
    }
}

impl Reducer<'_> {
    pub(super) fn contract(&self) -> Contraction {
        let focus = &self.focus;
        let enter = |rule, index: usize, values: &[Term]| {
            Contractum::new(rule, focus.parts()[index].substitute(values))
        };
        match focus.form() {
            Form::Apply => self.apply(focus.part(0), focus.part(1)),
            Form::Return => self.return_value(focus.part(0)),
            Form::Do(operation) => self.perform(*operation, focus.part(0)),
            Form::Raise(exception) => self.raise(*exception, focus.part(0)),
            Form::Split => Ok(enter(Reduction::Split, 1, &fields(focus.part(0)))),
            Form::Case(constructors) => {
                let Form::Construct(constructor) = focus.part(0).form() else { ill_typed() };
                Ok(match constructors.iter().position(|other| other == constructor) {
                    Some(arm) => enter(Reduction::Case, 1 + arm, &fields(focus.part(0))),
                    None => enter(Reduction::Case, 1 + constructors.len(), &[]),
                })
            }
            Form::LetRef => {
                let fresh = self.store.len();
                let body = enter(Reduction::Alloc, 1, &[Term::of(Form::Location(fresh), [])]);
                Ok(body.writing(fresh, Some(focus.part(0))))
            }
            Form::Deref => {
                let Form::Location(place) = *focus.part(0).form() else { ill_typed() };
                let Some(contents) = &self.store[place] else { ill_typed() };
                Ok(Contractum::returning(Reduction::Deref, contents.clone()))
            }
            Form::Assign => {
                let Form::Location(place) = *focus.part(0).form() else { ill_typed() };
                let unit = Term::of(Form::Unit, []);
                Ok(Contractum::returning(Reduction::Assign, unit).writing(place, Some(focus.part(1))))
            }
            Form::Hole => Err(Normal::Stuck(Stop::Hole(focus.origin()))),
            _ => ill_typed(),
        }
    }

    /// `V W`
    fn apply(&self, function: &Term, argument: &Term) -> Contraction {
        let unfolded =
            if let Form::Definition(name) = function.form() { self.unfold(*name) } else { function };
        Ok(match unfolded.form() {
            form @ (Form::Fun | Form::Rec) => {
                let rule = if *form == Form::Rec { Reduction::AppRec } else { Reduction::App };
                let (body, values) = (&unfolded.parts()[0], [function.clone(), argument.clone()]);
                let term = body.substitute(&values[2 - body.binders().len()..]);
                Contractum { call: self.focus.source().zip(unfolded.source()), ..Contractum::new(rule, term) }
            }
            Form::Constant(Constant::Primitive(primitive)) => {
                let result = constants::interpret(*primitive, argument, self.focus.origin());
                Contractum::returning(Reduction::Const, result.map_err(Normal::Stuck)?)
            }
            Form::Constant(Constant::Memoise) => {
                let fresh = self.store.len();
                let memoised = Term::of(Form::Memoised(fresh), [argument.clone()]);
                Contractum::returning(Reduction::Const, memoised).writing(fresh, None)
            }
            Form::Memoised(place) => match &self.store[*place] {
                Some(result) => Contractum::returning(Reduction::Recall, result.clone()),
                None => {
                    let forced = Term::of(Form::Apply, [function.part(0).clone(), argument.clone()]);
                    Contractum::new(Reduction::Force, Term::of(Form::Store(*place), [forced]))
                }
            },
            _ => ill_typed(),
        })
    }

    /// `return V`, in the innermost frame.
    fn return_value(&self, value: &Term) -> Contraction {
        let Some(frame) = self.context.last() else { return Err(Normal::Value(value.clone())) };
        let enter = |rule| Contractum::new(rule, frame.parts()[1].substitute(slice::from_ref(value)));
        let contractum = match frame.form() {
            Form::Let => enter(Reduction::Let),
            Form::Try(_) => enter(Reduction::TryRet),
            Form::Handle(_) => enter(Reduction::Ret),
            Form::Store(place) => {
                Contractum::returning(Reduction::Store, value.clone()).writing(*place, Some(value))
            }
            _ => ill_typed(),
        };
        Ok(contractum.leaving(1))
    }

    /// `handle E[do Op V] with H ⇝ N[V/p, (fun y -> handle E[return y] with H)/r]`
    fn perform(&self, operation: OperationId, payload: &Term) -> Contraction {
        let origin = self.focus.origin();
        let frames = self.frames_within(|form| matches!(form, Form::Handle(_)));
        let Some((Form::Handle(operations), clauses)) =
            frames.first().map(|it| (it.form(), &it.parts()[2..]))
        else {
            return Err(Normal::Stuck(Stop::Unhandled(operation, origin)));
        };
        // The variable of the forwarding clause serves as a name for the reply.
        let Comp::Let { variable: reply, .. } = self.program[self.program[operation].forward.body] else {
            unreachable!("forwarding is a `let`")
        };
        let awaiting = |body| Part::new(&[reply], 0, body);
        let rest = Term::plug(frames, Term::of(Form::Return, [Term::variable(reply, 0)]));
        let resumption = Term::new(Form::Fun, vec![awaiting(rest)], None);
        let term = match operations.iter().position(|&other| other == operation) {
            Some(clause) => clauses[clause].substitute(&[payload.clone(), resumption]),
            None => {
                let resumed = Term::of(Form::Apply, [resumption, Term::variable(reply, 0)]);
                Term::new(Form::Let, vec![self.focus.clone().into(), awaiting(resumed)], None)
            }
        };
        Ok(Contractum::new(Reduction::Op, term).leaving(frames.len()))
    }

    /// `raise E V`, in the innermost `try` or `handle`.
    fn raise(&self, exception: ExceptionId, payload: &Term) -> Contraction {
        let frames = self.frames_within(|form| matches!(form, Form::Try(_) | Form::Handle(_)));
        let Some(frame) = frames.first() else {
            let culprit = self.library_call.blame(self.program, self.focus.origin());
            return Err(Normal::Stuck(Stop::Uncaught(exception, culprit)));
        };
        let exceptions = if let Form::Try(exceptions) = frame.form() { &exceptions[..] } else { &[] };
        let contractum = match exceptions.iter().position(|&other| other == exception) {
            Some(clause) => Contractum::new(
                Reduction::Catch,
                frame.parts()[2 + clause].substitute(slice::from_ref(payload)),
            ),
            None => Contractum::new(Reduction::Unwind, self.focus.clone()),
        };
        Ok(contractum.leaving(frames.len()))
    }

    /// The innermost frame of some kind and those inside it, or none.
    fn frames_within(&self, is_wanted: impl Fn(&Form) -> bool) -> &[Term] {
        let start = self.context.iter().rposition(|frame| is_wanted(frame.form()));
        start.map_or(&[], |start| &self.context[start..])
    }
}

pub(super) fn fields(term: &Term) -> Vec<Term> {
    term.parts().iter().map(|part| part.term().clone()).collect()
}
