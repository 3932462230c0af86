//! What native code is told of a run.

use std::ops::{Index, IndexMut};

/// A word of the [`State`].
#[derive(Clone, Copy)]
pub(super) enum Field {
    Pc,
    /// The index of the current frame.
    Frame,
    Fuel,
    HeapUsed,
    Record,
    LastDo,
    LibraryCall,
    HeapLength,
    /// This and the rest are addresses.
    Stack,
    /// The last place at which a frame may start.
    HighestFrame,
    Heap,
    Counters,
    Globals,
    Resumed,
    /// The table of [`entry`] numbers, with one for each instruction.
    Entries,
}

impl Field {
    pub(super) const COUNT: usize = Field::Entries as usize + 1;
    /// How many of the first fields the code changes.
    pub(super) const CHANGING: usize = Field::LibraryCall as usize + 1;
}

#[derive(Default)]
#[repr(transparent)]
pub(super) struct State([usize; Field::COUNT]);

impl Index<Field> for State {
    type Output = usize;

    fn index(&self, field: Field) -> &usize {
        &self.0[field as usize]
    }
}

impl IndexMut<Field> for State {
    fn index_mut(&mut self, field: Field) -> &mut usize {
        &mut self.0[field as usize]
    }
}

/// The number of a function's landing. No landing has 0.
pub(super) fn entry(function: usize, landing: usize) -> u32 {
    u32::try_from((function + 1) << 12 | landing).expect("code is far smaller")
}

pub(super) fn function_of(entry: u32) -> Option<usize> {
    (entry as usize >> 12).checked_sub(1)
}
