//! An `#expect` as a test, which has a result even if it cannot run.

use std::time::Duration;

use lh_machine::{Machine, Status};
use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, Diagnostic, ItemId, Location, Span};
use serde_json::{Value, json};

use crate::run::job::quote;
use crate::run::{Job, Report, SourceMap, SourceRange, counted, unstarted_json};

/// How much of an expectation names it.
const LABEL_WIDTH: usize = 100;

/// An `#expect` of the root file.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub analysis: &'a Analysis,
    pub item: ItemId,
    sources: &'a SourceMap,
}

/// What came of a [`Case`]. It keeps no value, so it is small.
#[derive(Clone)]
pub struct TestResult {
    pub line: usize,
    pub label: String,
    /// Why it did not pass.
    pub failure: Option<String>,
    /// Where it went wrong.
    pub fault: Option<SourceRange>,
    /// Whether it was stopped from outside, so that its failure says nothing of the program.
    pub is_cancelled: bool,
    /// Set-up included.
    pub steps: u64,
    pub time: Duration,
}

impl<'a> Case<'a> {
    /// Those of the root file, in order.
    pub fn all(analysis: &'a Analysis, sources: &'a SourceMap) -> impl Iterator<Item = Case<'a>> {
        let items =
            analysis.root().items().filter(|(_, item)| matches!(item.kind(), ItemKind::Expect { .. }));
        items.map(move |(item, _)| Case { analysis, item, sources })
    }

    /// Its text on one line, without the `#expect`.
    pub fn label(&self) -> String {
        let whole = self.analysis.item(self.item).span();
        let keyword = self.analysis.root().syntax().tokens_in(whole)[0].span;
        self.quote(Span::new(keyword.end, whole.end), LABEL_WIDTH)
    }

    /// Elaborates it, or gives the error that it reaches.
    pub fn job(&self) -> Result<Job, Box<Diagnostic>> {
        Job::new(self.analysis, self.item, self.sources.clone())
    }

    /// The result of its run, and the same in JSON.
    pub fn finished(&self, job: &Job, report: &Report) -> (TestResult, Value) {
        let (mut result, mut object) = (self.unstarted_result(), report.json(job));
        object["label"] = result.label.as_str().into();
        result.failure = object["failure"].as_str().map(Into::into);
        if let Report::Run(run) = report {
            result.fault = run.culprit.as_ref().map(|(_, range)| range.clone());
            result.is_cancelled = report.passed().is_none();
            result.steps = run.outcome.counts.steps().saturating_add(run.outcome.setup_steps);
            result.time = run.time;
        }
        (result, object)
    }

    /// The result of one that reaches an error.
    pub fn blocked(&self, error: &Diagnostic) -> (TestResult, Value) {
        let fault = self.sources.range(self.analysis, error.location);
        let failure = format!("it reaches an error: {}", error.headline());
        let (result, mut object) = self.unstarted(Status::Error, error.headline(), failure);
        object["location"] = json!(fault);
        (TestResult { fault: Some(fault), ..result }, object)
    }

    /// The result of one whose turn never came.
    pub fn skipped(&self) -> (TestResult, Value) {
        let (result, object) = self.unstarted(Status::Cancelled, "cancelled", "it was not run".into());
        (TestResult { is_cancelled: true, ..result }, object)
    }

    fn unstarted(&self, status: Status, message: &str, failure: String) -> (TestResult, Value) {
        let result = self.unstarted_result();
        let machine =
            if self.analysis.calculus(self.item).handlers { Machine::Handler } else { Machine::Base };
        let mut object = json!({ "kind": "expect", "line": result.line });
        if let (Value::Object(object), Value::Object(fields)) =
            (&mut object, unstarted_json(status, message, machine))
        {
            object.extend(fields);
        }
        object["passed"] = false.into();
        object["failure"] = failure.as_str().into();
        let item = self.analysis.item(self.item);
        if let ItemKind::Expect { pattern, .. } = *item.kind() {
            object["expected"] = self.quote(item.span_of(pattern), usize::MAX).into();
        }
        object["label"] = result.label.as_str().into();
        (TestResult { failure: Some(failure), ..result }, object)
    }

    fn unstarted_result(&self) -> TestResult {
        let start = self.analysis.item(self.item).span().start;
        TestResult {
            line: self.sources.file(self.analysis.root()).lines.line(start),
            label: self.label(),
            failure: None,
            fault: None,
            is_cancelled: false,
            steps: 0,
            time: Duration::ZERO,
        }
    }

    fn quote(&self, span: Span, width: usize) -> String {
        quote(self.analysis, Location { file: self.item.file, span }, width)
    }
}

impl TestResult {
    /// Its failure and where that lies, or else its steps.
    pub fn explanation(&self) -> String {
        match (&self.failure, &self.fault) {
            (Some(failure), Some(fault)) => format!("{failure}, at {fault}"),
            (Some(failure), None) => failure.clone(),
            (None, _) => counted(self.steps, "step"),
        }
    }
}
