//! All that the server knows, and how it keeps up with buffers and files as they change.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lh_syntax::{Analysis, Checker, Source, library};
use rustc_hash::FxHashSet;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, InitializeParams, InitializeResult, MessageType, PublishDiagnosticsParams,
    TextDocumentItem, Url, WorkspaceFoldersChangeEvent,
};

use super::abilities::Abilities;
use super::document::{Checked, Documents};
use super::editor::Editor;
use super::imports::{Imports, Input};
use super::positions::Positions;
use super::running::Runs;
use super::settings::Settings;
use super::uris::{self, Folder};
use super::view::View;
use super::worker::Worker;
use super::{capabilities, diagnostics, refusal};
use crate::files::cache;

/// How often progress is shown while something runs.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// How often imports are compared with the disk. Not every editor watches files, and none watches them all.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Workspace {
    pub(super) editor: Editor,
    pub(super) settings: Settings,
    pub(super) folders: Vec<Folder>,
    pub(super) documents: Documents,
    pub(super) runs: Runs,
    checker: RefCell<Checker>,
    /// Freed once the diagnostics of its successor are out, which would otherwise wait for that.
    superseded: Option<Checked>,
}

impl Workspace {
    pub(super) fn new(editor: Editor, worker: Worker) -> Workspace {
        Workspace {
            editor,
            settings: Settings::default(),
            folders: Vec::new(),
            documents: Documents::default(),
            runs: Runs::new(worker),
            checker: RefCell::default(),
            superseded: None,
        }
    }

    pub(super) fn initialize(&mut self, params: InitializeParams) -> InitializeResult {
        self.editor.can = Abilities::new(&params.capabilities);
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        self.folders = folders.filter_map(Folder::new).collect();
        if self.folders.is_empty() {
            self.folders.extend(params.root_uri.and_then(Folder::new));
        }
        self.configure(&params.initialization_options.unwrap_or_default());
        capabilities::announce(&self.editor.can)
    }

    pub(super) fn configure(&mut self, settings: &Value) {
        for problem in self.settings.update(settings.get("lh").unwrap_or(settings)) {
            self.editor.say(MessageType::WARNING, problem);
        }
    }

    pub(super) fn change_folders(&mut self, event: WorkspaceFoldersChangeEvent) {
        self.folders.retain(|folder| event.removed.iter().all(|removed| removed.uri != folder.uri));
        for added in event.added {
            if self.folders.iter().all(|folder| folder.uri != added.uri) {
                self.folders.extend(Folder::new(added.uri));
            }
        }
        self.documents.open.values_mut().for_each(|document| document.outdate());
    }

    pub(super) fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let key = uris::key_of(&uri);
        self.documents.insert(uri, key, version, &text);
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let (document, encoding) = (params.text_document, self.editor.can.encoding);
        self.documents.edit(&document.uri, document.version, &params.content_changes, encoding);
    }

    pub(super) fn close(&mut self, uri: Url) {
        self.documents.remove(&uri);
        self.runs.forget(&uri);
        self.editor.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
        self.forget_unused_files();
    }

    /// Takes note of files and folders that were written or made or, with `true`, deleted.
    pub(super) fn changed_on_disk(&mut self, changes: impl Iterator<Item = (Url, bool)>) {
        for (uri, was_deleted) in changes {
            let changed = uris::key_of(&uri);
            let is_affected = |key: &str| Path::new(key).starts_with(&*changed);
            for document in self.documents.open.values_mut() {
                // Some programs save by deleting and writing anew.
                let is_gone =
                    was_deleted && is_affected(&document.key) && !Path::new(&*document.key).exists();
                document.deleted |= is_gone;
                if is_gone || document.inputs().any(|input| is_affected(&input.key)) {
                    document.outdate();
                }
            }
        }
        self.compare_with_disk();
    }

    fn compare_with_disk(&mut self) {
        for document in self.documents.open.values_mut() {
            let is_back = document.deleted && Path::new(&*document.key).exists();
            document.deleted &= !is_back;
            if is_back || document.inputs().any(Input::has_changed_on_disk) {
                document.outdate();
            }
        }
    }

    pub(super) fn tick_interval(&self) -> Duration {
        if self.runs.are_under_way() { PROGRESS_INTERVAL } else { DISK_INTERVAL }
    }

    pub(super) fn tick(&mut self) {
        self.runs.show_progress(&self.editor);
        self.compare_with_disk();
    }

    /// Publishes the diagnostics of one buffer, and tells whether any was due.
    pub(super) fn catch_up(&mut self) -> bool {
        let Some(uri) = self.documents.next_to_publish() else { return false };
        // Marked first, so that a text that makes the checker panic is not tried for ever.
        self.documents.open.entry(uri.clone()).and_modify(|document| document.is_published = true);
        if let Ok(view) = self.view(&uri) {
            let found = if view.document.deleted { Vec::new() } else { diagnostics::all(&view) };
            let params = PublishDiagnosticsParams::new(uri.clone(), found, Some(view.document.version));
            self.editor.notify::<PublishDiagnostics>(params);
        }
        self.superseded = None;
        self.forget_unused_files();
        true
    }

    /// Stops the runs, and publishes what a client that sends its last messages at once still expects.
    pub(super) fn wind_down(&mut self) -> Result<()> {
        self.runs.stop(None, None);
        while self.catch_up() {}
        Ok(())
    }

    /// An open buffer, checked as it stands.
    pub(super) fn view<'a>(&'a mut self, uri: &'a Url) -> Result<View<'a>> {
        // A run or a rename must not wait for the next tick to learn that an import has changed.
        if let Some(document) = self.documents.open.get_mut(uri)
            && document.is_current
            && document.inputs().any(Input::has_changed_on_disk)
        {
            document.outdate();
        }
        self.bring_up_to_date(uri);
        View::new(self, uri).ok_or_else(|| refusal(format!("{uri} is not open")))
    }

    fn bring_up_to_date(&mut self, uri: &Url) {
        let Some(document) = self.documents.open.get(uri).filter(|document| !document.is_current) else {
            return;
        };
        let (analysis, inputs) = self.check(document.source());
        let text = analysis.root().syntax().text();
        let earlier = document.checked.as_ref().map(|checked| checked.analysis.root());
        // An editor asks again by itself only about the buffer that was edited.
        if earlier.is_some_and(|file| {
            Arc::ptr_eq(file.syntax().text(), text) && !std::ptr::eq(file, analysis.root())
        }) {
            self.editor.refresh_hints();
            self.editor.refresh_tokens();
        }
        self.runs.review(uri, &analysis, &self.editor);
        let checked = Checked { positions: Positions::new(text, self.editor.can.encoding), analysis, inputs };
        if let Some(document) = self.documents.open.get_mut(uri) {
            self.superseded = document.checked.replace(checked);
            document.is_current = true;
        }
    }

    /// Checks any file, open or not, and tells which imports that followed.
    pub(super) fn check(&self, source: Source) -> (Analysis, Vec<Input>) {
        let mut imports = Imports { documents: &self.documents, home: self.home(), inputs: Vec::new() };
        let analysis = self.checker.borrow_mut().check(source, &mut imports);
        (analysis, imports.inputs)
    }

    /// The folder that buffers without a file count as being in.
    pub(super) fn home(&self) -> Option<&Path> {
        self.folders.first().map(|folder| folder.path.as_path())
    }

    fn forget_unused_files(&mut self) {
        let keys = self
            .documents
            .open
            .values()
            .flat_map(|document| document.inputs().map(|input| &*input.key).chain([&*document.key]));
        let used: FxHashSet<&str> = keys.collect();
        self.checker.get_mut().retain(|key| used.contains(key));
    }

    /// The URI by which the client knows the file with this key, or would open it.
    pub(super) fn uri_of(&self, key: &str) -> Option<Url> {
        if let Some((uri, _)) = self.documents.with_key(key) {
            return Some(uri.clone());
        }
        let path = Path::new(key);
        if !path.is_absolute() && library().any(|module| &*module.key == key) {
            return Url::from_file_path(cache::library_file(key)?).ok();
        }
        let beside_buffers = || self.documents.open.keys().find_map(|uri| Folder::around(uri)?.uri_of(path));
        (self.folders.iter().find_map(|folder| folder.uri_of(path)))
            .or_else(beside_buffers)
            .or_else(|| Url::from_file_path(path).ok())
    }
}
