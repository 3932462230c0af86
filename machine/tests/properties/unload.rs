//! The map `⦅−⦆` of Appendices A and B, from configurations to terms.

use lh_machine::reduce::{Form, Term};
use lh_machine::reference::{Configuration, Control, Delimiter, Environment, Frame, Resumption, Value};
use lh_syntax::core::{self, Body, Comp, CompId, ConstructorId, Function, Program, ValueId, VarId};

/// A term up to the names of its variables.
#[derive(Debug, PartialEq)]
pub(crate) enum Tree {
    /// How many binders lie between it and its own.
    Variable(usize),
    /// Each part with the number of its binders.
    Node(Form, Vec<(usize, Tree)>),
}

impl Tree {
    pub(crate) fn of(term: &Term) -> Tree {
        Tree::under(term, &[])
    }

    fn under(term: &Term, bound: &[VarId]) -> Tree {
        if let Form::Variable(name) = term.form() {
            return Tree::variable(*name, bound).expect("the term is closed");
        }
        let parts = (term.parts().iter())
            .map(|part| (part.binders().len(), Tree::under(part.term(), &[bound, part.binders()].concat())));
        Tree::Node(term.form().clone(), parts.collect())
    }

    fn variable(name: VarId, bound: &[VarId]) -> Option<Tree> {
        bound.iter().rev().position(|&other| other == name).map(Tree::Variable)
    }
}

fn plain(form: Form, parts: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::Node(form, parts.into_iter().map(|part| (0, part)).collect())
}

/// An environment without the variables that have been bound since: the paper's `γ \ {x…}`.
#[derive(Clone, Copy)]
struct Scope<'a>(&'a Environment, &'a [VarId]);

pub(crate) struct Unloader<'a> {
    pub(crate) program: &'a Program,
    pub(crate) configuration: &'a Configuration,
}

impl Unloader<'_> {
    /// `⦅⟨M | γ | κ⟩⦆`, without the initial handler.
    pub(crate) fn term(&self) -> Tree {
        let control = match self.configuration.control() {
            Control::Term(term) => self.computation(*term, Scope(self.configuration.environment(), &[])),
            Control::Return(value) => plain(Form::Return, [self.value(value)]),
            Control::Apply(function, argument) => {
                plain(Form::Apply, [self.value(function), self.value(argument)])
            }
            _ => unreachable!(),
        };
        self.configuration
            .continuation()
            .fold(control, |inner, resumption| self.resumption(resumption, inner))
    }

    fn resumption(&self, resumption: &Resumption, inner: Tree) -> Tree {
        let inner = resumption.frames.iter().fold(inner, |inner, frame| match frame {
            Frame::Let(environment, term) | Frame::Try(environment, term) => {
                self.frame(*term, Scope(environment, &[]), inner)
            }
            Frame::Store(place, _) => plain(Form::Store(*place), [inner]),
            _ => unreachable!(),
        });
        match &resumption.delimiter {
            Delimiter::Handler(environment, term) => self.frame(*term, Scope(environment, &[]), inner),
            _ => inner,
        }
    }

    pub(crate) fn value(&self, value: &Value) -> Tree {
        match value {
            Value::Unit => plain(Form::Unit, []),
            Value::Nat(number) => plain(Form::Nat((*number).into()), []),
            Value::BigNat(number) => plain(Form::Nat((**number).clone()), []),
            Value::Const(constant) => plain(Form::Constant(*constant), []),
            Value::Pair(pair) => plain(Form::Pair, [self.value(&pair.0), self.value(&pair.1)]),
            Value::Construct(constructor, fields) => {
                plain(Form::Construct(*constructor), fields.iter().map(|field| self.value(field)))
            }
            Value::Closure(closure) => {
                let is_it = |term| matches!(self.program[term], core::Value::Fun(it) if it.body == closure.function.body);
                let mut definitions = self.program.definitions();
                match definitions
                    .find(|&id| matches!(self.program[id].body, Body::Function(term) if is_it(term)))
                {
                    Some(definition) => plain(Form::Definition(definition), []),
                    None => self.function(closure.function, Scope(&closure.environment, &[])),
                }
            }
            Value::Resumption(resumption) => {
                let rest = self.resumption(resumption, plain(Form::Return, [Tree::Variable(0)]));
                Tree::Node(Form::Fun, vec![(1, rest)])
            }
            Value::Reference(place) => plain(Form::Location(*place), []),
            Value::Memoised(memoised) => plain(Form::Memoised(memoised.1), [self.value(&memoised.0)]),
            _ => unreachable!(),
        }
    }

    fn function(&self, function: Function, scope: Scope) -> Tree {
        let binders: Vec<_> = function.itself.into_iter().chain([function.parameter]).collect();
        Tree::Node(
            if function.recursive { Form::Rec } else { Form::Fun },
            vec![self.part(&binders, function.body, scope)],
        )
    }

    fn value_term(&self, term: ValueId, scope: Scope) -> Tree {
        let inner = |&term: &ValueId| self.value_term(term, scope);
        match &self.program[term] {
            core::Value::Var(name) => {
                Tree::variable(*name, scope.1).unwrap_or_else(|| self.value(scope.0.get(*name).unwrap()))
            }
            core::Value::Fun(function) => self.function(*function, scope),
            core::Value::Pair(first, second) => plain(Form::Pair, [inner(first), inner(second)]),
            core::Value::Construct(constructor, fields) => {
                plain(Form::Construct(*constructor), fields.iter().map(inner))
            }
            core::Value::List(elements, tail) => {
                let tail =
                    tail.as_ref().map_or_else(|| plain(Form::Construct(ConstructorId::NIL), []), inner);
                elements.iter().rfold(tail, |tail, head| {
                    plain(Form::Construct(ConstructorId::CONS), [inner(head), tail])
                })
            }
            _closed => self.value(&self.configuration.interpret(self.program, term)),
        }
    }

    fn part(&self, binders: &[VarId], body: CompId, Scope(environment, bound): Scope) -> (usize, Tree) {
        (binders.len(), self.computation(body, Scope(environment, &[bound, binders].concat())))
    }

    fn computation(&self, term: CompId, scope: Scope) -> Tree {
        let value = |&term: &ValueId| (0, self.value_term(term, scope));
        let (form, parts) = match &self.program[term] {
            Comp::Let { bound: inner, .. }
            | Comp::Try { bound: inner, .. }
            | Comp::Handle { body: inner, .. } => {
                return self.frame(term, scope, self.computation(*inner, scope));
            }
            Comp::Match { tree, .. } => return self.computation(*tree, scope),
            Comp::Apply(function, argument) => (Form::Apply, vec![value(function), value(argument)]),
            Comp::Split { pair, first, second, body } => {
                (Form::Split, vec![value(pair), self.part(&[*first, *second], *body, scope)])
            }
            Comp::Case { scrutinee, arms, default, .. } => {
                let bodies = arms
                    .iter()
                    .map(|arm| (&*arm.fields, arm.body))
                    .chain(default.map(|body| (&[][..], body)));
                let bodies = bodies.map(|(binders, body)| self.part(binders, body, scope));
                let form = Form::Case(arms.iter().map(|arm| arm.constructor).collect());
                (form, [value(scrutinee)].into_iter().chain(bodies).collect())
            }
            Comp::Absurd { scrutinee, .. } => (Form::Case([].into()), vec![value(scrutinee)]),
            Comp::Bind { bindings, body } => {
                let binders: Vec<_> = bindings.iter().map(|&(name, _)| name).collect();
                let values = bindings.iter().map(|(_, term)| value(term));
                (Form::Bind, values.chain([self.part(&binders, *body, scope)]).collect())
            }
            Comp::Return(result) => (Form::Return, vec![value(result)]),
            Comp::Do { operation, argument, .. } => (Form::Do(*operation), vec![value(argument)]),
            Comp::LetRef { variable, initial, body } => {
                (Form::LetRef, vec![value(initial), self.part(&[*variable], *body, scope)])
            }
            Comp::Deref(reference) => (Form::Deref, vec![value(reference)]),
            Comp::Assign(reference, contents) => (Form::Assign, vec![value(reference), value(contents)]),
            Comp::Raise { exception, argument } => (Form::Raise(*exception), vec![value(argument)]),
            Comp::Hole => (Form::Hole, Vec::new()),
        };
        Tree::Node(form, parts)
    }

    /// A `let`, `try` or `handle` around `inner`.
    fn frame(&self, term: CompId, scope: Scope, inner: Tree) -> Tree {
        let mut parts = vec![(0, inner)];
        let mut add = |binders: &[VarId], body| parts.push(self.part(binders, body, scope));
        let form = match &self.program[term] {
            Comp::Let { variable, body, .. } => {
                add(&[*variable], *body);
                Form::Let
            }
            Comp::Try { variable, body, clauses, .. } => {
                add(&[*variable], *body);
                clauses.iter().for_each(|clause| add(&[clause.payload], clause.body));
                Form::Try(clauses.iter().map(|clause| clause.exception).collect())
            }
            Comp::Handle { handler, .. } => {
                add(&[handler.returned], handler.success);
                handler
                    .clauses
                    .iter()
                    .for_each(|clause| add(&[clause.payload, clause.resumption], clause.body));
                Form::Handle(handler.clauses.iter().map(|clause| clause.operation).collect())
            }
            _ => unreachable!(),
        };
        Tree::Node(form, parts)
    }
}
