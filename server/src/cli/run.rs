//! `lh run`

use std::io::Write;

use anstream::{stderr, stdout};
use clap::{Args, ValueEnum};
use lh_machine::Status;
use lh_syntax::Severity;

use super::exit::{Exit, Verdict};
use super::flags::{Running, Selection};
use super::input::Selected;
use super::progress::{interruptible, with_progress};
use crate::run::{Job, Report};

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    running: Running,
    /// What executes the machine; the results and counts are the same
    #[arg(long, default_value = "fast")]
    engine: Engine,
    /// Show the counts by rule too
    #[arg(long)]
    rules: bool,
    /// Print one JSON object for each directive
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Compiled register code
    Fast,
    /// The paper's machine, rule for rule
    Reference,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let mut selected = arguments.selection.load_to_run()?;
    let mut options = arguments.running.options();
    options.engine = match arguments.engine {
        Engine::Fast => lh_machine::Engine::Fast,
        Engine::Reference => lh_machine::Engine::Reference,
    };
    let (monitor, mut exit) = (interruptible(), Exit::Success);
    for (index, item) in selected.items.clone().into_iter().enumerate() {
        let job = selected.job(item)?;
        if !arguments.json {
            writeln!(stdout(), "{}{}", if index == 0 { "" } else { "\n" }, selected.heading(&job))?;
        }
        let report = match arguments.running.refusal(&job) {
            Some(reason) => Report::Refused(reason),
            None => with_progress(&monitor, || job.run(&options, &monitor)),
        };
        if arguments.json {
            writeln!(std::io::stdout(), "{}", report.json(&job))?;
        } else {
            writeln!(stdout(), "{}", if arguments.rules { report.details() } else { report.text() })?;
        }
        show_fault(&mut selected, &job, &report);
        if report.status() != Status::Value {
            exit = Exit::Fault;
        }
        if monitor.is_cancelled() {
            return Ok(Exit::Fault);
        }
    }
    Ok(exit)
}

/// Points at the source where a run went wrong.
pub(super) fn show_fault(selected: &mut Selected, job: &Job, report: &Report) {
    if let Some((location, message)) = report.fault() {
        let origin = job.location();
        let is_apart = origin.file != location.file || !origin.span.covers(location.span);
        let related = Vec::from_iter(is_apart.then(|| (origin, "while running this".to_owned())));
        let code = if report.status() == Status::Error { "run" } else { report.status().name() };
        let excerpt =
            selected.renderer.render(&job.analysis, (Severity::Error, code), location, message, &related);
        _ = writeln!(stderr(), "{excerpt}");
    }
}
