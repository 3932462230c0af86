//! The instruction set, and a compiled program.
//!
//! Code is first-order and has no hidden state: instructions read and write the numbered slots of a
//! frame, jumps only go forwards within a routine or to the start of one, and whatever takes long is
//! left to the runtime. A native back end could translate it one instruction at a time.
//!
//! Slot 0 of a frame is its return address, and the inputs of its routine follow. A call starts the
//! callee's frame at the caller's first free slot, `base`, and that is also where the result arrives.

use lh_syntax::Primitive;
use lh_syntax::core::{CompId, DefId, ExceptionId, OperationId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::continuations::RECORD;
use super::ticks::{Tick, Ticks};
use super::word::{Header, Word};
use crate::Rule;

/// A place in the current frame.
pub(super) type Slot = u32;
/// The index of an instruction. Until the code is linked, it is the number of a label.
pub(super) type Target = u32;

/// As a `base`, makes a call a tail call: the callee takes over the frame and its return address.
pub(super) const TAIL: Slot = 0;

/// Where the [`Instruction::Finish`] and the [`Instruction::Underflow`] of every program are.
pub(super) const FINISH: usize = 0;
pub(super) const UNDERFLOW: usize = 1;

/// What an [`Instruction::Apply`] can turn out to be. It has a tick for each, in this order.
pub(super) const APPLY_RULES: [Rule; 6] =
    [Rule::App, Rule::Rec, Rule::Resume, Rule::Force, Rule::Recall, Rule::Const];

/// The tick for `rule` of an [`Instruction::Apply`] whose ticks start at `first`.
#[inline(always)]
pub(super) fn apply_tick(first: Tick, rule: Rule) -> Tick {
    let offset = APPLY_RULES.iter().position(|&known| known == rule).expect("it is a rule of application");
    Tick(first.0 + offset as u32)
}

/// A stretch of [`Code::lists`], for operands that do not fit an instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The operands of arithmetic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub(super) to: Slot,
    pub(super) left: Slot,
    pub(super) right: Slot,
}

/// Leaves the current path for `target`. The arguments are all read first, and written from `base` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer<Arguments> {
    pub(super) target: Target,
    pub(super) base: Slot,
    pub(super) tick: Tick,
    pub(super) arguments: Arguments,
}

/// One instruction. An `If…` jumps to its target if its test holds.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(super) enum Instruction {
    Set { to: Slot, word: Word },
    Global { to: Slot, index: u32 },

    Add(Binary),
    Subtract(Binary),
    Multiply(Binary),
    Divide(Binary),
    Remainder(Binary),
    Power(Binary),
    Compare(Primitive, Binary),
    AddSmall { to: Slot, left: Slot, right: Word },
    SubtractSmall { to: Slot, left: Slot, right: Word },

    Make1 { to: Slot, field: Slot, header: Header },
    Make2 { to: Slot, fields: [Slot; 2], header: Header },
    Make { to: Slot, fields: List, header: Header },
    /// `inl` or `inr` of a value that may be `()`, in which case nothing is allocated.
    Inject { to: Slot, field: Slot, header: Header },
    /// The inverse of `Inject`.
    Project { to: Slot, from: Slot },
    Field { to: Slot, from: Slot, index: u32 },
    /// Reads the first two fields into `to` and the slot after it.
    Fields { to: Slot, from: Slot },
    /// Writes the first field.
    Assign { cell: Slot, from: Slot },

    IfWord { subject: Slot, target: Target, word: Word },
    IfBelow { subject: Slot, target: Target, bound: Word },
    IfEqual { left: Slot, right: Slot, target: Target },
    IfLess { left: Slot, right: Slot, target: Target },
    IfConstructor { subject: Slot, constructor: u32, target: Target },
    /// Jumps to the target for the subject's constructor, counted from `first`, if there is one.
    Switch { subject: Slot, first: u32, table: u32 },

    /// Goes on in the same frame: at a join point, or in a routine that is called last.
    Jump0(Transfer<[Slot; 0]>),
    Jump1(Transfer<[Slot; 1]>),
    Jump2(Transfer<[Slot; 2]>),
    Jump3(Transfer<[Slot; 3]>),
    Jump4(Transfer<[Slot; 4]>),
    Jump(Transfer<List>),
    JumpWord(Transfer<Word>),
    /// Calls a routine. Its arguments follow the return address at `base`.
    Call1(Transfer<[Slot; 1]>),
    Call2(Transfer<[Slot; 2]>),
    Call3(Transfer<[Slot; 3]>),
    Call4(Transfer<[Slot; 4]>),
    Call(Transfer<List>),
    /// Applies a value that the compiler knows nothing of.
    Apply { function: Slot, argument: Slot, base: Slot, ticks: Tick },
    Return { from: Slot, tick: Tick },
    ReturnWord { tick: Tick, word: Word },

    /// Calls a routine under a handler.
    Handle { handler: Slot, call: Transfer<List> },
    /// Performs an operation. Its resumption holds the slots below `to`, and puts its argument there.
    Do { to: Slot, operation: OperationId, payload: Slot, tick: Tick, forwarded: bool },
    /// Does nothing. A call that returns here is the first part of a `try`, with these clauses.
    Unless { clauses: u32 },
    Raise { exception: ExceptionId, payload: Slot, unwind: Tick, catch: Tick },
    Hole,
    /// Where the lowest frame above a handler returns to.
    Underflow,
    /// Where the lowest frame of all returns to.
    Finish,
}

// The loop finds an instruction by a shift.
const _: () = assert!(size_of::<Instruction>() == 32);

/// What the runtime needs to know of an instruction that it takes over.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// The slots below this one hold values, the instruction's operands among them.
    pub(super) height: Slot,
    /// The transitions that have been made but not counted.
    pub(super) path: Tick,
    /// The computation that it comes from.
    pub(super) at: CompId,
}

/// The routines of a handler. What the handler captured follows their own inputs.
pub(super) struct Handler {
    /// Takes the returned value.
    pub(super) success: Target,
    pub(super) clauses: Box<[Clause]>,
}

/// A routine that takes an operation's payload and its resumption.
#[derive(Clone, Copy)]
pub(super) struct Clause {
    pub(super) operation: OperationId,
    pub(super) target: Target,
    /// If the routine ignores the resumption, none is captured.
    pub(super) resumes: bool,
}

/// What a global holds when the run begins.
pub(super) enum Global {
    /// An object without fields.
    Object(Header),
    BigNat(BigUint),
    /// Nothing, until the set-up gives a `def` its value.
    Definition,
}

/// A routine without inputs that a run starts from.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) target: Target,
    /// What follows its return: on the handler machine, the step of the initial handler.
    pub(super) last: Tick,
    /// For a `def`, where its value goes. For a column of a `#compare`, where its size comes from.
    pub(super) global: u32,
}

/// A compiled task.
#[derive(Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// One for each instruction.
    pub(super) sites: Vec<Site>,
    pub(super) ticks: Ticks,
    pub(super) lists: Vec<Slot>,
    pub(super) switches: Vec<Box<[Target]>>,
    pub(super) handlers: Vec<Handler>,
    /// For each operation, the clause of a handler that has no written one.
    pub(super) forwards: Vec<Clause>,
    pub(super) unless_clauses: Vec<Box<[(ExceptionId, Target)]>>,
    pub(super) primitives: Vec<Primitive>,
    pub(super) globals: Vec<Global>,
    /// The start of each `def` of the set-up, and under `None` that of the task's own computation.
    pub(super) starts: FxHashMap<Option<DefId>, Start>,
    /// The most slots that a frame has.
    pub(super) largest_frame: usize,
}

impl Code {
    /// How far above the start of a frame its instructions reach: to the end of a callee's frame,
    /// which may lie above a handler's record.
    pub(super) fn reach(&self) -> usize {
        2 * (self.largest_frame + RECORD as usize)
    }

    pub(super) fn list(&self, list: List) -> &[Slot] {
        &self.lists[list.start as usize..list.end as usize]
    }
}
