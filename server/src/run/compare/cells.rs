//! Runs the cells of a comparison on all cores.

use std::num::NonZero;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::thread;

use lh_machine::{Monitor, Options, Stop};
use lh_syntax::core::{Program, Role};

use super::Row;
use crate::run::{Job, RunReport, grouped, one_line};

/// What is kept of a value that was too long to print whole. Thousands of cells may have one.
const KEPT_OF_A_PARTIAL_VALUE: usize = 1_000;

/// How many cells of a job have ended. Its clones count the same ones.
#[derive(Clone, Default)]
pub(crate) struct CellCount {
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

    /// `3 of 24 cells`, or nothing if the job is no `#compare`.
    pub(crate) fn progress(&self) -> Option<String> {
        let done = self.done.load(Relaxed);
        (self.all > 1).then(|| format!("{} of {} cells", grouped(done as u64), grouped(self.all as u64)))
    }
}

/// Takes the cells row by row, so that a cancelled comparison has its first rows whole.
pub(super) fn run(job: &Job, sizes: &[u64], options: &Options, monitor: &Monitor) -> Vec<Row> {
    let columns: Vec<_> = job.tasks().collect();
    let run_cell = |index: usize| {
        let task = columns[index % columns.len()].at_size(sizes[index / columns.len()]);
        let mut run = RunReport::measure(job, task, |task| lh_machine::run(task, options, monitor));
        if let Some(value) = run.outcome.result.as_mut().ok().filter(|value| !value.whole) {
            value.text = one_line(&value.text, KEPT_OF_A_PARTIAL_VALUE);
        }
        run
    };
    let cells: Vec<_> = (0..sizes.len() * columns.len()).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        while !monitor.is_cancelled() {
            let index = next.fetch_add(1, Relaxed);
            let Some(cell) = cells.get(index) else { break };
            cell.get_or_init(|| run_cell(index));
            job.cells.done.fetch_add(1, Relaxed);
        }
    };
    job.cells.done.store(0, Relaxed);
    thread::scope(|scope| {
        for _ in 1..thread::available_parallelism().map_or(1, NonZero::get).min(cells.len()) {
            // If the system has no more threads, the others take this one's share.
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });

    // A cell that its neighbours left no memory runs again, so that no result depends on the cores.
    let was_crowded_out = |run: &RunReport| matches!(run.outcome.result, Err(Stop::SharedMemoryLimit(_)));
    let mut cells = cells.into_iter().enumerate().map(|(index, cell)| match cell.into_inner() {
        Some(run) if was_crowded_out(&run) && !monitor.is_cancelled() => Some(run_cell(index)),
        cell => cell,
    });
    sizes.iter().map(|&size| Row { size, cells: cells.by_ref().take(columns.len()).collect() }).collect()
}
