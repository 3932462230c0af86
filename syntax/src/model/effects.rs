//! What effect inference knows of a definition, in a form that each use can copy.

use std::sync::Arc;

use crate::text::ItemId;

/// A variable that stands for a set of operations and exceptions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Set(pub(crate) u32);

impl Set {
    /// Stands in a type that carries no set.
    pub(crate) const NONE: Set = Set(0);
}

/// The shape of a type: no more of it than shows where a value holds functions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape(pub(crate) u32);

impl Shape {
    /// The shape of every type whose values hold no function.
    pub(crate) const PLAIN: Shape = Shape(0);
}

/// A shape with parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Compound {
    pub(crate) former: Former,
    /// What a call may let out. A data type has one set for all the arrows in its fields.
    pub(crate) set: Set,
    pub(crate) parts: [Shape; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Former {
    /// A function, with its parameter and result.
    Arrow,
    /// A pair, sum or list, whose parts can only be taken out.
    Covariant,
    /// A reference or data type, into which values may also go.
    Invariant,
}

/// An operation or exception in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Effect {
    pub(crate) declaration: ItemId,
    /// Whether the bundled library raises it, which gets no hint.
    pub(crate) is_library_fault: bool,
}

/// Operations and exceptions that are caught on the way from one set to another, sorted.
pub(crate) type Caught = Arc<[ItemId]>;

/// A set that is the same throughout a run, and so is not copied at a use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shared {
    /// What the constants let out before the run begins.
    Setup,
    /// One of the arrows in the type of an operation, an exception, or a constant that stores functions.
    Arrow(ItemId, u32),
}

/// The constraints of a definition, reduced to the sets in its type and the shared ones.
///
/// Shapes and sets are numbered from 1 in a fixed order, so an edit that keeps the effects keeps the scheme.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Scheme {
    /// Parts come before the whole. A type variable is `None`.
    pub(crate) shapes: Vec<Option<Compound>>,
    pub(crate) root: Shape,
    pub(crate) set_count: u32,
    pub(crate) shared: Vec<(Shared, Set)>,
    /// Each effect is in its set.
    pub(crate) members: Vec<(Effect, Set)>,
    /// The first set, less what is caught, is in the second.
    pub(crate) flows: Vec<(Set, Caught, Set)>,
    /// Whether it can make a reference that may hold a function.
    pub(crate) stores_functions: bool,
    /// Whether it is a constant whose own evaluation may let something out.
    pub(crate) may_fail: bool,
}

/// The result of effect inference for a `def` or directive.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Inferred {
    /// It reaches an error.
    #[default]
    Unknown,
    /// The file's budget ran out, in this item or in one that it reaches.
    TooLarge,
    Known(Arc<Scheme>),
}

/// A computation that runs too early for its handler, and could be put off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delay {
    /// This constant could be a function.
    Constant(ItemId),
    /// The parameter in this place of this `def` could be a function.
    Parameter(ItemId, usize),
}
