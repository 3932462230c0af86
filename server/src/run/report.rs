//! What came of a job, in each form in which it is shown.

use lh_machine::Status;
use lh_syntax::Location;
use serde_json::{Value, json};

use super::{Job, Place, RunReport};

/// What came of a [`Job`]. It holds no machine state, so it is cheap to keep.
pub(crate) enum Report {
    Run(RunReport),
    /// It was not run, for this reason.
    Refused(String),
}

impl Report {
    pub(crate) fn status(&self) -> Status {
        match self {
            Report::Run(run) => run.outcome.status(),
            Report::Refused(_) => Status::Error,
        }
    }

    /// The object that `lh run --json` prints.
    pub(crate) fn json(&self, job: &Job) -> Value {
        let mut object =
            json!({ "kind": job.kind(), "line": Place::new(&job.analysis, job.location()).line });
        let fields = match self {
            Report::Run(run) => run.json(),
            Report::Refused(reason) => json!({ "status": self.status().name(), "message": reason }),
        };
        if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
            object.extend(fields);
        }
        object
    }

    /// One short line, for a lens.
    pub(crate) fn summary(&self) -> String {
        match self {
            Report::Run(run) => run.summary(),
            Report::Refused(reason) => reason.clone(),
        }
    }

    /// The result in plain lines, for a terminal or a window.
    pub(crate) fn text(&self) -> String {
        match self {
            Report::Run(run) => run.text(),
            Report::Refused(reason) => reason.clone(),
        }
    }

    /// [`Report::text`] with the counts by rule. It wants a fixed-width font.
    pub(crate) fn details(&self) -> String {
        match self {
            Report::Run(run) => run.details(),
            _ => self.text(),
        }
    }

    /// Its picture, if it has one.
    pub(crate) fn svg(&self) -> Option<String> {
        None
    }

    /// The source at which it went wrong, and how.
    pub(crate) fn fault(&self) -> Option<(Location, &str)> {
        match self {
            Report::Run(run) => run.culprit.as_ref().map(|(location, _)| (*location, run.result())),
            _ => None,
        }
    }
}
