//! The language server.
//!
//! [`transport`] hands the client's messages to the [`handlers`], which only queue work for the [`worker`]. That
//! owns the [`state`], and has the host start each run in the background. So nothing that is slow keeps a message
//! from being read, and a run keeps none from being answered.

mod capabilities;
mod client;
mod commands;
mod expectations;
mod features;
mod handlers;
mod project;
mod runs;
mod state;
mod tolerance;
mod transport;
mod view;
mod worker;
mod workspace;

use futures::Stream;
use lh_tools::files::World;
use serde_json::Value;

use crate::frames::BadFrame;
use client::Outbox;
use handlers::Handlers;
use state::State;
use transport::Transport;
use worker::Queue;
pub use worker::Worker;

/// The half of a server that takes messages. The other half is its [`Worker`], which the host must keep stepping.
pub struct Connection {
    transport: Transport<Handlers>,
    queue: Queue,
}

/// Makes a server. `send` takes each message for the client, and must not wait. `wake` tells that the worker has work.
pub fn start(
    world: World,
    send: impl FnMut(Value) + Send + 'static,
    wake: impl Fn() + Send + Sync + 'static,
) -> (Connection, Worker) {
    let outbox = Outbox::new(send);
    let (queue, worker) = Worker::new(world, outbox.clone(), wake);
    (Connection { transport: Transport::new(handlers::service(queue.clone()), outbox), queue }, worker)
}

impl Connection {
    /// Serves until `exit` or the end of the frames.
    pub async fn serve(&mut self, frames: impl Stream<Item = Result<Value, BadFrame>> + Unpin) {
        self.transport.serve(frames).await;
    }

    /// Stops the runs, and sends the answers that are under way.
    pub async fn finish(&mut self) {
        _ = futures::join!(self.queue.ask(State::wind_down), self.transport.finish());
    }

    /// Whether the client has sent `shutdown`, which decides the exit code.
    pub fn was_shut_down(&self) -> bool {
        self.transport.was_shut_down
    }
}
