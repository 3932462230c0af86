//! The steps of a file's latest run, line by line.
//!
//! Profiling slows a run, so the run is repeated when its steps are first asked for. They are kept by
//! token, and so follow every edit that leaves the result valid.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use lh_machine::{Monitor, Options, Status};
use lh_syntax::{File, Location};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::anchor::Tokens;
use super::runs::StopOnDrop;
use super::targets::{Key, Targets, keyed};
use crate::lsp::view::View;
use crate::lsp::worker::Worker;
use crate::lsp::workspace::Workspace;
use crate::run::{Job, RunReport, counted, grouped};

/// The profile of one result, or the means to get it.
pub(super) struct Profile {
    options: Options,
    steps: Arc<OnceLock<Steps>>,
    under_way: Option<StopOnDrop>,
}

struct Steps {
    /// For each item of the file, by the index of a token.
    by_token: FxHashMap<Key, Vec<(usize, u64)>>,
    total: u64,
}

impl Profile {
    pub(super) fn of(RunReport { outcome, .. }: &RunReport, mut options: Options) -> Profile {
        // A run that was stopped is repeated only as far as it got.
        if outcome.status() == Status::Cancelled {
            options.limits.steps = Some(outcome.counts.steps().max(outcome.setup_steps));
        }
        Profile { options, steps: Arc::default(), under_way: None }
    }

    pub(super) fn stop(&mut self) {
        self.under_way = None;
    }
}

pub(super) async fn answer(worker: &Worker, uri: Url) -> Result<Value> {
    let (background, file) = (worker.clone(), uri.clone());
    if let Some((ended, _stop)) = worker.ask(move |workspace| start(workspace, &file, &background)).await? {
        _ = ended.await;
    }
    worker.ask(move |workspace| Ok(lines(&workspace.view(&uri)?).unwrap_or(json!([])))).await
}

/// Starts to profile, unless there is no run or its steps are known.
fn start(
    workspace: &mut Workspace,
    uri: &Url,
    worker: &Worker,
) -> Result<Option<(oneshot::Receiver<()>, StopOnDrop)>> {
    let Some(job) = unprofiled(&workspace.view(uri)?) else { return Ok(None) };
    let Some(profile) = workspace.runs.results.latest_profile_mut(uri) else { return Ok(None) };
    let (monitor, (end, ended)) = (Monitor::default(), oneshot::channel());
    let (options, steps, watched) = (profile.options, profile.steps.clone(), monitor.clone());
    let measure = move || {
        let report = job.profile(job.task(), &options, &watched);
        if report.run.outcome.status() != Status::Cancelled {
            _ = steps.set(Steps::new(job.analysis.root(), &report.places));
        }
    };
    worker.in_background(measure, |_, _| _ = end.send(()))?;
    profile.under_way = Some(StopOnDrop(monitor.clone()));
    Ok(Some((ended, StopOnDrop(monitor))))
}

fn unprofiled(view: &View) -> Option<Job> {
    let latest = view.workspace.runs.results.latest_profile(view.uri);
    let (key, _) = latest.filter(|(_, profile)| profile.steps.get().is_none())?;
    Job::new(view.analysis, Targets::new(view.analysis).get(key)?).ok()
}

impl Steps {
    fn new(file: &File, places: &[(Location, u64)]) -> Steps {
        let mut by_item = FxHashMap::<_, Vec<_>>::default();
        for (Location { span, .. }, steps) in places.iter().filter(|(place, _)| place.file == file.id()) {
            by_item.entry(file.item_at(span.start)).or_default().push((span.start, *steps));
        }
        let by_token = keyed(file.items()).filter_map(|(key, id)| {
            let places = by_item.remove(&Some(id))?;
            let tokens = Tokens::of(file, id);
            Some((key, places.into_iter().map(|(offset, steps)| (tokens.index_at(offset), steps)).collect()))
        });
        Steps { by_token: by_token.collect(), total: places.iter().map(|(_, steps)| steps).sum() }
    }
}

fn lines(view: &View) -> Option<Value> {
    let (directive, profile) = view.workspace.runs.results.latest_profile(view.uri)?;
    let (Steps { by_token, total }, file) = (profile.steps.get()?, view.analysis.root());
    let (mut by_line, mut directive_line) = (BTreeMap::<u32, u64>::new(), 0);
    for (key, id) in keyed(file.items()) {
        if key == *directive {
            directive_line = view.positions.line(view.analysis.item(id).span().start);
        }
        let Some(places) = by_token.get(&key) else { continue };
        let tokens = Tokens::of(file, id);
        for &(token, steps) in places {
            *by_line.entry(view.positions.line(tokens.start(token))).or_default() += steps;
        }
    }
    let elsewhere = total - by_line.values().sum::<u64>();
    if elsewhere > 0 {
        by_line.entry(directive_line).or_default();
    }
    let share = |steps: u64| format!("{:.1}%", 100.0 * steps as f64 / *total as f64);
    let entries = by_line.into_iter().map(|(line, steps)| {
        let mut text = format!("{} · {}", counted(steps, "step"), share(steps));
        if line == directive_line && elsewhere > 0 {
            text += &format!(", and {} in imports · {}", grouped(elsewhere), share(elsewhere));
        }
        json!({"line": line, "steps": steps, "text": text})
    });
    Some(entries.collect())
}
