//! The runs under way, and the results of those that have ended.

mod anchor;
mod profile;
mod progress;
mod results;
mod targets;
mod ticket;

use futures::channel::oneshot;
use lh_machine::{Monitor, Options};
use lh_syntax::Analysis;
use lh_tools::run::{CellCount, Report, counted};
use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, ProgressToken, Url};

use super::client::Client;
pub(crate) use progress::{EndOnDrop, Progress};
pub(crate) use results::Finished;
use results::Results;
pub(crate) use targets::{Key, Subject, Targets, count_runnable, runnable};
pub(crate) use ticket::{StopOnDrop, Ticket};

/// VS Code asks for lenses a quarter of a second or more after the last refresh. With a refresh at each report, it
/// might never ask, and never show `■ Stop`.
const REPORTS_PER_LENS_REFRESH: u64 = 4;

#[derive(Default)]
pub(crate) struct Runs {
    pub(crate) results: Results,
    under_way: Vec<Run>,
    last_serial: u64,
    reports: u64,
    /// How often all runs have been stopped, in one file or in all.
    stops: FxHashMap<Option<Url>, u64>,
}

struct Run {
    serial: u64,
    uri: Url,
    subject: Subject,
    options: Options,
    monitor: Monitor,
    cells: CellCount,
    progress: Progress,
    /// The requests that it answers.
    waiting: Vec<oneshot::Sender<Result<Value>>>,
    /// Its subject has changed or gone, or has been started anew, so its result is not to be kept.
    is_obsolete: bool,
}

impl Run {
    fn ticket(&mut self) -> Ticket {
        let (sender, answer) = oneshot::channel();
        self.waiting.push(sender);
        Ticket { answer, _stop: StopOnDrop(self.monitor.clone()) }
    }

    fn abandon(&mut self) {
        self.monitor.cancel();
        self.is_obsolete = true;
    }

    fn is_of(&self, uri: &Url, key: &Key) -> bool {
        !self.is_obsolete && self.uri == *uri && self.subject.key == *key
    }

    /// `3 of 24 cells · 1,000,000 steps`
    fn how_far(&self) -> Option<String> {
        let steps = counted(Some(self.monitor.steps()).filter(|&steps| steps > 0)?, "step");
        Some(self.cells.progress().into_iter().chain([steps]).collect::<Vec<_>>().join(" · "))
    }
}

impl Runs {
    /// Joins the run of the same subject if that takes the measures asked for, or else has `launch` start
    /// one with this serial number and monitor.
    pub(crate) fn start(
        &mut self,
        (uri, subject, cells): (Url, Subject, CellCount),
        (options, given_bar): (Options, Option<Progress>),
        client: &Client,
        launch: impl FnOnce(u64, Monitor) -> Result<()>,
    ) -> Result<Ticket> {
        match self.under_way.iter_mut().find(|run| run.is_of(&uri, &subject.key)) {
            Some(run) if run.monitor.is_cancelled() || options.measure && !run.options.measure => {
                run.abandon()
            }
            Some(run) => return Ok(run.ticket()),
            None => {}
        }
        self.last_serial += 1;
        let (serial, monitor) = (self.last_serial, Monitor::default());
        launch(serial, monitor.clone())?;
        client.results_changed(&uri);
        let own_bar = || Progress::new(ProgressToken::String(format!("lh run {serial}")), &client.outbox);
        let progress = given_bar.inspect(|bar| bar.begin(&subject.label)).unwrap_or_else(own_bar);
        let mut run = Run {
            serial,
            uri,
            subject,
            options,
            monitor,
            cells,
            progress,
            waiting: Vec::new(),
            is_obsolete: false,
        };
        let ticket = run.ticket();
        self.under_way.push(run);
        Ok(ticket)
    }

    pub(crate) fn finish(
        &mut self,
        serial: u64,
        outcome: Result<(Value, Report, Analysis)>,
        client: &Client,
    ) {
        let Some(index) = self.under_way.iter().position(|run| run.serial == serial) else { return };
        let Run { uri, subject, options, monitor, progress, waiting, is_obsolete, .. } =
            self.under_way.remove(index);
        let (answer, report) = match outcome {
            Ok((json, report, analysis)) => (Ok(json), Some((report, analysis))),
            Err(error) => (Err(error), None),
        };
        let summary = report.as_ref().map(|(report, _)| report.summary());
        if let Some(summary) = summary.as_ref().filter(|_| !client.keeps_lenses_current()) {
            client.say(MessageType::INFO, format!("{}: {summary}", subject.label));
        }
        progress.end(summary);
        if !is_obsolete {
            if let Some((report, analysis)) = report {
                let finished = Finished::new(subject, report, &analysis, options);
                if let Some(shown) = finished.shown().filter(|_| !monitor.is_cancelled()) {
                    client.show(&uri, shown);
                }
                self.results.insert(&uri, finished);
            }
            client.results_changed(&uri);
            client.refresh_hints();
        }
        waiting.into_iter().for_each(|request| _ = request.send(answer.clone()));
    }

    pub(crate) fn are_under_way(&self) -> bool {
        !self.under_way.is_empty()
    }

    /// If the item is running, how far it has got, once that is known.
    pub(crate) fn progress_of(&self, uri: &Url, key: &Key) -> Option<Option<String>> {
        self.under_way.iter().find(|run| run.is_of(uri, key)).map(Run::how_far)
    }

    pub(crate) fn show_progress(&mut self, client: &Client) {
        let mut files = Vec::new();
        for run in self.under_way.iter().filter(|run| !run.is_obsolete) {
            run.progress.report(&run.subject.label, run.how_far(), client.can.progress);
            if !files.contains(&&run.uri) {
                files.push(&run.uri);
                client.tell_plugin_of_results(&run.uri);
            }
        }
        if !files.is_empty() {
            self.reports += 1;
            if self.reports.is_multiple_of(REPORTS_PER_LENS_REFRESH) {
                client.refresh_lenses();
            }
        }
    }

    /// Stops the runs of one item, of one file, or all.
    pub(crate) fn stop(&mut self, uri: Option<&Url>, key: Option<&Key>) {
        if key.is_none() {
            self.results.stop_profiling(uri);
            *self.stops.entry(uri.cloned()).or_default() += 1;
        }
        let is_meant = |run: &&Run| {
            uri.is_none_or(|uri| *uri == run.uri) && key.is_none_or(|key| *key == run.subject.key)
        };
        self.under_way.iter().filter(is_meant).for_each(|run| run.monitor.cancel());
    }

    /// How often all of a file's runs have been stopped. When it rises, those that wait for their turn do not start.
    pub(crate) fn stops_in(&self, uri: &Url) -> u64 {
        [None, Some(uri.clone())].iter().filter_map(|file| self.stops.get(file)).sum()
    }

    pub(crate) fn stop_by_token(&self, token: &ProgressToken) {
        self.under_way.iter().filter(|run| run.progress.token == *token).for_each(|run| run.monitor.cancel());
    }

    /// Stops the runs and hides the results that a file's new analysis has made stale.
    pub(crate) fn review(&mut self, uri: &Url, analysis: &Analysis, client: &Client) {
        let targets = Targets::new(analysis);
        let mut has_changed = self.results.review(uri, &targets);
        for run in self.under_way.iter_mut().filter(|run| !run.is_obsolete && run.uri == *uri) {
            if !targets.still_has(&run.subject) {
                run.abandon();
                has_changed = true;
            }
        }
        if has_changed {
            client.results_changed(uri);
            client.refresh_hints();
        }
    }

    pub(crate) fn forget(&mut self, uri: &Url) {
        self.under_way.iter_mut().filter(|run| run.uri == *uri).for_each(Run::abandon);
        self.results.forget(uri);
        self.stops.remove(&Some(uri.clone()));
    }
}
