//! The types of an item and its nodes, as inference leaves them.

use std::num::NonZeroU32;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::types::{Head, Type};
use crate::text::deeper;
use crate::tree::NodeId;

/// A type in a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ty(NonZeroU32);

impl Ty {
    pub(crate) const NAT: Ty = Ty::at(0);
    pub(crate) const UNIT: Ty = Ty::at(1);
    pub(crate) const BOOL: Ty = Ty::at(2);

    pub(crate) const fn at(index: usize) -> Ty {
        Ty(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug)]
pub(crate) enum Term {
    Free,
    Link(Ty),
    /// The range is into [`Terms::arguments`].
    Apply(Head, std::ops::Range<u32>),
}

/// All the types of one recursive group, with shared parts. A node's [`Type`] is built only when asked for.
#[derive(Debug, Default)]
pub(crate) struct Terms {
    pub(crate) terms: Vec<Term>,
    pub(crate) arguments: Vec<Ty>,
}

impl Terms {
    pub(crate) fn find(&self, mut ty: Ty) -> Ty {
        while let Term::Link(next) = self.terms[ty.index()] {
            ty = next;
        }
        ty
    }

    /// Follows links and looks through aliases.
    pub(crate) fn expand(&self, ty: Ty) -> Ty {
        let mut ty = self.find(ty);
        while let Term::Apply(Head::Alias(..), range) = &self.terms[ty.index()] {
            ty = self.find(self.arguments[range.end as usize - 1]);
        }
        ty
    }

    pub(crate) fn parts(&self, ty: Ty) -> Option<(&Head, &[Ty])> {
        match &self.terms[ty.index()] {
            Term::Apply(head, range) => {
                Some((head, &self.arguments[range.start as usize..range.end as usize]))
            }
            _ => None,
        }
    }

    /// The head and arguments, through aliases, or nothing for a type that is not yet known.
    pub(crate) fn view(&self, ty: Ty) -> Option<(&Head, &[Ty])> {
        self.parts(self.expand(ty))
    }

    /// The finished form of a type, in which free variables are unknown.
    pub(crate) fn export(&self, ty: Ty) -> Type {
        self.export_with(ty, &mut FxHashMap::default(), &mut || Head::Unknown)
    }

    /// Exports a type. `done` keeps shared parts shared, and a free variable's head the same throughout.
    pub(crate) fn export_with(
        &self,
        ty: Ty,
        done: &mut FxHashMap<Ty, Type>,
        free: &mut dyn FnMut() -> Head,
    ) -> Type {
        let ty = self.find(ty);
        if let Some(known) = done.get(&ty) {
            return known.clone();
        }
        let exported = match self.parts(ty) {
            None => Type::new(free(), []),
            Some((head, arguments)) => {
                let arguments = arguments.iter().map(|&part| deeper(|| self.export_with(part, done, free)));
                Type::new(head.clone(), arguments.collect::<Box<[_]>>())
            }
        };
        done.insert(ty, exported.clone());
        exported
    }
}

/// The types of one item.
#[derive(Debug, Default)]
pub(crate) struct Typing {
    /// By node.
    pub(crate) nodes: Box<[Option<Ty>]>,
    pub(crate) terms: Arc<Terms>,
    /// The type of a definition, operation, payload or `#run`, an alias's body, or the type that `data` makes.
    pub(crate) declared: Option<Type>,
    /// The fields of each constructor.
    pub(crate) variants: Box<[Box<[Type]>]>,
    pub(crate) ignores_a_parameter: bool,
    /// Whether it uses something broken, so that its types may be more general than meant.
    pub(crate) tainted: bool,
    /// Whether the item was broken by the time that its users were typed.
    pub(crate) hidden: bool,
    /// What its group took from the file's budget.
    pub(crate) cost: u64,
}

impl Typing {
    pub(crate) fn of_node(&self, node: NodeId) -> Option<Type> {
        Some(self.terms.export((*self.nodes.get(node.index())?)?))
    }

    /// Whether the users of a definition cannot tell one from the other.
    pub(crate) fn looks_like(&self, other: &Typing) -> bool {
        let has_same_type = || match (&self.declared, &other.declared) {
            (Some(this), Some(that)) => self.hidden || this.is_written_like(that),
            _ => false,
        };
        std::ptr::eq(self, other)
            || ((self.hidden, self.tainted) == (other.hidden, other.tainted) && has_same_type())
    }
}
