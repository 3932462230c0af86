//! The worker owns the [`State`], and takes its tasks in the order of the client's messages.
//!
//! An edit only changes text. Checking waits until a request needs it or the queue is empty, so a
//! burst of edits costs one check.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use futures::channel::oneshot;
use lh_tools::files::World;
use lh_tools::host::Host;
use lh_tools::run::{Job, Work};
use tower_lsp::jsonrpc::{Error, Result};

use super::client::{Outbox, refusal, report_panic};
use super::state::State;

type Task = Box<dyn FnOnce(&mut State) + Send>;

/// The half of a server that does the work.
pub struct Worker {
    state: State,
    tasks: mpsc::Receiver<Task>,
    last_tick: Duration,
}

impl Worker {
    pub(crate) fn new(
        world: World,
        outbox: Outbox,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> (Queue, Worker) {
        let ((sender, tasks), host) = (mpsc::channel(), world.host.clone());
        let worker = Worker { state: State::new(world, outbox.clone()), tasks, last_tick: host.now() };
        (Queue { tasks: sender, wake: Arc::new(wake), outbox, host }, worker)
    }

    /// Does the next thing that is due, and tells how long the host may wait before the next step, unless it is woken.
    pub fn step(&mut self) -> Duration {
        let (now, outbox) =
            (self.state.workspace.world.host.now(), self.state.workspace.client.outbox.clone());
        let until_tick = (self.last_tick + self.state.tick_interval()).saturating_sub(now);
        let rest = surviving(&outbox, || {
            if until_tick.is_zero() {
                self.last_tick = now;
                self.state.tick();
            } else if let Ok(task) = self.tasks.try_recv() {
                task(&mut self.state);
            } else if !self.state.catch_up() {
                return until_tick;
            }
            Duration::ZERO
        });
        rest.unwrap_or_default()
    }
}

/// A way to give the worker tasks.
#[derive(Clone)]
pub(crate) struct Queue {
    tasks: mpsc::Sender<Task>,
    wake: Arc<dyn Fn() + Send + Sync>,
    pub(crate) outbox: Outbox,
    host: Arc<dyn Host>,
}

impl Queue {
    pub(crate) fn tell(&self, task: impl FnOnce(&mut State) + Send + 'static) {
        _ = self.tasks.send(Box::new(task));
        (self.wake)();
    }

    /// A question that is cancelled before its turn costs nothing.
    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut State) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ((sender, answer), outbox) = (oneshot::channel(), self.outbox.clone());
        self.tell(move |state| {
            if !sender.is_canceled() {
                _ = sender.send(surviving(&outbox, || question(state)).and_then(|result| result));
            }
        });
        answer.await.map_err(|_| Error::internal_error())?
    }

    /// Has the host do slow work and then `digest` what came of it, and hands the outcome to the worker.
    pub(crate) fn start<R: 'static, T: Send + 'static>(
        &self,
        work: Work<R>,
        digest: impl FnOnce(Job, R) -> T + Send + 'static,
        then: impl FnOnce(&mut State, Result<T>) + Send + 'static,
    ) -> Result<()> {
        let queue = self.clone();
        if let Some(remote) = self.host.remote() {
            remote.send(work.errand(move |job, result| {
                let outcome = digest(job, result);
                queue.tell(|state| then(state, Ok(outcome)));
            }));
            return Ok(());
        }
        let started = self.host.spawn(Box::new(move || {
            let outcome = surviving(&queue.outbox, || work.perform(digest));
            queue.tell(|state| then(state, outcome));
        }));
        started.map_err(|cause| refusal(format!("The run cannot start: {cause}")))
    }
}

fn surviving<T>(outbox: &Outbox, work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| report_panic(outbox, &*panic))
}
