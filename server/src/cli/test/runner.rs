//! Runs expectations on all cores, each under its own limits.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

use lh_machine::{Monitor, Options, Status};
use lh_tools::run::{Case, Job, Report, SourceMap, TestResult};
use serde_json::Value;

use crate::cli::flags::Running;

/// How often a run is checked for its time limit and for Ctrl-C.
const TICK: Duration = Duration::from_millis(50);

pub(super) struct Runner<'a> {
    pub(super) sources: &'a SourceMap,
    pub(super) running: &'a Running,
    pub(super) options: Options,
    /// A limit on steps is not enough, since one step on huge numbers can take seconds.
    pub(super) time_limit: Option<Duration>,
    /// Ctrl-C cancels it.
    pub(super) interrupt: Monitor,
}

impl Runner<'_> {
    /// Hands over each result with its index, as soon as those before it are done.
    pub(super) fn run_in_order(
        &self,
        cases: Vec<Case>,
        deliver: impl FnMut(usize, (TestResult, Value)) + Send,
    ) {
        let (next, memory) = (AtomicUsize::new(0), RwLock::new(()));
        let queue = Mutex::new((0, BTreeMap::new(), deliver));
        let work = || {
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(case) = cases.get(index) else { break };
                let result = self.run(case, &memory);
                let (due, early, deliver) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
                early.insert(index, result);
                while let Some(result) = early.remove(due) {
                    deliver(*due, result);
                    *due += 1;
                }
            }
        };
        self.sources.world.host.on_each_core(cases.len(), &work);
    }

    fn run(&self, case: &Case, memory: &RwLock<()>) -> (TestResult, Value) {
        if self.interrupt.is_cancelled() {
            return case.skipped();
        }
        let job = match case.job() {
            Ok(job) => job,
            Err(error) => return case.blocked(&error),
        };
        if let Some(reason) = self.running.refusal(job.task()) {
            return case.finished(&job, &Report::Refused(reason));
        }
        let shared = memory.read();
        let mut report = self.watched(&job);
        drop(shared);
        // One that its neighbours left no memory runs again alone, so that no mark depends on another's program.
        if matches!(&report, Report::Run(run) if run.is_crowded_out) {
            let _alone = memory.write();
            report = self.watched(&job);
        }
        let (mut result, mut object) = case.finished(&job, &report);
        if let Some(limit) = self.time_limit.filter(|_| result.is_cancelled && !self.interrupt.is_cancelled())
        {
            let message = format!("reached the time limit of {} s", limit.as_secs());
            let failure = format!("it {message}");
            if report.status() == Status::Cancelled {
                (object["status"], object["message"]) = (Status::Limit.name().into(), message.into());
            }
            object["failure"] = failure.as_str().into();
            (result.failure, result.is_cancelled) = (Some(failure), false);
        }
        (result, object)
    }

    /// Runs a job, and cancels it at the time limit or at Ctrl-C.
    fn watched(&self, job: &Job) -> Report {
        let (monitor, start) = (&Monitor::default(), Instant::now());
        thread::scope(|scope| {
            let (_until_done, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    if self.interrupt.is_cancelled()
                        || self.time_limit.is_some_and(|limit| start.elapsed() >= limit)
                    {
                        monitor.cancel();
                    }
                }
            });
            job.run(&self.options, monitor)
        })
    }
}
