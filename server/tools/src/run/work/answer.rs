//! What came of an order, as data, and back.

use lh_machine::{Monitor, Status, Stop};
use lh_syntax::{Location, Span};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::run::received::{Forms, Received};
use crate::run::{Job, Report, counted};

const STATUSES: [Status; 6] =
    [Status::Value, Status::Unhandled, Status::Uncaught, Status::Error, Status::Limit, Status::Cancelled];

#[derive(Serialize, Deserialize)]
struct SentReport {
    status: String,
    forms: Forms,
    fault: Option<(SentLocation, String)>,
}

/// A file's key and a span. Each instance has its own numbers for the files.
#[derive(Serialize, Deserialize)]
struct SentLocation(String, u32, u32);

impl SentLocation {
    fn new(job: &Job, Location { file, span }: Location) -> SentLocation {
        SentLocation(job.analysis.file(file).key().to_string(), span.start, span.end)
    }

    fn find(&self, job: &Job) -> Option<Location> {
        let file = job.analysis.files().find(|file| **file.key() == self.0)?;
        Some(Location { file: file.id(), span: Span::new(self.1, self.2) })
    }
}

pub(super) fn write_report(job: &Job, report: &Report) -> Value {
    let forms = Forms {
        json: report.json(job),
        summary: report.summary(),
        verdict: report.verdict(),
        text: report.text(),
        details: report.details(None),
        svg: report.svg(),
        passed: report.passed(),
        has_succeeded: report.has_succeeded(),
    };
    let fault = report.fault().map(|(location, message)| (SentLocation::new(job, location), message.into()));
    json!(SentReport { status: report.status().name().into(), forms, fault })
}

pub(super) fn read_report(job: &Job, monitor: &Monitor, answer: Result<Value, String>) -> Report {
    let read =
        |answer| SentReport::deserialize(answer).map_err(|cause| format!("the answer is damaged: {cause}"));
    let SentReport { status, forms, fault } = match answer.and_then(read) {
        Ok(sent) => sent,
        Err(_) if monitor.is_cancelled() => {
            return cut_short(job, Status::Cancelled, Stop::Cancelled.message(&job.program), monitor.steps());
        }
        Err(cause) => return cut_short(job, Status::Error, cause, monitor.steps()),
    };
    let status = STATUSES.into_iter().find(|known| known.name() == status).unwrap_or(Status::Error);
    let fault = fault.and_then(|(sent, message)| sent.find(job).map(|at| (at, job.range(at), message)));
    Report::Received(Received { status, forms, fault })
}

/// The report of a run whose instance has ended. Its last news is all that is known of it.
fn cut_short(job: &Job, status: Status, message: String, steps: u64) -> Report {
    let mut json = Report::Refused(message.clone()).json(job);
    (json["status"], json["steps"]) = (status.name().into(), steps.into());
    let summary = format!("{message} · about {}", counted(steps, "step"));
    let (text, details) = (summary.clone(), summary.clone());
    let forms = Forms {
        json,
        summary,
        verdict: message,
        text,
        details,
        svg: None,
        passed: None,
        has_succeeded: false,
    };
    Report::Received(Received { status, forms, fault: None })
}

pub(super) fn write_places(job: &Job, places: &[(Location, u64)]) -> Value {
    places.iter().map(|&(location, steps)| json!((SentLocation::new(job, location), steps))).collect()
}

pub(super) fn read_places(job: &Job, answer: Value) -> Option<Vec<(Location, u64)>> {
    let sent = Vec::<(SentLocation, u64)>::deserialize(answer).ok()?;
    sent.into_iter().map(|(location, steps)| Some((location.find(job)?, steps))).collect()
}
