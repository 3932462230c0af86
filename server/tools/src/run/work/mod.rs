//! Slow work on a job. It is done here, or sent as data to another instance of lh.

mod answer;
mod order;

use std::panic::RefUnwindSafe;

use lh_machine::{Monitor, Options, Status};
use lh_syntax::Location;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Job, Report};
use crate::files::World;
use crate::host::Errand;
use order::{Order, Purpose};

/// The steps of each piece of source that took any.
pub type Places = Vec<(Location, u64)>;

/// Work that comes to a `T`.
pub struct Work<T> {
    job: Job,
    options: Options,
    monitor: Monitor,
    purpose: Purpose,
    perform: fn(&Job, &Options, &Monitor) -> T,
    receive: fn(&Job, &Monitor, Result<Value, String>) -> T,
}

#[derive(Serialize, Deserialize)]
struct Progress {
    steps: u64,
    cells: usize,
}

impl Work<Report> {
    pub fn run(job: Job, options: Options, monitor: Monitor) -> Self {
        Work { job, options, monitor, purpose: Purpose::Run, perform: Job::run, receive: answer::read_report }
    }
}

impl Work<Option<Places>> {
    /// It comes to nothing if it is cancelled.
    pub fn profile(job: Job, options: Options, monitor: Monitor) -> Self {
        let receive =
            |job: &Job, _: &Monitor, answer: Result<Value, String>| answer::read_places(job, answer.ok()?);
        Work { job, options, monitor, purpose: Purpose::Profile, perform: places, receive }
    }
}

impl<T: 'static> Work<T> {
    /// Does it on this thread.
    pub fn perform<U>(self, then: impl FnOnce(Job, T) -> U) -> U {
        let result = (self.perform)(&self.job, &self.options, &self.monitor);
        then(self.job, result)
    }

    /// The same for another instance, which gives the order to [`fill_order`].
    pub fn errand(self, then: impl FnOnce(Job, T) + Send + 'static) -> Errand {
        let Work { job, options, monitor, purpose, receive, .. } = self;
        let (mirror, cells) = (monitor.clone(), job.cells.clone());
        Errand {
            order: json!(Order::new(&job, &options, purpose)),
            monitor: monitor.clone(),
            on_progress: Box::new(move |news| {
                if let Ok(progress) = Progress::deserialize(news) {
                    mirror.set_steps(progress.steps);
                    cells.set_done(progress.cells);
                }
            }),
            on_end: Box::new(move |answer| {
                let result = receive(&job, &monitor, answer);
                then(job, result);
            }),
        }
    }
}

/// Does the work of an errand, and gives its answer. It often asks `is_due`, and if so tells its progress.
pub fn fill_order(
    order: Value,
    world: &World,
    is_due: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static,
    tell: impl Fn(Value) + Send + Sync + RefUnwindSafe + 'static,
) -> Result<Value, String> {
    let order = Order::deserialize(order).map_err(|cause| format!("the order is damaged: {cause}"))?;
    let (options, purpose) = (order.options(), order.purpose);
    let job = order.job(world)?;
    let cells = job.cells.clone();
    let monitor = Monitor::with_observer(move |steps| {
        if is_due() {
            tell(json!(Progress { steps, cells: cells.done() }));
        }
    });
    Ok(match purpose {
        Purpose::Run => answer::write_report(&job, &job.run(&options, &monitor)),
        Purpose::Profile => answer::write_places(&job, &places(&job, &options, &monitor).unwrap_or_default()),
    })
}

fn places(job: &Job, options: &Options, monitor: &Monitor) -> Option<Places> {
    let report = job.profile(job.task(), options, monitor);
    (report.run.outcome.status() != Status::Cancelled).then_some(report.places)
}
