//! What the server says to the client unasked. Nothing here waits for an answer.

use std::sync::Arc;

use serde_json::json;
use tokio::runtime::Handle;
use tokio::sync::Notify;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, RegisterCapability, Request, SemanticTokensRefresh,
    ShowDocument,
};
use tower_lsp::lsp_types::{
    MessageType, Registration, RegistrationParams, ShowDocumentParams, ShowMessageParams, Url,
};

use super::abilities::Abilities;
use super::outbox::Outbox;
use crate::files::cache;

pub(super) struct Editor {
    pub(super) can: Abilities,
    outbox: Outbox,
    client: Client,
    runtime: Handle,
    lenses: Arc<Notify>,
    hints: Arc<Notify>,
    tokens: Arc<Notify>,
}

/// A tree, a comparison or a core program.
pub(super) struct Shown {
    pub(super) title: String,
    pub(super) is_code: bool,
    pub(super) text: String,
    pub(super) svg: Option<String>,
}

impl Editor {
    pub(super) fn new(client: Client, outbox: Outbox, runtime: Handle) -> Editor {
        Editor {
            can: Abilities::default(),
            lenses: refresher::<CodeLensRefresh>(&client, &runtime),
            hints: refresher::<InlayHintRefreshRequest>(&client, &runtime),
            tokens: refresher::<SemanticTokensRefresh>(&client, &runtime),
            outbox,
            client,
            runtime,
        }
    }

    pub(super) fn notify<N: Notification>(&self, params: N::Params) {
        self.outbox.notify(N::METHOD, json!(params));
    }

    /// Sends a request from a task of its own, and calls `accepted` if it succeeds.
    pub(super) fn request<R>(&self, params: R::Params, accepted: impl FnOnce() + Send + 'static)
    where
        R: Request<Params: Send, Result: Send> + 'static,
    {
        let client = self.client.clone();
        self.runtime.spawn(async move {
            if client.send_request::<R>(params).await.is_ok() {
                accepted();
            }
        });
    }

    pub(super) fn say(&self, typ: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    pub(super) fn watch_files(&self) {
        if self.can.watch_files {
            let registration = Registration {
                id: "lh files".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({"watchers": [{"globPattern": "**/*.lh"}]})),
            };
            self.request::<RegisterCapability>(
                RegistrationParams { registrations: vec![registration] },
                || (),
            );
        }
    }

    /// Whether a result reaches the user through its lens.
    pub(super) fn keeps_lenses_current(&self) -> bool {
        self.can.lens_refresh || self.can.knows_lh
    }

    pub(super) fn results_changed(&self, uri: &Url) {
        if self.can.knows_lh {
            self.outbox.notify("lh/resultsChanged", json!({"uri": uri}));
        }
        self.refresh_lenses();
    }

    pub(super) fn refresh_lenses(&self) {
        if self.can.lens_refresh {
            self.lenses.notify_one();
        }
    }

    pub(super) fn refresh_hints(&self) {
        if self.can.hint_refresh {
            self.hints.notify_one();
        }
    }

    pub(super) fn refresh_tokens(&self) {
        if self.can.token_refresh {
            self.tokens.notify_one();
        }
    }

    /// Shows it in the best way that the client has: its own viewer, a file, or a message.
    pub(super) fn show(&self, uri: &Url, Shown { title, is_code, text, svg }: Shown) {
        if self.can.show {
            let language = if is_code { "lh" } else { "text" };
            let params = json!({"uri": uri, "title": title, "language": language, "text": text, "svg": svg});
            return self.outbox.notify("lh/show", params);
        }
        let name = if is_code { "core.lh" } else { "result.txt" };
        let file = self.can.show_document.then(|| cache::store("shown", name, &text)).flatten();
        match file.and_then(|file| Url::from_file_path(file).ok()) {
            Some(uri) => {
                let params =
                    ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
                self.request::<ShowDocument>(params, || ());
            }
            None => self.say(MessageType::INFO, format!("{title}\n{text}")),
        }
    }
}

/// Asks for a refresh when notified, with at most one request under way and one to follow.
fn refresher<R: Request<Params = (), Result = ()> + 'static>(
    client: &Client,
    runtime: &Handle,
) -> Arc<Notify> {
    let wanted = Arc::new(Notify::new());
    let (client, signal) = (client.clone(), wanted.clone());
    runtime.spawn(async move {
        loop {
            signal.notified().await;
            _ = client.send_request::<R>(()).await;
        }
    });
    wanted
}
