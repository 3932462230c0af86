//! From a file and a line to a debugger at step 0.

use std::path::Path;
use std::sync::Arc;

use lh_machine::reference::{self, Budget};
use lh_machine::{Monitor, Options, Stop, Task};
use lh_syntax::core::Role;
use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Analysis, Checker, ItemId, Source};

use super::console::Console;
use super::debuggee::located;
use super::timeline::Timeline;
use super::{Debuggee, Debugger};
use crate::files::{Lines, World};
use crate::run::{SourceMap, counted};

/// What to debug.
pub struct Launch {
    pub world: World,
    /// The key of the file.
    pub key: Arc<str>,
    /// Its text, if that is not to be read from the disk.
    pub text: Option<String>,
    /// A line of a directive or a `def`. Without it, the first `#run`.
    pub line: Option<usize>,
    /// For a `#compare`, the column from 1 and the size. Without them, the first of each.
    pub cell: (Option<usize>, Option<u64>),
    pub options: Options,
}

impl Launch {
    /// Checks the file and evaluates the constants. `monitor` can cancel those, and the console.
    /// `remark` gets what the user may not expect.
    pub fn start(mut self, monitor: &Monitor, remark: &mut dyn FnMut(String)) -> Result<Debugger, String> {
        let text = self.text.take().map_or_else(|| self.read(), Ok)?;
        let analysis =
            Checker::default().check(Source { key: self.key.clone(), text: text.into() }, &mut self.world);
        let mut item = self.item(&analysis)?;
        loop {
            let debuggee = Debuggee::new(analysis.clone(), &[item], &self.world)?;
            let task = self.task(&debuggee, remark)?;
            // The run itself needs no cancelling, since it gives way between steps.
            let budget = Budget::new(&self.options, &Monitor::default());
            let outcome = match reference::start(task, &self.options, monitor) {
                Ok((configuration, setup_steps)) => {
                    if setup_steps > 0 {
                        remark(format!("The constants took {} of set-up.", counted(setup_steps, "step")));
                    }
                    let timeline = Timeline::new(configuration, budget, self.options.limits.steps);
                    let console = Console::new(self.options, monitor);
                    let ty = task.entry.ty.clone();
                    return Ok(Debugger::new(debuggee, timeline, console, ty));
                }
                Err(outcome) => outcome,
            };
            let (Err(stop), Some(constant)) = (outcome.result, outcome.failed_constant) else {
                unreachable!("only a constant can fail in the set-up")
            };
            let (constant, message) = (&debuggee.program[constant], stop.message(&debuggee.program));
            if stop == Stop::Cancelled {
                return Err(message);
            }
            // A constant's own set-up is shorter, so this ends.
            remark(format!("The constant `{}` fails ({message}), so this debugs it instead.", constant.name));
            item = constant.item;
        }
    }

    fn read(&self) -> Result<String, String> {
        let text = self.world.read(Path::new(&*self.key));
        text.map_err(|cause| format!("cannot read `{}`: {cause}", self.world.name_of(&self.key)))
    }

    fn item(&self, analysis: &Analysis) -> Result<ItemId, String> {
        let root = analysis.root();
        let lines = Lines::new(root.syntax().text());
        let first = |is_wanted: &dyn Fn(&Item) -> bool| root.items().find(|(_, item)| is_wanted(item));
        let found = match self.line {
            None => first(&|item| matches!(item.kind(), ItemKind::Run(_))),
            Some(line) => {
                let is_on_line = |item: &Item| {
                    (lines.line(item.span().start)..=lines.line(item.span().end)).contains(&line)
                };
                first(&|item| item.is_directive() && is_on_line(item)).or_else(|| {
                    first(&|item| matches!(item.kind(), ItemKind::Def { .. }) && is_on_line(item))
                })
            }
        };
        let name = self.world.name_of(&self.key);
        found.map(|(id, _)| id).ok_or_else(|| match (root.first_error(), self.line) {
            // Such an error may be why the item is not there.
            (Some(error), line) if line.is_none_or(|line| line == lines.line(error.location.span.start)) => {
                located(&SourceMap::new(&self.world), analysis, error)
            }
            (_, Some(line)) => format!("`{name}` has no directive or definition on line {line}"),
            (_, None) => format!("`{name}` has no `#run` to debug"),
        })
    }

    fn task<'a>(&self, debuggee: &'a Debuggee, remark: &mut dyn FnMut(String)) -> Result<Task<'a>, String> {
        let (program, entries) = (&debuggee.program, debuggee.program.entries());
        match &entries[0].role {
            Role::Column { variable, sizes } => {
                let (column, size) =
                    (self.cell.0.unwrap_or(1), self.cell.1.or(sizes.first().copied()).unwrap_or(0));
                let entry = column.checked_sub(1).and_then(|index| entries.get(index));
                let entry = entry.ok_or_else(|| format!("this `#compare` has no column {column}"))?;
                remark(format!(
                    "This is column {column} of the `#compare`, at {} = {size}.",
                    program[*variable].name
                ));
                return Ok(Task::new(program, entry).at_size(size));
            }
            Role::Tree => remark(
                "This only evaluates the predicate. To follow its queries, debug a `#run` of it.".into(),
            ),
            _ => {}
        }
        Ok(Task::new(program, &entries[0]))
    }
}
