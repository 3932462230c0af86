//! Takes over from a file's last version what an edit cannot have changed.
//!
//! Most keystrokes are inside a definition or directive, and leave the file's scope as it was. The
//! other items then keep their names, and their types too unless one that they use has a new type.
//! An item with a diagnostic is always checked again, so no diagnostic has to be moved.

use std::sync::Arc;

use super::file::{Facts, File, Group};
use super::names::Names;
use super::summary::Summary;
use super::symbols::{Defined, declared_by, intended};
use super::typing::Typing;
use crate::parse::Syntax;
use crate::text::ItemId;
use crate::tree::Item;

/// The last version of a file, if each name means in the new one what it meant there.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a>(Option<&'a File>);

impl<'a> Earlier<'a> {
    pub(crate) fn new(file: &File, earlier: Option<&'a File>) -> Earlier<'a> {
        Earlier(earlier.filter(|earlier| {
            earlier.has_imports(&file.prelude, &file.imports)
                && declarations(earlier).eq(declarations(file))
                && earlier.defined.means_the_same(&file.defined)
        }))
    }

    /// The earlier facts and place of an item that has the same text, and no diagnostic then or so far.
    fn intact(self, file: &File, id: ItemId) -> Option<(&'a Facts, &'a Item)> {
        let (earlier, index) = (self.0?, id.index as usize);
        let (facts, item) = (earlier.facts.get(index)?, &earlier.syntax.items()[index]);
        let is_intact = Arc::ptr_eq(&item.parsed, &file.syntax.items()[index].parsed)
            && !(facts.broken || facts.has_diagnostic || file.facts[index].broken);
        is_intact.then_some((facts, item))
    }

    pub(crate) fn names(self, file: &File, id: ItemId) -> Option<Names> {
        let (facts, item) = self.intact(file, id)?;
        Some(facts.names.moved(item.extent.start, file.syntax.items()[id.index as usize].extent.start))
    }

    /// The groups, if each item mentions what it did.
    pub(crate) fn groups(self, file: &File) -> Option<Arc<[Group]>> {
        let [old, new] = [self.0?, file].map(|file| file.facts.iter().map(|facts| &facts.names));
        let is_same = old.len() == new.len()
            && old.zip(new).all(|(old, new)| old.is_shared_with(new) || old.dependencies == new.dependencies);
        self.0.filter(|_| is_same).map(|earlier| earlier.groups.clone())
    }

    /// The typing of each item of a recursive group, once those that the group uses have theirs.
    pub(crate) fn typings(self, file: &File, group: &[ItemId]) -> Option<Vec<Arc<Typing>>> {
        let earlier = self.0?;
        let is_as_before = |used: &ItemId| {
            let index = used.index as usize;
            used.file != file.id
                || group.binary_search(used).is_ok()
                || earlier.facts[index].typing.looks_like(&file.facts[index].typing)
        };
        let typing = |&id: &ItemId| {
            let (facts, _) = self.intact(file, id)?;
            // Intact items cannot have joined a group, but an edited one may have left it.
            let holds = facts.group_size == group.len() && facts.names.dependencies.iter().all(is_as_before);
            holds.then(|| facts.typing.clone())
        };
        group.iter().map(typing).collect()
    }

    /// What was known of an item before.
    pub(crate) fn facts(self, id: ItemId) -> Option<&'a Facts> {
        self.0?.facts.get(id.index as usize)
    }

    /// What an item could reach before.
    pub(crate) fn summary(self, id: ItemId) -> Option<&'a Summary> {
        Some(&self.facts(id)?.summary)
    }

    /// Whether an item has kept its names, and was in a group of its own.
    pub(crate) fn was_alone(self, file: &File, id: ItemId) -> bool {
        let index = id.index as usize;
        let facts = self.0.and_then(|earlier| earlier.facts.get(index));
        facts.is_some_and(|facts| {
            facts.names.is_shared_with(&file.facts[index].names) && facts.group_size == 1
        })
    }

    /// Whether the item's typing was taken over, so that its patterns still cover their types.
    pub(crate) fn has_kept_typing(self, file: &File, id: ItemId) -> bool {
        let typing = &file.facts[id.index as usize].typing;
        self.intact(file, id).is_some_and(|(facts, _)| Arc::ptr_eq(&facts.typing, typing))
    }
}

/// The place and identity of each item that is neither a definition nor a directive.
fn declarations(file: &File) -> impl Iterator<Item = (ItemId, *const ())> {
    let declarations = file.items().filter(|(_, item)| !item.has_code());
    declarations.map(|(id, item)| (id, Arc::as_ptr(&item.parsed).cast()))
}

impl Defined {
    /// The names of a file's earlier version, if each item of the new one declares what it did there.
    pub(crate) fn kept_from(earlier: &File, syntax: &Syntax) -> Option<Defined> {
        let is_as_before = |((id, old), new): ((ItemId, &Item), &Item)| {
            let declared = |item| {
                declared_by(id, item).map(move |(node, _, symbol)| (Item::name_of(item, node), symbol))
            };
            Arc::ptr_eq(&old.parsed, &new.parsed) || declared(old).eq(declared(new))
        };
        let is_kept = !earlier.defined.has_repeats
            && earlier.syntax.items().len() == syntax.items().len()
            && earlier.items().zip(syntax.items()).all(is_as_before);
        is_kept.then(|| Defined {
            names: earlier.defined.names.clone(),
            has_repeats: false,
            intended: intended(syntax),
        })
    }
}
