//! Which variables a routine needs from outside, and how often it reads each one.

use std::rc::Rc;

use lh_syntax::core::{Comp, CompId, Function, Handler, Program, Value, ValueId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::captures::Captured;
use super::deeper;

/// About what the tables hold for each variable that a body reads.
const BYTES_PER_VARIABLE: usize = 24;

/// The facts of one body. Functions, handlers and first parts of `try`s in it are bodies of their
/// own, and count as one read of each variable that they capture.
#[derive(Default)]
pub(super) struct Usage {
    /// The variables that it reads and does not bind, in order.
    pub(super) free: Captured,
    pub(super) reads: FxHashMap<VarId, u32>,
    /// Its number of terms.
    pub(super) size: usize,
    /// Whether it applies anything but a constant.
    pub(super) calls: bool,
}

pub(super) struct Usages<'a> {
    program: &'a Program,
    pub(super) budget: Budget<'a>,
    known: FxHashMap<CompId, Rc<Usage>>,
    /// Functions by their bodies, and handlers by those of their `val` clauses.
    captured: FxHashMap<CompId, Captured>,
}

impl<'a> Usages<'a> {
    pub(super) fn new(program: &'a Program, budget: Budget<'a>) -> Usages<'a> {
        Usages { program, budget, known: FxHashMap::default(), captured: FxHashMap::default() }
    }

    /// Surveys a body and all those in it. Once the budget is spent it gives up, with a usage that
    /// is too large to inline, so the budget must be checked before that body is compiled.
    pub(super) fn of(&mut self, body: CompId) -> Rc<Usage> {
        if !self.known.contains_key(&body) {
            let usage = deeper(|| Survey::new(self, vec![body], Vec::new()).finish());
            self.budget.tables += size_of::<Usage>() + BYTES_PER_VARIABLE * usage.reads.len();
            if self.budget.check().is_err() {
                self.known.insert(body, Rc::new(Usage { size: usize::MAX, ..Usage::default() }));
                return self.known[&body].clone();
            }
            self.known.insert(body, Rc::new(usage));
        }
        self.known[&body].clone()
    }

    pub(super) fn of_value(&mut self, value: ValueId) -> Rc<Usage> {
        Rc::new(Survey::new(self, Vec::new(), vec![value]).finish())
    }

    pub(super) fn captured_by_function(&mut self, function: Function) -> Captured {
        let bound = [function.parameter, function.itself.unwrap_or(function.parameter)];
        self.captured_by(function.body, [(function.body, bound)])
    }

    pub(super) fn captured_by_handler(&mut self, handler: &Handler) -> Captured {
        let clauses = handler.clauses.iter().map(|clause| (clause.body, [clause.payload, clause.resumption]));
        self.captured_by(handler.success, clauses.chain([(handler.success, [handler.returned; 2])]))
    }

    /// What some bodies read, each apart from its parameters.
    fn captured_by(
        &mut self,
        key: CompId,
        bodies: impl IntoIterator<Item = (CompId, [VarId; 2])>,
    ) -> Captured {
        if !self.captured.contains_key(&key) {
            let mut captured = Vec::new();
            for (body, parameters) in bodies {
                captured.extend(self.of(body).free.iter().filter(|variable| !parameters.contains(variable)));
            }
            captured.sort_unstable();
            captured.dedup();
            self.captured.insert(key, captured.into());
        }
        self.captured[&key].clone()
    }
}

/// A walk over one body. It visits a term as often as the compiler does.
struct Survey<'a, 'b> {
    usages: &'b mut Usages<'a>,
    usage: Usage,
    bound: FxHashSet<VarId>,
    shared: FxHashSet<CompId>,
    computations: Vec<CompId>,
    values: Vec<ValueId>,
}

impl<'a, 'b> Survey<'a, 'b> {
    fn new(usages: &'b mut Usages<'a>, computations: Vec<CompId>, values: Vec<ValueId>) -> Self {
        let (usage, bound, shared) = Default::default();
        Survey { usages, usage, bound, shared, computations, values }
    }

    fn finish(mut self) -> Usage {
        while let Some(computation) = self.computations.pop() {
            self.usage.size += 1;
            self.computation(computation);
        }
        while let Some(value) = self.values.pop() {
            self.usage.size += 1;
            self.value(value);
        }
        let mut free: Vec<VarId> =
            self.usage.reads.keys().copied().filter(|read| !self.bound.contains(read)).collect();
        free.sort_unstable();
        self.usage.free = free.into();
        self.usage
    }

    fn read(&mut self, variables: &[VarId]) {
        self.usage.size += variables.len();
        variables.iter().for_each(|&variable| *self.usage.reads.entry(variable).or_default() += 1);
    }

    fn read_all_of(&mut self, body: CompId) {
        let usage = self.usages.of(body);
        self.read(&usage.free);
    }

    fn scope(&mut self, variables: &[VarId], body: CompId) {
        self.bound.extend(variables);
        self.computations.push(body);
    }

    fn computation(&mut self, id: CompId) {
        let program = self.usages.program;
        match &program[id] {
            Comp::Apply(function, argument) => {
                self.usage.calls |= !matches!(program[*function], Value::Const(_));
                self.values.extend([function, argument]);
            }
            Comp::Assign(reference, contents) => self.values.extend([reference, contents]),
            Comp::Return(value) | Comp::Deref(value) => self.values.push(*value),
            Comp::Do { argument, .. } | Comp::Raise { argument, .. } => self.values.push(*argument),
            Comp::Split { pair, first, second, body } => {
                self.values.push(*pair);
                self.scope(&[*first, *second], *body);
            }
            Comp::Case { scrutinee, arms, default, .. } => {
                self.values.push(*scrutinee);
                arms.iter().for_each(|arm| self.scope(&arm.fields, arm.body));
                self.computations.extend(default);
            }
            Comp::Let { variable, bound, body } => {
                self.computations.push(*bound);
                self.scope(&[*variable], *body);
            }
            Comp::LetRef { variable, initial, body } => {
                self.values.push(*initial);
                self.scope(&[*variable], *body);
            }
            Comp::Bind { bindings, body } => {
                self.bound.extend(bindings.iter().map(|(variable, _)| variable));
                self.values.extend(bindings.iter().map(|(_, value)| value));
                self.computations.extend((!self.shared.contains(body)).then_some(body));
            }
            Comp::Match { shared, tree } => {
                self.shared.extend(shared);
                self.computations.extend(shared.iter().chain([tree]));
            }
            Comp::Handle { body, handler } => {
                self.read_all_of(*body);
                let captured = self.usages.captured_by_handler(handler);
                self.read(&captured);
                self.usage.size += handler.clauses.len();
            }
            Comp::Try { variable, bound, body, clauses } => {
                self.read_all_of(*bound);
                self.scope(&[*variable], *body);
                clauses.iter().for_each(|clause| self.scope(&[clause.payload], clause.body));
            }
            Comp::Absurd { .. } | Comp::Hole => {}
        }
    }

    fn value(&mut self, id: ValueId) {
        match &self.usages.program[id] {
            Value::Var(variable) => *self.usage.reads.entry(*variable).or_default() += 1,
            Value::Fun(function) => {
                let captured = self.usages.captured_by_function(*function);
                self.read(&captured);
            }
            Value::Pair(first, second) => self.values.extend([first, second]),
            Value::Construct(_, fields) => self.values.extend(fields),
            Value::List(elements, tail) => self.values.extend(elements.iter().chain(tail)),
            Value::Def(_) | Value::Nat(_) | Value::Unit | Value::Bool(_) | Value::Const(_) => {}
        }
    }
}
