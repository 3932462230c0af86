//! A stand-in for an editor, with a folder of its own and its own copy of each buffer.

use std::collections::HashMap;
use std::fs;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use super::connection::Connection;

pub(super) const COUNT: &str = include_str!("../../examples/count.lh");

pub(super) struct Editor {
    connection: Connection,
    folder: TempDir,
    buffers: HashMap<String, (i64, String)>,
    /// The capabilities that the server announced.
    pub(super) server: Value,
}

impl Deref for Editor {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}

/// All that the server makes use of.
pub(super) fn every_capability() -> Value {
    let markdown = json!(["markdown", "plaintext"]);
    let kinds = json!({"valueSet": (1..=25).collect::<Vec<_>>()});
    json!({
        "textDocument": {
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "hover": {"contentFormat": markdown},
            "completion": {
                "completionItem": {"snippetSupport": true, "documentationFormat": markdown},
                "completionItemKind": kinds,
            },
            "signatureHelp": {"signatureInformation": {
                "documentationFormat": markdown,
                "parameterInformation": {"labelOffsetSupport": true},
            }},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            "rename": {"prepareSupport": true},
            "semanticTokens": {
                "requests": {"full": true, "range": true},
                "tokenTypes": ["operation", "resumption", "exception"],
                "tokenModifiers": [],
                "formats": ["relative"],
            },
        },
        "workspace": {
            "workspaceEdit": {"documentChanges": true},
            "codeLens": {"refreshSupport": true},
            "inlayHint": {"refreshSupport": true},
            "semanticTokens": {"refreshSupport": true},
            "didChangeWatchedFiles": {"dynamicRegistration": true},
        },
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
        "experimental": {"lh": {"show": true, "debug": true}},
    })
}

impl Editor {
    pub(super) fn full() -> Editor {
        Editor::with(every_capability())
    }

    pub(super) fn bare() -> Editor {
        Editor::with(json!({}))
    }

    pub(super) fn with(capabilities: Value) -> Editor {
        let mut editor = Editor::uninitialized();
        editor.initialize(json!({"capabilities": capabilities, "rootUri": editor.uri("")}));
        editor
    }

    pub(super) fn uninitialized() -> Editor {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join("project")).unwrap();
        let connection = Connection::start(&folder.path().join("cache"));
        Editor { connection, folder, buffers: HashMap::new(), server: Value::Null }
    }

    pub(super) fn initialize(&mut self, params: Value) {
        self.server = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(super) fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"lh": settings}}));
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join("project").join(name)
    }

    /// The URI of a file in the folder. A name with a `:` is a URI already.
    pub(super) fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { Url::from_file_path(self.path(name)).unwrap().into() }
    }

    pub(super) fn save(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), (1, text.into()));
        let document = json!({"uri": self.uri(name), "languageId": "lh", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(super) fn close(&mut self, name: &str) {
        let params = self.about(name);
        self.notify("textDocument/didClose", params);
    }

    pub(super) fn text(&self, name: &str) -> &str {
        &self.buffers[name].1
    }

    /// Replaces the first `old`.
    pub(super) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let change = json!({"range": self.range(name, old), "text": new});
        self.change(name, json!([change]), self.text(name).replacen(old, new, 1));
    }

    /// Sends changes that lead to the text `outcome`.
    pub(super) fn change(&mut self, name: &str, changes: Value, outcome: String) {
        let version = self.buffers[name].0 + 1;
        self.buffers.insert(name.into(), (version, outcome));
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// Where `part` first is in a buffer, in UTF-16.
    pub(super) fn range(&self, name: &str, part: &str) -> Value {
        range_in(self.text(name), part)
    }

    pub(super) fn about(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// Parameters for the start of the first `part`.
    pub(super) fn at(&self, name: &str, part: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}, "position": self.range(name, part)["start"]})
    }

    pub(super) fn ask(&mut self, method: &str, name: &str) -> Value {
        let params = self.about(name);
        self.request(&format!("textDocument/{method}"), params)
    }

    pub(super) fn ask_at(&mut self, method: &str, name: &str, part: &str) -> Value {
        let params = self.at(name, part);
        self.request(&format!("textDocument/{method}"), params)
    }

    pub(super) fn hover(&mut self, name: &str, part: &str) -> String {
        self.ask_at("hover", name, part)["contents"]["value"].as_str().unwrap().into()
    }

    /// The parameters of the next such notification or request.
    pub(super) fn next(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    /// Whether such a message has come, of those that the server sent before it got this far.
    pub(super) fn has_received(&mut self, method: &str) -> bool {
        let stop_nothing = json!({"command": "lh.stop", "arguments": [{"uri": "untitled:nothing"}]});
        self.request("workspace/executeCommand", stop_nothing);
        self.inbox.iter().any(|message| message["method"] == method)
    }

    /// The next diagnostics for the buffer's present version.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(name), self.buffers[name].0);
        let published = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        });
        list(&published["params"]["diagnostics"]).to_vec()
    }

    /// Waits until the buffer's diagnostics have exactly these codes.
    pub(super) fn expect_codes(&mut self, name: &str, codes: &[&str]) {
        while strings(&json!(self.diagnostics(name)), "/code") != codes {}
    }

    /// Starts a command, and gives the request's id.
    pub(super) fn start(&mut self, command: &str, argument: Value) -> u64 {
        self.send("workspace/executeCommand", json!({"command": command, "arguments": [argument]}))
    }

    pub(super) fn execute(&mut self, command: &str, argument: Value) -> Value {
        self.request("workspace/executeCommand", json!({"command": command, "arguments": [argument]}))
    }

    /// The argument that names the line where `part` first is.
    pub(super) fn line_of(&self, name: &str, part: &str) -> Value {
        json!({"uri": self.uri(name), "line": self.range(name, part)["start"]["line"]})
    }

    pub(super) fn run(&mut self, name: &str, part: &str) -> Value {
        self.execute("lh.run", self.line_of(name, part))
    }

    /// The commands of the lenses on the line where `part` first is.
    pub(super) fn lenses(&mut self, name: &str, part: &str) -> Vec<Value> {
        let (lenses, line) = (self.ask("codeLens", name), self.line_of(name, part)["line"].take());
        let on_line = list(&lenses).iter().filter(|lens| lens["range"]["start"]["line"] == line);
        on_line.map(|lens| lens["command"].clone()).collect()
    }

    pub(super) fn title(&mut self, name: &str, part: &str) -> String {
        self.lenses(name, part)[0]["title"].as_str().unwrap().into()
    }

    /// Starts the command of a lens or an action, and gives the request's id.
    pub(super) fn click(&mut self, command: &Value) -> u64 {
        self.start(command["command"].as_str().unwrap(), command["arguments"][0].clone())
    }
}

pub(super) fn range_in(text: &str, part: &str) -> Value {
    let position = |offset: usize| {
        let column = text[..offset].rsplit('\n').next().unwrap().encode_utf16().count();
        json!({"line": text[..offset].matches('\n').count(), "character": column})
    };
    let start = text.find(part).unwrap_or_else(|| panic!("{part:?} is not in {text:?}"));
    json!({"start": position(start), "end": position(start + part.len())})
}

#[track_caller]
pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

/// The string at a JSON pointer in each element of a list.
#[track_caller]
pub(super) fn strings<'a>(value: &'a Value, pointer: &str) -> Vec<&'a str> {
    let string = |element: &'a Value| element.pointer(pointer).and_then(Value::as_str);
    list(value)
        .iter()
        .map(|element| string(element).unwrap_or_else(|| panic!("no {pointer} in {element}")))
        .collect()
}

#[track_caller]
pub(super) fn assert_contains(text: impl Into<Value>, part: &str) {
    let text = text.into();
    assert!(text.as_str().is_some_and(|text| text.contains(part)), "{part:?} is not in {text}");
}
