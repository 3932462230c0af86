//! The items that can run, under names that outlast edits elsewhere.

use std::cell::OnceCell;

use lh_syntax::tree::Item;
use lh_syntax::{Analysis, File, ItemId};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use lh_tools::run::{Job, Kind};

/// How much of an item's text names it in a title.
const LABEL_WIDTH: usize = 60;

/// The hash of an item's tokens, and how many items with the same tokens there are up to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Key(String);

/// The directives and constants of a file.
pub(crate) fn runnable(file: &File) -> impl Iterator<Item = (Key, ItemId)> {
    keyed(file.items().filter(|(_, item)| is_runnable(item)))
}

pub(crate) fn count_runnable(file: &File) -> usize {
    file.items().filter(|(_, item)| is_runnable(item)).count()
}

fn is_runnable(item: &Item) -> bool {
    item.is_directive() || item.is_constant()
}

pub(crate) fn keyed<'a>(
    items: impl Iterator<Item = (ItemId, &'a Item)>,
) -> impl Iterator<Item = (Key, ItemId)> {
    let mut occurrences = FxHashMap::<u64, u32>::default();
    items.map(move |(id, item)| {
        let occurrence = occurrences.entry(item.fingerprint()).or_default();
        *occurrence += 1;
        (Key(format!("{:016x}-{occurrence}", item.fingerprint())), id)
    })
}

/// What a run is of: an item, and all that it could reach at the time.
pub(crate) struct Subject {
    pub(crate) key: Key,
    pub(crate) label: String,
    pub(crate) kind: Kind,
    fingerprint: u64,
}

impl Subject {
    pub(crate) fn new(job: &Job, key: Key) -> Subject {
        let (analysis, id) = (&job.analysis, job.item);
        Subject {
            key,
            label: job.quote(job.location(), LABEL_WIDTH),
            kind: Kind::of(analysis, id),
            fingerprint: analysis.fingerprint(id),
        }
    }
}

/// The root's items by key. It costs nothing until it is used.
pub(crate) struct Targets<'a> {
    analysis: &'a Analysis,
    items: OnceCell<FxHashMap<Key, ItemId>>,
}

impl<'a> Targets<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Targets<'a> {
        Targets { analysis, items: OnceCell::new() }
    }

    pub(crate) fn get(&self, key: &Key) -> Option<ItemId> {
        self.items.get_or_init(|| runnable(self.analysis.root()).collect()).get(key).copied()
    }

    pub(crate) fn still_has(&self, subject: &Subject) -> bool {
        self.get(&subject.key).is_some_and(|id| self.analysis.fingerprint(id) == subject.fingerprint)
    }
}
