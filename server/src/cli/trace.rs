//! `lh trace`

use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};

use clap::Args;
use clap::builder::RangedU64ValueParser;
use lh_machine::reduce::{Reducer, Reduction};
use lh_machine::reference::Stepper;
use lh_machine::{Monitor, Options, Outcome, Printed, Rule, Stop, Task};
use lh_syntax::core::Role;
use serde_json::{Value, json};

use super::exit::{Exit, Failure, Verdict, remark};
use super::flags::{Running, Selection};
use super::input::Selected;
use super::progress::{interruptible, with_progress};
use super::run::show_fault;
use lh_tools::run::{Job, Kind, Report, RunReport, counted, parse_column, parse_count};
use lh_tools::trace::{Filter, Follower, Json, Latex, Output, Reductions, Semantics, Text, Transitions};

const WIDTHS: std::ops::RangeInclusive<u64> = 40..=5_000;
const PLAIN_WIDTH: usize = 120;
const JSON_WIDTH: usize = 400;
/// What fits the text of the `article` class.
const LATEX_WIDTH: usize = 54;

#[derive(Args, Default)]
pub(super) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Show the small-step semantics instead of the machine
    #[arg(long)]
    reduce: bool,
    /// The first step to show
    #[arg(long, value_name = "N", value_parser = parse_count, default_value = "1")]
    from: u64,
    /// The last step to show; the run stops there
    #[arg(long, value_name = "N", value_parser = parse_count)]
    to: Option<u64>,
    /// Show only the steps by these rules, such as HandleOp,Resume
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    rule: Vec<String>,
    /// For a #compare, the value of its variable [default: the first]
    #[arg(long, value_name = "N", value_parser = parse_count, requires = "picked")]
    size: Option<u64>,
    /// For a #compare, the column, by its letter or from 1 [default: the first]
    #[arg(long, value_parser = parse_column, requires = "picked")]
    column: Option<usize>,
    /// The characters in a line, or with --json in a component [default: the terminal's width]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(WIDTHS))]
    width: Option<usize>,
    /// Print one JSON object for each step, and then the result
    #[arg(long)]
    json: bool,
    /// Print a derivation to paste into a paper
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Make the derivation a whole document
    #[arg(long, requires = "latex")]
    standalone: bool,
    #[command(flatten)]
    running: Running,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    if let Some(to) = arguments.to.filter(|&to| to < arguments.from) {
        return Err(Failure::Misuse(format!("no step lies between step {} and step {to}", arguments.from)));
    }
    let filter = arguments.filter()?;
    let mut selected = arguments.selection.load_to_run()?;
    if !arguments.selection.picks_one() {
        keep_runs(&mut selected);
    }
    let tracer = Tracer { arguments, filter, options: arguments.running.options(), monitor: interruptible() };
    let mut exit = Exit::Success;
    if arguments.standalone {
        writeln!(
            io::stdout(),
            "\\documentclass{{article}}\n\\usepackage{{amsmath,amssymb}}\n\\begin{{document}}"
        )?;
    }
    for (index, item) in selected.items.iter().copied().enumerate() {
        if tracer.monitor.is_cancelled() {
            break;
        }
        if index > 0 && !arguments.json {
            writeln!(io::stdout())?;
        }
        let job = selected.job(item)?;
        exit = exit.max(tracer.trace(&selected, &job)?);
    }
    if arguments.standalone {
        writeln!(io::stdout(), r"\end{{document}}")?;
    }
    Ok(exit)
}

/// Traces a job as a call with no flags but these would.
pub(super) fn plainly(
    selected: &Selected,
    job: &Job,
    reduce: bool,
    running: &Running,
    monitor: &Monitor,
) -> Verdict {
    let arguments = &Arguments { reduce, running: running.clone(), ..Arguments::default() };
    Tracer { arguments, filter: arguments.filter()?, options: running.options(), monitor: monitor.clone() }
        .trace(selected, job)
}

/// A `#tree` or `#compare` is many runs, so it is not traced unasked.
fn keep_runs(selected: &mut Selected) {
    let (all, analysis) = (selected.items.len(), &selected.analysis);
    selected.items.retain(|&item| Kind::of(analysis, item) == Kind::Run);
    if selected.items.len() < all {
        remark(
            "only each `#run` and `#expect` is traced; for a cell of a `#compare`, pass `--line`, `--size` and `--column`",
        );
    }
}

impl Arguments {
    fn filter(&self) -> Result<Filter, Failure> {
        let (whose, known): (_, Vec<_>) = match self.reduce {
            true => ("small-step semantics", Reduction::ALL.iter().map(|rule| rule.name()).collect()),
            false => ("machine", Rule::ALL.iter().map(|rule| rule.name()).collect()),
        };
        Filter::new(&self.rule, &known).map_err(|unknown| {
            Failure::Misuse(format!("the {whose} has no rule `{unknown}`; it has {}", known.join(", ")))
        })
    }

    /// The run to trace, and for a `#compare` its column.
    fn task<'a>(&self, job: &'a Job) -> Result<(Task<'a>, Option<usize>), Failure> {
        let misuse = |message: String| Err(Failure::Misuse(message));
        match &job.task().entry.role {
            Role::Column { sizes, .. } => {
                let (column, size) =
                    (self.column.unwrap_or(1), self.size.or(sizes.first().copied()).unwrap_or(0));
                match column.checked_sub(1).and_then(|index| job.tasks().nth(index)) {
                    Some(task) => Ok((task.at_size(size), Some(column))),
                    None => misuse(format!(
                        "there is no column {column}: they go from 1 to {}",
                        job.tasks().len()
                    )),
                }
            }
            Role::Tree => misuse(format!(
                "a `#tree` is one run for each path; trace one with a point, as in -e '({}) (fun _ -> true)'",
                job.quote(job.task().entry.location, 60)
            )),
            _ if self.size.is_some() || self.column.is_some() => {
                misuse("`--size` and `--column` are for a `#compare`".into())
            }
            _ => Ok((job.task(), None)),
        }
    }
}

/// `COLUMNS`, or the width of the terminal that any standard stream is on, so that `| head` keeps it.
fn terminal_width() -> usize {
    let columns = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let columns = columns.or_else(|| terminal_size::terminal_size().map(|(width, _)| width.0.into()));
    columns.map_or(PLAIN_WIDTH, |columns: u64| columns.clamp(*WIDTHS.start(), *WIDTHS.end()) as usize)
}

struct Tracer<'a> {
    arguments: &'a Arguments,
    filter: Filter,
    options: Options,
    monitor: Monitor,
}

/// How a trace ended.
struct Conclusion {
    text: String,
    object: Value,
    exit: Exit,
    report: Option<Report>,
}

impl Conclusion {
    fn of(job: &Job, report: Report) -> Conclusion {
        let exit = if report.has_succeeded() { Exit::Success } else { Exit::Fault };
        Conclusion { text: report.text(), object: report.json(job), exit, report: Some(report) }
    }
}

impl Tracer<'_> {
    fn trace(&self, selected: &Selected, job: &Job) -> Verdict {
        let (task, column) = self.arguments.task(job)?;
        let mut output = self.output(job);
        let cell = column.map(|column| format!("  column {column}, size {}", task.size));
        let heading = if self.arguments.latex { selected.plain_heading(job) } else { selected.heading(job) };
        output.begin(&(heading + &cell.unwrap_or_default()))?;
        let mut conclusion = match self.arguments.running.refusal(task) {
            Some(reason) => Conclusion::of(job, Report::Refused(reason)),
            None if self.arguments.reduce => self.reductions(job, task, &mut *output)?,
            None => self.transitions(job, task, &mut *output)?,
        };
        if let (Some(column), Some(object)) = (column, conclusion.object.as_object_mut()) {
            object.shift_remove("rows");
            conclusion.object["kind"] = "run".into();
            conclusion.object["n"] = task.size.into();
            conclusion.object["column"] = column.into();
        }
        output.end(&conclusion.text, &conclusion.object)?;
        conclusion.report.inspect(|report| show_fault(selected, job, report));
        Ok(conclusion.exit)
    }

    fn output<'a>(&self, job: &'a Job) -> Box<dyn Output + 'a> {
        let Arguments { width, json, latex, .. } = *self.arguments;
        if json {
            Box::new(Json::new(io::stdout(), width.unwrap_or(JSON_WIDTH), job))
        } else if latex {
            Box::new(Latex::new(io::stdout(), width.unwrap_or(LATEX_WIDTH)))
        } else {
            let (width, is_filtered) = (width.unwrap_or_else(terminal_width), !self.filter.admits_all());
            Box::new(Text { stream: anstream::stdout(), width, is_filtered })
        }
    }

    fn follow<S: Semantics>(&self, semantics: S, output: &mut dyn Output) -> io::Result<(S::Ending, u64)> {
        let mut follower = Follower::new(semantics);
        match with_progress(&self.monitor, || follower.skip_to(self.arguments.from)) {
            Break(ending) => Ok(ending),
            Continue(()) => follower.show(&self.filter, output),
        }
    }

    fn transitions(&self, job: &Job, task: Task, output: &mut dyn Output) -> io::Result<Conclusion> {
        let start = job.now();
        let outcome = match with_progress(&self.monitor, || {
            Stepper::new(task, &job.limited(&self.options), &self.monitor)
        }) {
            Ok(mut stepper) => {
                stepper.stop_after(self.arguments.to.unwrap_or(u64::MAX));
                self.follow(Transitions::new(task.program, stepper), output)?.0
            }
            Err(outcome) => *outcome,
        };
        let stop = outcome.result.as_ref().err().copied().filter(|_| outcome.failed_constant.is_none());
        let mut report = RunReport::measure(job, task, |_| outcome);
        report.time = job.now() - start;
        Ok(self.unless_asked_for(stop, "step", self.judged(job, report)))
    }

    fn judged(&self, job: &Job, mut run: RunReport) -> Conclusion {
        with_progress(&self.monitor, || job.judge(&mut run, &self.options, &self.monitor));
        Conclusion::of(job, Report::Run(run))
    }

    fn reductions(&self, job: &Job, task: Task, output: &mut dyn Output) -> io::Result<Conclusion> {
        let started = with_progress(&self.monitor, || {
            Reducer::start(task, job.limited(&self.options).limits, &self.monitor)
        });
        let (result, reductions, constant) = match started {
            Ok(mut reducer) => {
                reducer.stop_after(self.arguments.to.unwrap_or(u64::MAX));
                let (result, reductions) =
                    self.follow(Reductions { program: task.program, reducer }, output)?;
                (result, reductions, None)
            }
            Err((constant, stop)) => (Err(stop), 0, Some(&task.program[constant].name)),
        };
        let stop = interruption(&result);
        let mut conclusion = match stop {
            // The term has no normal form so far, and the machine might have none either.
            Some(stop) => {
                let whose = constant.map(|name| format!(" while evaluating the constant `{name}`"));
                let text = stop.message(task.program) + &whose.unwrap_or_default();
                let mut object = json!({ "kind": job.kind(), "line": job.line(), "status": stop.status().name(), "message": text });
                if job.kind() == "expect" {
                    (object["passed"], object["failure"]) = (false.into(), text.as_str().into());
                }
                Conclusion { text, object, exit: Exit::Fault, report: None }
            }
            None => self.judged(job, RunReport::measure(job, task, |task| self.with_steps(task, result))),
        };
        conclusion.object["reductions"] = json!(reductions);
        conclusion.text += &format!("\n{}", counted(reductions, "reduction"));
        Ok(self.unless_asked_for(stop.filter(|_| constant.is_none()), "reduction", conclusion))
    }

    /// The result of a reduction that has ended, with the steps that the machine takes to it.
    fn with_steps(&self, task: Task, result: Result<Printed, Stop>) -> Outcome {
        let mut options = self.options;
        options.limits.steps = None;
        let mut outcome = lh_machine::run(task, &options, &self.monitor);
        if interruption(&outcome.result).is_none() {
            outcome.result = result;
        }
        outcome
    }

    /// Stopping at the end of the range is no fault.
    fn unless_asked_for(&self, stop: Option<Stop>, noun: &str, conclusion: Conclusion) -> Conclusion {
        match self.arguments.to.filter(|&to| stop == Some(Stop::StepLimit(to))) {
            Some(to) => Conclusion {
                text: format!("stopped after {}", counted(to, noun)),
                exit: Exit::Success,
                ..conclusion
            },
            None => conclusion,
        }
    }
}

/// What stopped a run that could have gone on.
fn interruption(result: &Result<Printed, Stop>) -> Option<Stop> {
    result.as_ref().err().copied().filter(|stop| stop.culprit().is_none())
}
