//! Evaluates expressions beside the run. Each gets a copy of the configuration, so it can disturb nothing.

use std::rc::Rc;
use std::time::Duration;

use lh_machine::reference::{Budget, Configuration, Environment, Halt, Value};
use lh_machine::{Monitor, Stop};
use lh_syntax::core::{CompId, Entry, VarId};
use lh_syntax::tree::ItemKind;
use lh_syntax::{Symbol, Type};

use super::debuggee::Debuggee;
use super::setup::SetUp;
use crate::run::counted;

/// A watch is evaluated at every stop, so an expression gets only so many steps.
const MOST_STEPS: u64 = 5_000_000;

/// Steps on huge numbers are slow.
const MOST_TIME: Duration = Duration::from_secs(10);

/// An endless recursion would take gigabytes within those steps.
const MOST_BYTES: u64 = 512 << 20;

#[derive(Clone)]
pub(super) struct Expression {
    /// The run's program with the expression added. The ids of the run's own terms are the same there.
    pub(super) debuggee: Rc<Debuggee>,
    /// The run's variables that it uses.
    free: Rc<[VarId]>,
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
        if !matches!(item.kind(), ItemKind::Run(_)) {
            return Err(
                "the debugger evaluates expressions; run a `#tree`, `#compare` or `#expect` from a file"
                    .into(),
            );
        }
        let free = item.nodes().filter_map(|node| match analysis.meaning(id, node)? {
            Symbol::Local(owner, binder) if owner != id => run.program.variable_of(owner, binder),
            _ => None,
        });
        let free = free.collect();
        Ok(Expression {
            debuggee: Rc::new(Debuggee::new(analysis, &[run.item, id], &run.sources.world, run.options)?),
            free,
        })
    }

    /// The same, for an expression that must be a `Bool`.
    pub(super) fn condition(run: &Debuggee, text: &str, place: CompId) -> Result<Expression, String> {
        let expression = Expression::new(run, text, Some(place))?;
        match expression.ty().is_bool() {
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

/// An expression on its way to a value.
pub(super) struct Evaluation {
    expression: Expression,
    /// The value refers to the store of this.
    pub(super) configuration: Configuration,
    environment: Environment,
    setup: SetUp,
    budget: Budget,
    steps: u64,
    time: Duration,
}

impl Evaluation {
    pub(super) fn new(
        expression: &Expression,
        configuration: &Configuration,
        environment: &Environment,
    ) -> Result<Evaluation, String> {
        let Debuggee { program, options, .. } = &*expression.debuggee;
        if let Some(&unbound) = expression.free.iter().find(|&&variable| environment.get(variable).is_none())
        {
            return Err(format!("`{}` has no value yet", program[unbound].name));
        }
        let mut options = *options;
        options.limits.memory = options.limits.memory.min(MOST_BYTES);
        let mut evaluation = Evaluation {
            expression: expression.clone(),
            configuration: configuration.clone(),
            environment: environment.clone(),
            setup: SetUp::new(expression.entry(), configuration),
            budget: Budget::new(&options, &Monitor::default()),
            steps: 0,
            time: Duration::ZERO,
        };
        evaluation.load_next();
        Ok(evaluation)
    }

    /// Goes on until there is a result, or until it has to give way.
    pub(super) fn advance(&mut self, gives_way: &dyn Fn() -> bool) -> Option<Result<Value, String>> {
        let debuggee = self.expression.debuggee.clone();
        let (program, host) = (&debuggee.program, &debuggee.sources.world.host);
        let (start, earlier) = (host.now(), self.time);
        while self.steps < MOST_STEPS && self.time < MOST_TIME {
            let allowed = self.budget.check(&self.configuration, self.steps).map_err(Halt::Stop);
            match allowed.and_then(|()| self.configuration.step(program)) {
                Ok(_) => self.steps += 1,
                Err(Halt::Value(value)) if self.setup.constant.is_none() => return Some(Ok(value)),
                Err(Halt::Value(value)) => {
                    self.setup.define(program, &mut self.configuration, value);
                    self.load_next();
                }
                Err(Halt::Stop(stop @ Stop::Unhandled(..))) => {
                    return Some(Err(stop.message(program) + ": the run's handlers do not cover this"));
                }
                Err(Halt::Stop(stop)) => return Some(Err(stop.message(program))),
                Err(_) => unreachable!("no program can name the unknown point"),
            }
            self.time = earlier + (host.now() - start);
            if gives_way() {
                return None;
            }
        }
        Some(Err(format!(
            "gave up after {}; use a `#run` for a long computation",
            counted(self.steps, "step")
        )))
    }

    /// Puts the next constant in control, or after the last one the expression.
    fn load_next(&mut self) {
        let program = &self.expression.debuggee.program;
        let (body, environment) = match self.setup.next(program, &mut self.configuration) {
            Some(constant) => (constant, Environment::default()),
            None => (self.expression.entry().body, self.environment.clone()),
        };
        self.configuration.restart(program, body, environment);
    }
}
