//! From the core program, whose terms are fixed, to terms that can be rewritten.

use lh_syntax::core::{Comp, CompId, ConstructorId, DefId, Program, Value, ValueId, VarId};
use rustc_hash::FxHashMap;

use super::term::Level;
use super::{Form, Part, Term, deeper};

pub(super) struct Translator<'a> {
    program: &'a Program,
    /// The values of the definitions that are not functions, which take the place of their names.
    constants: &'a FxHashMap<DefId, Term>,
    levels: FxHashMap<VarId, Level>,
    depth: Level,
    shared_arms: FxHashMap<CompId, Part>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(program: &'a Program, constants: &'a FxHashMap<DefId, Term>) -> Translator<'a> {
        Translator {
            program,
            constants,
            levels: FxHashMap::default(),
            depth: 0,
            shared_arms: FxHashMap::default(),
        }
    }

    pub(super) fn value(&mut self, id: ValueId) -> Term {
        deeper(|| match &self.program[id] {
            Value::Var(variable) => Term::variable(*variable, self.levels[variable]),
            Value::Def(definition) => match self.constants.get(definition) {
                Some(value) => value.clone(),
                None => Term::of(Form::Definition(*definition), []),
            },
            Value::Nat(number) => Term::of(Form::Nat(number.clone()), []),
            Value::Unit => Term::of(Form::Unit, []),
            Value::Bool(truth) => Term::boolean(*truth),
            Value::Const(constant) => Term::of(Form::Constant(*constant), []),
            Value::Fun(function) => {
                let binders: Vec<_> = function.itself.into_iter().chain([function.parameter]).collect();
                let form = if function.recursive { Form::Rec } else { Form::Fun };
                Term::new(form, vec![self.scope(&binders, function.body)], Some(function.body))
            }
            Value::Pair(first, second) => Term::of(Form::Pair, [self.value(*first), self.value(*second)]),
            Value::Construct(constructor, fields) => {
                Term::of(Form::Construct(*constructor), fields.iter().map(|&field| self.value(field)))
            }
            Value::List(elements, tail) => {
                let nil = || Term::of(Form::Construct(ConstructorId::NIL), []);
                let tail = tail.map_or_else(nil, |tail| self.value(tail));
                elements.iter().rfold(tail, |tail, &head| {
                    Term::of(Form::Construct(ConstructorId::CONS), [self.value(head), tail])
                })
            }
        })
    }

    /// A computation under binders.
    pub(super) fn scope(&mut self, binders: &[VarId], body: CompId) -> Part {
        let level = self.depth;
        self.levels.extend(binders.iter().copied().zip(level..));
        self.depth += binders.len() as Level;
        let term = deeper(|| self.computation(body));
        self.depth = level;
        Part::new(binders, level, term)
    }

    fn operands(&mut self, values: &[ValueId]) -> Vec<Part> {
        values.iter().map(|&value| self.value(value).into()).collect()
    }

    fn computation(&mut self, id: CompId) -> Term {
        let (form, parts) = match &self.program[id] {
            Comp::Apply(function, argument) => (Form::Apply, self.operands(&[*function, *argument])),
            Comp::Return(result) => (Form::Return, self.operands(&[*result])),
            Comp::Do { operation, argument, .. } => (Form::Do(*operation), self.operands(&[*argument])),
            Comp::Raise { exception, argument } => (Form::Raise(*exception), self.operands(&[*argument])),
            Comp::Deref(reference) => (Form::Deref, self.operands(&[*reference])),
            Comp::Assign(reference, contents) => (Form::Assign, self.operands(&[*reference, *contents])),
            Comp::Absurd { scrutinee, .. } => (Form::Case([].into()), self.operands(&[*scrutinee])),
            Comp::Hole => (Form::Hole, Vec::new()),
            Comp::Match { tree, .. } => return deeper(|| self.computation(*tree)),
            Comp::Split { pair, first, second, body } => {
                (Form::Split, vec![self.value(*pair).into(), self.scope(&[*first, *second], *body)])
            }
            Comp::Let { variable, bound, body } => {
                (Form::Let, vec![self.scope(&[], *bound), self.scope(&[*variable], *body)])
            }
            Comp::LetRef { variable, initial, body } => {
                (Form::LetRef, vec![self.value(*initial).into(), self.scope(&[*variable], *body)])
            }
            Comp::Case { scrutinee, arms, default, .. } => {
                let mut parts = self.operands(&[*scrutinee]);
                parts.extend(arms.iter().map(|arm| self.scope(&arm.fields, arm.body)));
                parts.extend(default.map(|body| self.scope(&[], body)));
                (Form::Case(arms.iter().map(|arm| arm.constructor).collect()), parts)
            }
            Comp::Bind { bindings, body } => {
                let (binders, values): (Vec<_>, Vec<_>) = bindings.iter().copied().unzip();
                let mut parts = self.operands(&values);
                // An arm needs no variable of the match but these, so it fits wherever it is reached.
                let arm = self.shared_arms.get(body).cloned().unwrap_or_else(|| self.scope(&binders, *body));
                self.shared_arms.insert(*body, arm.clone());
                parts.push(arm);
                (Form::Bind, parts)
            }
            Comp::Handle { body, handler } => {
                let mut parts =
                    vec![self.scope(&[], *body), self.scope(&[handler.returned], handler.success)];
                let clauses = handler.clauses.iter();
                parts.extend(clauses.clone().map(|it| self.scope(&[it.payload, it.resumption], it.body)));
                (Form::Handle(clauses.map(|clause| clause.operation).collect()), parts)
            }
            Comp::Try { variable, bound, body, clauses } => {
                let mut parts = vec![self.scope(&[], *bound), self.scope(&[*variable], *body)];
                parts.extend(clauses.iter().map(|clause| self.scope(&[clause.payload], clause.body)));
                (Form::Try(clauses.iter().map(|clause| clause.exception).collect()), parts)
            }
        };
        Term::new(form, parts, Some(id))
    }
}
