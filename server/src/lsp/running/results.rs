//! The results that the lenses show.

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use super::targets::{Key, Subject, Targets};
use crate::lsp::editor::Shown;
use crate::run::{Kind, Report};

/// How many stale results a file keeps. Typing `def` below a directive makes `de` its argument for a
/// moment, and that should not cost the result of a long run.
const MOST_STALE: usize = 8;

pub(in crate::lsp) struct Finished {
    subject: Subject,
    pub(in crate::lsp) report: Report,
    is_valid: bool,
}

impl Finished {
    pub(super) fn new(subject: Subject, report: Report) -> Finished {
        Finished { subject, report, is_valid: true }
    }

    /// Whether it is too much for a lens, as a tree or a comparison is.
    pub(super) fn has_picture(&self) -> bool {
        self.subject.kind != Kind::Run
    }

    pub(super) fn shown(&self) -> Option<Shown> {
        let (title, report) = (self.subject.label.clone(), &self.report);
        self.has_picture().then(|| Shown { title, is_code: false, text: report.text(), svg: report.svg() })
    }
}

/// For each open file, oldest first.
#[derive(Default)]
pub(in crate::lsp) struct Results(FxHashMap<Url, Vec<Finished>>);

impl Results {
    pub(in crate::lsp) fn valid(&self, uri: &Url) -> FxHashMap<&Key, &Finished> {
        let all = self.0.get(uri).into_iter().flatten();
        all.filter(|finished| finished.is_valid).map(|finished| (&finished.subject.key, finished)).collect()
    }

    pub(super) fn insert(&mut self, uri: &Url, finished: Finished) {
        let results = self.0.entry(uri.clone()).or_default();
        results.retain(|earlier| !(earlier.is_valid && earlier.subject.key == finished.subject.key));
        results.push(finished);
    }

    /// Finds out which of a file's results hold now, and tells whether that has changed.
    pub(super) fn review(&mut self, uri: &Url, targets: &Targets) -> bool {
        let Some(results) = self.0.get_mut(uri) else { return false };
        let mut has_changed = false;
        for finished in results.iter_mut() {
            let is_valid = targets.still_has(&finished.subject);
            has_changed |= std::mem::replace(&mut finished.is_valid, is_valid) != is_valid;
        }
        let stale = results.iter().filter(|finished| !finished.is_valid).count();
        let mut surplus = MOST_STALE..stale;
        results.retain(|finished| finished.is_valid || surplus.next().is_none());
        has_changed
    }

    pub(super) fn forget(&mut self, uri: &Url) {
        self.0.remove(uri);
    }
}
