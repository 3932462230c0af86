//! What came of a job, in each form in which it is shown.

use std::io::{self, Write};

use lh_machine::{Machine, Monitor, Status};
use lh_syntax::Location;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::compare::CompareReport;
use super::received::Received;
use super::tree::TreeReport;
use super::{Job, Picture, RunReport, SourceRange, unstarted_json};

/// What came of a [`Job`]. It holds no machine state, so it is cheap to keep.
#[allow(clippy::large_enum_variant, reason = "there is one for each directive, and most are runs")]
pub enum Report {
    /// A run, or the failed set-up of a `#tree`.
    Run(RunReport),
    Tree(TreeReport),
    Compare(CompareReport),
    /// It was not run, for this reason.
    Refused(String),
    /// Another instance of lh ran it.
    Received(Received),
}

/// A field of a report's object.
#[derive(Serialize)]
#[serde(untagged)]
enum Field<'a> {
    Text(&'a str),
    Other(&'a Value),
}

impl Report {
    pub fn status(&self) -> Status {
        match self {
            Report::Run(run) => run.outcome.status(),
            Report::Tree(tree) => tree.status(),
            Report::Compare(comparison) => comparison.status(),
            Report::Refused(_) => Status::Error,
            Report::Received(received) => received.status,
        }
    }

    /// For an `#expect` that ran to a verdict, whether it passed.
    pub fn passed(&self) -> Option<bool> {
        match self {
            Report::Run(run) => run.verdict.as_ref()?.passed(),
            Report::Received(received) => received.forms.passed,
            _ => None,
        }
    }

    /// Whether it has a value, and for an `#expect` has passed.
    pub fn has_succeeded(&self) -> bool {
        match self {
            Report::Run(run) if run.verdict.is_some() => self.passed() == Some(true),
            Report::Received(received) => received.forms.has_succeeded,
            _ => self.status() == Status::Value,
        }
    }

    /// Its object in JSON. A comparison has its values as it kept them, so long ones are `truncated`.
    pub fn json(&self, job: &Job) -> Value {
        let cancelled = Monitor::default();
        cancelled.cancel();
        self.serialize(job, &cancelled, serde_json::value::Serializer).expect("all its keys are strings")
    }

    /// Writes that object on a line, with whole values until `monitor` is cancelled.
    pub fn write_json(&self, job: &Job, monitor: &Monitor, output: &mut dyn Write) -> io::Result<()> {
        self.serialize(job, monitor, &mut serde_json::Serializer::new(&mut *output))?;
        writeln!(output)
    }

    fn serialize<S: Serializer>(
        &self,
        job: &Job,
        monitor: &Monitor,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match (self, self.json_head(job)) {
            (Report::Compare(comparison), head) => comparison.serialize(head, job, monitor, serializer),
            (Report::Run(run), Value::Object(head)) => {
                serializer.collect_map(head.iter().map(|(name, field)| {
                    (name, if name == "value" { Field::Text(run.value()) } else { Field::Other(field) })
                }))
            }
            (_, head) => head.serialize(serializer),
        }
    }

    /// All of the object but what can be long: the value of a run, and the rows of a comparison.
    fn json_head(&self, job: &Job) -> Value {
        let mut object = json!({ "kind": job.kind(), "line": job.line() });
        let fields = match self {
            Report::Run(run) => run.json_with(""),
            Report::Tree(tree) => tree.json(),
            Report::Compare(comparison) => comparison.json_head(),
            Report::Received(received) => received.forms.json.clone(),
            Report::Refused(reason) => {
                let needs_handlers = job.tasks().any(|task| task.entry.calculus.handlers);
                unstarted_json(
                    self.status(),
                    reason,
                    if needs_handlers { Machine::Handler } else { Machine::Base },
                )
            }
        };
        if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
            object.extend(fields);
        }
        // Each kind has its own fields, even if it came to nothing.
        match self {
            Report::Run(_) | Report::Refused(_) if job.kind() == "tree" => {
                object["standard"] = Value::Null;
                object["tree"] = Value::Null;
            }
            Report::Refused(_) if job.kind() == "compare" => {
                object["rows"] = json!([]);
                if let Some(measure) = job.task().entry.measure {
                    object["measure"] = measure.name().into();
                }
            }
            Report::Refused(reason) if job.kind() == "expect" => {
                object["passed"] = false.into();
                object["failure"] = reason.as_str().into();
            }
            _ => {}
        }
        object
    }

    /// One short line, for a lens.
    pub fn summary(&self) -> String {
        match self {
            Report::Run(run) => run.summary(),
            Report::Tree(tree) => tree.summary().join(" · "),
            Report::Compare(comparison) => comparison.summary().join(" · "),
            Report::Refused(reason) => reason.clone(),
            Report::Received(received) => received.forms.summary.clone(),
        }
    }

    /// The value, or the first thing that the summary says.
    pub fn verdict(&self) -> String {
        match self {
            Report::Run(run) => run.marked(run.result().into()),
            Report::Tree(tree) => tree.summary().remove(0),
            Report::Compare(comparison) => comparison.summary().remove(0),
            Report::Refused(reason) => reason.clone(),
            Report::Received(received) => received.forms.verdict.clone(),
        }
    }

    /// The result in plain lines, for a terminal or a window.
    pub fn text(&self) -> String {
        match self {
            Report::Run(run) => run.text(),
            Report::Tree(tree) => tree.text(),
            Report::Compare(comparison) => comparison.text(),
            Report::Refused(reason) => reason.clone(),
            Report::Received(received) => received.forms.text.clone(),
        }
    }

    /// [`Report::text`] with the counts by rule. It wants a fixed-width font.
    /// `moved_fault` is where the fault is by now, if its file may have been edited since the run.
    pub fn details(&self, moved_fault: Option<&SourceRange>) -> String {
        match self {
            Report::Run(run) => [run.value(), &run.details_after_value(moved_fault)].concat(),
            Report::Received(received) => received.details(moved_fault),
            _ => self.text(),
        }
    }

    /// Writes [`Report::text`] and a line end.
    pub fn write_text(&self, output: &mut dyn Write) -> io::Result<()> {
        match self {
            Report::Run(run) => writeln!(output, "{}{}", run.value(), run.text_after_value(None)),
            _ => writeln!(output, "{}", self.text()),
        }
    }

    /// Writes [`Report::details`] and a line end.
    pub fn write_details(&self, output: &mut dyn Write) -> io::Result<()> {
        match self {
            Report::Run(run) => writeln!(output, "{}{}", run.value(), run.details_after_value(None)),
            _ => writeln!(output, "{}", self.details(None)),
        }
    }

    /// Its picture, if it has one.
    pub fn picture(&self) -> Option<Picture> {
        match self {
            Report::Tree(tree) => Some(tree.picture()),
            Report::Compare(comparison) => Some(comparison.picture()),
            _ => None,
        }
    }

    pub fn svg(&self) -> Option<String> {
        match self {
            Report::Received(received) => received.forms.svg.clone(),
            _ => self.picture().map(|picture| picture.svg()),
        }
    }

    /// Its tree for Graphviz, if it has one.
    pub fn dot(&self) -> Option<String> {
        if let Report::Tree(tree) = self { Some(tree.dot()) } else { None }
    }

    /// The steps after which a run was cancelled, if it was.
    pub fn cancelled_after(&self) -> Option<u64> {
        let steps = match self {
            Report::Run(RunReport { outcome, .. }) => outcome.counts.steps().max(outcome.setup_steps),
            Report::Received(received) => received.forms.json["steps"].as_u64()?,
            _ => return None,
        };
        (self.status() == Status::Cancelled).then_some(steps)
    }

    /// Its tree for TikZ, if it has one.
    pub fn tikz(&self) -> Option<String> {
        if let Report::Tree(tree) = self { Some(tree.tikz()) } else { None }
    }

    /// Its table for LaTeX, if it is a comparison.
    pub fn booktabs(&self) -> Option<String> {
        if let Report::Compare(comparison) = self { Some(comparison.booktabs()) } else { None }
    }

    /// Its plot for LaTeX, if it is a comparison with something to plot.
    pub fn pgfplots(&self) -> Option<String> {
        if let Report::Compare(comparison) = self { comparison.pgfplots() } else { None }
    }

    /// The source at which it went wrong, and how.
    pub fn fault(&self) -> Option<(Location, &str)> {
        let run = match self {
            Report::Run(run) => run,
            Report::Compare(comparison) => comparison.faulty_cell()?,
            Report::Received(received) => return received.fault(),
            _ => return None,
        };
        run.culprit.as_ref().map(|(location, _)| (*location, run.result()))
    }
}
