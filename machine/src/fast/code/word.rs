//! How values, object headers and return addresses are packed into 64 bits.
//!
//! | top bits | word |
//! |---|---|
//! | `0` | a small natural, as itself |
//! | `10` | a pointer: the index of an object in the heap |
//! | `11` | an immediate: `()`, a constructor without fields, `inl ()` or `inr ()` |
//!
//! So a pointer to a big natural compares as greater than every small one, with no test of its tag.
//! Headers and return addresses pass for small naturals, so the collector needs no map of the stack.

use lh_syntax::core::ConstructorId;

pub(crate) type Word = u64;

const POINTER: Word = 1 << 63;
const IMMEDIATE: Word = !0 << 32;

pub(crate) const UNIT: Word = immediate(u32::MAX);
/// No value: the contents of an empty memo cell, and the end of a chain of frames.
pub(crate) const NOTHING: Word = immediate(u32::MAX - 1);
pub(crate) const TRUE: Word = constructor(ConstructorId::INL);
pub(crate) const FALSE: Word = constructor(ConstructorId::INR);
pub(crate) const NIL: Word = constructor(ConstructorId::NIL);

pub(crate) const fn immediate(id: u32) -> Word {
    IMMEDIATE | id as Word
}

pub(crate) const fn constructor(id: ConstructorId) -> Word {
    immediate(id.index() as u32)
}

pub(crate) const fn boolean(truth: bool) -> Word {
    if truth { TRUE } else { FALSE }
}

pub(crate) const fn pointer(index: usize) -> Word {
    POINTER | index as Word
}

/// Where a pointer points.
pub(crate) const fn address(pointer: Word) -> usize {
    pointer as u32 as usize
}

pub(crate) const fn is_small(word: Word) -> bool {
    word < POINTER
}

pub(crate) const fn is_immediate(word: Word) -> bool {
    word >= IMMEDIATE
}

pub(crate) const fn is_pointer(word: Word) -> bool {
    word >> 62 == POINTER >> 62
}

/// Where a call returns to, and how far the caller's frame starts below the callee's.
pub(crate) const fn return_address(pc: usize, distance: usize) -> Word {
    (distance as Word) << 32 | pc as Word
}

/// Marks the return address of a clause that runs in place, above the `do` that it answers.
pub(crate) const IN_PLACE: Word = 1 << 62;

pub(crate) const fn split_return_address(word: Word) -> (usize, usize) {
    (word as u32 as usize, ((word & !IN_PLACE) >> 32) as usize)
}

/// What an object is. Each variant says what its header's label is, and then what its fields are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Its code; what it captured.
    Fun,
    /// The same, for a function whose application is a Rec step.
    Rec,
    /// Where it goes on; the frame below, the handler, and the slots of its topmost frame.
    Resumption,
    /// The code that forces it; its contents, and its thunk.
    Memo,
    /// `memoise` itself: the code that forces its cells.
    Memoise,
    /// Its place among the [`Code::primitives`](super::Code::primitives).
    Primitive,
    /// Nothing; two values.
    Pair,
    /// Its constructor; that constructor's fields.
    Data,
    /// Nothing; its contents.
    Reference,
    /// Nothing; variables that a long frame has set aside.
    Bundle,
    /// Nothing; digits in base 2^64, which are not words.
    BigNat,
    /// Its place among the [`Code::handlers`](super::Code::handlers); what its clauses captured.
    Handler,
    /// Where it goes on; the frame below, the nearest `try` once that is known, and its slots.
    Frame,
}

/// The first word of an object: a kind, a number of fields, and a label that the kind explains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Header(pub(crate) Word);

impl Header {
    pub(crate) const LENGTH_SHIFT: u32 = 32;
    pub(crate) const LENGTH_MASK: Word = (1 << 25) - 1;
    /// Marks a function of the bundled library.
    pub(crate) const LIBRARY: Word = 1 << 57;
    pub(crate) const KIND_SHIFT: u32 = 58;
    /// Marks a resumption that a profiled run has applied.
    pub(crate) const USED: Word = 1 << 62;

    pub(crate) const fn new(kind: Kind, length: usize, label: u32) -> Header {
        Header((kind as Word) << Self::KIND_SHIFT | (length as Word) << Self::LENGTH_SHIFT | label as Word)
    }

    pub(crate) const fn is(self, kind: Kind) -> bool {
        self.kind_number() == kind as u32
    }

    pub(crate) const fn kind_number(self) -> u32 {
        (self.0 >> Self::KIND_SHIFT) as u32 & 0xf
    }

    pub(crate) const fn length(self) -> usize {
        (self.0 >> Self::LENGTH_SHIFT & Self::LENGTH_MASK) as usize
    }

    pub(crate) const fn label(self) -> u32 {
        self.0 as u32
    }

    pub(crate) const fn with_label(self, label: u32) -> Header {
        Header(self.0 & IMMEDIATE | label as Word)
    }
}
