//! The questions that can be asked of a checked program.

use std::sync::Arc;

use crate::core::Program;
use crate::file::{File, Files, World};
use crate::tree::{Item, ItemKind, NodeId};
use crate::{Calculus, Diagnostic, FileId, ItemId, Local, Location, Symbol, Syntax, Type};
use crate::{coverage, elaborate, reach, types};

/// A file and all that it imports, checked. A clone is cheap, and never changes.
///
/// The methods panic on ids that come from another analysis.
#[derive(Clone, Debug)]
pub struct Analysis {
    root: Arc<File>,
    files: Arc<Files>,
    order: Arc<[FileId]>,
}

impl Analysis {
    pub(crate) fn new(root: Arc<File>, files: Files, order: Vec<FileId>) -> Analysis {
        Analysis { root, files: Arc::new(files), order: order.into() }
    }

    pub(crate) fn world(&self) -> World<'_> {
        self.root.world(&self.files)
    }

    /// The file that was checked.
    pub fn root(&self) -> &File {
        &self.root
    }

    /// One of the files.
    pub fn file(&self, id: FileId) -> &File {
        self.world().file(id)
    }

    /// All the files, each after those that it imports.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.order.iter().map(|&id| self.file(id))
    }

    /// One of the items.
    pub fn item(&self, id: ItemId) -> &Item {
        self.world().item(id)
    }

    /// What a name means, where it is used or defined. A `++` means the prelude's `append`.
    pub fn meaning(&self, item: ItemId, node: NodeId) -> Option<Symbol> {
        self.world().meaning(item, node)
    }

    /// The name that defines a symbol, unless that is built in.
    pub fn definition(&self, symbol: Symbol) -> Option<Location> {
        self.world().definition(symbol)
    }

    /// The type of an expression or pattern.
    pub fn type_of(&self, item: ItemId, node: NodeId) -> Option<Type> {
        self.world().type_of(item, node)
    }

    /// The type of a `def`, an operation or a `#run`, an exception's payload, or what an alias stands for.
    pub fn type_of_item(&self, item: ItemId) -> Option<Type> {
        self.world().facts(item).typing.declared.clone()
    }

    /// The type of what a symbol names. That of a constructor is written as a curried function's.
    pub fn type_of_symbol(&self, symbol: Symbol) -> Option<Type> {
        types::type_of_symbol(self.world(), symbol)
    }

    /// The variables that an item binds, in the order in which they come into scope.
    pub fn locals(&self, item: ItemId) -> &[Local] {
        self.world().facts(item).names.locals()
    }

    /// The variables in scope at `offset`, innermost first, without those that are shadowed.
    pub fn locals_at(&self, item: ItemId, offset: u32) -> Vec<&Local> {
        self.world().facts(item).names.locals_at(offset).collect()
    }

    /// The smallest calculus that has all that the item can reach.
    pub fn calculus(&self, item: ItemId) -> Calculus {
        self.world().facts(item).summary.calculus
    }

    /// The operations that the item performs, itself or through what it mentions.
    pub fn performed(&self, item: ItemId) -> &[ItemId] {
        &self.world().facts(item).summary.performed
    }

    /// The operations that the item has clauses for, itself or through what it mentions.
    pub fn handled(&self, item: ItemId) -> &[ItemId] {
        &self.world().facts(item).summary.handled
    }

    /// Patterns for values that a `case` leaves out.
    pub fn missing_arms(&self, item: ItemId, case: NodeId) -> Vec<String> {
        coverage::missing_arms(self.world(), item, case)
    }

    /// A hash of all that a run of the item can reach. Layout and comments do not change it.
    pub fn fingerprint(&self, item: ItemId) -> u64 {
        reach::fingerprint(self, item)
    }

    /// Checks a lone directive, or an expression as a `#run`, in the root's scope or in that at an offset in
    /// an item. It is the only item of the new analysis's root, which has the key `key`.
    pub fn with_expression(&self, key: &str, text: &str, place: Option<(ItemId, u32)>) -> Analysis {
        let (scope, locals) = match place {
            None => (self.root(), Vec::new()),
            Some((item, offset)) => (
                self.file(item.file),
                self.locals_at(item, offset).into_iter().map(|local| (item, local)).collect(),
            ),
        };
        let id = FileId(self.order.iter().map(|file| file.0).max().unwrap_or(0) + 1);
        let syntax = Arc::new(Syntax::parse_expression(text.into()));
        let root = Arc::new(
            File::new(id, key.into(), syntax, None, Vec::new()).check(&self.files, Some((scope, &locals))),
        );
        let mut files = Files::clone(&self.files);
        files.insert(id, root.clone());
        Analysis::new(root, files, self.order.iter().copied().chain([id]).collect())
    }

    /// The core program of these directives and definitions, and of what they reach; or an error in one of those.
    ///
    /// It has an entry for each, and one for each column of a `#compare`. Adding items to the end of
    /// the list only adds to the program: the ids of what was there stay the same.
    pub fn elaborate(&self, items: &[ItemId]) -> Result<Program, Box<Diagnostic>> {
        elaborate::program(self, items, |_| true)
    }

    /// The core program of the whole root file. Only its directives have entries.
    pub fn elaborate_root(&self) -> Result<Program, Box<Diagnostic>> {
        let own = self.root().items().filter(|(_, item)| !matches!(item.kind(), ItemKind::Import { .. }));
        elaborate::program(self, &own.map(|(id, _)| id).collect::<Vec<_>>(), Item::is_directive)
    }
}
