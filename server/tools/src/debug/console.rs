//! Evaluates expressions beside the run. Each gets a copy of the configuration, so it can disturb nothing.

use std::rc::Rc;
use std::time::Duration;

use lh_machine::reference::{Budget, Configuration, Environment, Halt, Value};
use lh_machine::{Monitor, Options, Stop};
use lh_syntax::core::{Body, CompId, Entry, Program, VarId};
use lh_syntax::{Head, Symbol, Type};

use super::Debuggee;
use crate::host::Host;
use crate::run::{Kind, counted};

/// The debugger answers nothing else meanwhile, so an expression gets only so many steps.
const MOST_STEPS: u64 = 5_000_000;

/// Steps on huge numbers are slow.
const MOST_TIME: Duration = Duration::from_secs(10);

/// An endless recursion would take gigabytes within those steps.
const MOST_BYTES: u64 = 512 << 20;

pub(super) struct Expression {
    /// The run's program with the expression added. The ids of the run's own terms are the same there.
    pub(super) debuggee: Rc<Debuggee>,
    /// The run's variables that it uses.
    free: Vec<VarId>,
}

impl Expression {
    /// Checks `text` in the scope of a computation, or else in that of the file.
    pub(super) fn new(run: &Debuggee, text: &str, place: Option<CompId>) -> Result<Expression, String> {
        let analysis =
            run.analysis.with_expression("<console>", text, place.map(|place| run.position(place)));
        if let Some(error) = analysis.root().first_error() {
            return Err(error.message.clone());
        }
        let (id, item) = analysis.root().items().next().ok_or("there is no expression")?;
        if Kind::of(&analysis, id) != Kind::Run {
            return Err("the debugger evaluates expressions; run a `#tree` or `#compare` from a file".into());
        }
        let free = item.nodes().filter_map(|node| match analysis.meaning(id, node)? {
            Symbol::Local(owner, binder) if owner != id => run.program.variable_of(owner, binder),
            _ => None,
        });
        let free = free.collect();
        Ok(Expression {
            debuggee: Rc::new(Debuggee::new(analysis, &[run.item, id], &run.sources.world)?),
            free,
        })
    }

    /// The same, for an expression that must be a `Bool`.
    pub(super) fn condition(run: &Debuggee, text: &str, place: CompId) -> Result<Expression, String> {
        let expression = Expression::new(run, text, Some(place))?;
        let ty = expression.ty().expanded();
        match *ty.head() == Head::Sum
            && ty.arguments().iter().all(|side| *side.expanded().head() == Head::Unit)
        {
            true => Ok(expression),
            false => Err(format!("a condition must be a `Bool`, but this is `{}`", expression.ty().brief())),
        }
    }

    pub(super) fn ty(&self) -> &Type {
        &self.entry().ty
    }

    fn entry(&self) -> &Entry {
        self.debuggee.program.entries().last().expect("the expression is an entry")
    }
}

pub(super) struct Console {
    options: Options,
    monitor: Monitor,
}

impl Console {
    pub(super) fn new(mut options: Options, monitor: &Monitor) -> Console {
        options.limits.memory = options.limits.memory.min(MOST_BYTES);
        Console { options, monitor: monitor.clone() }
    }

    /// Gives the expression's value, and the configuration whose store that value refers to.
    pub(super) fn run(
        &self,
        expression: &Expression,
        configuration: &Configuration,
        environment: &Environment,
    ) -> Result<(Value, Configuration), String> {
        let program = &expression.debuggee.program;
        if let Some(&unbound) = expression.free.iter().find(|&&variable| environment.get(variable).is_none())
        {
            return Err(format!("`{}` has no value yet", program[unbound].name));
        }
        let host = &*expression.debuggee.sources.world.host;
        let (budget, deadline) = (Budget::new(&self.options, &self.monitor), host.now() + MOST_TIME);
        let mut aside =
            Aside { program, configuration: configuration.clone(), budget, host, deadline, steps: 0 };
        for &definition in expression.entry().setup.iter().filter(|&&id| !configuration.is_defined(id)) {
            let value = match program[definition].body {
                Body::Constant(body) => aside.evaluate(body, Environment::default())?,
                Body::Value(term) | Body::Function(term) => aside.configuration.interpret(program, term),
            };
            aside.configuration.define(definition, value);
        }
        let value = aside.evaluate(expression.entry().body, environment.clone())?;
        Ok((value, aside.configuration))
    }
}

/// A run beside the user's.
struct Aside<'a> {
    program: &'a Program,
    configuration: Configuration,
    budget: Budget,
    host: &'a dyn Host,
    deadline: Duration,
    steps: u64,
}

impl Aside<'_> {
    fn evaluate(&mut self, body: CompId, environment: Environment) -> Result<Value, String> {
        self.configuration.restart(self.program, body, environment);
        while self.steps < MOST_STEPS && self.host.now() < self.deadline {
            let allowed = self.budget.check(&self.configuration, self.steps).map_err(Halt::Stop);
            match allowed.and_then(|()| self.configuration.step(self.program)) {
                Ok(_) => self.steps += 1,
                Err(Halt::Value(value)) => return Ok(value),
                Err(Halt::Stop(stop @ Stop::Unhandled(..))) => {
                    return Err(format!(
                        "{}: the run's handlers do not cover this",
                        stop.message(self.program)
                    ));
                }
                Err(Halt::Stop(stop)) => return Err(stop.message(self.program)),
                Err(_) => unreachable!("no program can name the unknown point"),
            }
        }
        Err(format!("gave up after {}; use a `#run` for a long computation", counted(self.steps, "step")))
    }
}
