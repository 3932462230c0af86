//! A run of the reference machine as a series of pictures, for a page that draws them.
//!
//! The [`recording`] makes the whole run once, so that a slider can reach any step. A [`picture`] is one
//! configuration as plain data, of a bounded size.

mod picture;
mod recording;

use lh_machine::reference::{self, Budget};
use lh_machine::{Monitor, Options, Rule, Task};
use lh_syntax::core::Role;
use lh_syntax::{Checker, Source};
use serde::{Deserialize, Serialize};

use super::Debuggee;
use crate::files::{Lines, World};
use crate::run::{counted, grouped};
pub use picture::Picture;
use recording::{Ending, Recording};

/// How much of the run's value is shown.
const RESULT_WIDTH: usize = 200;

pub struct Diagram {
    debuggee: Debuggee,
    recording: Recording,
    /// The value, or why the run ends without one.
    ending: String,
}

/// Where to go.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Move {
    To(u64),
    /// To the first capture or resumption after this step, or else to the end.
    OperationAfter(u64),
    /// To the last one before this step, or else to the start.
    OperationBefore(u64),
}

/// The machine after some steps.
#[derive(Serialize)]
pub struct Scene {
    /// The steps of the whole run.
    steps: u64,
    picture: Picture,
    /// If the last step captured or resumed, the machine before it, so that the move can be shown.
    before: Option<Picture>,
    /// At the last step, how the run ends.
    ending: Option<String>,
}

impl Diagram {
    /// Records the run of the directive or constant on a line, counted from 1.
    pub fn new(world: &World, source: Source, line: usize, options: &Options) -> Result<Diagram, String> {
        let lines = Lines::new(&source.text);
        let analysis = Checker::default().check(source, &mut world.clone());
        let mut runnable =
            analysis.root().items().filter(|(_, item)| item.is_directive() || item.is_constant());
        let (item, _) = runnable
            .find(|(_, item)| (lines.line(item.span().start)..=lines.line(item.span().end)).contains(&line))
            .ok_or_else(|| format!("There is no #run on line {line}."))?;
        drop(runnable);
        let debuggee = Debuggee::new(analysis, &[item], world, *options)?;
        let (program, monitor) = (&debuggee.program, Monitor::default());
        let entry = &program.entries()[0];
        if matches!(entry.role, Role::Tree | Role::Column { .. }) {
            return Err("The machine is drawn for one run at a time. Write a #run for it.".into());
        }
        let budget = Budget::new(options, &monitor);
        let (start, _) =
            reference::start(Task::new(program, entry), options, &monitor).map_err(|outcome| {
                format!("The run does not start: {}.", outcome.message(program).unwrap_or_default())
            })?;
        let (recording, ending) =
            Recording::new(program, start, budget, options.limits.steps.unwrap_or(u64::MAX));
        let ending = match ending {
            Ending::Value(value) => {
                let value = value.text(program, Some(&entry.ty), RESULT_WIDTH);
                format!("The run ends with {value}, after {}.", counted(recording.steps, "step"))
            }
            Ending::Stop(stop) => format!("The run stops here: {}.", stop.message(program)),
            Ending::Unfinished => {
                format!("The run goes on, but only its first {} steps are drawn.", grouped(recording.steps))
            }
        };
        Ok(Diagram { debuggee, recording, ending })
    }

    pub fn scene(&mut self, to: Move) -> Scene {
        let (program, steps) = (&self.debuggee.program, self.recording.steps);
        let step = match to {
            Move::To(step) => step.min(steps),
            Move::OperationAfter(step) => self.recording.operation_after(program, step).unwrap_or(steps),
            Move::OperationBefore(step) => self.recording.operation_before(program, step).unwrap_or(0),
        };
        let before = step.checked_sub(1).map(|step| self.recording.moment(program, step));
        let now = self.recording.moment(program, step);
        let draw = |moment| Picture::new(&self.debuggee, &self.recording.names, moment);
        let has_moved_frames = matches!(now.rule, Some(Rule::HandleOp | Rule::Resume));
        Scene {
            steps,
            picture: draw(&now),
            before: before.as_ref().filter(|_| has_moved_frames).map(draw),
            ending: (step == steps).then(|| self.ending.clone()),
        }
    }
}
