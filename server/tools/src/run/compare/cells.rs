//! Runs the cells of a comparison on all cores.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use lh_machine::{Compiled, Monitor, Options};
use lh_syntax::Measure;
use lh_syntax::core::{Program, Role};

use super::Row;
use crate::run::{Job, RunReport, grouped};

/// The values that a comparison keeps take at most this fraction of the memory limit together.
const SHARE_FOR_VALUES: u64 = 8;

/// The characters that are kept of any value. The table shows fewer.
const LEAST_KEPT: usize = 64;

/// The most that is kept of a value that was too long to print whole.
const MOST_KEPT_OF_A_PARTIAL_VALUE: usize = 999;

/// How many cells of a job have ended. Its clones count the same ones.
#[derive(Clone, Default)]
pub struct CellCount {
    done: Arc<AtomicUsize>,
    all: usize,
}

impl CellCount {
    pub(in crate::run) fn new(program: &Program) -> CellCount {
        let cells = program.entries().iter().map(|entry| match &entry.role {
            Role::Column { sizes, .. } => sizes.len(),
            _ => 0,
        });
        CellCount { done: Arc::default(), all: cells.sum() }
    }

    pub(in crate::run) fn done(&self) -> usize {
        self.done.load(Relaxed)
    }

    pub(in crate::run) fn set_done(&self, done: usize) {
        self.done.store(done, Relaxed);
    }

    /// `3 of 24 cells`, or nothing if the job is no `#compare`.
    pub fn progress(&self) -> Option<String> {
        let done = self.done();
        (self.all > 1).then(|| format!("{} of {} cells", grouped(done as u64), grouped(self.all as u64)))
    }
}

/// Takes the cells row by row, so that a cancelled comparison has its first rows whole.
pub(super) fn run(
    job: &Job,
    sizes: &[u64],
    measure: Measure,
    options: &Options,
    monitor: &Monitor,
) -> Vec<Row> {
    let columns: Vec<_> = job.tasks().map(|task| (task, Compiled::new(task, options))).collect();
    let cells: Vec<_> = (0..sizes.len() * columns.len()).map(|_| OnceLock::new()).collect();
    let share = options.limits.memory / SHARE_FOR_VALUES / cells.len().max(1) as u64;
    let kept = usize::try_from(share).unwrap_or(usize::MAX).max(LEAST_KEPT);
    let run_cell = |index: usize| {
        let ((task, compiled), size) = (&columns[index % columns.len()], sizes[index / columns.len()]);
        let mut run = RunReport::measure(job, *task, |_| compiled.run(size, monitor));
        let is_whole = run.outcome.result.as_ref().is_ok_and(|value| value.whole);
        run.shorten_value(if is_whole { kept } else { kept.min(MOST_KEPT_OF_A_PARTIAL_VALUE) });
        run
    };
    let next = AtomicUsize::new(0);
    let work = || {
        while !monitor.is_cancelled() {
            let index = next.fetch_add(1, Relaxed);
            let Some(cell) = cells.get(index) else { break };
            cell.get_or_init(|| run_cell(index));
            job.cells.done.fetch_add(1, Relaxed);
        }
    };
    job.cells.set_done(0);
    job.sources.world.host.on_each_core(cells.len(), &work);

    // A cell that its neighbours left no memory runs again, so that no result depends on the cores.
    let mut cells = cells.into_iter().enumerate().map(|(index, cell)| match cell.into_inner() {
        Some(run) if run.is_crowded_out && !monitor.is_cancelled() => Some(run_cell(index)),
        cell => cell,
    });
    sizes
        .iter()
        .map(|&size| Row { size, measure, cells: cells.by_ref().take(columns.len()).collect() })
        .collect()
}
