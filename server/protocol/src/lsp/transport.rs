//! Feeds tower-lsp's service, in place of its own loop.
//!
//! That loop quits on one bad frame, reorders edits, ignores cancellation once a few requests are
//! under way, dies of a handler's panic, and outlives `exit`.

use std::panic::AssertUnwindSafe;

use futures::future::BoxFuture;
use futures::stream::FuturesUnordered;
use futures::{FutureExt, Stream, StreamExt};
use serde_json::Value;
use tower::Service;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{LanguageServer, LspService};

use super::client::{Outbox, report_panic};
use super::tolerance;
use crate::frames::BadFrame;

pub(crate) struct Transport<S> {
    service: LspService<S>,
    outbox: Outbox,
    under_way: FuturesUnordered<BoxFuture<'static, ()>>,
    pub(crate) was_shut_down: bool,
}

impl<S: LanguageServer> Transport<S> {
    pub(crate) fn new(service: LspService<S>, outbox: Outbox) -> Transport<S> {
        Transport { service, outbox, under_way: FuturesUnordered::new(), was_shut_down: false }
    }

    pub(crate) async fn serve(&mut self, mut frames: impl Stream<Item = Result<Value, BadFrame>> + Unpin) {
        loop {
            let frame = futures::select_biased! {
                () = self.under_way.select_next_some() => continue,
                frame = frames.next().fuse() => frame,
            };
            match frame.map(|frame| classify(frame, &self.outbox)) {
                None => return,
                Some(Incoming::Request(request)) if request.method() == "exit" => return,
                Some(Incoming::Request(request)) => self.dispatch(request).await,
                Some(Incoming::Response(response)) => self.outbox.take_answer(response.into_parts()),
                Some(Incoming::Invalid(id, error)) => self.outbox.answer(id, Err(error)),
            }
        }
    }

    pub(crate) async fn finish(&mut self) {
        while self.under_way.next().await.is_some() {}
    }

    async fn dispatch(&mut self, request: Request) {
        self.was_shut_down |= request.method() == "shutdown";
        let is_initialize = request.method() == "initialize";
        let mut handling = self.handle(request);
        if is_initialize {
            handling.await;
        } else if futures::poll!(&mut handling).is_pending() {
            // That first poll has put the handler's work in the worker's queue, in the order of the messages.
            self.under_way.push(handling);
        }
    }

    /// Answers a request exactly once, whatever its handler does.
    fn handle(&mut self, request: Request) -> BoxFuture<'static, ()> {
        let (id, outbox) = (request.id().cloned(), self.outbox.clone());
        let response = AssertUnwindSafe(self.service.call(request)).catch_unwind();
        Box::pin(async move {
            let result = match response.await {
                Ok(Ok(Some(response))) => response.into_parts().1,
                Ok(_) => Err(Error::method_not_found()),
                Err(panic) => Err(report_panic(&outbox, &*panic)),
            };
            if let Some(id) = id {
                outbox.answer(id, result);
            }
        })
    }
}

enum Incoming {
    Request(Request),
    Response(Response),
    Invalid(Id, Error),
}

fn classify(frame: Result<Value, BadFrame>, outbox: &Outbox) -> Incoming {
    let error = |code, cause: String| Error { code, message: cause.into(), data: None };
    let mut message = match frame {
        Ok(message) => message,
        Err(cause) => return Incoming::Invalid(Id::Null, error(ErrorCode::ParseError, cause.to_string())),
    };
    let (id, parsed) = if message.get("result").or(message.get("error")).is_some() {
        (Id::Null, serde_json::from_value(message).map(Incoming::Response))
    } else {
        let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
        if !message["method"].is_string() {
            return Incoming::Invalid(
                id,
                error(ErrorCode::InvalidRequest, "the message has no method".into()),
            );
        }
        tolerance::mend(&mut message, outbox);
        (id, serde_json::from_value(message).map(Incoming::Request))
    };
    parsed.unwrap_or_else(|cause| Incoming::Invalid(id, error(ErrorCode::InvalidRequest, cause.to_string())))
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    use super::*;

    struct Panicking;

    #[tower_lsp::async_trait]
    impl LanguageServer for Panicking {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            panic!("a fault in a handler")
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_panic_in_a_handler_is_logged_and_answered() {
        let request =
            |id| json!({"jsonrpc": "2.0", "id": id, "method": "initialize", "params": {"capabilities": {}}});
        let (sender, sent) = std::sync::mpsc::channel();
        let outbox = Outbox::new(move |message| sender.send(message).unwrap());
        let mut transport = Transport::new(LspService::new(|_| Panicking).0, outbox);
        futures::executor::block_on(transport.serve(futures::stream::iter([1, 2].map(request).map(Ok))));
        let next = || sent.try_recv().unwrap();
        for id in [1, 2] {
            assert!(next()["params"]["message"].as_str().unwrap().contains("a fault in a handler"));
            let answer = next();
            assert_eq!((&answer["id"], &answer["error"]["code"]), (&json!(id), &json!(-32603)));
        }
    }
}
