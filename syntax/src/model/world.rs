//! Several files in view at once, so that an id can be followed into any of them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Facts, File, Files};
use super::symbols::Symbol;
use super::types::Type;
use crate::text::{FileId, ItemId, Location};
use crate::tree::{Item, ItemKind, NodeId};

/// A file and all that it imports, checked. A clone is cheap, and never changes.
///
/// The methods panic on ids that come from another analysis.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) root: Arc<File>,
    pub(crate) files: Arc<Files>,
    /// Each file after those that it imports.
    pub(crate) order: Arc<[FileId]>,
}

impl Analysis {
    pub(crate) fn new(root: Arc<File>, files: Files, order: Vec<FileId>) -> Analysis {
        Analysis { root, files: Arc::new(files), order: order.into() }
    }

    pub(crate) fn world(&self) -> World<'_> {
        World { current: &self.root, others: &self.files }
    }

    /// A key that sorts items in source order, imports first.
    pub(crate) fn source_order(&self) -> impl Fn(&ItemId) -> (usize, u32) + use<> {
        let ranks: FxHashMap<_, _> = self.order.iter().copied().zip(0..).collect();
        move |id| (ranks[&id.file], id.index)
    }
}

/// The files in view: one that may still be under way, and the finished ones that it imports.
#[derive(Clone, Copy)]
pub(crate) struct World<'a> {
    pub(crate) current: &'a File,
    pub(crate) others: &'a Files,
}

impl<'a> World<'a> {
    pub(crate) fn file(self, id: FileId) -> &'a File {
        if id == self.current.id { self.current } else { &self.others[&id] }
    }

    pub(crate) fn item(self, id: ItemId) -> &'a Item {
        &self.file(id.file).syntax.items()[id.index as usize]
    }

    pub(crate) fn facts(self, id: ItemId) -> &'a Facts {
        &self.file(id.file).facts[id.index as usize]
    }

    pub(crate) fn meaning(self, item: ItemId, node: NodeId) -> Option<Symbol> {
        self.facts(item).names.meanings[node.index()]
    }

    pub(crate) fn location(self, item: ItemId, node: NodeId) -> Location {
        Location { file: item.file, span: self.item(item).span_of(node) }
    }

    pub(crate) fn text(self, item: ItemId, node: NodeId) -> &'a str {
        &self.file(item.file).syntax.text()[self.item(item).span_of(node).range()]
    }

    /// The node of the name that defines a symbol.
    pub(crate) fn binder(self, symbol: Symbol) -> Option<(ItemId, NodeId)> {
        match symbol {
            Symbol::Local(item, node) | Symbol::TypeVariable(item, node) => Some((item, node)),
            Symbol::Constructor(item, index) => Some((item, self.item(item).variant(index)?.0)),
            _ => symbol.item().and_then(|item| Some((item, self.item(item).name_node()?))),
        }
    }

    pub(crate) fn definition(self, symbol: Symbol) -> Option<Location> {
        self.binder(symbol).map(|(item, node)| self.location(item, node))
    }

    pub(crate) fn type_of(self, item: ItemId, node: NodeId) -> Option<Type> {
        self.facts(item).typing.of_node(node)
    }

    pub(crate) fn is_operation(self, id: ItemId) -> bool {
        matches!(self.item(id).kind(), ItemKind::Effect { .. })
    }

    /// The item and those that are mutually recursive with it.
    pub(crate) fn recursive_group(self, id: ItemId) -> Vec<ItemId> {
        let groups = if self.facts(id).group_size > 1 { &self.file(id.file).groups[..] } else { &[] };
        let group = groups.iter().find(|group| group.items.binary_search(&id).is_ok());
        group.filter(|_| self.facts(id).recursive).map_or(vec![id], |group| group.items.clone())
    }

    /// The roots and all that they mention, nearest first.
    pub(crate) fn reachable(self, roots: impl IntoIterator<Item = ItemId>) -> Vec<ItemId> {
        self.newly_reachable(roots, &mut FxHashSet::default())
    }

    /// The same, without what earlier searches have `seen`.
    pub(crate) fn newly_reachable(
        self,
        roots: impl IntoIterator<Item = ItemId>,
        seen: &mut FxHashSet<ItemId>,
    ) -> Vec<ItemId> {
        let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.facts(id).names.dependencies.iter().filter(|&&used| seen.insert(used)));
            next += 1;
        }
        found
    }
}
