//! The instruction set, and a compiled program.
//!
//! Code is first-order and has no hidden state: instructions read and write the numbered slots of a
//! frame, jumps only go forwards within a routine or to the start of one, and whatever takes long is
//! left to the runtime.
//!
//! Slot 0 of a frame is its return address, and the inputs of its routine follow. A call starts the
//! callee's frame at the caller's first free slot, `base`, and that is also where the result arrives.

#![cfg_attr(not(all(feature = "native", not(target_family = "wasm"))), allow(dead_code))]

pub(crate) mod ticks;
pub(crate) mod word;

use std::ops::Range;

use lh_syntax::Primitive;
use lh_syntax::core::{CompId, DefId, ExceptionId, OperationId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::Rule;
use crate::fast::code::ticks::{Tick, Ticks};
use crate::fast::code::word::{Header, Word};

/// A place in the current frame.
pub(crate) type Slot = u32;
/// The index of an instruction. Until the code is linked, it is the number of a label.
pub(crate) type Target = u32;

/// As a `base`, makes a call a tail call: the callee takes over the frame and its return address.
pub(crate) const TAIL: Slot = 0;

/// The slots that a handler's record takes on the stack.
pub(crate) const RECORD: Slot = 4;

/// The slot of a clause's resumption, after its payload.
pub(crate) const RESUMPTION: Slot = 2;

/// Where the [`Instruction::Finish`] and the [`Instruction::Underflow`] of every program are.
pub(crate) const FINISH: usize = 0;
pub(crate) const UNDERFLOW: usize = 1;

/// What an [`Instruction::Apply`] can turn out to be. It has a tick for each, in this order.
pub(crate) const APPLY_RULES: [Rule; 6] =
    [Rule::App, Rule::Rec, Rule::Resume, Rule::Force, Rule::Recall, Rule::Const];

/// The tick for `rule` of an [`Instruction::Apply`] whose ticks start at `first`.
#[inline(always)]
pub(crate) fn apply_tick(first: Tick, rule: Rule) -> Tick {
    let offset = APPLY_RULES.iter().position(|&known| known == rule).expect("it is a rule of application");
    Tick(first.0 + offset as u32)
}

/// A stretch of [`Code::lists`], for operands that do not fit an instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct List {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// The operands of arithmetic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binary {
    pub(crate) to: Slot,
    pub(crate) left: Slot,
    pub(crate) right: Slot,
}

/// Leaves the current path for `target`. The arguments are all read first, and written from `base` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer<Arguments> {
    pub(crate) target: Target,
    pub(crate) base: Slot,
    pub(crate) tick: Tick,
    pub(crate) arguments: Arguments,
}

/// One instruction. An `If…` jumps to its target if its test holds.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(crate) enum Instruction {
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
    /// Ends a [`Resuming::Last`] clause, by applying its resumption.
    Continue { argument: Slot, tick: Tick },
    /// Precedes a call from outside the library, in case an exception is to be blamed on it. Without a
    /// `function`, the callee is known to be the library's.
    NoteCall { function: Option<Slot> },
    /// Does nothing. A call that returns here is the first part of a `try`, with these clauses.
    Unless { clauses: u32 },
    Raise { exception: ExceptionId, payload: Slot, unwind: Tick, catch: Tick },
    Hole,
    /// Where the lowest frame above a handler returns to.
    Underflow,
    /// Where the lowest frame of all returns to.
    Finish,
}

impl Instruction {
    /// If it calls a known routine, that and the `base` of the call.
    pub(crate) fn known_call(self) -> Option<(Target, Slot)> {
        match self {
            Instruction::Call1(call) => Some((call.target, call.base)),
            Instruction::Call2(call) => Some((call.target, call.base)),
            Instruction::Call3(call) => Some((call.target, call.base)),
            Instruction::Call4(call) => Some((call.target, call.base)),
            Instruction::Call(call) => Some((call.target, call.base)),
            _ => None,
        }
    }
}

// The loop finds an instruction by a shift.
const _: () = assert!(size_of::<Instruction>() == 32);

/// What the runtime needs to know of an instruction that it takes over.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    /// The slots below this one hold values, the instruction's operands among them.
    pub(crate) height: Slot,
    /// The transitions that have been made but not counted.
    pub(crate) path: Tick,
    /// The computation that it comes from.
    pub(crate) at: CompId,
}

/// The routines of a handler. What the handler captured follows their own inputs.
pub(crate) struct Handler {
    /// That of its objects.
    pub(crate) header: Header,
    /// Takes the returned value.
    pub(crate) success: Target,
    /// In the order of their operations.
    pub(crate) clauses: Box<[Clause]>,
}

impl Handler {
    #[inline(always)]
    pub(crate) fn written(&self, operation: OperationId) -> Option<Clause> {
        let found = if self.clauses.len() <= 8 {
            self.clauses.iter().position(|clause| clause.operation == operation)
        } else {
            self.clauses.binary_search_by_key(&operation, |clause| clause.operation).ok()
        };
        found.map(|index| self.clauses[index])
    }
}

/// A routine that takes an operation's payload and its resumption.
#[derive(Clone, Copy)]
pub(crate) struct Clause {
    pub(crate) operation: OperationId,
    pub(crate) target: Target,
    pub(crate) resuming: Resuming,
}

/// How a clause uses its resumption.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resuming {
    /// Not at all, so none is captured.
    Never,
    /// Once, as the last act of each path that does not raise. So the clause runs in place, like a call.
    Last,
    Freely,
}

/// What a global holds when the run begins.
pub(crate) enum Global {
    /// An object without fields.
    Object(Header),
    BigNat(BigUint),
    /// Nothing, until the set-up gives a `def` its value.
    Definition,
}

/// A routine without inputs that a run starts from.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) target: Target,
    /// What follows its return: on the handler machine, the step of the initial handler.
    pub(crate) last: Tick,
    /// For a `def`, where its value goes. For a column of a `#compare`, where its size comes from.
    pub(crate) global: u32,
}

/// A compiled task.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) instructions: Vec<Instruction>,
    /// One for each instruction.
    pub(crate) sites: Vec<Site>,
    /// The first instruction of each routine, in order.
    pub(crate) routines: Vec<usize>,
    pub(crate) ticks: Ticks,
    pub(crate) lists: Vec<Slot>,
    pub(crate) switches: Vec<Box<[Target]>>,
    pub(crate) handlers: Vec<Handler>,
    /// For each operation, the clause of a handler that has no written one.
    pub(crate) forwards: Vec<Clause>,
    pub(crate) unless_clauses: Vec<Box<[(ExceptionId, Target)]>>,
    pub(crate) primitives: Vec<Primitive>,
    pub(crate) globals: Vec<Global>,
    /// The start of each `def` of the set-up, and under `None` that of the task's own computation.
    pub(crate) starts: FxHashMap<Option<DefId>, Start>,
    /// The most slots that a frame has.
    pub(crate) largest_frame: usize,
    /// How many of its bytes count towards the memory limit of a run.
    pub(crate) charged_bytes: u64,
    /// Whether its runs count how resumptions are used.
    pub(crate) is_profiled: bool,
}

impl Code {
    /// How far above the start of a frame its instructions reach: to the end of a callee's frame,
    /// which may lie above a handler's record.
    pub(crate) fn reach(&self) -> usize {
        2 * (self.largest_frame + RECORD as usize)
    }

    /// The clause that the handler at this place of [`Code::handlers`] runs for an operation.
    #[inline(always)]
    pub(crate) fn clause(&self, handler: u32, operation: OperationId) -> Clause {
        self.handlers[handler as usize].written(operation).unwrap_or_else(|| self.forwards[operation.index()])
    }

    /// The instructions of the routine that has this one, or that alone if it is in none.
    pub(crate) fn routine_around(&self, pc: usize) -> Range<usize> {
        match self.routines.partition_point(|&start| start <= pc) {
            0 => pc..pc + 1,
            next => {
                self.routines[next - 1]..self.routines.get(next).copied().unwrap_or(self.instructions.len())
            }
        }
    }

    /// The memory that its largest tables take.
    pub(crate) fn bytes(&self) -> usize {
        let instructions = self.instructions.len() * (size_of::<Instruction>() + size_of::<Site>());
        instructions + self.ticks.bytes() + size_of_val(&*self.lists) + size_of_val(&*self.globals)
    }

    pub(crate) fn list(&self, list: List) -> &[Slot] {
        &self.lists[list.start as usize..list.end as usize]
    }
}
