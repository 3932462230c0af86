//! A checked file, and what the passes know of each of its items.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::diagnostic::{Diagnostic, Severity};
use super::effects::Inferred;
use super::names::Names;
use super::summary::Summary;
use super::symbols::Defined;
use super::typing::Typing;
use crate::parse::Syntax;
use crate::text::{FileId, ItemId};
use crate::tree::Item;

pub(crate) type Files = FxHashMap<FileId, Arc<File>>;

/// For each name, the imports that define it or were meant to, by their place among a file's imports.
pub(crate) type ImportIndex = FxHashMap<SmolStr, Vec<u32>>;

/// A checked file.
#[derive(Clone, Debug)]
pub struct File {
    pub(crate) id: FileId,
    pub(crate) key: Arc<str>,
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) prelude: Option<Arc<File>>,
    pub(crate) imports: Vec<Import>,
    pub(crate) import_index: OnceLock<ImportIndex>,
    pub(crate) defined: Defined,
    pub(crate) facts: Vec<Facts>,
    pub(crate) groups: Arc<[Group]>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Whether it only tries out an edit, so that no one will read its diagnostics.
    pub(crate) is_draft: bool,
}

/// An `import` item, and the file that it names or why there is none.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub(crate) item: u32,
    pub(crate) file: Result<Arc<File>, String>,
}

/// Items that all depend on each other, in source order.
#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) items: Vec<ItemId>,
    /// False for a single item that does not mention itself.
    pub(crate) recursive: bool,
}

/// What the passes know of one item.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    pub(crate) names: Names,
    pub(crate) typing: Arc<Typing>,
    /// How many items were typed together with it, itself included.
    pub(crate) group_size: usize,
    /// Whether it is in a cycle of items.
    pub(crate) recursive: bool,
    /// Whether it has an error. Its type is then hidden from its users, so that the error does not spread.
    pub(crate) broken: bool,
    pub(crate) has_diagnostic: bool,
    pub(crate) summary: Summary,
    pub(crate) effects: Inferred,
    /// What inferring the effects of its group took from the file's budget.
    pub(crate) effects_cost: u64,
}

impl File {
    /// Its id.
    pub fn id(&self) -> FileId {
        self.id
    }

    /// The key of its [`Source`](crate::Source).
    pub fn key(&self) -> &Arc<str> {
        &self.key
    }

    /// Its text, tokens and items.
    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// Its diagnostics, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Its first error.
    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Its items, with their ids.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = (ItemId, &Item)> {
        let items = self.syntax.items().iter().enumerate();
        items.map(|(index, item)| (ItemId { file: self.id, index: index as u32 }, item))
    }

    /// The last item that begins at or before `offset`.
    pub fn item_at(&self, offset: u32) -> Option<ItemId> {
        let index =
            self.syntax.items().partition_point(|item| item.extent().start <= offset).checked_sub(1)?;
        Some(ItemId { file: self.id, index: index as u32 })
    }

    /// The file that an `import` item of this one names.
    pub fn import_target(&self, item: ItemId) -> Option<FileId> {
        Some(self.imports.iter().find(|import| import.item == item.index)?.file.as_ref().ok()?.id)
    }

    /// The files of its written imports, in order.
    pub(crate) fn imported(&self) -> impl DoubleEndedIterator<Item = &File> {
        self.imports.iter().filter_map(|import| import.file.as_deref().ok())
    }

    pub(crate) fn new(
        id: FileId,
        key: Arc<str>,
        syntax: Arc<Syntax>,
        prelude: Option<Arc<File>>,
        imports: Vec<Import>,
    ) -> File {
        let facts = vec![Facts::default(); syntax.items().len()];
        let (import_index, defined, groups, diagnostics, is_draft) = Default::default();
        File {
            id,
            key,
            syntax,
            prelude,
            imports,
            import_index,
            defined,
            facts,
            groups,
            diagnostics,
            is_draft,
        }
    }

    /// A draft whose items see all that `file` sees, and hide its own of the same name.
    pub(crate) fn draft_over(file: &Arc<File>, id: FileId, syntax: Arc<Syntax>) -> File {
        let seen = file.imports.iter().map(|import| import.file.clone()).chain([Ok(file.clone())]);
        // No item of the text is one of these imports, but each must name an item.
        let imports =
            seen.filter(|_| !syntax.items().is_empty()).map(|file| Import { item: 0, file }).collect();
        File { is_draft: true, ..File::new(id, file.key.clone(), syntax, file.prelude.clone(), imports) }
    }

    /// Whether it has just these imports, down to their versions.
    pub(crate) fn has_imports(&self, prelude: &Option<Arc<File>>, imports: &[Import]) -> bool {
        let version = |import: &Import| import.file.as_ref().map(Arc::as_ptr).map_err(String::clone);
        self.prelude.as_ref().map(Arc::as_ptr) == prelude.as_ref().map(Arc::as_ptr)
            && self.imports.iter().map(version).eq(imports.iter().map(version))
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        let file = self.id;
        (0..self.facts.len() as u32).map(move |index| ItemId { file, index })
    }
}
