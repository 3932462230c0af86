//! From a file and a line to a debugger at step 0.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_machine::Options;
use lh_syntax::core::Role;
use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Analysis, Checker, ItemId, Loader, Source, library};
use rustc_hash::FxHashMap;

use super::debuggee::{Debuggee, located};
use super::debugger::Debugger;
use super::expectation::Expectation;
use crate::files::{Lines, World};
use crate::run::{Job, SourceMap};

/// What to debug.
#[derive(Clone)]
pub struct Launch {
    pub world: World,
    /// The key of the file.
    pub key: Arc<str>,
    /// By key, the texts that the editor has. They stand in for the files.
    pub buffers: FxHashMap<Arc<str>, Arc<str>>,
    /// Where the imports of a buffer without a file are found. Without it, in the working folder.
    pub folder: Option<PathBuf>,
    /// A line of a directive or a `def`. Without it, the first `#run`, or else the first `#expect`.
    pub line: Option<usize>,
    /// For a `#compare`, the column from 1 and the size. Without them, the first of each.
    pub cell: (Option<usize>, Option<u64>),
    pub options: Options,
}

impl Loader for &Launch {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        let importer = match &self.folder {
            Some(folder) if !Path::new(importer).has_root() => folder.join("untitled").display().to_string(),
            _ => importer.into(),
        };
        let key = self.world.key_of_import(&importer, path);
        match self.buffers.get(&key) {
            Some(text) => Ok(Source { key, text: text.clone() }),
            None => self.world.clone().load(&importer, path),
        }
    }
}

impl Launch {
    /// Checks the file, and runs nothing yet. `remark` gets what the user may not expect.
    pub fn start(&self, remark: &mut dyn FnMut(String)) -> Result<Debugger, String> {
        let source = Source { key: self.key.clone(), text: self.text()? };
        let analysis = Checker::default().check(source, &mut &*self);
        let item = self.item(&analysis)?;
        let job = is_expectation(analysis.item(item))
            .then(|| Job::new(&analysis, item, SourceMap::new(&self.world)));
        let expectation = job.and_then(Result::ok).map(|job| Expectation { job, options: self.options });
        let options = expectation.as_ref().map_or(self.options, |it| it.job.limited(&self.options));
        let debuggee = Debuggee::new(analysis, &[item], &self.world, options)?;
        let cell = self.cell(&debuggee, remark)?;
        Ok(Debugger::new(debuggee, cell, expectation))
    }

    fn text(&self) -> Result<Arc<str>, String> {
        let module = || library().find(|module| module.key == self.key).map(|module| module.text);
        let read = || self.world.read(Path::new(&*self.key)).map(Arc::from);
        let text = self.buffers.get(&self.key).cloned().or_else(module).map_or_else(read, Ok);
        text.map_err(|cause| format!("cannot read `{}`: {cause}", self.world.name_of(&self.key)))
    }

    fn item(&self, analysis: &Analysis) -> Result<ItemId, String> {
        let root = analysis.root();
        let lines = Lines::new(root.syntax().text());
        let first = |is_wanted: &dyn Fn(&Item) -> bool| root.items().find(|(_, item)| is_wanted(item));
        let found = match self.line {
            None => first(&|item| matches!(item.kind(), ItemKind::Run(_))).or_else(|| first(&is_expectation)),
            Some(line) => {
                let is_on_line = |item: &Item| {
                    (lines.line(item.span().start)..=lines.line(item.span().end)).contains(&line)
                };
                first(&|item| item.is_directive() && is_on_line(item)).or_else(|| {
                    first(&|item| matches!(item.kind(), ItemKind::Def { .. }) && is_on_line(item))
                })
            }
        };
        let name = self.world.name_of(&self.key);
        found.map(|(id, _)| id).ok_or_else(|| match (root.first_error(), self.line) {
            // Such an error may be why the item is not there.
            (Some(error), line) if line.is_none_or(|line| line == lines.line(error.location.span.start)) => {
                located(&SourceMap::new(&self.world), analysis, error)
            }
            (_, Some(line)) => format!("`{name}` has no directive or definition on line {line}"),
            (_, None) => format!("`{name}` has no `#run` to debug"),
        })
    }

    /// The index of the entry to run, and its size.
    fn cell(&self, debuggee: &Debuggee, remark: &mut dyn FnMut(String)) -> Result<(usize, u64), String> {
        let (program, entries) = (&debuggee.program, debuggee.program.entries());
        match &entries[0].role {
            Role::Column { variable, sizes } => {
                let (column, size) =
                    (self.cell.0.unwrap_or(1), self.cell.1.or(sizes.first().copied()).unwrap_or(0));
                if !(1..=entries.len()).contains(&column) {
                    return Err(format!("this `#compare` has no column {column}"));
                }
                remark(format!(
                    "This is column {column} of the `#compare`, at {} = {size}.",
                    program[*variable].name
                ));
                return Ok((column - 1, size));
            }
            Role::Tree => remark(
                "This only evaluates the predicate. To follow its queries, debug a `#run` of it.".into(),
            ),
            _ => {}
        }
        Ok((0, 0))
    }
}

fn is_expectation(item: &Item) -> bool {
    matches!(item.kind(), ItemKind::Expect { .. })
}
