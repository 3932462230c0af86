//! Counting steps in bulk.
//!
//! The compiler knows which transitions the machine makes along each path of the code. It records
//! them as a tree, in which a [`Tick`] stands for one transition and all those before it on its path.
//! A run only counts the ticks at which it *leaves* a path, by a call, a return or a jump. Afterwards
//! those counts flow up the tree, which gives the exact count of every rule at every place.

use lh_syntax::core::CompId;

use crate::Rule;

/// A path of transitions, by its last one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tick(pub(crate) u32);

impl Tick {
    /// The path without transitions.
    pub(crate) const START: Tick = Tick(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a run keeps for each [`Tick`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Counter {
    /// How often the run left a path here.
    pub(crate) exits: u64,
    /// The length of that path.
    pub(crate) steps: u64,
}

struct Transition {
    before: Tick,
    rule: Rule,
    at: CompId,
}

/// The tree. Tick `n` is transition `n - 1`, and comes after its parent.
#[derive(Default)]
pub(crate) struct Ticks(Vec<Transition>);

impl Ticks {
    /// The path that goes on from `before` with `rule`, in the computation `at`.
    pub(crate) fn extend(&mut self, before: Tick, rule: Rule, at: CompId) -> Tick {
        self.0.push(Transition { before, rule, at });
        Tick(self.0.len() as u32)
    }

    /// The memory that it takes, with a run's counters and their tally.
    pub(crate) fn bytes(&self) -> usize {
        self.0.len() * (size_of::<Transition>() + size_of::<Counter>() + size_of::<u64>())
    }

    /// The counters of a run that has not begun.
    pub(crate) fn counters(&self) -> Vec<Counter> {
        let mut counters = vec![Counter::default(); self.0.len() + 1];
        for (index, transition) in self.0.iter().enumerate() {
            counters[index + 1].steps = counters[transition.before.index()].steps + 1;
        }
        counters
    }

    /// A path without its last `steps` transitions.
    pub(crate) fn shorten(&self, path: Tick, steps: u64) -> Tick {
        (0..steps).fold(path, |path, _| self.0[path.index() - 1].before)
    }

    /// How often each transition was made, and where. Those that never were are left out.
    pub(crate) fn tally(&self, counters: &[Counter]) -> impl Iterator<Item = (CompId, Rule, u64)> {
        let mut passes: Vec<u64> = counters.iter().map(|counter| counter.exits).collect();
        self.0.iter().enumerate().rev().filter_map(move |(index, transition)| {
            let count = passes[index + 1];
            passes[transition.before.index()] += count;
            (count > 0).then_some((transition.at, transition.rule, count))
        })
    }
}
