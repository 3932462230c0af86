//! What the compiler knows of a value.
//!
//! A pair or a function stays *open*, as its parts, for as long as the compiler can follow it. It is
//! only allocated if it is stored, returned or passed to unknown code.

use std::rc::Rc;

use lh_syntax::Primitive;
use lh_syntax::core::ValueId;

use super::assembler::Held;
use super::spills::Bundle;
use crate::fast::code::word::Word;

#[derive(Clone)]
pub(super) enum Known {
    Slot(Held),
    Word(Word),
    Global(u32),
    /// A field of a bundle.
    Spilled(Rc<Bundle>, usize),
    /// The outcome of a comparison that has not been made yet, because a branch may make it.
    Test(Primitive, Rc<[Known; 2]>),
    Open(Form, Rc<[Known]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Unit,
    Pair,
    Primitive(Primitive),
    /// Its parts are what it captures.
    Function(ValueId),
}

/// A [`Known`] without its leaves: what a routine may assume of an input.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Slot,
    Open(Form, Box<[Shape]>),
}

impl Known {
    pub(super) fn open(form: Form, parts: impl IntoIterator<Item = Known>) -> Known {
        Known::Open(form, parts.into_iter().collect())
    }

    /// How many forms and leaves it has.
    pub(super) fn weight(&self) -> usize {
        1 + if let Known::Open(_, parts) = self { parts.iter().map(Known::weight).sum() } else { 0 }
    }

    pub(super) fn shape(&self) -> Shape {
        match self {
            Known::Open(form, parts) => Shape::Open(*form, parts.iter().map(Known::shape).collect()),
            _ => Shape::Slot,
        }
    }

    /// Adds what fills the slots of its shape, in order.
    pub(super) fn add_leaves(&self, leaves: &mut Vec<Known>) {
        match self {
            Known::Open(_, parts) => parts.iter().for_each(|part| part.add_leaves(leaves)),
            leaf => leaves.push(leaf.clone()),
        }
    }
}

impl Shape {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Shape>()
            + if let Shape::Open(_, parts) = self { parts.iter().map(Shape::bytes).sum() } else { 0 }
    }

    /// The inverse of [`Known::add_leaves`].
    pub(super) fn fill(&self, leaf: &mut impl FnMut() -> Known) -> Known {
        match self {
            Shape::Slot => leaf(),
            Shape::Open(form, parts) => Known::open(*form, parts.iter().map(|part| part.fill(leaf))),
        }
    }
}
