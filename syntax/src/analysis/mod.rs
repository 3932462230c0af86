//! The questions that can be asked of a checked program.

mod editing;
mod effects;

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::core::Program;
use crate::elaborate;
use crate::model::{Analysis, Calculus, Diagnostic, File, Head, Local, Symbol, Type};
use crate::passes::coverage;
use crate::text::{FileId, ItemId, Location};
use crate::tree::{Item, ItemKind, NodeId};

impl Analysis {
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
        let world = self.world();
        let function = |parameter, result| Type::new(Head::Function, [parameter, result]);
        match symbol {
            Symbol::Local(item, binder) => world.type_of(item, binder),
            Symbol::Constructor(data, index) => {
                let typing = &world.facts(data).typing;
                let fields = typing.variants.get(index as usize)?.iter().cloned();
                Some(fields.rfold(typing.declared.clone()?, |result, field| function(field, result)))
            }
            Symbol::Memoise => {
                let thunk = function(Type::new(Head::Unit, []), Type::new(Head::Variable("a".into()), []));
                Some(function(thunk.clone(), thunk))
            }
            _ => world.facts(symbol.item()?).typing.declared.clone(),
        }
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
        let world = self.world();
        let mut items = world.reachable([item]);
        items.sort_by_key(self.source_order());
        // Only the order of constants matters, since it is that of their set-up.
        let (mut ordered, mut unordered) = (DefaultHasher::new(), 0u64);
        for id in items {
            let mut own = DefaultHasher::new();
            (&world.file(id.file).key, world.item(id).fingerprint(), world.facts(id).broken).hash(&mut own);
            let meanings =
                world.facts(id).names.meanings.iter().filter_map(|meaning| meaning.and_then(Symbol::item));
            meanings.for_each(|used| world.file(used.file).key.hash(&mut own));
            match world.item(id).is_constant() {
                true => own.finish().hash(&mut ordered),
                false => unordered = unordered.wrapping_add(own.finish()),
            }
        }
        ordered.finish() ^ unordered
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
