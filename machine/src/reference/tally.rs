//! Cells that stand for what the machine copies, but the paper shares.

use std::cell::Cell;

use super::Shared;

thread_local! {
    static IS_KEPT: Cell<bool> = const { Cell::new(false) };
}

/// A chain of empty cells, which lives as long as any copy of its owner.
///
/// Handlers and the entries of environments have no allocation to themselves, so a tally is counted in
/// their stead. It stays empty unless the run is measured.
#[derive(Clone, Default)]
pub(super) struct Tally(Option<Shared<Tally>>);

impl Tally {
    /// Adds a cell, and shares those that it had.
    pub(super) fn add_one(&mut self) {
        if IS_KEPT.get() {
            self.0 = Some(Shared::cell(std::mem::take(self), 0));
        }
    }
}

/// Tallies are kept on this thread while it lives.
pub(crate) struct Tallying(());

impl Tallying {
    pub(crate) fn begin() -> Tallying {
        IS_KEPT.set(true);
        Tallying(())
    }
}

impl Drop for Tallying {
    fn drop(&mut self) {
        IS_KEPT.set(false);
    }
}
