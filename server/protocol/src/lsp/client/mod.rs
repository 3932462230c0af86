//! The client: what it can do, how it counts, and what the server says to it unasked. Nothing here waits for it.

mod capabilities;
mod errors;
mod outbox;
mod positions;
mod settings;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use lh_tools::host::Host;
use serde_json::{Value, json};
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::{MessageType, ShowMessageParams, Url};

use crate::uris::uri_of;
pub(crate) use capabilities::Capabilities;
pub(crate) use errors::{refusal, report_panic};
pub(crate) use outbox::Outbox;
pub(crate) use positions::{Encoding, Positions};
pub(crate) use settings::Settings;

pub(crate) struct Client {
    pub(crate) can: Capabilities,
    pub(crate) outbox: Outbox,
    host: Arc<dyn Host>,
    lenses: Refresh,
    hints: Refresh,
    tokens: Refresh,
}

/// A tree, a comparison or a core program.
pub(crate) struct Shown {
    pub(crate) title: String,
    /// One line.
    pub(crate) summary: String,
    pub(crate) is_code: bool,
    pub(crate) text: String,
    pub(crate) svg: Option<String>,
}

impl Client {
    pub(crate) fn new(outbox: Outbox, host: Arc<dyn Host>) -> Client {
        let (can, lenses, hints, tokens) = Default::default();
        Client { can, outbox, host, lenses, hints, tokens }
    }

    pub(crate) fn notify<N: Notification>(&self, params: N::Params) {
        self.outbox.notify(N::METHOD, json!(params));
    }

    pub(crate) fn say(&self, typ: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    pub(crate) fn watch_files(&self) {
        if self.can.watch_files {
            let registration = json!({
                "id": "lh files",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": {"watchers": [{"globPattern": "**/*.lh"}]},
            });
            self.outbox.request("client/registerCapability", json!({"registrations": [registration]}), drop);
        }
    }

    /// Whether a result reaches the user through its lens.
    pub(crate) fn keeps_lenses_current(&self) -> bool {
        self.can.lens_refresh || self.can.knows_lh
    }

    pub(crate) fn results_changed(&self, uri: &Url) {
        self.tell_plugin_of_results(uri);
        self.refresh_lenses();
    }

    pub(crate) fn tell_plugin_of_results(&self, uri: &Url) {
        if self.can.knows_lh {
            self.outbox.notify("lh/resultsChanged", json!({"uri": uri}));
        }
    }

    pub(crate) fn refresh_lenses(&self) {
        if self.can.lens_refresh {
            self.lenses.ask(&self.outbox, "workspace/codeLens/refresh");
        }
    }

    pub(crate) fn refresh_hints(&self) {
        if self.can.hint_refresh {
            self.hints.ask(&self.outbox, "workspace/inlayHint/refresh");
        }
    }

    pub(crate) fn refresh_tokens(&self) {
        if self.can.token_refresh {
            self.tokens.ask(&self.outbox, "workspace/semanticTokens/refresh");
        }
    }

    /// Shows it in the best way that the client has: its own viewer, a file, or a message.
    pub(crate) fn show(&self, uri: &Url, Shown { title, summary, is_code, text, svg }: Shown) {
        if self.can.show {
            let language = if is_code { "lh" } else { "text" };
            let params = json!({"uri": uri, "title": title, "language": language, "text": text, "svg": svg});
            return self.outbox.notify("lh/show", params);
        }
        let name = if is_code { "core.lh" } else { "result.txt" };
        let file = self.host.store("shown", name, &text);
        // Most clients put a message on one row.
        let message = match &file {
            _ if self.can.long_messages => format!("{title}\n{text}"),
            Ok(path) => format!("{title}: {summary} · the rest is in {}", path.display()),
            Err(cause) => format!("{title}: {summary} · the rest cannot be saved: {cause}"),
        };
        let outbox = self.outbox.clone();
        let say = move || {
            outbox.notify(ShowMessage::METHOD, json!({"type": MessageType::INFO, "message": message}))
        };
        let Some(uri) = file.ok().filter(|_| self.can.show_document).and_then(|file| uri_of(&file)) else {
            return say();
        };
        self.outbox.request("window/showDocument", json!({"uri": uri, "takeFocus": true}), move |answer| {
            if !answer.is_ok_and(|answer| answer["success"] == true) {
                say();
            }
        });
    }
}

/// How often a refresh was wanted since the last was answered. At most one is under way, and one follows.
#[derive(Clone, Default)]
struct Refresh(Arc<AtomicUsize>);

impl Refresh {
    fn ask(&self, outbox: &Outbox, method: &'static str) {
        if self.0.fetch_add(1, SeqCst) == 0 {
            let (refresh, same_outbox) = (self.clone(), outbox.clone());
            outbox.request(method, Value::Null, move |_| {
                if refresh.0.swap(0, SeqCst) > 1 {
                    refresh.ask(&same_outbox, method);
                }
            });
        }
    }
}
