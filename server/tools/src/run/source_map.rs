//! From locations to the file names, lines and columns by which reports tell them.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use lh_syntax::{Analysis, File, FileId, Location};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::files::{Lines, World};

/// Finds each file's name and lines once, so its files must not change. Clones share what it has found.
#[derive(Clone)]
pub struct SourceMap {
    pub world: World,
    files: Arc<Mutex<FxHashMap<FileId, Arc<NamedFile>>>>,
}

pub struct NamedFile {
    pub name: String,
    pub lines: Lines,
}

/// A range of a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, Serialize)]
pub struct SourceRange {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

impl SourceMap {
    pub fn new(world: &World) -> SourceMap {
        SourceMap { world: world.clone(), files: Arc::default() }
    }

    /// Gives a file another name than its path.
    pub fn name(&self, file: &File, name: String) -> Arc<NamedFile> {
        let named = Arc::new(NamedFile { name, lines: Lines::new(file.syntax().text()) });
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(file.id(), named.clone());
        named
    }

    pub fn file(&self, file: &File) -> Arc<NamedFile> {
        let known = self.files.lock().unwrap_or_else(PoisonError::into_inner).get(&file.id()).cloned();
        known.unwrap_or_else(|| self.name(file, self.world.name_of(file.key())))
    }

    pub fn range(&self, analysis: &Analysis, Location { file, span }: Location) -> SourceRange {
        let NamedFile { name, lines } = &*self.file(analysis.file(file));
        SourceRange {
            file: name.clone(),
            line: lines.line(span.start),
            column: lines.column(span.start),
            end_line: lines.line(span.end),
            end_column: lines.column(span.end),
        }
    }
}

impl fmt::Display for SourceRange {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}
