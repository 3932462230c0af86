//! `raise`. A `try` costs nothing more than a call: its frame is known by where it returns to.

use lh_syntax::core::ExceptionId;

use super::processor::Processor;
use crate::Stop;
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{IN_PLACE, NOTHING, Word, address};
use crate::fast::code::{Instruction, RESUMPTION};
use crate::fast::runtime::Runtime;
use crate::fast::runtime::continuations::{BELOW, NEAREST_TRY, NOT_SOUGHT, OUTER, REST};

/// What an exception meets next.
enum Obstacle {
    Handler,
    /// A `try` with these clauses. They find the payload where its result would be.
    Try(u32),
    End,
}

impl Runtime<'_> {
    pub(crate) fn raise(
        &mut self,
        exception: ExceptionId,
        payload: Word,
        (unwind, catch): (Tick, Tick),
    ) -> Result<(), Stop> {
        let site = self.site();
        self.count(site.path)?;
        loop {
            match self.with_processor(|processor| processor.unwind(payload)) {
                Obstacle::End => {
                    self.uncaught = payload;
                    return Err(Stop::Uncaught(exception, site.at));
                }
                Obstacle::Handler => {}
                Obstacle::Try(clauses) => {
                    let clauses = &self.code.unless_clauses[clauses as usize];
                    if let Some(&(_, target)) = clauses.iter().find(|(caught, _)| *caught == exception) {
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
    /// Returns the payload from frame to frame, up to the next handler or `try`.
    fn unwind(&mut self, payload: Word) -> Obstacle {
        loop {
            // A clause that runs in place is outside its handler, and so outside the frames above that.
            if self.get(0) & IN_PLACE != 0 {
                self.frames.move_to(self.get(RESUMPTION) as usize);
            }
            _ = self.give(payload);
            if let Instruction::Underflow = self.cursor.instruction() {
                let frame = self.nearest_try(self.get(REST));
                if frame == NOTHING {
                    self.handling.record = self.get(OUTER) as usize;
                    return Obstacle::Handler;
                }
                self.restore(frame, payload);
            }
            match *self.cursor.instruction() {
                Instruction::Unless { clauses } => return Obstacle::Try(clauses),
                Instruction::Finish => return Obstacle::End,
                _ => {}
            }
        }
    }

    /// The first frame of a chain that is a `try`'s. Those on the way remember the answer, since a
    /// resumption may raise through the same ones again and again.
    fn nearest_try(&mut self, chain: Word) -> Word {
        let mut last = chain;
        let found = loop {
            if last == NOTHING
                || matches!(
                    self.code.instructions[self.header(last).label() as usize],
                    Instruction::Unless { .. }
                )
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
