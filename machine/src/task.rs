//! A whole run: its set-up, its computation and the text of its value, on any engine.

use lh_syntax::Type;
use lh_syntax::core::{Body, CompId, DefId, Entry, Program, Role, VarId};

use crate::matching::matches;
use crate::print::{MAX_PAYLOAD_BYTES, MAX_RESULT_BYTES, Shape};
use crate::{Compiled, Counts, Limits, Monitor, Outcome, Printed, Stop};

/// One of the paper's machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    /// The machine of Figure 4. No `do` finds a handler on it.
    Base,
    /// The machine of Figure 5, which starts under an identity handler.
    Handler,
}

impl Machine {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Machine::Base => "base",
            Machine::Handler => "handler",
        }
    }
}

/// What executes a machine. All give the same [`Outcome`], short of the memory limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets at first, and compiles what runs long to native code, where that is possible.
    #[default]
    Fast,
    /// Follows the paper rule for rule.
    Reference,
    /// Only interprets: register code, which counts steps in bulk.
    Interpreter,
    /// Compiles everything to native code first, or ends in [`Stop::NoNativeCode`].
    Native,
}

/// How to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Whether to use the handler machine even for a program without handlers.
    pub always_handler_machine: bool,
    /// The engine.
    pub engine: Engine,
    /// The limits.
    pub limits: Limits,
    /// Whether [`run`] also takes the [`Measures`](crate::Measures). It then uses the reference engine.
    pub measure: bool,
    /// Makes [`Engine::Fast`] compile after about so many steps, whether or not that pays.
    pub compile_after: Option<u64>,
}

/// What to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The program.
    pub program: &'a Program,
    /// One of its entries.
    pub entry: &'a Entry,
    /// For a column of a `#compare`, the value of its variable.
    pub size: u64,
}

impl<'a> Task<'a> {
    /// The task of running an entry of `program`.
    pub fn new(program: &'a Program, entry: &'a Entry) -> Task<'a> {
        Task { program, entry, size: 0 }
    }

    /// The same column of a `#compare`, at this size.
    pub fn at_size(self, size: u64) -> Task<'a> {
        Task { size, ..self }
    }

    /// The machine that it runs on.
    pub fn machine(&self, options: &Options) -> Machine {
        if options.always_handler_machine || self.entry.calculus.handlers {
            Machine::Handler
        } else {
            Machine::Base
        }
    }

    /// The variable that is free in its computation, with its value.
    pub(crate) fn parameter(&self) -> Option<(VarId, u64)> {
        match self.entry.role {
            Role::Column { variable, .. } => Some((variable, self.size)),
            _ => None,
        }
    }
}

/// Runs a task to its end. For a `#tree`, that is the evaluation of its predicate.
pub fn run(task: Task, options: &Options, monitor: &Monitor) -> Outcome {
    Compiled::new(task, options).run(task.size, monitor)
}

/// What a run asks of an engine. The store and the definitions last from one call to the next.
pub(crate) trait Execute {
    type Value: Clone;

    /// Gives a `def` that is not a function its value, and tells how many steps that took.
    fn define(&mut self, definition: DefId, body: Body) -> (Result<(), Stop>, u64);

    fn execute(
        &mut self,
        body: CompId,
        parameter: Option<(VarId, u64)>,
    ) -> (Result<Self::Value, Stop>, Counts);

    fn shape_of(&self, value: &Self::Value) -> Shape<Self::Value>;

    /// Writes about `room` bytes of a value.
    fn print(&self, value: Self::Value, ty: &Type, room: usize) -> Result<Printed, Stop>;

    /// The payload of the exception that has just gone uncaught.
    fn uncaught(&self) -> Self::Value;
}

/// The outcome of the computation that `engine` has just ended.
pub(crate) fn conclude<E: Execute>(
    engine: &E,
    task: Task,
    machine: Machine,
    (result, counts): (Result<E::Value, Stop>, Counts),
    setup_steps: u64,
) -> Outcome {
    let payload = match result {
        Err(Stop::Uncaught(exception, _)) => {
            engine.print(engine.uncaught(), &task.program[exception].payload, MAX_PAYLOAD_BYTES).ok()
        }
        _ => None,
    };
    let matches = match (&result, &task.entry.role) {
        (Ok(value), Role::Expect(expectation)) => {
            Some(matches(&expectation.pattern, value.clone(), |value| engine.shape_of(value)))
        }
        _ => None,
    };
    let result = result.and_then(|value| engine.print(value, &task.entry.ty, MAX_RESULT_BYTES));
    let matches = matches.filter(|_| result.is_ok());
    Outcome {
        result,
        machine,
        counts,
        setup_steps,
        failed_constant: None,
        payload,
        matches,
        measures: None,
        measures_with_setup: None,
    }
}

/// Evaluates the constants that a task needs, and gives their steps. The error is the task's outcome.
pub(crate) fn set_up(engine: &mut impl Execute, task: Task, machine: Machine) -> Result<u64, Box<Outcome>> {
    let mut setup_steps = 0;
    for &definition in &task.entry.setup {
        let (result, steps) = engine.define(definition, task.program[definition].body);
        setup_steps += steps;
        if let Err(stop) = result {
            let outcome = conclude(engine, task, machine, (Err(stop), Counts::default()), setup_steps);
            return Err(Box::new(Outcome { failed_constant: Some(definition), ..outcome }));
        }
    }
    Ok(setup_steps)
}

pub(crate) fn complete(engine: &mut impl Execute, task: Task, machine: Machine) -> Outcome {
    match set_up(engine, task, machine) {
        Err(failure) => *failure,
        Ok(setup_steps) => {
            let ending = engine.execute(task.entry.body, task.parameter());
            conclude(engine, task, machine, ending, setup_steps)
        }
    }
}
