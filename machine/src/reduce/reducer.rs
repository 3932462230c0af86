//! A term under reduction: finding its redex, and keeping to the limits.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use lh_syntax::Type;
use lh_syntax::core::{Body, CompId, DefId, Program, VarId};
use rustc_hash::FxHashMap;

use super::relation::{Normal, fields};
use super::translate::Translator;
use super::{Form, Reduction, Term};
use crate::meter::Meter;
use crate::outcome::LibraryCall;
use crate::print::{FUNCTION, MAX_RESULT_BYTES, REFERENCE, Shape, print};
use crate::reference::shared::live_bytes;
use crate::{Limits, Monitor, Printed, Stop, Task};

/// A closed term with its store.
///
/// The term is kept as a context and what stands in its hole, so that the search for the next
/// redex goes on from the last one. The step limit counts reductions.
pub struct Reducer<'a> {
    pub(super) program: &'a Program,
    pub(super) context: Vec<Term>,
    pub(super) focus: Term,
    pub(super) store: Vec<Option<Term>>,
    pub(super) library_call: LibraryCall,
    ty: &'a Type,
    constants: FxHashMap<DefId, Term>,
    /// A function is translated when it is first applied. By then its constants have their values.
    functions: Box<[OnceCell<Term>]>,
    reductions: u64,
    meter: Meter,
    /// What this thread held before.
    foreign_bytes: usize,
}

impl<'a> Reducer<'a> {
    /// Reduces a task's constants, and gives its term with their values in place.
    /// The error is the constant that has no value, and why.
    pub fn start(task: Task<'a>, limits: Limits, monitor: &Monitor) -> Result<Reducer<'a>, (DefId, Stop)> {
        let mut reducer = Reducer {
            program: task.program,
            context: Vec::new(),
            focus: Term::of(Form::Hole, []),
            store: Vec::new(),
            library_call: LibraryCall::default(),
            ty: &task.entry.ty,
            constants: FxHashMap::default(),
            functions: task.program.definitions().map(|_| OnceCell::new()).collect(),
            reductions: 0,
            meter: Meter::new(limits, monitor),
            foreign_bytes: live_bytes(),
        };
        for &definition in &task.entry.setup {
            let value = reducer.evaluate(definition).map_err(|stop| (definition, stop))?;
            reducer.constants.insert(definition, value);
        }
        reducer.load(task.entry.body, task.parameter());
        Ok(reducer)
    }

    /// Makes one reduction. If there is none, nothing changes, and it gives the value or why there is none.
    pub fn step(&mut self) -> ControlFlow<Result<Printed, Stop>, Reduction> {
        match self.reduce() {
            Ok(rule) => ControlFlow::Continue(rule),
            Err(Normal::Stuck(stop)) => ControlFlow::Break(Err(stop)),
            Err(Normal::Value(value)) => {
                let typed = (value, Some(self.ty));
                ControlFlow::Break(print(self.program, shape, typed, MAX_RESULT_BYTES, &self.meter.monitor))
            }
        }
    }

    /// Lowers the step limit, now that the constants have their values.
    pub fn stop_after(&mut self, reductions: u64) {
        let limit = &mut self.meter.limits.steps;
        *limit = Some(limit.unwrap_or(u64::MAX).min(reductions).max(self.reductions));
    }

    /// The frames around the [focus](Reducer::focus), from the outside in. Each is a `let`, `handle`,
    /// `try` or [`Form::Store`] whose first part is to be read as the hole.
    pub fn context(&self) -> &[Term] {
        &self.context
    }

    /// The computation in the hole of the context: the redex, or its innermost part.
    pub fn focus(&self) -> &Term {
        &self.focus
    }

    /// The whole term. It takes time in proportion to the depth of the context.
    pub fn term(&self) -> Term {
        Term::plug(&self.context, self.focus.clone())
    }

    /// The contents of each place of the store. Only a memo cell can be empty.
    pub fn store(&self) -> &[Option<Term>] {
        &self.store
    }

    pub(super) fn unfold(&self, function: DefId) -> &Term {
        let Body::Function(value) = self.program[function].body else { unreachable!("the others are gone") };
        self.functions[function.index()].get_or_init(|| self.translator().value(value))
    }

    fn translator(&self) -> Translator<'_> {
        Translator::new(self.program, &self.constants)
    }

    fn evaluate(&mut self, definition: DefId) -> Result<Term, Stop> {
        match self.program[definition].body {
            Body::Value(value) | Body::Function(value) => return Ok(self.translator().value(value)),
            Body::Constant(body) => self.load(body, None),
        }
        loop {
            match self.reduce() {
                Ok(_) => {}
                Err(Normal::Value(value)) => return Ok(value),
                Err(Normal::Stuck(stop)) => return Err(stop),
            }
        }
    }

    fn load(&mut self, body: CompId, parameter: Option<(VarId, u64)>) {
        let numeral = |(variable, size): (VarId, u64)| (variable, Term::of(Form::Nat(size.into()), []));
        let (binders, values): (Vec<_>, Vec<_>) = parameter.map(numeral).into_iter().unzip();
        let term = self.translator().scope(&binders, body).substitute(&values);
        (self.reductions, self.library_call) = Default::default();
        self.meter.restart();
        self.refocus(term);
    }

    fn reduce(&mut self) -> Result<Reduction, Normal> {
        let contractum = self.contract()?;
        self.check_limits().map_err(Normal::Stuck)?;
        self.reductions += 1;
        if let Some((at, body)) = contractum.call {
            self.library_call.note(self.program, at, body);
        }
        self.context.truncate(self.context.len() - contractum.frames);
        if let Some((place, contents)) = contractum.write {
            self.store.resize(self.store.len().max(place + 1), None);
            self.store[place] = contents;
        }
        self.refocus(contractum.term);
        Ok(contractum.rule)
    }

    /// The paper's Lift: descends to the leftmost computation.
    fn refocus(&mut self, mut term: Term) {
        self.focus = loop {
            term = match (term.form(), term.parts()) {
                (Form::Let | Form::Handle(_) | Form::Try(_) | Form::Store(_), _) => {
                    self.context.push(term.clone());
                    term.part(0).clone()
                }
                (Form::Bind, [values @ .., body]) => body.substitute(&fields(&term)[..values.len()]),
                _ => break term,
            };
        };
    }

    fn check_limits(&mut self) -> Result<(), Stop> {
        if self.meter.limits.steps == Some(self.reductions) {
            return Err(Stop::StepLimit(self.reductions));
        }
        let tables = (self.context.capacity() + 2 * self.store.capacity()) * size_of::<Term>();
        self.meter.report(self.reductions);
        let bytes = (live_bytes().saturating_sub(self.foreign_bytes) + tables) as u64;
        self.meter.hold(bytes)?;
        self.meter.probe(bytes)?;
        self.meter.check_cancelled()
    }
}

fn shape(value: &Term) -> Shape<Term> {
    match value.form() {
        Form::Nat(number) => Shape::Nat(number.clone()),
        Form::Unit => Shape::Unit,
        Form::Pair => Shape::Pair(value.part(0).clone(), value.part(1).clone()),
        Form::Construct(constructor) => Shape::Construct(*constructor, fields(value)),
        Form::Location(_) => Shape::Opaque(REFERENCE),
        _ => Shape::Opaque(FUNCTION),
    }
}
