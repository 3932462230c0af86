//! The one thread that owns the [`Workspace`], and takes its tasks in the order of the client's messages.
//!
//! An edit only changes text. Checking waits until a request needs it or the queue is empty, so a
//! burst of edits costs one check.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::outbox::Outbox;
use super::workspace::Workspace;
use super::{refusal, report_panic};

/// A request that has waited this long shows that the server is falling behind the typing.
const BEHIND: Duration = Duration::from_millis(50);

/// A way to give the worker tasks.
#[derive(Clone)]
pub(super) struct Worker {
    tasks: mpsc::Sender<Task>,
    outbox: Outbox,
}

struct Task {
    edited: Option<Url>,
    work: Work,
}

type Work = Box<dyn FnOnce(&mut Workspace, &Queue) + Send>;
type Queue = VecDeque<Task>;

impl Worker {
    pub(super) fn start(
        outbox: Outbox,
        workspace: impl FnOnce(Worker) -> Workspace + Send + 'static,
    ) -> Worker {
        let (sender, tasks) = mpsc::channel();
        let worker = Worker { tasks: sender, outbox: outbox.clone() };
        let itself = worker.clone();
        thread("workspace")
            .spawn(move || work(workspace(itself), &tasks, &outbox))
            .expect("a thread can start");
        worker
    }

    pub(super) fn tell(&self, work: impl FnOnce(&mut Workspace) + Send + 'static) {
        _ = self.tasks.send(Task { edited: None, work: Box::new(|workspace, _| work(workspace)) });
    }

    pub(super) fn edit(&self, uri: Url, work: impl FnOnce(&mut Workspace) + Send + 'static) {
        _ = self.tasks.send(Task { edited: Some(uri), work: Box::new(|workspace, _| work(workspace)) });
    }

    /// Does slow work on a thread of its own, and then hands the outcome to the worker.
    pub(super) fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut Workspace, Result<T>) + Send + 'static,
    ) -> Result<()> {
        let worker = self.clone();
        let started = thread("run").spawn(move || {
            let outcome = surviving(&worker.outbox, work);
            worker.tell(|workspace| then(workspace, outcome));
        });
        started.map(drop).map_err(|cause| refusal(format!("The run cannot start: {cause}")))
    }

    /// A question that is cancelled before its turn costs nothing.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Workspace) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.ask_with_queue(|workspace, _| question(workspace)).await
    }

    /// For what editors ask again after each edit, and do not always cancel: if the server is behind
    /// and the document has changed since, the question is dropped.
    pub(super) async fn ask_unless_overtaken<T: Send + 'static>(
        &self,
        uri: Url,
        question: impl FnOnce(&mut Workspace) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let asked = Instant::now();
        self.ask_with_queue(move |workspace, later| {
            if asked.elapsed() > BEHIND && later.iter().any(|task| task.edited.as_ref() == Some(&uri)) {
                return Err(Error::content_modified());
            }
            question(workspace)
        })
        .await
    }

    async fn ask_with_queue<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Workspace, &Queue) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let ((sender, answer), outbox) = (oneshot::channel(), self.outbox.clone());
        let work = move |workspace: &mut Workspace, later: &Queue| {
            if !sender.is_closed() {
                _ = sender.send(surviving(&outbox, || question(workspace, later)).and_then(|result| result));
            }
        };
        _ = self.tasks.send(Task { edited: None, work: Box::new(work) });
        answer.await.map_err(|_| Error::internal_error())?
    }
}

fn work(mut workspace: Workspace, tasks: &mpsc::Receiver<Task>, outbox: &Outbox) {
    let (mut queue, mut last_tick) = (Queue::new(), Instant::now());
    loop {
        _ = surviving(outbox, || {
            queue.extend(tasks.try_iter());
            let until_tick = workspace.tick_interval().saturating_sub(last_tick.elapsed());
            if until_tick.is_zero() {
                last_tick = Instant::now();
                workspace.tick();
            } else if let Some(task) = queue.pop_front() {
                (task.work)(&mut workspace, &queue);
            } else if !workspace.catch_up() {
                queue.extend(tasks.recv_timeout(until_tick));
            }
        });
    }
}

/// It gets the stack of a main thread, so that what works on the command line works here.
fn thread(name: &str) -> std::thread::Builder {
    std::thread::Builder::new().name(name.into()).stack_size(8 << 20)
}

fn surviving<T>(outbox: &Outbox, work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| report_panic(outbox, &*panic))
}
