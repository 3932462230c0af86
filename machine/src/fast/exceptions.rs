//! `raise`. A `try` costs nothing more than a call: its frame is known by where it returns to.

use lh_syntax::core::ExceptionId;

use super::code::{FINISH, Instruction, Slot, UNDERFLOW};
use super::continuations::{BELOW, NEAREST_TRY, NOT_SOUGHT, OUTER, REST};
use super::processor::Processor;
use super::runtime::Runtime;
use super::ticks::Tick;
use super::word::{NOTHING, Word, address, split_return_address};
use crate::Stop;

/// What an exception meets next.
enum Obstacle {
    Handler,
    /// A `try` with these clauses, which take their payload in this slot of the current frame.
    Try(u32, Slot),
    End,
}

impl Runtime<'_> {
    pub(super) fn raise(
        &mut self,
        exception: ExceptionId,
        payload: Word,
        (unwind, catch): (Tick, Tick),
    ) -> Result<(), Stop> {
        let site = self.site();
        self.count(site.path)?;
        loop {
            match self.with_processor(|processor| processor.unwind()) {
                Obstacle::End => return Err(Stop::Uncaught(exception, site.at)),
                Obstacle::Handler => {}
                Obstacle::Try(clauses, slot) => {
                    let clauses = &self.code.unless_clauses[clauses as usize];
                    if let Some(&(_, target)) = clauses.iter().find(|(caught, _)| *caught == exception) {
                        self.set(slot, payload);
                        self.registers.pc = target as usize;
                        return self.count(catch);
                    }
                }
            }
            self.count(unwind)?;
        }
    }
}

impl Processor<'_> {
    /// Leaves frames up to the next handler or `try`.
    fn unwind(&mut self) -> Obstacle {
        loop {
            let (mut pc, distance) = split_return_address(self.get(0));
            let mut result = distance as Slot;
            self.registers.frame -= distance;
            if pc == FINISH {
                return Obstacle::End;
            }
            if pc == UNDERFLOW {
                let frame = self.nearest_try(self.get(REST));
                if frame == NOTHING {
                    self.registers.record = self.get(OUTER) as usize;
                    return Obstacle::Handler;
                }
                result = self.restore(frame);
                pc = self.registers.pc;
            }
            if let Instruction::Unless { clauses } = self.instructions[pc] {
                return Obstacle::Try(clauses, result);
            }
        }
    }

    /// The first frame of a chain that is a `try`'s. Those on the way remember the answer, since a
    /// resumption may raise through the same ones again and again.
    fn nearest_try(&mut self, chain: Word) -> Word {
        let mut last = chain;
        let found = loop {
            if last == NOTHING
                || matches!(self.instructions[self.header(last).label() as usize], Instruction::Unless { .. })
            {
                break last;
            }
            match self.field(last, NEAREST_TRY) {
                NOT_SOUGHT => last = self.field(last, BELOW),
                known => break known,
            }
        };
        let mut frame = chain;
        while frame != last {
            self.heap[address(frame) + 1 + NEAREST_TRY] = found;
            frame = self.field(frame, BELOW);
        }
        found
    }
}
