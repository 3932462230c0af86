//! What the names of an item mean, in a form that the file's next version can share.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::summary::Summary;
use super::symbols::Symbol;
use crate::text::{ItemId, Span};
use crate::tree::NodeId;

/// A variable that an item binds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Local {
    /// Its name.
    pub name: SmolStr,
    /// The pattern node that binds it.
    pub binder: NodeId,
    /// Where it is visible, unless shadowed.
    pub scope: Span,
    /// What binds it.
    pub kind: LocalKind,
    pub(crate) used: bool,
}

/// What binds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LocalKind {
    /// A parameter of a function.
    Parameter,
    /// `let`, `letref`, `try` or `rec`.
    Let,
    /// The pattern of an arm or clause, or a `#compare`.
    Pattern,
    /// The resumption of a clause, with the node that names the clause's operation.
    Resumption(NodeId),
}

#[derive(Debug, Default)]
pub(crate) struct Resolved {
    /// By node.
    pub(crate) meanings: Vec<Option<Symbol>>,
    /// With their scopes where the item stood when it was resolved.
    pub(crate) locals: Vec<Local>,
    /// The items that it mentions, sorted.
    pub(crate) dependencies: Vec<ItemId>,
    /// What it does itself, apart from those items.
    pub(crate) own_summary: Summary,
    /// Whether a name has no meaning. That is not reported where another error may be the cause.
    pub(crate) has_unknown: bool,
}

/// The names of an item at its present place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    resolved: Arc<Resolved>,
    /// How far the item has moved since, modulo 2^32.
    shift: u32,
    /// Filled on demand: an edit moves every item below it, and few of them are asked for their variables.
    moved_locals: OnceLock<Box<[Local]>>,
}

impl From<Resolved> for Names {
    fn from(resolved: Resolved) -> Names {
        Names { resolved: Arc::new(resolved), shift: 0, moved_locals: OnceLock::new() }
    }
}

impl Deref for Names {
    type Target = Resolved;

    fn deref(&self) -> &Resolved {
        &self.resolved
    }
}

impl Names {
    /// The names of the same item, whose start has moved between these offsets.
    pub(crate) fn moved(&self, from: u32, to: u32) -> Names {
        let shift = self.shift.wrapping_add(to).wrapping_sub(from);
        Names { resolved: self.resolved.clone(), shift, moved_locals: OnceLock::new() }
    }

    /// Whether one is the other, moved.
    pub(crate) fn is_shared_with(&self, other: &Names) -> bool {
        Arc::ptr_eq(&self.resolved, &other.resolved)
    }

    pub(crate) fn locals(&self) -> &[Local] {
        let moved = |local: &Local| {
            let [start, end] = [local.scope.start, local.scope.end].map(|at| at.wrapping_add(self.shift));
            Local { scope: Span::new(start, end), ..local.clone() }
        };
        match self.shift {
            0 => &self.resolved.locals,
            _ => self.moved_locals.get_or_init(|| self.resolved.locals.iter().map(moved).collect()),
        }
    }

    pub(crate) fn locals_at(&self, offset: u32) -> impl Iterator<Item = &Local> {
        let mut seen = FxHashSet::default();
        let innermost_first = self.locals().iter().rev();
        innermost_first.filter(move |local| local.scope.touches(offset) && seen.insert(&local.name))
    }
}
