//! The slots of the current frame that are in registers. They reach memory only when they have to.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{InstBuilder, Value};

use super::Translator;
use super::emit::bytes;
use crate::fast::code::Slot;
use crate::fast::code::word::Word;

/// The most slots that are kept in registers. It bounds what each way of leaving has to write back.
const MOST_KEPT: usize = 10;

/// A word, with the bounds that the tests on the way here have shown. They spare checks for overflow.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) value: Value,
    pub(super) least: Word,
    pub(super) most: Word,
}

impl Operand {
    pub(super) fn any(value: Value) -> Operand {
        Operand { value, least: 0, most: Word::MAX }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Kept {
    pub(super) operand: Operand,
    /// Whether the frame in memory has it too.
    pub(super) is_stored: bool,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) address: Value,
    pub(super) fuel: Value,
    pub(super) kept: BTreeMap<Slot, Kept>,
}

impl Frame {
    /// A frame whose slots are all in memory.
    pub(super) fn new(address: Value, fuel: Value) -> Frame {
        Frame { address, fuel, kept: BTreeMap::new() }
    }

    /// Forgets the slots that hold nothing any more.
    pub(super) fn truncate(&mut self, height: Slot) {
        self.kept.retain(|&slot, _| slot < height);
    }

    /// Learns bounds of a value.
    pub(super) fn narrow(&mut self, value: Value, least: Word, most: Word) {
        for Kept { operand, .. } in self.kept.values_mut().filter(|kept| kept.operand.value == value) {
            (operand.least, operand.most) = (operand.least.max(least), operand.most.min(most));
        }
    }
}

impl Translator<'_> {
    pub(super) fn constant(&mut self, word: Word) -> Operand {
        Operand { value: self.word(word), least: word, most: word }
    }

    pub(super) fn get(&mut self, slot: Slot) -> Operand {
        self.frame.kept.get(&slot).map(|kept| kept.operand).unwrap_or_else(|| {
            let operand = Operand::any(self.load(self.frame.address, slot as usize));
            self.keep(slot, Kept { operand, is_stored: true });
            operand
        })
    }

    pub(super) fn get_all(&mut self, slots: &[Slot]) -> Vec<Operand> {
        slots.iter().map(|&slot| self.get(slot)).collect()
    }

    pub(super) fn set(&mut self, slot: Slot, operand: Operand) {
        self.keep(slot, Kept { operand, is_stored: false });
    }

    pub(super) fn set_all(&mut self, first: Slot, operands: impl IntoIterator<Item = Operand>) {
        (first..).zip(operands).for_each(|(slot, operand)| self.set(slot, operand));
    }

    fn keep(&mut self, slot: Slot, kept: Kept) {
        self.frame.kept.insert(slot, kept);
        if self.frame.kept.len() > MOST_KEPT
            && let Some(&lowest) = self.frame.kept.keys().next()
        {
            self.write_back(|slot| slot == lowest);
        }
    }

    /// Leaves some slots in memory alone.
    pub(super) fn write_back(&mut self, is_chosen: impl Fn(Slot) -> bool) {
        for (slot, kept) in std::mem::take(&mut self.frame.kept) {
            if !is_chosen(slot) {
                self.frame.kept.insert(slot, kept);
            } else if !kept.is_stored {
                self.store(self.frame.address, slot as usize, kept.operand.value);
            }
        }
    }

    /// Makes the frame at this address the current one. Whatever is not written back is lost.
    pub(super) fn move_to(&mut self, address: Value) {
        self.frame = Frame::new(address, self.frame.fuel);
    }

    pub(super) fn address_of(&mut self, slot: Slot) -> Value {
        let frame = self.frame.address;
        self.ins().iadd_imm(frame, i64::from(bytes(slot as usize)))
    }
}
