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
    /// For a text that was put together, as a REPL's is: the first line and the name of each part, in order.
    parts: Vec<(usize, String)>,
}

impl NamedFile {
    /// What messages call a line: the name of its file or part, and its number there.
    pub fn origin(&self, line: usize) -> (&str, usize) {
        match self.parts[..self.parts.partition_point(|part| part.0 <= line)].last() {
            Some((first, name)) => (name, line + 1 - first),
            None => (&self.name, line),
        }
    }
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
        self.name_parts(file, name, Vec::new())
    }

    /// The same, with names for the parts that start at these offsets.
    pub fn name_parts(&self, file: &File, name: String, parts: Vec<(u32, String)>) -> Arc<NamedFile> {
        let lines = Lines::new(file.syntax().text());
        let parts = parts.into_iter().map(|(start, name)| (lines.line(start), name)).collect();
        let named = Arc::new(NamedFile { name, lines, parts });
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(file.id(), named.clone());
        named
    }

    pub fn file(&self, file: &File) -> Arc<NamedFile> {
        let known = self.files.lock().unwrap_or_else(PoisonError::into_inner).get(&file.id()).cloned();
        known.unwrap_or_else(|| self.name(file, self.world.name_of(file.key())))
    }

    pub fn range(&self, analysis: &Analysis, Location { file, span }: Location) -> SourceRange {
        let named @ NamedFile { lines, .. } = &*self.file(analysis.file(file));
        let (name, line) = named.origin(lines.line(span.start));
        SourceRange {
            file: name.into(),
            line,
            column: lines.column(span.start),
            end_line: line + lines.line(span.end) - lines.line(span.start),
            end_column: lines.column(span.end),
        }
    }
}

impl fmt::Display for SourceRange {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}
