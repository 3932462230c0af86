//! Drives the reference machine under limits.

use lh_syntax::Type;
use lh_syntax::core::{Body, CompId, DefId, Program, VarId};

use super::shared::live_bytes;
use super::{Configuration, Environment, Halt, Value};
use crate::meter::Meter;
use crate::print::{MAX_RESULT_BYTES, print};
use crate::task::{Execute, set_up};
use crate::{Counts, Machine, Monitor, Options, Outcome, Printed, Stop, Task};

/// How many steps pass between reports to other threads.
const REPORT_INTERVAL: u64 = 1 << 10;

/// Runs a task's set-up, and gives its initial configuration and the steps of that set-up.
/// If the set-up fails, the error is the outcome of the task.
pub fn start(task: Task, options: &Options, monitor: &Monitor) -> Result<(Configuration, u64), Box<Outcome>> {
    let machine = task.machine(options);
    let mut runner = Runner::new(task, machine, Meter::new(options.limits, monitor));
    let setup_steps = set_up(&mut runner, task, machine)?;
    runner.load(task.entry.body, task.parameter());
    Ok((runner.configuration, setup_steps))
}

pub(crate) struct Runner<'a> {
    program: &'a Program,
    machine: Machine,
    pub(crate) configuration: Configuration,
    meter: Meter,
    /// What this thread held before the run.
    foreign_bytes: usize,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(task: Task<'a>, machine: Machine, meter: Meter) -> Runner<'a> {
        let configuration = Configuration::blank(task.entry.body);
        Runner { program: task.program, machine, configuration, meter, foreign_bytes: live_bytes() }
    }

    fn load(&mut self, body: CompId, parameter: Option<(VarId, u64)>) {
        let bind = |(variable, size)| Environment::default().with(variable, Value::Nat(size));
        self.configuration.reset(self.machine);
        self.configuration.enter(self.program, body, parameter.map(bind).unwrap_or_default());
    }

    /// Makes transitions until there is none, or until one more would be more than `most_steps`.
    pub(crate) fn advance(&mut self, most_steps: Option<u64>) -> (Halt, Counts) {
        let (mut counts, mut steps) = (Counts::default(), 0);
        self.meter.restart();
        let halt = loop {
            if Some(steps) == most_steps {
                break self
                    .configuration
                    .clone()
                    .step(self.program)
                    .err()
                    .unwrap_or(Halt::Stop(Stop::StepLimit(steps)));
            }
            match self.poll(steps).map_err(Halt::Stop).and_then(|()| self.configuration.step(self.program)) {
                Ok(rule) => counts[rule] += 1,
                Err(halt) => break halt,
            }
            steps += 1;
        };
        self.meter.report(steps);
        (halt, counts)
    }

    /// One step can take long and allocate much, if its numbers are large. So this follows every step.
    fn poll(&mut self, steps: u64) -> Result<(), Stop> {
        let store = self.configuration.store.len() * size_of::<Option<Value>>();
        let bytes = (live_bytes().saturating_sub(self.foreign_bytes) + store) as u64;
        if steps.is_multiple_of(REPORT_INTERVAL) || bytes > self.meter.limits.memory {
            self.meter.report(steps);
            self.meter.hold(bytes)?;
        }
        self.meter.check_cancelled()
    }
}

impl Execute for Runner<'_> {
    type Value = Value;

    fn define(&mut self, definition: DefId, body: Body) -> (Result<(), Stop>, Counts) {
        let (result, counts) = match body {
            Body::Constant(body) => self.execute(body, None),
            Body::Value(term) | Body::Function(term) => {
                self.configuration.environment = Environment::default();
                (Ok(self.configuration.interpret(self.program, term)), Counts::default())
            }
        };
        (result.map(|value| _ = self.configuration.definitions.insert(definition, value)), counts)
    }

    fn execute(&mut self, body: CompId, parameter: Option<(VarId, u64)>) -> (Result<Value, Stop>, Counts) {
        self.load(body, parameter);
        match self.advance(self.meter.limits.steps) {
            (Halt::Value(value), counts) => (Ok(value), counts),
            (Halt::Stop(stop), counts) => (Err(stop), counts),
            (Halt::Query(_), _) => unreachable!("no program can name the unknown point"),
        }
    }

    fn print(&self, value: Value, ty: &Type) -> Result<Printed, Stop> {
        print(self.program, Value::shape, (value, Some(ty)), MAX_RESULT_BYTES, &self.meter.monitor)
    }
}
