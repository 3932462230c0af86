//! The steps of a file's latest run, line by line.
//!
//! Profiling slows a run, so the run is repeated when its steps are first asked for. They are kept by
//! token, and so follow every edit that leaves the result valid.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use lh_machine::{Monitor, Options};
use lh_syntax::{Analysis, File, Location};
use lh_tools::run::{Job, Places, Report, Work, counted, grouped};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::anchor::Tokens;
use super::targets::{Key, keyed};
use super::ticket::StopOnDrop;
use crate::lsp::client::Positions;

/// The profile of one result, or the means to get it.
pub(crate) struct Profile {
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
    pub(crate) fn of(report: &Report, mut options: Options) -> Profile {
        // A run that was stopped is repeated only as far as it got.
        options.limits.steps = report.cancelled_after().or(options.limits.steps);
        Profile { options, steps: Arc::default(), under_way: None }
    }

    pub(crate) fn stop(&mut self) {
        self.under_way = None;
    }

    pub(crate) fn is_known(&self) -> bool {
        self.steps.get().is_some()
    }

    /// The work that finds the steps, and what keeps them.
    pub(crate) fn measure(
        &mut self,
        job: Job,
        monitor: Monitor,
    ) -> (Work<Option<Places>>, impl FnOnce(Job, Option<Places>) + Send + use<>) {
        self.under_way = Some(StopOnDrop(monitor.clone()));
        let steps = self.steps.clone();
        let keep = move |job: Job, places: Option<Places>| {
            if let Some(places) = places {
                _ = steps.set(Steps::new(job.analysis.root(), &places));
            }
        };
        (Work::profile(job, self.options, monitor), keep)
    }

    /// The answer to `lh.lineSteps`.
    pub(crate) fn lines(&self, directive: &Key, analysis: &Analysis, positions: &Positions) -> Option<Value> {
        let (Steps { by_token, total }, file) = (self.steps.get()?, analysis.root());
        let (mut by_line, mut directive_line) = (BTreeMap::<u32, u64>::new(), 0);
        for (key, id) in keyed(file.items()) {
            if key == *directive {
                directive_line = positions.line(analysis.item(id).span().start);
            }
            let Some(places) = by_token.get(&key) else { continue };
            let tokens = Tokens::of(file, id);
            for &(token, steps) in places {
                *by_line.entry(positions.line(tokens.start(token))).or_default() += steps;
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
