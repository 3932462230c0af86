//! The files that a file reaches only through its imports' own. It meets their values, but lacks their names.

use std::path::{Component, Path};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::file::{File, Files, Import};
use crate::library::is_in_library;
use crate::{Analysis, Namespace};

impl File {
    /// Nearest first.
    pub(crate) fn indirect_imports(&self) -> Vec<&File> {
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

impl Analysis {
    /// The same analysis, as if the root began by importing the files that it reaches only indirectly.
    /// Its names keep their meanings, and those that are unknown stay so. Nothing if there is no such file.
    pub fn with_indirect_imports(&self) -> Option<Analysis> {
        let (root, mut files) = (self.root(), Files::clone(self.world().others));
        let hides_the_prelude = |file: &File| {
            let is_hidden = |namespace| {
                let mut names = root.prelude.iter().flat_map(|prelude| prelude.visible(namespace));
                names.any(|(name, _)| file.defined.get(namespace, name).is_some())
            };
            Namespace::ALL.into_iter().any(is_hidden)
        };
        let added = root.indirect_imports().into_iter().rev().filter(|file| !hides_the_prelude(file));
        // They have no items in the text, and no item has this index.
        let item = u32::MAX;
        let mut imports: Vec<_> =
            added.map(|file| Import { item, file: Ok(files[&file.id].clone()) }).collect();
        if imports.is_empty() {
            return None;
        }
        imports.extend(root.imports.iter().cloned());
        let root = Arc::new(File { imports, import_index: Default::default(), ..root.clone() });
        files.insert(root.id, root.clone());
        Some(Analysis::new(root, files, self.files().map(File::id).collect()))
    }
}
