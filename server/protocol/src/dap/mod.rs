//! The debug adapter: the Debug Adapter Protocol over [`lh_tools::debug`].
//!
//! Machine values cannot leave their thread, so one thread both runs the machine and answers requests.
//! Another reads them, and the machine gives way between two steps whenever one is waiting.

mod arguments;
mod breakpoints;
mod inspection;
mod session;
mod sources;
mod wire;

use std::io::{Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lh_machine::Monitor;
use lh_tools::files::World;
use serde_json::Value;

use session::Session;
use wire::{Inbox, Outbox};

/// The body of a response, or the message of a refusal.
type Answer = Result<Value, String>;

/// A short motion ends before the next request is read, so a key that is held down meets no refusal.
const LEAST_TURN: Duration = Duration::from_millis(20);

const OWN_FAULT: &str = "lh met a fault of its own; its standard error has the details";

/// Serves one debugging session, until the editor disconnects or dies.
pub fn serve(world: World, input: impl Read + Send + 'static, output: impl Write) {
    let (monitor, host) = (Monitor::default(), world.host.clone());
    let (inbox, mut outbox) = (Inbox::start(&*host, input, monitor.clone()), Outbox { output, seq: 0 });
    let mut session = Session::new(world, monitor);
    loop {
        let start = host.now();
        let gives_way = || inbox.has_mail() && host.now() - start > LEAST_TURN;
        if catch_unwind(AssertUnwindSafe(|| session.work(gives_way))).is_err() {
            session.end(false, OWN_FAULT);
        }
        if outbox.announce(&mut session.events).is_err() {
            break;
        }
        match inbox.next() {
            None => break,
            Some(Err(complaint)) => session.events.output("stderr", &complaint),
            Some(Ok(request)) => {
                let answer =
                    catch_unwind(AssertUnwindSafe(|| session.answer(&request.command, &request.arguments)));
                let sent = outbox.respond(&request, answer.unwrap_or_else(|_| Err(OWN_FAULT.into())));
                if sent.and_then(|()| outbox.announce(&mut session.events)).is_err()
                    || request.command == "disconnect"
                {
                    break;
                }
            }
        }
    }
    // Freeing a large run piece by piece would keep the editor waiting.
    std::mem::forget(session);
}
