//! The open buffers, each with its latest check.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use lh_syntax::{Analysis, Source};
use ropey::Rope;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::imports::Input;
use crate::lsp::client::{Encoding, Positions};

pub(crate) struct Document {
    pub(crate) key: Arc<str>,
    pub(crate) version: i32,
    text: Rope,
    /// The text in one piece, as the checker takes it.
    joined: OnceCell<Arc<str>>,
    /// When it was last opened or edited, by [`Documents::clock`].
    touched: u64,
    /// Its file was deleted, and it has not been edited since. Editors keep such buffers open for a while.
    pub(crate) deleted: bool,
    pub(crate) checked: Option<Checked>,
    /// Whether `checked` is of the present text and imports.
    pub(crate) is_current: bool,
    pub(crate) is_published: bool,
}

pub(crate) struct Checked {
    pub(crate) analysis: Analysis,
    pub(crate) positions: Positions,
    pub(crate) inputs: Vec<Input>,
}

impl Document {
    pub(crate) fn new(key: Arc<str>, version: i32, text: &str) -> Document {
        Document {
            key,
            version,
            text: Rope::from_str(text),
            joined: OnceCell::new(),
            touched: 0,
            deleted: false,
            checked: None,
            is_current: false,
            is_published: false,
        }
    }

    pub(crate) fn source(&self) -> Source {
        let text = self.joined.get_or_init(|| String::from(&self.text).into());
        Source { key: self.key.clone(), text: text.clone() }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.checked.iter().flat_map(|checked| &checked.inputs)
    }

    pub(crate) fn outdate(&mut self) {
        (self.is_current, self.is_published) = (false, false);
    }
}

#[derive(Default)]
pub(crate) struct Documents {
    pub(crate) open: BTreeMap<Url, Document>,
    /// The file that the latest request about an unopened file was about.
    pub(crate) visited: Option<(Url, Document)>,
    clock: u64,
}

impl Documents {
    pub(crate) fn insert(&mut self, uri: Url, key: Arc<str>, version: i32, text: &str) {
        self.clock += 1;
        self.outdate_users_of(&key);
        self.open.insert(uri, Document { touched: self.clock, ..Document::new(key, version, text) });
    }

    pub(crate) fn get(&self, uri: &Url) -> Option<&Document> {
        self.open.get(uri).or(self.visited.as_ref().filter(|it| it.0 == *uri).map(|it| &it.1))
    }

    pub(crate) fn get_mut(&mut self, uri: &Url) -> Option<&mut Document> {
        self.open.get_mut(uri).or(self.visited.as_mut().filter(|it| it.0 == *uri).map(|it| &mut it.1))
    }

    pub(crate) fn edit(
        &mut self,
        uri: &Url,
        version: i32,
        changes: &[TextDocumentContentChangeEvent],
        encoding: Encoding,
    ) {
        let Some(document) = self.open.get_mut(uri) else { return };
        changes.iter().for_each(|change| encoding.apply(change, &mut document.text));
        document.joined.take();
        self.clock += 1;
        (document.version, document.touched, document.deleted) = (version, self.clock, false);
        let key = document.key.clone();
        self.outdate_users_of(&key);
    }

    pub(crate) fn remove(&mut self, uri: &Url) {
        if let Some(document) = self.open.remove(uri) {
            self.outdate_users_of(&document.key);
        }
    }

    /// Marks the buffers of this file, and those that import it however indirectly.
    pub(crate) fn outdate_users_of(&mut self, key: &str) {
        for document in self.open.values_mut() {
            if &*document.key == key || document.inputs().any(|input| &*input.key == key) {
                document.outdate();
            }
        }
    }

    /// The buffer that stands for a file. Of two that reach it through different links, the one last typed in.
    pub(crate) fn with_key(&self, key: &str) -> Option<(&Url, &Document)> {
        let buffers = self.open.iter().filter(|(_, document)| &*document.key == key && !document.deleted);
        buffers.max_by_key(|(_, document)| document.touched)
    }

    /// The buffer whose diagnostics are most urgently due.
    pub(crate) fn next_to_publish(&self) -> Option<Url> {
        let due = self.open.iter().filter(|(_, document)| !document.is_published);
        due.max_by_key(|(_, document)| document.touched).map(|(uri, _)| uri.clone())
    }
}
