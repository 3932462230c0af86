//! A whole run, one transition at a time.

use super::{Configuration, Halt, Runner};
use crate::meter::Meter;
use crate::task::{conclude, set_up};
use crate::{Counts, Machine, Monitor, Options, Outcome, Rule, Task};

/// A run under its limits, whose configuration can be looked at between steps.
pub struct Stepper<'a> {
    task: Task<'a>,
    machine: Machine,
    runner: Runner<'a>,
    most_steps: Option<u64>,
    counts: Counts,
    setup_steps: u64,
}

impl<'a> Stepper<'a> {
    /// Runs a task's set-up. If that fails, the error is the outcome of the task.
    pub fn new(task: Task<'a>, options: &Options, monitor: &Monitor) -> Result<Stepper<'a>, Box<Outcome>> {
        let machine = task.machine(options);
        let mut runner = Runner::new(task, machine, Meter::new(options.limits, monitor));
        let setup_steps = set_up(&mut runner, task, machine)?;
        runner.load(task.entry.body, task.parameter());
        let (most_steps, counts) = (options.limits.steps, Counts::default());
        Ok(Stepper { task, machine, runner, most_steps, counts, setup_steps })
    }

    /// The configuration after the steps so far.
    pub fn configuration(&self) -> &Configuration {
        &self.runner.configuration
    }

    /// The steps of the constants.
    pub fn setup_steps(&self) -> u64 {
        self.setup_steps
    }

    /// Lowers the step limit, now that the set-up is done.
    pub fn stop_after(&mut self, steps: u64) {
        self.most_steps = Some(self.most_steps.unwrap_or(u64::MAX).min(steps).max(self.counts.steps()));
    }

    /// Makes one transition. If there is none, the error is what [`run`](crate::run) would give.
    pub fn step(&mut self) -> Result<Rule, Box<Outcome>> {
        let result = match self.runner.step(self.counts.steps(), self.most_steps) {
            Ok(rule) => {
                self.counts[rule] += 1;
                return Ok(rule);
            }
            Err(Halt::Value(value)) => Ok(value),
            Err(Halt::Stop(stop)) => Err(stop),
            Err(Halt::Query(_)) => unreachable!("no program can name the unknown point"),
        };
        let ending = (result, self.counts.clone());
        Err(Box::new(conclude(&self.runner, self.task, self.machine, ending, self.setup_steps)))
    }
}
