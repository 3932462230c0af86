//! Files and places, in the editor's spelling and by its way of counting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{File, FileId, Location};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::arguments::{Initialize, Source};
use crate::uris;
use lh_tools::debug::{Debuggee, Debugger};
use lh_tools::files::{World, library_file};

pub(super) struct Sources {
    pub(super) world: World,
    /// What to take from a line or a column that counts from 1.
    line_shift: usize,
    column_shift: usize,
    wants_uris: bool,
    /// By key, how the editor has named a file. It may go through links.
    spellings: FxHashMap<Arc<str>, String>,
}

impl Sources {
    pub(super) fn new(world: World, editor: &Initialize) -> Sources {
        Sources {
            world,
            line_shift: (editor.lines_start_at1 == Some(false)).into(),
            column_shift: (editor.columns_start_at1 == Some(false)).into(),
            wants_uris: editor.path_format.as_deref() == Some("uri"),
            spellings: FxHashMap::default(),
        }
    }

    /// What a path or a URI names. Nothing for a buffer without a file.
    pub(super) fn path(&self, spelling: &str) -> Option<PathBuf> {
        match uri(spelling) {
            Some(uri) if uri.scheme() == "file" => uris::path_of(&uri),
            Some(_) if self.world.host.stamp(Path::new(spelling)).is_none() => None,
            _ => (!spelling.is_empty()).then(|| spelling.into()),
        }
    }

    /// Its key. A buffer without a file has its URI for a key.
    pub(super) fn key(&self, spelling: &str) -> Arc<str> {
        let name = if spelling.is_empty() { "untitled" } else { spelling };
        self.path(spelling).map_or_else(|| name.into(), |path| self.world.key_of(&path))
    }

    /// The same, and from now on the answers spell the file like this, if that is in the editor's format.
    pub(super) fn adopt(&mut self, spelling: &str) -> Arc<str> {
        let is_in_format = |path: PathBuf| path.has_root() && self.wants_uris == uri(spelling).is_some();
        let key = self.key(spelling);
        if !spelling.is_empty() && self.path(spelling).is_none_or(is_in_format) {
            self.spellings.insert(key.clone(), spelling.into());
        }
        key
    }

    pub(super) fn key_of_source(
        &mut self,
        source: &Source,
        debugger: Option<&Debugger>,
    ) -> Result<Arc<str>, String> {
        match (debugger.and_then(|debugger| referred(source, &debugger.debuggee)), &source.path) {
            (Some(file), _) => Ok(file.key().clone()),
            (None, Some(path)) => Ok(self.adopt(path)),
            (None, None) => Err("the request names no file of this run".into()),
        }
    }

    pub(super) fn line_from_1(&self, line: usize) -> usize {
        line.saturating_add(self.line_shift)
    }

    pub(super) fn column_from_1(&self, column: usize) -> usize {
        column.saturating_add(self.column_shift)
    }

    /// A line and a column from 1, as the editor counts them.
    pub(super) fn as_counted(&self, line: usize, column: usize) -> (usize, usize) {
        (line - self.line_shift, column - self.column_shift)
    }

    /// The line and column at which a location starts.
    pub(super) fn start(&self, debuggee: &Debuggee, Location { file, span }: Location) -> (usize, usize) {
        self.as_counted(debuggee.lines(file).line(span.start), debuggee.column(file, span.start))
    }

    /// The protocol's `Source`. For a text that has no file, the editor gets a number by which to ask for it.
    pub(super) fn describe(&self, debuggee: &Debuggee, id: FileId) -> Value {
        let key = debuggee.analysis.file(id).key();
        let spelt = self
            .spellings
            .get(key)
            .and_then(|spelling| self.path(spelling))
            .filter(|_| Path::new(&**key).has_root());
        let name = spelt.as_deref().unwrap_or(Path::new(&**key)).file_name();
        let name = name.map_or(key.to_string(), |name| name.to_string_lossy().into());
        let on_disk = || {
            let path = library_file(&*self.world.host, key)
                .and_then(Result::ok)
                .or(Some(PathBuf::from(&**key)).filter(|path| path.has_root()))?;
            Some(if self.wants_uris { uris::uri_of(&path)?.into() } else { path.display().to_string() })
        };
        match self.spellings.get(key).cloned().or_else(on_disk) {
            Some(path) => json!({"name": name, "path": path}),
            None => {
                let index = debuggee.analysis.files().position(|file| file.id() == id);
                json!({"name": name, "sourceReference": index.map(|index| index + 1)})
            }
        }
    }
}

fn uri(spelling: &str) -> Option<Url> {
    // One letter before a colon is a drive.
    Url::parse(spelling).ok().filter(|uri| uri.scheme().len() > 1)
}

fn referred<'a>(source: &Source, debuggee: &'a Debuggee) -> Option<&'a File> {
    debuggee.analysis.files().nth(source.source_reference?.checked_sub(1)?)
}
