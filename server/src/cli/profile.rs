//! `lh profile`

use std::io::Write;

use anstream::stdout;
use clap::Args;
use lh_machine::{Status, Task};
use lh_syntax::core::Role;
use serde_json::{Value, json};

use super::exit::{Exit, Failure, Verdict, remark};
use super::flags::{Running, Selection};
use super::progress::{interruptible, with_progress};
use super::run::show_fault;
use lh_tools::run::{Job, Kind, Report, unstarted_json};

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    running: Running,
    /// Show this many definitions and lines, and sum the rest
    #[arg(long, value_name = "N", default_value = "15")]
    top: usize,
    /// Print one JSON object for each run, with every definition and line
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let mut selected = arguments.selection.load_to_run()?;
    let had_items = !selected.items.is_empty();
    selected.items.retain(|&item| Kind::of(&selected.analysis, item) != Kind::Tree);
    if had_items && selected.items.is_empty() {
        let advice = "a `#tree` has no run to profile; pass `-e` with a counter applied to its predicate";
        if arguments.selection.picks_one() {
            return Err(Failure::Misuse(advice.into()));
        }
        remark(advice);
    }
    let (options, monitor, mut exit) = (arguments.running.options(), interruptible(), Exit::Success);
    let mut separator = "";
    for item in selected.items.iter().copied() {
        let job = selected.job(item)?;
        for (index, task) in job.tasks().enumerate() {
            let Subject { task, mut object, note } = Subject::new(&job, index, task);
            if !arguments.json {
                writeln!(stdout(), "{separator}{}{note}", selected.heading(&job))?;
                separator = "\n";
            }
            let (fields, text, report) = match arguments.running.refusal(task) {
                Some(reason) => (
                    unstarted_json(Status::Error, &reason, task.machine(&options)),
                    reason.clone(),
                    Report::Refused(reason),
                ),
                None => {
                    let mut profile = with_progress(&monitor, || job.profile(task, &options, &monitor));
                    with_progress(&monitor, || job.judge(&mut profile.run, &options, &monitor));
                    (profile.json(), profile.text(arguments.top), Report::Run(profile.run))
                }
            };
            if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
                object.extend(fields);
            }
            writeln!(stdout(), "{}", if arguments.json { object.to_string() } else { text })?;
            show_fault(&selected, &job, &report);
            if monitor.is_cancelled() {
                return Ok(Exit::Fault);
            } else if !report.has_succeeded() {
                exit = Exit::Fault;
            }
        }
    }
    Ok(exit)
}

/// What is profiled. Of a `#compare`, that is each column at the largest size.
struct Subject<'a> {
    task: Task<'a>,
    /// The JSON fields that say so, and the same for the heading.
    object: Value,
    note: String,
}

impl<'a> Subject<'a> {
    fn new(job: &Job, index: usize, task: Task<'a>) -> Subject<'a> {
        let mut object = json!({ "kind": "profile", "line": job.line() });
        let Role::Column { variable, sizes } = &task.entry.role else {
            return Subject { task, object, note: String::new() };
        };
        let size = sizes.iter().copied().max().unwrap_or(0);
        (object["column"], object["n"]) = ((index + 1).into(), size.into());
        let note =
            format!("\n{}, at {} = {size}", job.quote(task.entry.location, 60), task.program[*variable].name);
        Subject { task: task.at_size(size), object, note }
    }
}
