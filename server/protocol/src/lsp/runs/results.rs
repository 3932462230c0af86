//! The results that the lenses show.

use lh_machine::Options;
use lh_syntax::Analysis;
use lh_tools::files::World;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use super::anchor::Anchor;
use super::profile::Profile;
use super::targets::{Key, Subject, Targets};
use crate::lsp::client::Shown;
use lh_tools::run::{Kind, Report, SourceMap};

/// How many stale results a file keeps. Typing `def` below a directive makes `de` its argument for a
/// moment, and that should not cost the result of a long run.
const MOST_STALE: usize = 8;

pub(crate) struct Finished {
    subject: Subject,
    pub(crate) report: Report,
    /// Only a plain run has one.
    profile: Option<Profile>,
    /// Where it went wrong.
    fault: Option<Anchor>,
    is_valid: bool,
}

impl Finished {
    pub(crate) fn new(subject: Subject, report: Report, analysis: &Analysis, options: Options) -> Finished {
        let profile = (subject.kind == Kind::Run).then(|| Profile::of(&report, options));
        let fault = report.fault().and_then(|(location, _)| Anchor::new(analysis, location));
        Finished { subject, report, profile, fault, is_valid: true }
    }

    /// The report's details, with its fault where that is by now.
    pub(crate) fn details(&self, analysis: &Analysis, world: &World) -> String {
        let fault = self.fault.as_ref().and_then(|anchor| anchor.locate(analysis));
        self.report.details(fault.map(|location| SourceMap::new(world).range(analysis, location)).as_ref())
    }

    fn stop_profiling(&mut self) {
        self.profile.iter_mut().for_each(Profile::stop);
    }

    /// Whether it is too much for a lens, as a tree or a comparison is.
    pub(crate) fn has_picture(&self) -> bool {
        self.subject.kind != Kind::Run
    }

    pub(crate) fn shown(&self) -> Option<Shown> {
        let (title, report) = (self.subject.label.clone(), &self.report);
        self.has_picture().then(|| Shown {
            title,
            summary: report.summary(),
            is_code: false,
            text: report.text(),
            svg: report.svg(),
        })
    }
}

/// For each open file, oldest first.
#[derive(Default)]
pub(crate) struct Results(FxHashMap<Url, Vec<Finished>>);

impl Results {
    pub(crate) fn valid(&self, uri: &Url) -> FxHashMap<&Key, &Finished> {
        let all = self.0.get(uri).into_iter().flatten();
        all.filter(|finished| finished.is_valid).map(|finished| (&finished.subject.key, finished)).collect()
    }

    /// That of the file's latest valid run, with the key of what ran.
    pub(crate) fn latest_profile(&self, uri: &Url) -> Option<(&Key, &Profile)> {
        let mut valid = self.0.get(uri)?.iter().rev().filter(|finished| finished.is_valid);
        valid.find_map(|finished| Some((&finished.subject.key, finished.profile.as_ref()?)))
    }

    pub(crate) fn latest_profile_mut(&mut self, uri: &Url) -> Option<&mut Profile> {
        let mut valid = self.0.get_mut(uri)?.iter_mut().rev().filter(|finished| finished.is_valid);
        valid.find_map(|finished| finished.profile.as_mut())
    }

    /// In one file, or in all.
    pub(crate) fn stop_profiling(&mut self, uri: Option<&Url>) {
        let files = self.0.iter_mut().filter(|(file, _)| uri.is_none_or(|uri| uri == *file));
        files.flat_map(|(_, results)| results).for_each(Finished::stop_profiling);
    }

    pub(crate) fn insert(&mut self, uri: &Url, finished: Finished) {
        if finished.profile.is_some() {
            self.stop_profiling(Some(uri));
        }
        let results = self.0.entry(uri.clone()).or_default();
        results.retain(|earlier| !(earlier.is_valid && earlier.subject.key == finished.subject.key));
        results.push(finished);
    }

    /// Finds out which of a file's results hold now, and tells whether that has changed.
    pub(crate) fn review(&mut self, uri: &Url, targets: &Targets) -> bool {
        let Some(results) = self.0.get_mut(uri) else { return false };
        let mut has_changed = false;
        for finished in results.iter_mut() {
            let is_valid = targets.still_has(&finished.subject);
            has_changed |= std::mem::replace(&mut finished.is_valid, is_valid) != is_valid;
            if !is_valid {
                finished.stop_profiling();
            }
        }
        let stale = results.iter().filter(|finished| !finished.is_valid).count();
        let mut surplus = MOST_STALE..stale;
        results.retain(|finished| finished.is_valid || surplus.next().is_none());
        has_changed
    }

    pub(crate) fn forget(&mut self, uri: &Url) {
        self.0.remove(uri);
    }
}
