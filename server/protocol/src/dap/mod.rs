//! The debug adapter: the Debug Adapter Protocol over [`lh_tools::debug`].
//!
//! The host gives it two threads. Machine values cannot leave theirs, so a [`Worker`] both runs the machine and
//! answers requests, and gives way between two steps whenever one is waiting. A [`Connection`] reads the requests.
//! It answers those that must not wait, even while the worker checks a large file or frees a large run.

mod arguments;
mod breakpoints;
mod inspection;
mod launching;
mod session;
mod sources;
mod wire;

use std::io::{BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use lh_tools::files::World;

use crate::frames::read_frame;
use session::{NO_RUN, Session};
use wire::{Outbox, Request};

/// Short work ends before the next request is read, so a key that is held down meets no refusal.
const LEAST_TURN: Duration = Duration::from_millis(20);

const OWN_FAULT: &str = "lh met a fault of its own; its standard error has the details";

/// A request, or a complaint about a message that was none.
type Mail = Result<Arc<Request>, String>;

/// The side that reads from the editor.
pub struct Connection {
    mail: Option<mpsc::Sender<Mail>>,
    /// How much mail the worker has not taken. The end of the input counts as one more.
    waiting: Arc<AtomicUsize>,
    outbox: Outbox,
}

/// The side that debugs.
pub struct Worker {
    world: World,
    mail: mpsc::Receiver<Mail>,
    waiting: Arc<AtomicUsize>,
    outbox: Outbox,
}

/// The two sides of one debugging session.
pub fn start(world: World, output: impl Write + Send + 'static) -> (Connection, Worker) {
    let ((sender, mail), waiting, outbox) = (mpsc::channel(), Arc::default(), Outbox::new(output));
    let connection = Connection { mail: Some(sender), waiting: Arc::clone(&waiting), outbox: outbox.clone() };
    (connection, Worker { world, mail, waiting, outbox })
}

impl Connection {
    /// Reads until `disconnect` or the end of the input, and tells whether it was the former.
    pub fn read(&mut self, input: impl Read) -> bool {
        let (mut input, mut has_disconnected) = (BufReader::new(input), false);
        let Some(sender) = self.mail.take() else { return false };
        while !has_disconnected && let Some(frame) = read_frame(&mut input) {
            let mail = frame.map_err(|bad| bad.to_string()).and_then(Request::new).map(Arc::new);
            if let Ok(request) = &mail {
                self.receive(request);
                has_disconnected = request.command == "disconnect";
            }
            self.waiting.fetch_add(1, Relaxed);
            _ = sender.send(mail);
        }
        self.waiting.fetch_add(1, Relaxed);
        self.outbox.cancel(|_| true);
        has_disconnected
    }

    /// Answers what the worker has not, for a host that will wait no longer.
    pub fn close(self) {
        self.outbox.close();
    }

    /// Does what cannot wait for the worker.
    fn receive(&self, request: &Arc<Request>) {
        let may_have_run = self.outbox.may_have_run();
        match &*request.command {
            "pause" | "restart" | "terminate" => self.outbox.cancel(|_| true),
            "cancel" => self.outbox.cancel(|other| other.seq == request.arguments["requestId"]),
            _ => {}
        }
        self.outbox.expect(request);
        match &*request.command {
            "pause" if !may_have_run => _ = self.outbox.respond(request, Err(NO_RUN.into())),
            "pause" | "cancel" => _ = self.outbox.respond(request, Ok("{}".into())),
            _ => {}
        }
    }
}

impl Worker {
    /// Serves until the editor disconnects or dies.
    pub fn run(self) {
        let mut session = Session::new(self.world.clone());
        while self.take_turn(&mut session).is_some() {}
        // Freeing a large run piece by piece would keep the editor waiting.
        std::mem::forget(session);
    }

    /// Runs the machine for as long as it may, and answers one request. Nothing if the session is over.
    fn take_turn(&self, session: &mut Session) -> Option<()> {
        let host = &self.world.host;
        let start = host.now();
        let gives_way = || self.waiting.load(Relaxed) > 0 && host.now() - start > LEAST_TURN;
        let mut has_news = true;
        while has_news {
            has_news = catch_unwind(AssertUnwindSafe(|| session.work(&gives_way))).unwrap_or_else(|_| {
                session.end(false, OWN_FAULT);
                false
            });
            self.outbox.set_has_run(session.has_run());
            self.outbox.announce(&mut session.events).ok()?;
        }
        let mail = self.mail.recv().ok()?;
        self.waiting.fetch_sub(1, Relaxed);
        match mail {
            Err(cause) => session.events.output("stderr", &format!("lh dap ignored a message: {cause}")),
            Ok(request) => {
                let start = host.now();
                let gives_up = || request.is_cancelled() && host.now() - start > LEAST_TURN;
                let answer = catch_unwind(AssertUnwindSafe(|| session.answer(&request, &gives_up)));
                self.outbox.set_has_run(session.has_run());
                self.outbox.respond(&request, answer.unwrap_or_else(|_| Err(OWN_FAULT.into()))).ok()?;
                if request.command == "disconnect" {
                    return None;
                }
            }
        }
        self.outbox.announce(&mut session.events).ok()
    }
}
