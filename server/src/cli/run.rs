//! `lh run`

use std::io::{self, BufWriter, Write};

use anstream::{stderr, stdout};
use clap::{Args, ValueEnum};
use lh_machine::{Options, Status};
use lh_syntax::Severity;

use super::exit::{EvenIfUnread, Exit, Failure, Verdict, complain};
use super::flags::{Running, Selection};
use super::input::Selected;
use super::pictures::{Drawings, PictureFiles, has};
use super::progress::{interruptible, with_cell_progress};
use lh_tools::run::{Csv, Job, Kind, Report};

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
    /// Also take copying, delimited, depth, reuses, environment and space, on the slower reference engine
    #[arg(long)]
    measure: bool,
    /// Print one JSON object for each directive
    #[arg(long)]
    json: bool,
    /// Print the comparisons alone, as CSV with one record for each cell
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    pictures: PictureFiles,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Interprets at first, and compiles what runs long to native code
    Fast,
    /// Only interprets
    Interpreter,
    /// Compiles everything to native code first
    Native,
    /// The paper's machine, rule for rule
    Reference,
}

/// What goes to standard output.
#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    Json,
    Csv,
    Picture,
}

impl Arguments {
    fn format(&self) -> Result<Format, Failure> {
        match (self.json, self.csv, self.pictures.on_standard_output()) {
            (false, false, 0) => Ok(Format::Text),
            (true, false, 0) => Ok(Format::Json),
            (false, true, 0) => Ok(Format::Csv),
            (false, false, 1) => Ok(Format::Picture),
            _ => Err(Failure::Misuse(
                "only one of `--json`, `--csv`, `--latex` and the files named `-` can have standard output"
                    .into(),
            )),
        }
    }

    fn options(&self) -> Options {
        let mut options = self.running.options();
        options.measure = self.measure;
        options.engine = match self.engine {
            Engine::Fast => lh_machine::Engine::Fast,
            Engine::Interpreter => lh_machine::Engine::Interpreter,
            Engine::Native => lh_machine::Engine::Native,
            Engine::Reference => lh_machine::Engine::Reference,
        };
        options
    }
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let format = arguments.format()?;
    let mut selected = arguments.selection.load_to_run()?;
    // A directive whose result would go nowhere is not run.
    selected.items.retain(|&item| match (Kind::of(&selected.analysis, item), format) {
        (_, Format::Text | Format::Json) | (Kind::Compare, Format::Csv) => true,
        (kind, _) => arguments.pictures.would_show(kind),
    });
    if format == Format::Csv && !has(&selected, Kind::Compare) {
        return Err(Failure::Misuse("`--csv` prints a `#compare`, and there is none to run".into()));
    }
    let mut drawings = arguments.pictures.prepare(&selected)?;
    let verdict = run_all(arguments, format, &selected, &mut drawings);
    let saved = drawings.save();
    Ok(verdict.unwrap_or_else(Failure::report).max(saved))
}

fn run_all(arguments: &Arguments, format: Format, selected: &Selected, drawings: &mut Drawings) -> Verdict {
    let (options, monitor, mut exit) = (arguments.options(), interruptible(), Exit::Success);
    let stream: Box<dyn Write> =
        if format == Format::Text { Box::new(stdout()) } else { Box::new(io::stdout()) };
    // A reader that has seen enough, as `head` does, is no reason to leave a picture unfinished.
    let output =
        &mut BufWriter::new(if drawings.has_files() { Box::new(EvenIfUnread(stream)) } else { stream });
    let names_a_measure = |&item| selected.analysis.item(item).measure().is_some();
    let csv = Csv { has_measures: arguments.measure || selected.items.iter().any(names_a_measure) };
    if format == Format::Csv {
        output.write_all(csv.header().as_bytes())?;
    }
    for (index, &item) in selected.items.iter().enumerate() {
        let job = selected.job(item)?;
        if format == Format::Text {
            writeln!(output, "{}{}", if index == 0 { "" } else { "\n" }, selected.heading(&job))?;
        }
        output.flush()?;
        let report = match job.tasks().find_map(|task| arguments.running.refusal(task)) {
            Some(reason) => Report::Refused(reason),
            None => with_cell_progress(&monitor, &job.cells, || job.run(&options, &monitor)),
        };
        drawings.add(&report);
        match (format, &report) {
            (Format::Text, _) if arguments.rules => report.write_details(output)?,
            (Format::Text, _) => report.write_text(output)?,
            (Format::Json, _) => report.write_json(&job, &monitor, output)?,
            (Format::Csv, Report::Compare(comparison)) => {
                comparison.write_csv(csv, &job, &monitor, output)?
            }
            (_, Report::Tree(_) | Report::Compare(_)) => {}
            _ if report.fault().is_some() => {}
            _ => complain(format_args!("{}: {}", selected.heading(&job), report.summary())),
        }
        output.flush()?;
        show_fault(selected, &job, &report);
        if !report.has_succeeded() {
            exit = Exit::Fault;
        }
        if monitor.is_cancelled() {
            return Ok(Exit::Fault);
        }
    }
    Ok(exit)
}

/// Points at the source where a run went wrong.
pub(super) fn show_fault(selected: &Selected, job: &Job, report: &Report) {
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
