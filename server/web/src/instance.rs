//! One instance of the module. Its messages decide whether it serves an editor, runs a job or draws the machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use futures::StreamExt;
use futures::channel::mpsc;
use futures::executor::LocalPool;
use futures::task::LocalSpawnExt;
use lh_machine::Options;
use lh_protocol::lsp::{self, Worker};
use lh_syntax::Source;
use lh_tools::debug::diagram::{Diagram, Move};
use lh_tools::files::World;
use lh_tools::run::fill_order;
use serde_json::Value;

use crate::browser::Browser;
use crate::messages::{Input, Output, Port};

/// The time between two reports of a run's progress.
const PROGRESS_INTERVAL_MS: u64 = 100;

/// The most of a run that is drawn. The reference machine takes a few seconds for it.
const MOST_DRAWN_STEPS: u64 = 5_000_000;
const MOST_DRAWN_BYTES: u64 = 512 << 20;

pub(crate) struct Instance {
    browser: Arc<Browser>,
    world: World,
    server: Option<Server>,
    diagram: Option<Diagram>,
}

/// Both halves of a language server, which take turns on the one thread.
struct Server {
    frames: mpsc::UnboundedSender<Value>,
    connection: LocalPool,
    worker: Worker,
}

impl Server {
    fn start(world: World, port: Arc<dyn Port>) -> Server {
        // The worker needs no waking, since a step follows every input.
        let (mut connection, worker) =
            lsp::start(world, move |message| port.send(Output::Lsp { message }), || {});
        let ((frames, incoming), pool) = (mpsc::unbounded(), LocalPool::new());
        let serve = async move {
            connection.serve(incoming.map(Ok)).await;
            connection.finish().await;
        };
        pool.spawner().spawn_local(serve).expect("the pool is alive");
        Server { frames, connection: pool, worker }
    }
}

impl Instance {
    pub(crate) fn new(port: Arc<dyn Port>) -> Instance {
        let browser = Arc::new(Browser::new(port));
        Instance { world: World::new(browser.clone()), browser, server: None, diagram: None }
    }

    pub(crate) fn receive(&mut self, input: Input) {
        let Instance { browser, world, .. } = &*self;
        match input {
            Input::Lsp { message } => {
                let start = || Server::start(self.world.clone(), self.browser.port.clone());
                _ = self.server.get_or_insert_with(start).frames.unbounded_send(message);
            }
            Input::File { path, text: Some(text) } => browser.files().write(path, text),
            Input::File { path, text: None } => browser.files().remove(&path),
            Input::Order { id, order } => self.fill(id, order),
            Input::Progress { id, progress } => browser.take_progress(id, progress),
            Input::Answer { id, answer } => browser.take_answer(id, answer),
            Input::Record { path, text, line } => {
                let source = Source { key: world.key_of(&path), text: text.into() };
                self.record(source, line);
            }
            Input::Draw { to } => self.draw(to),
        }
    }

    /// Does the next thing that is due, and tells how long to wait before the next step, unless an input comes.
    pub(crate) fn step(&mut self) -> Option<Duration> {
        let Server { connection, worker, .. } = self.server.as_mut()?;
        connection.run_until_stalled();
        let rest = worker.step();
        connection.run_until_stalled();
        Some(if self.browser.end_cancelled_errands() { Duration::ZERO } else { rest })
    }

    fn fill(&self, id: u64, order: Value) {
        let (clock, port) = (self.browser.port.clone(), self.browser.port.clone());
        let next_report = AtomicU64::new(0);
        let is_due = move || {
            let now = clock.now().as_millis() as u64;
            let postpone = |due| (due <= now).then_some(now + PROGRESS_INTERVAL_MS);
            next_report.fetch_update(Relaxed, Relaxed, postpone).is_ok()
        };
        let tell = move |progress| port.send(Output::Progress { id, progress });
        self.browser.port.send(Output::Answer { id, answer: fill_order(order, &self.world, is_due, tell) });
    }

    fn record(&mut self, source: Source, line: usize) {
        let mut options = Options::default();
        (options.limits.steps, options.limits.memory) = (Some(MOST_DRAWN_STEPS), MOST_DRAWN_BYTES);
        self.diagram = None;
        match Diagram::new(&self.world, source, line, &options) {
            Ok(diagram) => {
                self.diagram = Some(diagram);
                self.draw(Move::To(0));
            }
            Err(cause) => self.browser.port.send(Output::Scene { scene: Err(cause) }),
        }
    }

    fn draw(&mut self, to: Move) {
        let scene = self.diagram.as_mut().map(|diagram| Box::new(diagram.scene(to)));
        self.browser
            .port
            .send(Output::Scene { scene: scene.ok_or_else(|| "No run has been recorded.".into()) });
    }
}
