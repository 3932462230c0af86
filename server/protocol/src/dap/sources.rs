//! Files and places, in the editor's spelling and by its way of counting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::{File, Location};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::arguments::{Initialize, Source};
use crate::uris;
use lh_tools::debug::Debuggee;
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

    /// The key of what a path or a URI names. A buffer without a file has its URI for a key.
    pub(super) fn key(&mut self, spelling: &str) -> Arc<str> {
        // One letter before a colon is a drive.
        let path = match Url::parse(spelling).ok().filter(|uri| uri.scheme().len() > 1) {
            Some(uri) if uri.scheme() == "file" => uris::path_of(&uri),
            Some(_) if self.world.host.stamp(Path::new(spelling)).is_none() => None,
            _ if spelling.is_empty() => return "untitled".into(),
            _ => Some(PathBuf::from(spelling)),
        };
        let key = path.as_ref().map_or_else(|| spelling.into(), |path| self.world.key_of(path));
        if path.is_none_or(|path| path.has_root()) {
            self.spellings.insert(key.clone(), spelling.into());
        }
        key
    }

    pub(super) fn key_of_source(
        &mut self,
        source: &Source,
        debuggee: Option<&Debuggee>,
    ) -> Result<Arc<str>, String> {
        match (debuggee.and_then(|debuggee| referred(source, debuggee)), &source.path) {
            (Some(file), _) => Ok(file.key().clone()),
            (None, Some(path)) => Ok(self.key(path)),
            (None, None) => Err("the request names no file of this run".into()),
        }
    }

    pub(super) fn line_from_1(&self, line: usize) -> usize {
        line.saturating_add(self.line_shift)
    }

    pub(super) fn column_from_1(&self, column: usize) -> usize {
        column.saturating_add(self.column_shift)
    }

    /// The line and column at which a location starts.
    pub(super) fn start(&self, debuggee: &Debuggee, Location { file, span }: Location) -> (usize, usize) {
        (
            debuggee.lines(file).line(span.start) - self.line_shift,
            debuggee.column(file, span.start) - self.column_shift,
        )
    }

    /// The protocol's `Source`. For a text that has no file, the editor gets a number by which to ask for it.
    pub(super) fn describe(&self, debuggee: &Debuggee, location: Location) -> Value {
        let key = debuggee.analysis.file(location.file).key();
        let name =
            Path::new(&**key).file_name().map_or(key.to_string(), |name| name.to_string_lossy().into());
        let on_disk = || {
            let path = library_file(&*self.world.host, key)
                .and_then(Result::ok)
                .or(Some(PathBuf::from(&**key)).filter(|path| path.has_root()))?;
            Some(if self.wants_uris { uris::uri_of(&path)?.into() } else { path.display().to_string() })
        };
        match self.spellings.get(key).cloned().or_else(on_disk) {
            Some(path) => json!({"name": name, "path": path}),
            None => {
                let index = debuggee.analysis.files().position(|file| file.id() == location.file);
                json!({"name": name, "sourceReference": index.map(|index| index + 1)})
            }
        }
    }
}

fn referred<'a>(source: &Source, debuggee: &'a Debuggee) -> Option<&'a File> {
    debuggee.analysis.files().nth(source.source_reference?.checked_sub(1)?)
}
