//! The interpreter's only `unsafe`: the next instruction, a slot and a counter, reached without a bounds check.
//!
//! It relies on the numbers that the assembler writes into instructions, and on nothing that a
//! program computes. Return addresses, object headers and the heap are all checked where they are
//! used, so even an ill-typed program could do no worse than panic.
//!
//! 1. Every [`Target`] is an instruction of its [`Code`], and the last instruction never proceeds.
//!    `Assembler::link` asserts the first and arranges the second.
//! 2. Every [`Slot`] is below [`Code::reach`]. Slots come from `Assembler::take_next`, which
//!    measures the largest frame.
//! 3. Every [`Tick`] is one of its code's, which has a counter for each. Only `Ticks::extend` makes them.
//! 4. The stack has `reach` words from the start of the current frame on. [`Frames`] checks that
//!    whenever the frame moves.
//!
//! Debug builds, in which the tests run, check every access as well.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::Word;
use crate::fast::code::{Code, Instruction, Slot, Target};

/// The instruction that is to be executed.
pub(crate) struct Cursor<'a> {
    all: &'a [Instruction],
    at: *const Instruction,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(crate) fn new(code: &'a Code, pc: usize) -> Cursor<'a> {
        let mut cursor = Cursor { all: &code.instructions, at: code.instructions.as_ptr() };
        cursor.move_to(pc);
        cursor
    }

    #[inline(always)]
    pub(crate) fn instruction(&self) -> &'a Instruction {
        debug_assert!(self.pc() < self.all.len());
        // SAFETY: `at` is in `all`, by the check in `move_to` or by invariant 1.
        unsafe { &*self.at }
    }

    #[inline(always)]
    pub(crate) fn pc(&self) -> usize {
        (self.at.addr() - self.all.as_ptr().addr()) / size_of::<Instruction>()
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        self.at = self.at.wrapping_add(1);
    }

    #[inline(always)]
    pub(crate) fn jump(&mut self, target: Target) {
        self.at = self.all.as_ptr().wrapping_add(target as usize);
    }

    /// Goes to a place that comes from the stack or the heap.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, pc: usize) {
        assert!(pc < self.all.len());
        self.at = self.all.as_ptr().wrapping_add(pc);
    }
}

/// The stack, and the current frame in it.
pub(crate) struct Frames<'a> {
    start: *mut Word,
    current: *mut Word,
    /// The last place at which a frame may start.
    highest: *mut Word,
    length: usize,
    borrow: PhantomData<&'a mut [Word]>,
}

impl<'a> Frames<'a> {
    #[inline(always)]
    pub(crate) fn new(code: &Code, stack: &'a mut [Word], frame: usize) -> Frames<'a> {
        let (start, length) = (stack.as_mut_ptr(), stack.len());
        let highest = start.wrapping_add(length.checked_sub(code.reach()).expect("a frame fits"));
        let mut frames = Frames { start, current: start, highest, length, borrow: PhantomData };
        frames.move_to(frame);
        frames
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Word {
        debug_assert!((slot as usize) < self.length - self.index_of(self.highest));
        // SAFETY: by invariants 2 and 4.
        unsafe { *self.current.add(slot as usize) }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, word: Word) {
        self.set_all(slot, [word]);
    }

    #[inline(always)]
    pub(crate) fn set_all<const N: usize>(&mut self, first: Slot, words: [Word; N]) {
        debug_assert!(first as usize + N <= self.length - self.index_of(self.highest));
        // SAFETY: by invariants 2 and 4.
        unsafe { *self.current.add(first as usize).cast() = words }
    }

    /// The whole stack.
    #[inline(always)]
    pub(crate) fn words(&mut self) -> &mut [Word] {
        // SAFETY: this is the slice that `new` borrowed, and `self` stays borrowed meanwhile.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }

    /// Where the current frame starts.
    #[inline(always)]
    pub(crate) fn index(&self) -> usize {
        self.index_of(self.current)
    }

    #[inline(always)]
    fn index_of(&self, place: *mut Word) -> usize {
        (place.addr() - self.start.addr()) / size_of::<Word>()
    }

    #[inline(always)]
    pub(crate) fn can_move_up(&self, slots: Slot) -> bool {
        self.current.wrapping_add(slots as usize) <= self.highest
    }

    #[inline(always)]
    pub(crate) fn move_up(&mut self, slots: Slot) {
        assert!(self.can_move_up(slots));
        self.current = self.current.wrapping_add(slots as usize);
    }

    #[inline(always)]
    pub(crate) fn move_down(&mut self, slots: usize) {
        assert!(slots <= self.index());
        self.current = self.current.wrapping_sub(slots);
    }

    #[inline(always)]
    pub(crate) fn move_to(&mut self, frame: usize) {
        assert!(frame <= self.index_of(self.highest));
        self.current = self.start.wrapping_add(frame);
    }
}

/// The counter of a tick, among those that its code has made.
#[inline(always)]
pub(crate) fn counter(counters: &mut [Counter], tick: Tick) -> &mut Counter {
    debug_assert!(tick.index() < counters.len());
    // SAFETY: by invariant 3.
    unsafe { counters.get_unchecked_mut(tick.index()) }
}
