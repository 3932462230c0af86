//! What an item can reach through the definitions that it mentions.

use std::fmt;
use std::sync::Arc;

use crate::text::{ItemId, MAX_TRACKED_OPERATIONS};

/// The features that a program uses, beyond those of the base calculus λb. It displays as the paper's name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calculus {
    /// `do` or `handle`.
    pub handlers: bool,
    /// `letref`, `!` or `:=`.
    pub state: bool,
    /// `raise` or `try`.
    pub exceptions: bool,
    /// `memoise`.
    pub memoise: bool,
}

impl fmt::Display for Calculus {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = match (self.handlers, self.state, self.exceptions) {
            (true, ..) => "λh",
            (_, true, true) => "λse",
            (_, true, _) => "λs",
            (_, _, true) => "λe",
            _ => "λb",
        };
        let extras = [
            (self.handlers && self.state, "state"),
            (self.handlers && self.exceptions, "exceptions"),
            (self.memoise, "memoise"),
        ];
        match extras.iter().filter(|extra| extra.0).map(|extra| extra.1).collect::<Vec<_>>()[..] {
            [] => formatter.write_str(name),
            [only] => write!(formatter, "{name} with {only}"),
            [ref most @ .., last] => write!(formatter, "{name} with {} and {last}", most.join(", ")),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) calculus: Calculus,
    /// Sorted, and shared with a dependency's where they are the same.
    pub(crate) performed: Arc<[ItemId]>,
    pub(crate) handled: Arc<[ItemId]>,
    /// Whether a function type is written in it. For a data type: whether its values may hold functions.
    pub(crate) mentions_an_arrow: bool,
    /// An item with an error.
    pub(crate) broken: Option<ItemId>,
}

impl Summary {
    pub(crate) fn has_effects_of(&self, other: &Summary) -> bool {
        (self.calculus, &self.performed, &self.handled) == (other.calculus, &other.performed, &other.handled)
            && self.mentions_an_arrow == other.mentions_an_arrow
    }

    pub(crate) fn add(&mut self, other: &Summary) {
        self.calculus.handlers |= other.calculus.handlers;
        self.calculus.state |= other.calculus.state;
        self.calculus.exceptions |= other.calculus.exceptions;
        self.calculus.memoise |= other.calculus.memoise;
        self.mentions_an_arrow |= other.mentions_an_arrow;
        unite(&mut self.performed, &other.performed);
        unite(&mut self.handled, &other.handled);
        self.broken = self.broken.or(other.broken);
    }
}

pub(crate) fn unite(set: &mut Arc<[ItemId]>, more: &Arc<[ItemId]>) {
    let includes =
        |large: &[ItemId], small: &[ItemId]| small.iter().all(|id| large.binary_search(id).is_ok());
    if Arc::ptr_eq(set, more) || set.len() >= MAX_TRACKED_OPERATIONS || includes(set, more) {
        return;
    }
    if includes(more, set) {
        return set.clone_from(more);
    }
    let mut union = [&set[..], &more[..]].concat();
    union.sort();
    union.dedup();
    *set = union.into();
}
