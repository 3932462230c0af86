//! The names that a file sees: its own, those of its imports, and the prelude's.

use std::path::{Component, Path};

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, ImportIndex};
use super::symbols::{BUILTINS, Defined, Namespace, Symbol};
use crate::text::is_in_library;

/// With no more imports than this, asking each is cheaper than building an [`ImportIndex`].
const FEW_IMPORTS: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

impl File {
    /// The imports that may have a name, the last first.
    fn imports_with(&self, name: &str) -> impl Iterator<Item = &File> {
        let places = FEW_IMPORTS.get(..self.imports.len()).unwrap_or_else(|| {
            self.import_index.get_or_init(|| self.index_imports()).get(name).map_or(&[], Vec::as_slice)
        });
        places.iter().rev().filter_map(|&place| self.imports[place as usize].file.as_deref().ok())
    }

    fn index_imports(&self) -> ImportIndex {
        let mut index = ImportIndex::default();
        for (import, place) in self.imports.iter().zip(0..) {
            let Ok(file) = &import.file else { continue };
            for name in file.defined.names.iter().flat_map(FxHashMap::keys).chain(&file.defined.intended) {
                index.entry(name.clone()).or_default().push(place);
            }
        }
        index
    }

    /// The definitions that the file sees, those that shadow first.
    fn layers<'a>(&'a self, imports: impl Iterator<Item = &'a File>) -> impl Iterator<Item = &'a Defined> {
        let others = imports.chain(self.prelude.as_deref());
        std::iter::once(&self.defined).chain(others.map(|file| &file.defined))
    }

    /// What a name means at the top level of this file.
    pub fn lookup(&self, namespace: Namespace, name: &str) -> Option<Symbol> {
        let builtin = || {
            BUILTINS
                .iter()
                .find(|builtin| (builtin.0, builtin.1) == (namespace, name))
                .map(|builtin| builtin.2)
        };
        self.layers(self.imports_with(name)).find_map(|layer| layer.get(namespace, name)).or_else(builtin)
    }

    /// The names that are visible at the top level of this file, in no particular order.
    pub fn visible(&self, namespace: Namespace) -> impl Iterator<Item = (&str, Symbol)> {
        let mut seen = FxHashSet::default();
        let declared =
            (self.layers(self.imported().rev()).flat_map(move |layer| &layer.names[namespace as usize]))
                .map(|(name, &symbol)| (name.as_str(), symbol));
        let builtins = BUILTINS
            .iter()
            .filter(move |builtin| builtin.0 == namespace)
            .map(|&(_, name, symbol)| (name, symbol));
        declared.chain(builtins).filter(move |&(name, _)| seen.insert(name))
    }

    /// Whether an error that has its own diagnostic may be why a name is unknown.
    pub(crate) fn may_hide(&self, name: &str) -> bool {
        self.imports.iter().any(|import| import.file.is_err())
            || self.layers(self.imports_with(name)).any(|layer| layer.intended.contains(name))
    }

    /// What a name means in the last import that defines it, and in an earlier one that this hides.
    pub(crate) fn ambiguity(&self, namespace: Namespace, name: &str) -> Option<[Symbol; 2]> {
        if self.imports.len() < 2 || self.defined.get(namespace, name).is_some() {
            return None;
        }
        let mut meanings = self.imports_with(name).filter_map(|file| file.defined.get(namespace, name));
        let chosen = meanings.next()?;
        Some([chosen, meanings.find(|&other| other != chosen)?])
    }

    /// The files that only its imports import, nearest first. Their names are not in its scope.
    pub(crate) fn transitive_imports(&self) -> Vec<&File> {
        let mut seen = FxHashSet::from_iter(self.prelude.iter().map(|prelude| prelude.id));
        let mut found: Vec<_> = self.imported().filter(|file| seen.insert(file.id)).collect();
        let (direct, mut next) = (found.len(), 0);
        while let Some(&file) = found.get(next) {
            found.extend(file.imported().filter(|file| seen.insert(file.id)));
            next += 1;
        }
        found.split_off(direct)
    }

    /// What follows `import` in this file to name another: `std.count`, or a path in quotes.
    pub fn import_name(&self, other: &File) -> String {
        if is_in_library(&other.key) {
            return other.key.to_string();
        }
        let folder = Path::new(&*self.key).parent().unwrap_or(Path::new(""));
        let target = Path::new(&*other.key);
        let shared = folder.components().zip(target.components()).take_while(|(a, b)| a == b).count();
        if shared == 0 && target.is_absolute() {
            return format!("\"{}\"", other.key);
        }
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let path = up.chain(target.components().skip(shared));
        format!("\"{}\"", path.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/"))
    }
}
