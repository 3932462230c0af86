//! The paper's costs beside steps, taken on the reference machine at a constant cost a step.
//!
//! `space` needs no search of the heap. Only the store can close a cycle, and all of the store counts
//! as reachable. So the cells that a configuration reaches are just those that reference counting
//! has not freed, and the count is exact.

use std::ops::Index;

use lh_syntax::Measure;
use lh_syntax::core::{self, Comp, Program};

use crate::meter::Meter;
use crate::reference::shared::live_cells;
use crate::reference::{Configuration, Control, Halt, Runner, Tallying, Value};
use crate::task::{Execute, conclude, set_up};
use crate::{Machine, Outcome, Rule, Task};

/// What a run cost by each [`Measure`].
///
/// ```
/// use lh_machine::{Monitor, Options, Task, run};
/// use lh_syntax::{Checker, Measure, NoFiles, Source};
///
/// let text = "effect Flip : Unit -> Nat  #run handle do Flip () with { Flip () r -> r 1 + r 2 }";
/// let analysis = Checker::default().check(Source { key: "example".into(), text: text.into() }, &mut NoFiles);
/// let (directive, _) = analysis.root().items().next_back().unwrap();
/// let program = analysis.elaborate(&[directive]).unwrap();
/// let mut options = Options::default();
/// options.measure = true;
/// let outcome = run(Task::new(&program, &program.entries()[0]), &options, &Monitor::default());
/// assert_eq!(outcome.measures.unwrap()[Measure::Reuses], 1);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures {
    steps: u64,
    copying: u64,
    delimited: u64,
    depth: u64,
    reuses: u64,
    environment: u64,
    space: u64,
}

impl Measures {
    /// Those of two runs, one after the other.
    fn then(self, next: Measures) -> Measures {
        Measures {
            steps: self.steps + next.steps,
            copying: self.copying.saturating_add(next.copying),
            delimited: self.delimited.saturating_add(next.delimited),
            depth: self.depth.max(next.depth),
            reuses: self.reuses + next.reuses,
            environment: self.environment.max(next.environment),
            space: self.space.max(next.space),
        }
    }
}

impl Index<Measure> for Measures {
    type Output = u64;

    fn index(&self, measure: Measure) -> &u64 {
        match measure {
            Measure::Steps => &self.steps,
            Measure::Copying => &self.copying,
            Measure::Delimited => &self.delimited,
            Measure::Depth => &self.depth,
            Measure::Reuses => &self.reuses,
            Measure::Environment => &self.environment,
            Measure::Space => &self.space,
            _ => unreachable!("`{measure}` is newer than this machine"),
        }
    }
}

/// Runs a task to its end, and gives an outcome with measures.
pub(crate) fn run(task: Task, machine: Machine, meter: Meter) -> Outcome {
    let gauge = Gauge { machine, measures: Measures::default(), foreign_cells: live_cells() };
    let _tallying = Tallying::begin();
    let mut runner = Runner::new(task, machine, meter);
    runner.gauge = Some(gauge);
    let read_off = |runner: &mut Runner| runner.gauge.as_mut().map(Gauge::take).unwrap_or_default();

    let setup_steps = set_up(&mut runner, task, machine);
    let setup = read_off(&mut runner);
    let outcome = match setup_steps {
        Err(failure) => *failure,
        Ok(setup_steps) => {
            let ending = runner.execute(task.entry.body, task.parameter());
            conclude(&runner, task, machine, ending, setup_steps)
        }
    };
    let measures = read_off(&mut runner);
    Outcome { measures: Some(measures), measures_with_setup: Some(setup.then(measures)), ..outcome }
}

/// Makes the transitions of a run, and keeps its measures.
pub(crate) struct Gauge {
    machine: Machine,
    measures: Measures,
    /// What this thread held before the run.
    foreign_cells: usize,
}

impl Gauge {
    pub(crate) fn step(
        &mut self,
        configuration: &mut Configuration,
        program: &Program,
    ) -> Result<Rule, Halt> {
        let before = self.continuation_size(configuration);
        let is_reuse = matches!(callee(configuration, program), Some(Value::Resumption(r)) if r.mark());
        let transition = configuration.step(program);
        // A final configuration is observed too: its value has only now been built.
        if let Ok(_) | Err(Halt::Value(_)) = transition {
            self.observe(configuration);
        }
        let (rule, after) = (transition?, self.continuation_size(configuration));
        // The resumption is what the continuation loses or gains.
        let (stack, resumption) = match rule {
            Rule::HandleOp => (before, before - after),
            Rule::Resume => (after, after - before),
            _ => (0, 0),
        };
        let measures = &mut self.measures;
        measures.steps += 1;
        measures.copying = measures.copying.saturating_add(1 + stack);
        measures.delimited = measures.delimited.saturating_add(1 + resumption);
        measures.reuses += u64::from(is_reuse);
        Ok(rule)
    }

    /// Raises the peaks to those of a configuration, which must be the only one that the run holds.
    pub(crate) fn observe(&mut self, configuration: &Configuration) {
        let (depth, cells) = (self.continuation_size(configuration), live_cells() - self.foreign_cells);
        let measures = &mut self.measures;
        measures.depth = measures.depth.max(depth);
        measures.environment = measures.environment.max(configuration.environment().len() as u64);
        measures.space = measures.space.max(cells as u64);
    }

    /// Its frames and handlers, the initial handler aside.
    fn continuation_size(&self, configuration: &Configuration) -> u64 {
        configuration.depth().saturating_sub(usize::from(self.machine == Machine::Handler)) as u64
    }

    fn take(&mut self) -> Measures {
        std::mem::take(&mut self.measures)
    }
}

/// What the next transition applies, unless that is written out and so can be no resumption.
fn callee(configuration: &Configuration, program: &Program) -> Option<Value> {
    match configuration.control() {
        Control::Apply(function, _) => Some(function.clone()),
        Control::Term(term) => match program[*term] {
            Comp::Apply(function, _) => match program[function] {
                core::Value::Var(_) => Some(configuration.interpret(program, function)),
                core::Value::Def(definition) if configuration.is_defined(definition) => {
                    Some(configuration.interpret(program, function))
                }
                _ => None,
            },
            _ => None,
        },
        Control::Return(_) => None,
    }
}
