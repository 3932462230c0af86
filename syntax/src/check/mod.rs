//! The driver. It follows imports, and checks again only the files that have changed.

pub(crate) mod pipeline;
pub(crate) mod trials;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Analysis, File, Files, Import};
use crate::parse::Syntax;
use crate::problem::Problem;
use crate::text::{
    FileId, Location, MAX_FILE_BYTES, MAX_IMPORT_DEPTH, MAX_IMPORTS, PRELUDE, Source, Span, deeper,
    is_in_library, library, library_module, library_names,
};
use crate::tree::ItemKind;

/// Supplies the files that imports name.
pub trait Loader {
    /// The file that `import "path"` means in the file with the key `importer`, or a message that says why not.
    fn load(&mut self, importer: &str, path: &str) -> Result<Source, String>;
}

/// A [`Loader`] for programs that import only the library.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        Err(format!("cannot import `{path}`: there are no files here"))
    }
}

/// Checks files, and remembers the latest version of each.
#[derive(Clone, Default)]
pub struct Checker {
    latest: FxHashMap<Arc<str>, Arc<File>>,
    next_id: u32,
    /// The modules of the library that may not be imported, each with why.
    withheld: FxHashMap<Arc<str>, String>,
}

impl Checker {
    /// Checks a file and all that it imports.
    pub fn check(&mut self, source: Source, loader: &mut dyn Loader) -> Analysis {
        let mut walk =
            Walk { checker: self, loader, files: Files::default(), order: Vec::new(), under_way: Vec::new() };
        let root = walk.visit(source);
        Analysis::new(root, walk.files, walk.order)
    }

    /// Makes it an error to import a module of the library, such as `std.count`, or another that imports it.
    /// The error says why this one cannot be withheld.
    pub fn without(&mut self, module: &str) -> Result<(), String> {
        let source = library_module(module).ok_or_else(|| no_such_module(module))?;
        if module == PRELUDE {
            return Err(format!("`{PRELUDE}` cannot be left out, since every file imports it"));
        }
        let advice = "This check leaves it out, so write what you need of it yourself.";
        let mut unrestricted = Checker::default();
        for other in library() {
            let analysis = unrestricted.check(other.clone(), &mut NoFiles);
            if other.key != source.key && analysis.files().any(|file| file.key == source.key) {
                let cause = format!("`{}` imports `{module}`, which may not be used here", other.key);
                self.withheld.entry(other.key).or_insert(format!("{cause}\n{advice}"));
            }
        }
        self.withheld.insert(source.key, format!("`{module}` may not be used here\n{advice}"));
        Ok(())
    }

    /// Forgets the files whose keys are not to be kept. They get new ids if they come back.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.latest.retain(|key, _| is_in_library(key) || keep(key));
    }
}

struct Walk<'a> {
    checker: &'a mut Checker,
    loader: &'a mut dyn Loader,
    files: Files,
    /// Each file after those that it imports.
    order: Vec<FileId>,
    under_way: Vec<Arc<str>>,
}

impl Walk<'_> {
    fn visit(&mut self, Source { key, text }: Source) -> Arc<File> {
        let earlier = self.checker.latest.get(&key).cloned();
        if let Some(done) = earlier.as_ref().and_then(|file| self.files.get(&file.id)) {
            return done.clone();
        }
        let too_large = text.len() > MAX_FILE_BYTES;
        let syntax = match &earlier {
            _ if too_large => Arc::new(Syntax::unparsed(text)),
            Some(file) if *file.syntax.text() == text => file.syntax.clone(),
            _ => Arc::new(Syntax::reparse(text, earlier.as_ref().map(|file| &*file.syntax))),
        };
        let prelude = library_module(PRELUDE).filter(|_| &*key != PRELUDE).map(|prelude| self.visit(prelude));
        self.under_way.push(key.clone());
        let imports = deeper(|| self.imports(&key, &syntax));
        self.under_way.pop();
        let file = match earlier {
            Some(file) if Arc::ptr_eq(&file.syntax, &syntax) && file.has_imports(&prelude, &imports) => file,
            _ => {
                let id = earlier.as_ref().map_or_else(|| self.fresh_id(), |file| file.id);
                let file = File::new(id, key.clone(), syntax, prelude, imports);
                let file = pipeline::run(file, earlier.as_deref(), &self.files, None);
                let mut file = trials::explain(file, &self.files, None);
                if too_large {
                    file.diagnostics
                        .push(Problem::FileTooLarge.at(Location { file: id, span: Span::default() }));
                }
                Arc::new(file)
            }
        };
        self.checker.latest.insert(key, file.clone());
        self.files.insert(file.id, file.clone());
        self.order.push(file.id);
        file
    }

    fn fresh_id(&mut self) -> FileId {
        self.checker.next_id += 1;
        FileId(self.checker.next_id)
    }

    fn imports(&mut self, importer: &str, syntax: &Syntax) -> Vec<Import> {
        let mut imports = Vec::new();
        for (item, index) in syntax.items().iter().zip(0..) {
            let ItemKind::Import { library, target } = *item.kind() else { continue };
            if imports.len() == MAX_IMPORTS {
                let cause = format!("this file has too many imports: the limit is {MAX_IMPORTS}");
                imports.push(Import { item: index, file: Err(cause) });
                break;
            }
            let source = match item.name_of(target) {
                None => Err("this import names nothing".into()),
                Some(name) if library => self.module(&format!("std.{name}")),
                Some(path) => self.loader.load(importer, path),
            };
            imports.push(Import { item: index, file: source.and_then(|source| self.enter(source)) });
        }
        imports
    }

    fn module(&self, key: &str) -> Result<Source, String> {
        match self.checker.withheld.get(key) {
            Some(cause) => Err(cause.clone()),
            None => library_module(key).ok_or_else(|| no_such_module(key)),
        }
    }

    fn enter(&mut self, source: Source) -> Result<Arc<File>, String> {
        if let Some(start) = self.under_way.iter().position(|key| *key == source.key) {
            let cycle = self.under_way[start..].iter().chain([&source.key]);
            let names: Vec<_> = cycle.map(|key| key.rsplit(['/', '\\']).next().unwrap_or(key)).collect();
            return Err(format!("imports form a cycle: {}", names.join(" → ")));
        }
        if self.under_way.len() > MAX_IMPORT_DEPTH {
            return Err(format!("imports nest too deeply: the limit is {MAX_IMPORT_DEPTH} files"));
        }
        Ok(self.visit(source))
    }
}

fn no_such_module(key: &str) -> String {
    let modules: Vec<_> = library_names().map(|module| format!("`{module}`")).collect();
    format!("the library has no module `{key}`\nIt has {}.", modules.join(", "))
}
