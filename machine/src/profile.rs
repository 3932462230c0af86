//! Where a run's steps go, and what becomes of its operations.

use std::collections::BTreeMap;

use lh_syntax::core::{Comp, CompId, OperationId, Program};

use crate::meter::Meter;
use crate::{Counts, Engine, Monitor, Options, Outcome, Rule, Task, fast};

/// Runs a task and tells where its steps went. [`Engine::Fast`] stands in for the reference engine.
pub fn profile(task: Task, options: &Options, monitor: &Monitor) -> Profile {
    let engine = if options.engine == Engine::Reference { Engine::Fast } else { options.engine };
    fast::profile(task, &Options { engine, ..*options }, Meter::new(options.limits, monitor))
}

/// A run, with its steps taken apart. Those of the set-up are left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// What [`run`](crate::run) gives.
    pub outcome: Outcome,
    /// The steps of each computation that took any. They add up to those of the outcome.
    ///
    /// A step belongs to the computation in control, except that a return belongs to the `let`,
    /// `try` or `handle` that it returns to, and forcing a thunk to its `memoise`.
    pub steps: BTreeMap<CompId, Counts>,
    /// Each operation that reached a handler, or was resumed.
    pub operations: BTreeMap<OperationId, OperationCounts>,
}

/// What became of an operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperationCounts {
    /// The HandleOp steps of a written `do`.
    pub performed: u64,
    /// The HandleOp steps after a handler without a clause for it had passed it on.
    pub forwarded: u64,
    /// The Resume steps of its resumptions, those of forwarding included.
    pub resumed: u64,
    /// Those of them that applied a resumption which had been applied before.
    pub resumed_again: u64,
}

impl Profile {
    pub(crate) fn new(outcome: Outcome) -> Profile {
        Profile { outcome, steps: BTreeMap::new(), operations: BTreeMap::new() }
    }

    pub(crate) fn add_steps(&mut self, program: &Program, at: CompId, rule: Rule, count: u64) {
        self.steps.entry(at).or_default()[rule] += count;
        if let (&Comp::Do { operation, forwarded, .. }, Rule::HandleOp) = (&program[at], rule) {
            let counts = self.operations.entry(operation).or_default();
            *if forwarded { &mut counts.forwarded } else { &mut counts.performed } += count;
        }
    }

    pub(crate) fn add_resumptions(&mut self, operation: OperationId, times: u64, again: u64) {
        let counts = self.operations.entry(operation).or_default();
        counts.resumed += times;
        counts.resumed_again += again;
    }
}
