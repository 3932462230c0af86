//! The machines' states, and the interpretation of value terms.

use std::mem::replace;

use lh_syntax::core::{self, Body, Comp, CompId, ConstructorId, DefId, Program, ValueId};

use super::{Closure, Environment, Shared, Stack, Tally, Value};
use crate::outcome::LibraryCall;
use crate::{Machine, Options, Task};

/// `⟨C | γ | κ⟩`, with the store and the values of the definitions. A clone is cheap.
#[derive(Clone)]
pub struct Configuration {
    pub(super) control: Control,
    /// The computation in control, or else the last one that was.
    pub(super) place: CompId,
    pub(super) environment: Environment,
    /// The head of `κ`. On the base machine it is all there is, and has no handler.
    pub(super) top: Resumption,
    /// The tail of `κ`.
    rest: Stack<Resumption>,
    /// The frames and handlers in `rest`.
    rest_depth: usize,
    /// The contents of references and memo cells. Only a memo cell can be empty.
    pub(super) store: im::Vector<Option<Value>>,
    definitions: im::OrdMap<DefId, Value>,
    /// The last `do` that the user wrote, which is to blame if a forwarded one is unhandled.
    pub(super) last_do: CompId,
    pub(super) library_call: LibraryCall,
}

/// What the machine is about to do.
#[derive(Clone)]
#[non_exhaustive]
pub enum Control {
    /// A computation of the program.
    Term(CompId),
    /// `return v`, for a value that a rule has made.
    Return(Value),
    /// `v w`, as when a memoised thunk is forced.
    Apply(Value, Value),
}

/// A frame of a pure continuation `σ`.
#[derive(Clone)]
#[non_exhaustive]
pub enum Frame {
    /// `(γ, x, N)`, for this [`Comp::Let`].
    Let(Environment, CompId),
    /// The same for a [`Comp::Try`], which has clauses too.
    Try(Environment, CompId),
    /// Fills the memo cell at this place of the store, which this computation has forced.
    Store(usize, CompId),
}

/// What stands under a pure continuation.
#[derive(Clone)]
#[non_exhaustive]
pub enum Delimiter {
    /// Nothing: this is the base machine, or the handler machine after its last step.
    End,
    /// The initial handler, `{ val x -> return x }`.
    Identity,
    /// `(γ, H)`, for this [`Comp::Handle`].
    Handler(Environment, CompId),
}

/// `(σ, χ)`
#[derive(Clone)]
#[non_exhaustive]
pub struct Resumption {
    /// `σ`
    pub frames: Stack<Frame>,
    /// `χ`
    pub delimiter: Delimiter,
    /// Counts the handler, however many resumptions have it.
    _tally: Tally,
}

impl Resumption {
    pub(super) fn initial(machine: Machine) -> Resumption {
        Resumption::empty(if machine == Machine::Base { Delimiter::End } else { Delimiter::Identity })
    }

    pub(super) fn empty(delimiter: Delimiter) -> Resumption {
        let mut tally = Tally::default();
        if let Delimiter::Handler(..) = delimiter {
            tally.add_one();
        }
        Resumption { frames: Stack::default(), delimiter, _tally: tally }
    }

    fn depth(&self) -> usize {
        self.frames.len() + usize::from(!matches!(self.delimiter, Delimiter::End))
    }

    pub(super) fn bytes(&self) -> usize {
        if let Delimiter::Handler(environment, _) = &self.delimiter { environment.bytes() } else { 0 }
    }
}

impl Configuration {
    /// `C`
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// The computation in control, or else the last one that was.
    pub fn place(&self) -> CompId {
        self.place
    }

    /// `γ`
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// `κ`, from the top.
    pub fn continuation(&self) -> impl Iterator<Item = &Resumption> {
        std::iter::once(&self.top).chain(self.rest.iter())
    }

    /// How many frames and handlers `κ` has, in constant time.
    pub fn depth(&self) -> usize {
        self.top.depth() + self.rest_depth
    }

    /// The contents of each place of the store. Only a memo cell can be empty.
    pub fn store(&self) -> impl ExactSizeIterator<Item = Option<&Value>> {
        self.store.iter().map(Option::as_ref)
    }

    /// The contents of one place of the store.
    pub fn stored(&self, place: usize) -> Option<&Value> {
        self.store.get(place)?.as_ref()
    }

    /// Whether a `def` that is not a function has its value.
    pub fn is_defined(&self, definition: DefId) -> bool {
        self.definitions.contains_key(&definition)
    }

    /// Gives a `def` that is not a function its value.
    pub fn define(&mut self, definition: DefId, value: Value) {
        self.definitions.insert(definition, value);
    }

    /// Drops the control and the continuation, to run `body` under the initial handler. The store and
    /// the definitions stay. `environment` must have the variables that are free in `body`.
    pub fn restart(&mut self, program: &Program, body: CompId, environment: Environment) {
        self.reset(Machine::Handler);
        self.enter(program, body, environment);
    }

    /// Drops the control and the continuation, to run the body of a task or of one of its constants.
    pub fn load(&mut self, task: Task, options: &Options, body: CompId) {
        let size = task.parameter().filter(|_| body == task.entry.body);
        let bind = |(variable, size)| Environment::default().with(variable, Value::Nat(size));
        self.reset(task.machine(options));
        self.enter(task.program, body, size.map(bind).unwrap_or_default());
    }

    /// A machine with nothing defined or stored, and nothing to do.
    pub fn blank(place: CompId) -> Configuration {
        Configuration {
            control: Control::Return(Value::Unit),
            place,
            environment: Environment::default(),
            top: Resumption::empty(Delimiter::End),
            rest: Stack::default(),
            rest_depth: 0,
            store: im::Vector::new(),
            definitions: im::OrdMap::new(),
            last_do: place,
            library_call: LibraryCall::default(),
        }
    }

    /// Drops the continuation for the initial one. The store and the definitions stay.
    pub(crate) fn reset(&mut self, machine: Machine) {
        (self.top, self.rest, self.rest_depth) = (Resumption::initial(machine), Stack::default(), 0);
        self.library_call = LibraryCall::default();
    }

    /// `ρ :: κ`
    pub(super) fn push(&mut self, resumption: Resumption) {
        let below = replace(&mut self.top, resumption);
        self.rest_depth += below.depth();
        let bytes = below.bytes();
        self.rest.push_cell_if(false, below, bytes);
    }

    /// Takes the head off `κ`.
    pub(super) fn pop(&mut self) -> Resumption {
        let next = self.rest.pop().unwrap_or_else(|| Resumption::empty(Delimiter::End));
        self.rest_depth -= next.depth();
        replace(&mut self.top, next)
    }

    /// Puts a control in place that is no part of the program.
    pub(crate) fn set_control(&mut self, control: Control) {
        self.control = control;
    }

    /// Goes on with `body` in `environment`. Naming what a pattern has matched is not a step.
    pub(crate) fn enter(&mut self, program: &Program, mut body: CompId, environment: Environment) {
        self.environment = environment;
        loop {
            body = match &program[body] {
                Comp::Match { tree, .. } => *tree,
                Comp::Bind { bindings, body } => {
                    for &(variable, value) in bindings {
                        let value = self.interpret(program, value);
                        self.environment = std::mem::take(&mut self.environment).with(variable, value);
                    }
                    *body
                }
                _ => break,
            };
        }
        (self.control, self.place) = (Control::Term(body), body);
    }

    /// `⟦V⟧γ`
    pub fn interpret(&self, program: &Program, term: ValueId) -> Value {
        let part = |&term: &ValueId| stacker::maybe_grow(64 << 10, 1 << 20, || self.interpret(program, term));
        let close = |environment: Environment, function| {
            let (has_parts, bytes) = (environment.len() > 0, environment.bytes());
            Value::Closure(Shared::cell_if(has_parts, Closure { environment, function }, bytes))
        };
        match &program[term] {
            core::Value::Var(variable) => self.environment.get(*variable).expect("it is in scope").clone(),
            core::Value::Def(definition) => match program[*definition].body {
                Body::Function(term) => {
                    let core::Value::Fun(function) = program[term] else { unreachable!("it is a function") };
                    close(Environment::default(), function)
                }
                _ => self.definitions[definition].clone(),
            },
            core::Value::Nat(number) => Value::from_nat(number.clone()),
            core::Value::Unit => Value::Unit,
            core::Value::Bool(truth) => Value::from_bool(*truth),
            core::Value::Const(constant) => Value::Const(*constant),
            core::Value::Fun(function) => close(self.environment.clone(), *function),
            core::Value::Pair(first, second) => Value::Pair(Shared::cell((part(first), part(second)), 0)),
            core::Value::Construct(constructor, fields) => {
                Value::construct(*constructor, fields.iter().map(part).collect())
            }
            core::Value::List(elements, tail) => {
                let tail =
                    tail.as_ref().map_or_else(|| Value::construct(ConstructorId::NIL, [].into()), part);
                (elements.iter()).rfold(tail, |tail, head| {
                    Value::construct(ConstructorId::CONS, [part(head), tail].into())
                })
            }
        }
    }
}
