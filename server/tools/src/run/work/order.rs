//! A job as data: the texts that it was checked from, and how to run it.

use std::collections::BTreeMap;

use lh_machine::{Engine, Options};
use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, Checker, File, Loader, Source};
use serde::{Deserialize, Serialize};

use crate::files::World;
use crate::run::{Job, SourceMap};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Purpose {
    Run,
    Profile,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) purpose: Purpose,
    /// By key. Every instance has the library, so that is left out.
    files: BTreeMap<String, SentFile>,
    root: String,
    /// The index of the item in the root.
    item: usize,
    most_steps: Option<u64>,
    most_memory: u64,
    on_reference_machine: bool,
    measure: bool,
}

#[derive(Serialize, Deserialize)]
struct SentFile {
    text: String,
    /// The key that each of its imports led to, by the path as written.
    imports: BTreeMap<String, String>,
}

impl Order {
    pub(super) fn new(Job { analysis, item, .. }: &Job, options: &Options, purpose: Purpose) -> Order {
        let is_sent = |file: &&File| file.id() == item.file || !file.key().starts_with("std.");
        let sent = |file: &File| (file.key().to_string(), SentFile::new(analysis, file));
        Order {
            purpose,
            files: analysis.files().filter(is_sent).map(sent).collect(),
            root: analysis.file(item.file).key().to_string(),
            item: item.index as usize,
            most_steps: options.limits.steps,
            most_memory: options.limits.memory,
            on_reference_machine: options.engine == Engine::Reference,
            measure: options.measure,
        }
    }

    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.limits.steps, options.limits.memory) = (self.most_steps, self.most_memory);
        options.measure = self.measure;
        if self.on_reference_machine {
            options.engine = Engine::Reference;
        }
        options
    }

    /// Checks and elaborates the texts again.
    pub(super) fn job(mut self, world: &World) -> Result<Job, String> {
        let root = self.source(&self.root).ok_or("the order lacks its file")?;
        let analysis = Checker::default().check(root, &mut self);
        let (item, _) = analysis.root().items().nth(self.item).ok_or("the order's file lacks its item")?;
        Job::new(&analysis, item, SourceMap::new(world)).map_err(|error| error.headline().into())
    }

    fn source(&self, key: &str) -> Option<Source> {
        Some(Source { key: key.into(), text: self.files.get(key)?.text.as_str().into() })
    }
}

impl Loader for Order {
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String> {
        let key = self.files.get(importer).and_then(|file| file.imports.get(path));
        key.and_then(|key| self.source(key)).ok_or_else(|| format!("cannot import `{path}`"))
    }
}

impl SentFile {
    fn new(analysis: &Analysis, file: &File) -> SentFile {
        let imports = file.items().filter_map(|(id, item)| {
            let ItemKind::Import { library: false, target } = *item.kind() else { return None };
            Some((
                item.name_of(target)?.to_string(),
                analysis.file(file.import_target(id)?).key().to_string(),
            ))
        });
        SentFile { text: file.syntax().text().to_string(), imports: imports.collect() }
    }
}
