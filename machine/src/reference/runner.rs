//! Drives the reference machine under limits.

use lh_syntax::Type;
use lh_syntax::core::{Body, Comp, CompId, DefId, Program, VarId};

use super::{Budget, Configuration, Control, Environment, Halt, Stepper, Value};
use crate::measure::Gauge;
use crate::meter::Meter;
use crate::print::{Shape, print};
use crate::task::Execute;
use crate::{Counts, Machine, Monitor, Options, Outcome, Printed, Rule, Stop, Task};

/// Runs a task's set-up, and gives its initial configuration and the steps of that set-up.
/// If the set-up fails, the error is the outcome of the task.
pub fn start(task: Task, options: &Options, monitor: &Monitor) -> Result<(Configuration, u64), Box<Outcome>> {
    Stepper::new(task, options, monitor)
        .map(|stepper| (stepper.configuration().clone(), stepper.setup_steps()))
}

pub(crate) struct Runner<'a> {
    program: &'a Program,
    machine: Machine,
    pub(crate) configuration: Configuration,
    budget: Budget,
    /// If the run is measured.
    pub(crate) gauge: Option<Gauge>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(task: Task<'a>, machine: Machine, meter: Meter) -> Runner<'a> {
        let configuration = Configuration::blank(task.entry.body);
        Runner { program: task.program, machine, configuration, budget: Budget::of(meter), gauge: None }
    }

    pub(super) fn load(&mut self, body: CompId, parameter: Option<(VarId, u64)>) {
        let bind = |(variable, size)| Environment::default().with(variable, Value::Nat(size));
        self.configuration.reset(self.machine);
        self.configuration.enter(self.program, body, parameter.map(bind).unwrap_or_default());
        if let Some(gauge) = &mut self.gauge {
            gauge.observe(&self.configuration);
        }
    }

    /// Makes transitions until there is none, or until one more would be more than `most_steps`.
    pub(crate) fn advance(&mut self, most_steps: Option<u64>) -> (Halt, Counts) {
        let (mut counts, mut steps) = (Counts::default(), 0);
        self.budget.meter.restart();
        let halt = loop {
            match self.step(steps, most_steps) {
                Ok(rule) => counts[rule] += 1,
                Err(halt) => break halt,
            }
            steps += 1;
        };
        self.budget.meter.report(steps);
        (halt, counts)
    }

    /// Makes the transition after `steps` others, if the limits allow it.
    pub(super) fn step(&mut self, steps: u64, most_steps: Option<u64>) -> Result<Rule, Halt> {
        if Some(steps) == most_steps {
            self.configuration.clone().step(self.program)?;
            return Err(Halt::Stop(Stop::StepLimit(steps)));
        }
        self.budget.check(&self.configuration, steps).map_err(Halt::Stop)?;
        match &mut self.gauge {
            Some(gauge) => gauge.step(&mut self.configuration, self.program),
            None => self.configuration.step(self.program),
        }
    }
}

impl Execute for Runner<'_> {
    type Value = Value;

    fn define(&mut self, definition: DefId, body: Body) -> (Result<(), Stop>, u64) {
        let (result, counts) = match body {
            Body::Constant(body) => self.execute(body, None),
            Body::Value(term) | Body::Function(term) => {
                self.configuration.environment = Environment::default();
                (Ok(self.configuration.interpret(self.program, term)), Counts::default())
            }
        };
        (result.map(|value| self.configuration.define(definition, value)), counts.steps())
    }

    fn execute(&mut self, body: CompId, parameter: Option<(VarId, u64)>) -> (Result<Value, Stop>, Counts) {
        self.load(body, parameter);
        match self.advance(self.budget.meter.limits.steps) {
            (Halt::Value(value), counts) => (Ok(value), counts),
            (Halt::Stop(stop), counts) => (Err(stop), counts),
            (Halt::Query(_), _) => unreachable!("no program can name the unknown point"),
        }
    }

    fn shape_of(&self, value: &Value) -> Shape<Value> {
        value.shape()
    }

    fn print(&self, value: Value, ty: &Type, room: usize) -> Result<Printed, Stop> {
        print(self.program, Value::shape, (value, Some(ty)), room, &self.budget.meter.monitor)
    }

    fn uncaught(&self) -> Value {
        if let Control::Term(term) = self.configuration.control
            && let Comp::Raise { argument, .. } = self.program[term]
        {
            return self.configuration.interpret(self.program, argument);
        }
        unreachable!("a `raise` stays in control while it unwinds")
    }
}
