//! Which variables a routine needs from outside, and how often it reads each one.

use std::rc::Rc;

use lh_syntax::core::{Comp, CompId, Function, Handler, Program, Value, ValueId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::deeper;

/// The facts of one body. Functions, handlers and first parts of `try`s in it are bodies of their
/// own, and count as one read of each variable that they capture.
#[derive(Default)]
pub(super) struct Usage {
    /// The variables that it reads and does not bind, in order.
    pub(super) free: Vec<VarId>,
    pub(super) reads: FxHashMap<VarId, u32>,
    /// Its number of terms.
    pub(super) size: usize,
    /// Whether it applies anything but a constant.
    pub(super) calls: bool,
}

pub(super) struct Usages<'a> {
    program: &'a Program,
    known: FxHashMap<CompId, Rc<Usage>>,
}

impl<'a> Usages<'a> {
    pub(super) fn new(program: &'a Program) -> Usages<'a> {
        Usages { program, known: FxHashMap::default() }
    }

    pub(super) fn of(&mut self, body: CompId) -> Rc<Usage> {
        if !self.known.contains_key(&body) {
            let usage = deeper(|| Survey::new(self, vec![body], Vec::new()).finish());
            self.known.insert(body, Rc::new(usage));
        }
        self.known[&body].clone()
    }

    pub(super) fn of_value(&mut self, value: ValueId) -> Rc<Usage> {
        Rc::new(Survey::new(self, Vec::new(), vec![value]).finish())
    }

    pub(super) fn captured_by_function(&mut self, function: Function) -> Vec<VarId> {
        self.free_but(function.body, &[function.parameter, function.itself.unwrap_or(function.parameter)])
    }

    pub(super) fn captured_by_handler(&mut self, handler: &Handler) -> Vec<VarId> {
        let mut captured = self.free_but(handler.success, &[handler.returned]);
        for clause in &handler.clauses {
            captured.extend(self.free_but(clause.body, &[clause.payload, clause.resumption]));
        }
        captured.sort_unstable();
        captured.dedup();
        captured
    }

    fn free_but(&mut self, body: CompId, bound: &[VarId]) -> Vec<VarId> {
        self.of(body).free.iter().copied().filter(|variable| !bound.contains(variable)).collect()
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
        self.usage.free =
            self.usage.reads.keys().copied().filter(|read| !self.bound.contains(read)).collect();
        self.usage.free.sort_unstable();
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
