//! A server with one buffer, and a client that has the capabilities of VS Code.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::connection::Connection;
use crate::program::TYPED;

pub(crate) struct Session {
    pub(crate) connection: Connection,
    pub(crate) uri: String,
    version: u64,
    /// How many keys have been pressed. They type [`TYPED`], delete it, and begin again.
    keys: usize,
    _folder: TempDir,
}

impl Session {
    pub(crate) fn start() -> Session {
        let folder = TempDir::new().unwrap();
        let mut connection = Connection::start(folder.path());
        let capabilities = json!({
            "textDocument": {
                "publishDiagnostics": {"relatedInformation": true},
                "hover": {"contentFormat": ["markdown"]},
                "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
            "workspace": {"codeLens": {"refreshSupport": true}, "inlayHint": {"refreshSupport": true}},
            "window": {"workDoneProgress": true},
            "experimental": {"lh": {"show": true, "debug": true}},
        });
        let params = json!({"capabilities": capabilities, "initializationOptions": {"maxSteps": 0}});
        connection.request("initialize", params);
        connection.notify("initialized", json!({}));
        let uri = tower_lsp::lsp_types::Url::from_file_path(folder.path().join("a.lh")).unwrap().into();
        Session { connection, uri, version: 0, keys: 0, _folder: folder }
    }

    /// Opens a program that has no errors, and waits for the server to say so.
    pub(crate) fn open(&mut self, text: &str) {
        (self.version, self.keys) = (self.version + 1, 0);
        let document = json!({"uri": self.uri, "languageId": "lh", "version": self.version, "text": text});
        self.connection.notify("textDocument/didOpen", json!({"textDocument": document}));
        assert_eq!(self.diagnostics(), json!([]));
    }

    pub(crate) fn close(&mut self) {
        self.connection.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri}}));
    }

    /// Presses the next key on a line, and gives the cursor's column.
    pub(crate) fn press_key(&mut self, line: usize) -> usize {
        let column_after = |keys: usize| TYPED.len() - (keys % (2 * TYPED.len())).abs_diff(TYPED.len());
        let (from, to) = (column_after(self.keys), column_after(self.keys + 1));
        (self.version, self.keys) = (self.version + 1, self.keys + 1);
        let range = json!({"start": position(line, from.min(to)), "end": position(line, from)});
        let change = json!({"range": range, "text": TYPED.get(from..to).unwrap_or("")});
        let document = json!({"uri": self.uri, "version": self.version});
        self.connection
            .notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
        to
    }

    /// Waits for those of the latest version.
    pub(crate) fn diagnostics(&mut self) -> Value {
        let version = self.version;
        self.connection.wait_for(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .take()
    }

    pub(crate) fn ask_at(&mut self, method: &str, line: usize, column: usize) -> Value {
        let params = json!({"textDocument": {"uri": self.uri}, "position": position(line, column)});
        self.connection.request(&format!("textDocument/{method}"), params)
    }

    /// Asks what an editor asks when the typing pauses.
    pub(crate) fn decorate(&mut self, line: usize) {
        let visible = json!({"start": position(line.saturating_sub(50), 0), "end": position(line + 50, 0)});
        for method in ["codeLens", "semanticTokens/full", "documentSymbol", "foldingRange", "inlayHint"] {
            let params = json!({"textDocument": {"uri": self.uri}, "range": visible});
            assert!(!self.connection.request(&format!("textDocument/{method}"), params).is_null());
        }
    }

    /// Starts the run on a line, and gives the request's id.
    pub(crate) fn run(&mut self, line: usize) -> u64 {
        let params = json!({"command": "lh.run", "arguments": [{"uri": self.uri, "line": line}]});
        self.connection.send("workspace/executeCommand", params)
    }

    pub(crate) fn stop(&mut self) {
        self.connection.request("workspace/executeCommand", json!({"command": "lh.stop"}));
    }

    /// A field of the process's status on Linux, in MB: `VmRSS` is its memory now, and `VmHWM` the peak.
    pub(crate) fn memory(&self, field: &str) -> Option<f64> {
        crate::table::megabytes(&self.connection.process, field)
    }
}

fn position(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}
