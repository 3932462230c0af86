//! The buffers and files, and how their analyses keep up as they change.

mod documents;
mod imports;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{Analysis, Checker, Source};
use lh_tools::files::{World, library_file};
use rustc_hash::FxHashSet;
use serde_json::Value;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, MessageType, TextDocumentItem, Url, WorkspaceFoldersChangeEvent,
};

use super::client::{Client, Outbox, Positions, Settings};
use crate::uris;
pub(crate) use documents::Document;
use documents::{Checked, Documents};
pub(crate) use imports::start_of_imports;
use imports::{Imports, Input};

pub(crate) struct Workspace {
    pub(crate) world: World,
    pub(crate) client: Client,
    pub(crate) settings: Settings,
    /// Whether the client has sent any settings.
    pub(crate) is_configured: bool,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) documents: Documents,
    checker: RefCell<Checker>,
    /// Freed once the diagnostics of its successor are out, which would otherwise wait for that.
    superseded: Option<Checked>,
}

impl Workspace {
    pub(crate) fn new(world: World, outbox: Outbox) -> Workspace {
        let (settings, folders, documents, checker, superseded) = Default::default();
        let client = Client::new(outbox, world.host.clone());
        Workspace { world, client, settings, is_configured: false, folders, documents, checker, superseded }
    }

    pub(crate) fn configure(&mut self, settings: &Value) {
        self.is_configured |= settings.as_object().is_some_and(|given| !given.is_empty());
        for problem in self.settings.update(settings.get("lh").unwrap_or(settings)) {
            self.client.say(MessageType::WARNING, problem);
        }
    }

    pub(crate) fn change_folders(&mut self, event: WorkspaceFoldersChangeEvent) {
        for removed in event.removed.iter().filter_map(|folder| uris::path_of(&folder.uri)) {
            self.folders.retain(|folder| *folder != removed);
        }
        for added in event.added.iter().filter_map(|folder| uris::path_of(&folder.uri)) {
            if !self.folders.contains(&added) {
                self.folders.push(added);
            }
        }
        self.documents.open.values_mut().for_each(Document::outdate);
    }

    pub(crate) fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let key = self.key_of(&uri);
        self.documents.insert(uri, key, version, &text);
    }

    pub(crate) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let (document, encoding) = (params.text_document, self.client.can.encoding);
        self.documents.edit(&document.uri, document.version, &params.content_changes, encoding);
    }

    /// Takes note of files and folders that were written or made or, with `true`, deleted.
    pub(crate) fn changed_on_disk(&mut self, changes: impl Iterator<Item = (Url, bool)>) {
        for (uri, was_deleted) in changes {
            let changed = self.key_of(&uri);
            let is_affected = |key: &str| Path::new(key).starts_with(&*changed);
            for document in self.documents.open.values_mut() {
                // Some programs save by deleting and writing anew.
                let is_gone =
                    was_deleted && is_affected(&document.key) && !exists(&self.world, &document.key);
                document.deleted |= is_gone;
                if is_gone || document.inputs().any(|input| is_affected(&input.key)) {
                    document.outdate();
                }
            }
        }
        self.compare_with_disk();
    }

    pub(crate) fn compare_with_disk(&mut self) {
        for document in self.documents.open.values_mut() {
            let is_back = document.deleted && exists(&self.world, &document.key);
            document.deleted &= !is_back;
            if is_back || document.inputs().any(|input| input.has_changed_on_disk(&self.world)) {
                document.outdate();
            }
        }
    }

    /// Reads a file that a request is about, unless it is open.
    pub(crate) fn visit(&mut self, uri: &Url) -> Result<(), String> {
        if !self.documents.open.contains_key(uri) {
            let text = self.world.read(&uris::path_of(uri).ok_or("it is no file")?)?;
            self.documents.visited = Some((uri.clone(), Document::new(self.key_of(uri), 0, &text)));
        }
        Ok(())
    }

    /// Checks a buffer again if it or an import has changed, and then gives the new analysis.
    pub(crate) fn bring_up_to_date(&mut self, uri: &Url) -> Option<Analysis> {
        let document = self.documents.get_mut(uri)?;
        if document.is_current {
            // A run or a rename must not wait for the next tick to learn that an import has changed.
            document.inputs().find(|input| input.has_changed_on_disk(&self.world))?;
            document.outdate();
        }
        let source = document.source();
        let (analysis, inputs) = self.check(source);
        let (document, text) = (self.documents.get_mut(uri)?, analysis.root().syntax().text());
        let earlier = document.checked.as_ref().map(|checked| checked.analysis.root());
        // An editor asks again by itself only about the buffer that was edited.
        if earlier.is_some_and(|file| {
            Arc::ptr_eq(file.syntax().text(), text) && !std::ptr::eq(file, analysis.root())
        }) {
            self.client.refresh_hints();
            self.client.refresh_tokens();
        }
        let positions = Positions::new(text, self.client.can.encoding);
        self.superseded = document.checked.replace(Checked { analysis: analysis.clone(), positions, inputs });
        document.is_current = true;
        Some(analysis)
    }

    /// Checks any file, open or not, and tells which imports that followed.
    pub(crate) fn check(&self, source: Source) -> (Analysis, Vec<Input>) {
        self.check_with(&mut self.checker.borrow_mut(), source, &[])
    }

    /// Checks files as if they had other texts, and forgets that it did.
    pub(crate) fn check_copies(&self, copies: &[Source]) -> Vec<Analysis> {
        let mut checker = self.checker.borrow().clone();
        copies.iter().map(|copy| self.check_with(&mut checker, copy.clone(), copies).0).collect()
    }

    fn check_with(&self, checker: &mut Checker, source: Source, copies: &[Source]) -> (Analysis, Vec<Input>) {
        let buffer = &|key: &str| {
            let copy = copies.iter().find(|copy| &*copy.key == key).cloned();
            copy.or_else(|| self.documents.with_key(key).map(|(_, document)| document.source()))
        };
        let mut imports =
            Imports { world: self.world.clone(), buffer, home: self.home(), inputs: Vec::new() };
        (checker.check(source, &mut imports), imports.inputs)
    }

    /// The folder that buffers without a file count as being in.
    pub(crate) fn home(&self) -> Option<&Path> {
        self.folders.first().map(PathBuf::as_path)
    }

    pub(crate) fn forget_unused_files(&mut self) {
        self.superseded = None;
        let documents = self.documents.open.values();
        let keys = documents.flat_map(|it| it.inputs().map(|input| &*input.key).chain([&*it.key]));
        let used: FxHashSet<&str> = keys.collect();
        self.checker.get_mut().retain(|key| used.contains(key));
    }

    /// A buffer without a file has its URI for a key.
    pub(crate) fn key_of(&self, uri: &Url) -> Arc<str> {
        uris::path_of(uri).map_or_else(|| uri.as_str().into(), |path| self.world.key_of(&path))
    }

    /// The URI by which the client knows the file with this key, or would open it.
    pub(crate) fn uri_of(&self, key: &str) -> Option<Url> {
        match (self.documents.with_key(key), Path::new(key)) {
            (Some((uri, _)), _) => Some(uri.clone()),
            (None, path) if path.has_root() => uris::uri_of(path),
            (None, _) => {
                let complain =
                    |cause| self.client.say(MessageType::ERROR, format!("`{key}` cannot be opened: {cause}"));
                uris::uri_of(&library_file(&*self.world.host, key)?.map_err(complain).ok()?)
            }
        }
    }
}

fn exists(world: &World, key: &str) -> bool {
    world.host.stamp(Path::new(key)).is_some()
}
