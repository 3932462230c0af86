//! Installing handlers, performing operations and resuming, on the
//! [stack that the runtime lays out](crate::fast::runtime::continuations).

use lh_syntax::core::OperationId;

use super::processor::{Interrupt, Processor, Step, require};
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{
    Header, IN_PLACE, NOTHING, UNIT, Word, address, is_small, return_address, split_return_address,
};
use crate::fast::code::{List, RECORD, RESUMPTION, Resuming, Slot, Transfer, UNDERFLOW};
use crate::fast::runtime::continuations::{
    BELOW, HANDLER, ITS_HANDLER, LINKS, OUTER, Performer, REST, capture, check_room,
};

impl Processor<'_> {
    #[inline(always)]
    pub(crate) fn handle(&mut self, handler: Word, body: Transfer<List>) -> Step {
        self.check_stack(body.base + RECORD)?;
        self.count(body.tick)?;
        self.pass_list(body.arguments, body.base + RECORD + 1);
        self.enter(body.base);
        self.install(handler);
        self.set(REST, NOTHING);
        self.start_lowest_frame();
        self.go_to(body.target)
    }

    /// Applies a resumption, in the frame of the callee.
    #[inline(always)]
    pub(crate) fn resume(&mut self, resumption: Word, argument: Word) -> Step {
        let header = self.header(resumption);
        if let Some(resumed) = self.resumed.get_mut(header.label() as usize) {
            resumed.times += 1;
            resumed.again += u64::from(header.0 & Header::USED != 0);
            self.heap[address(resumption)] |= Header::USED;
        }
        self.install(self.field(resumption, ITS_HANDLER));
        self.restore(resumption, argument);
        Ok(())
    }

    /// Goes on after the lowest frame above a record has returned. The record is the current frame.
    #[inline(always)]
    pub(crate) fn underflow(&mut self) -> Step {
        let (value, rest) = (self.get(RECORD), self.get(REST));
        if rest != NOTHING {
            self.restore(rest, value);
            return Ok(());
        }
        let handler = self.get(HANDLER);
        self.handling.record = self.get(OUTER) as usize;
        self.set(1, value);
        self.unpack(handler, 0, 2);
        self.go_to(self.code.handlers[self.header(handler).label() as usize].success)
    }

    /// `do`, in a frame whose slots below `size` are still needed.
    #[inline(always)]
    pub(crate) fn perform(&mut self, operation: OperationId, payload: Word, size: Slot, tick: Tick) -> Step {
        let record = self.handling.record;
        require(record != 0, Interrupt::Rare)?;
        let stack = self.frames.words();
        let (handler, outer) = (stack[record + HANDLER as usize], stack[record + OUTER as usize]);
        let clause = self.code.clause(self.header(handler).label(), operation);
        let top = Performer { frame: self.frames.index(), size: size as usize, pc: self.cursor.pc() + 1 };
        let resumption = match clause.resuming {
            Resuming::Never => {
                self.count(tick)?;
                self.frames.move_to(record);
                UNIT
            }
            Resuming::Last => {
                self.check_stack(size)?;
                self.count(tick)?;
                self.set(size, return_address(top.pc, top.size) | IN_PLACE);
                self.frames.move_up(size);
                record as Word
            }
            Resuming::Freely => {
                let room = self.heap.len() - *self.heap_used;
                check_room(self.frames.words(), top, record, room).map_err(Interrupt::Heap)?;
                self.count(tick)?;
                self.frames.move_to(record);
                capture(self.frames.words(), top, record, self.heap, self.heap_used)
            }
        };
        self.handling.record = outer as usize;
        self.set(1, payload);
        self.set(RESUMPTION, resumption);
        self.unpack(handler, 0, 3);
        self.go_to(clause.target)
    }

    /// Ends a clause that began in place. If it has been captured since, it has a real resumption.
    #[inline(always)]
    pub(crate) fn resume_last(&mut self, argument: Word, tick: Tick) -> Step {
        let resumption = self.get(RESUMPTION);
        if !is_small(resumption) {
            self.check_stack(RECORD)?;
            self.count(tick)?;
            return self.resume(resumption, argument);
        }
        self.count(tick)?;
        let (pc, _) = split_return_address(self.get(0));
        if let Some(resumed) = self.resumed.get_mut(pc) {
            resumed.times += 1;
        }
        self.handling.record = resumption as usize;
        self.give(argument)
    }

    /// Makes the current frame a record.
    #[inline(always)]
    fn install(&mut self, handler: Word) {
        self.set(HANDLER, handler);
        self.set(OUTER, self.handling.record as Word);
        self.handling.record = self.frames.index();
    }

    #[inline(always)]
    fn start_lowest_frame(&mut self) {
        self.set(RECORD, return_address(UNDERFLOW, RECORD as usize));
        self.frames.move_up(RECORD);
    }

    /// Puts a frame of the heap above the current record and returns a value to it.
    #[inline(always)]
    pub(crate) fn restore(&mut self, frame: Word, result: Word) {
        let header = self.header(frame);
        self.set(REST, self.field(frame, BELOW));
        self.start_lowest_frame();
        self.unpack(frame, LINKS, 1);
        self.cursor.move_to(header.label() as usize);
        let top = self.frames.index() + header.length() - LINKS + 1;
        self.frames.words()[top] = result;
    }
}
