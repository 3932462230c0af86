//! Handlers, operations and resumptions, on the
//! [stack that the runtime lays out](crate::fast::runtime::continuations).

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use lh_syntax::core::OperationId;

use super::frame::{Frame, Operand};
use super::{MOST_MOVES, Translator};
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{Header, IN_PLACE, Kind, NOTHING, UNIT, Word, return_address};
use crate::fast::code::{RECORD, RESUMPTION, Resuming, Slot, Transfer, UNDERFLOW};
use crate::fast::native::state::Field;
use crate::fast::runtime::continuations::{
    BELOW, HANDLER, ITS_HANDLER, LINKS, NEAREST_TRY, NOT_SOUGHT, OUTER, REST, Resumed,
};

impl<'a> Translator<'a> {
    pub(super) fn handle(&mut self, handler: Slot, body: Transfer<&[Slot]>) {
        let (handler, arguments) = (self.get(handler).value, self.get_all(body.arguments));
        self.require_stack(body.base + RECORD);
        self.count(body.tick);
        self.enter(body.base);
        self.install(handler);
        let nothing = self.word(NOTHING);
        self.start_lowest_frame(nothing);
        self.set_all(1, arguments);
        self.go_to(body.target as usize);
    }

    /// Makes the current frame a record.
    fn install(&mut self, handler: Value) {
        let (record, outer) = (self.frame.address, self.read(Field::Record));
        self.store(record, HANDLER as usize, handler);
        self.store(record, OUTER as usize, outer);
        let index = self.index_of(record);
        self.write(Field::Record, index);
    }

    /// Makes the current frame the record of a resumption's handler.
    pub(super) fn reinstall(&mut self, resumption: Value) {
        if self.code.is_profiled {
            let (object, header) = (self.index(self.heap, resumption), self.header(resumption));
            let resumed = self.count_resumption(header);
            let was_used = self.ins().ushr_imm(header, i64::from(Header::USED.ilog2()));
            self.increment(resumed, offset_of!(Resumed, again), was_used);
            let used = self.ins().bor_imm(header, Header::USED as i64);
            self.store(object, 0, used);
        }
        let handler = self.field(resumption, ITS_HANDLER);
        self.install(handler);
    }

    /// Counts a resumption at the instruction that is a word's label. Gives the address of the counts.
    fn count_resumption(&mut self, word: Value) -> Value {
        let (all, pc, one) = (self.read(Field::Resumed), self.label(word), self.word(1));
        let offset = self.ins().imul_imm(pc, size_of::<Resumed>() as i64);
        let resumed = self.ins().iadd(all, offset);
        self.increment(resumed, offset_of!(Resumed, times), one);
        resumed
    }

    fn start_lowest_frame(&mut self, rest: Value) {
        self.move_to(self.frame.address);
        self.store(self.frame.address, REST as usize, rest);
        self.push_frame(RECORD, return_address(UNDERFLOW, RECORD as usize));
    }

    /// Puts a frame of the heap above the current record and returns a value to it.
    pub(super) fn restore(&mut self, header: Header, frame: Value, result: Operand) {
        let rest = self.field(frame, BELOW);
        self.start_lowest_frame(rest);
        self.unpack(frame, LINKS..header.length(), 1);
        self.set((header.length() - LINKS + 1) as Slot, result);
        self.go_to(header.label() as usize);
    }

    pub(super) fn restore_any(&mut self, frame: Value, result: Value) {
        let block = self.shared.restore.unwrap_or_else(|| self.block(4));
        self.shared.restore = Some(block);
        self.go(block, &[self.frame.address, self.frame.fuel, frame, result]);
    }

    pub(super) fn general_restoring(&mut self) {
        let Some(block) = self.shared.restore else { return };
        let [record, fuel, frame, result] = self.open(block);
        self.frame = Frame::new(record, fuel);
        let (header, rest) = (self.header(frame), self.field(frame, BELOW));
        self.start_lowest_frame(rest);
        let (object, length) = (self.index(self.heap, frame), self.length(header));
        let slots = self.ins().iadd_imm(length, -(LINKS as i64));
        let last = self.index(self.frame.address, slots);
        self.store(last, 1, result);
        self.copy((object, 1 + LINKS), (self.frame.address, 1), slots);
        let pc = self.label(header);
        self.dispatch(pc);
    }

    /// The guesses of the current instruction that are headers of this kind.
    fn guessed(&self, kind: Kind) -> impl Iterator<Item = Header> + use<'a> {
        let headers = self.region.guesses(self.pc).iter().map(|&guess| Header(guess));
        headers.filter(move |header| header.is(kind) && header.length() <= MOST_MOVES)
    }

    /// Goes on after the lowest frame above a record has returned. The record is the current frame.
    pub(super) fn underflow(&mut self) {
        let (value, rest) = (self.get(RECORD), self.get(REST).value);
        let has_frames = self.test(IntCC::NotEqual, rest, NOTHING);
        self.when(has_frames, |this| {
            let header = this.header(rest);
            for guess in this.guessed(Kind::Frame) {
                let is_right = this.has_label(header, guess.label());
                this.when(is_right, |this| this.restore(guess, rest, value));
            }
            this.restore_any(rest, value.value);
        });
        let handler = self.get(HANDLER).value;
        let header = self.header(handler);
        for guess in self.guessed(Kind::Handler) {
            let is_right = self.has_label(header, guess.label());
            self.when(is_right, |this| {
                let outer = this.get(OUTER).value;
                this.write(Field::Record, outer);
                this.move_to(this.frame.address);
                this.set(1, value);
                this.unpack(handler, 0..guess.length(), 2);
                this.go_to(this.code.handlers[guess.label() as usize].success as usize);
            });
        }
        self.leave_to_interpreter();
    }

    /// `do`, in a frame whose slots below `size` are still needed.
    pub(super) fn perform(
        &mut self,
        operation: OperationId,
        payload: Slot,
        size: Slot,
        tick: Tick,
        forwarded: bool,
    ) {
        if !forwarded {
            let pc = self.word(self.pc as Word);
            self.write(Field::LastDo, pc);
        }
        let (payload, index, stack) = (self.get(payload), self.read(Field::Record), self.read(Field::Stack));
        self.require(index);
        let record = self.index(stack, index);
        let handler = self.load(record, HANDLER as usize);
        let header = self.header(handler);
        for guess in self.guessed(Kind::Handler) {
            let clause = self.code.clause(guess.label(), operation);
            if clause.resuming == Resuming::Freely && size as usize > MOST_MOVES {
                continue;
            }
            let is_right = self.has_label(header, guess.label());
            self.when(is_right, |this| {
                let resumption = match clause.resuming {
                    Resuming::Never => {
                        this.count(tick);
                        this.move_to(record);
                        this.word(UNIT)
                    }
                    Resuming::Last => {
                        this.require_stack(size);
                        this.count(tick);
                        this.push_frame(size, return_address(this.pc + 1, size as usize) | IN_PLACE);
                        index
                    }
                    Resuming::Freely => {
                        let [start, end] = this.capture(record, handler, size);
                        this.count(tick);
                        this.write(Field::HeapUsed, end);
                        this.move_to(record);
                        this.pointer(start)
                    }
                };
                let outer = this.load(record, OUTER as usize);
                this.write(Field::Record, outer);
                this.set_all(1, [payload, Operand::any(resumption)]);
                this.unpack(handler, 0..guess.length(), RESUMPTION + 1);
                this.go_to(clause.target as usize);
            });
        }
        self.leave_to_interpreter();
    }

    /// Copies the frames above a record beyond what the heap has in use, and gives the indices of the
    /// start and the end. A clause that runs in place is left to the interpreter to capture.
    fn capture(&mut self, record: Value, handler: Value, size: Slot) -> [Value; 2] {
        let mut fields = vec![Operand::any(handler); LINKS];
        fields.extend((1..size).map(|slot| self.get(slot)));
        let [start, end] =
            self.draft(Header::new(Kind::Resumption, fields.len(), self.pc as u32 + 1), &fields);
        let (frame, object) = (self.frame.address, self.index(self.heap, start));
        let (next, done) = (self.block(4), self.block(2));
        self.go_on_capturing([frame, object, end], next, done);

        let [frame, link, object, start_of_next] = self.open(next);
        let is_a_call = self.test(IntCC::UnsignedLessThan, link, IN_PLACE);
        self.require(is_a_call);
        let size = self.ins().ushr_imm(link, 32);
        let words = self.ins().iadd_imm(size, LINKS as i64);
        let end = self.ins().iadd(start_of_next, words);
        self.require_room(end);
        let below = self.pointer(start_of_next);
        self.store(object, 1 + BELOW, below);
        // A return address has the size and the place where a header has the length and the label.
        let header = self.ins().iadd_imm(link, Header::new(Kind::Frame, LINKS - 1, 0).0 as i64);
        let (frame, object) = (self.below(frame, size), self.index(self.heap, start_of_next));
        self.store(object, 0, header);
        self.store_word(object, 1 + NEAREST_TRY, NOT_SOUGHT);
        let slots = self.ins().iadd_imm(size, -1);
        self.copy((frame, 1), (object, 1 + LINKS), slots);
        self.go_on_capturing([frame, object, end], next, done);

        let [object, end] = self.open(done);
        let rest = self.load(record, REST as usize);
        self.store(object, 1 + BELOW, rest);
        [start, end]
    }

    /// Goes on after a frame has been copied to an object: to `done` if it was the lowest.
    fn go_on_capturing(&mut self, [frame, object, end]: [Value; 3], next: Block, done: Block) {
        let link = self.load(frame, 0);
        let is_lowest = self.has_label(link, UNDERFLOW as u32);
        self.when(is_lowest, |this| this.go(done, &[object, end]));
        self.go(next, &[frame, link, object, end]);
    }

    /// Ends a clause that began in place. If it has been captured since, it has a real resumption.
    pub(super) fn resume_last(&mut self, argument: Slot, tick: Tick) {
        let (argument, resumption) = (self.get(argument), self.get(RESUMPTION).value);
        let is_in_place = self.test(IntCC::SignedGreaterThanOrEqual, resumption, 0);
        self.when(is_in_place, |this| {
            this.count(tick);
            if this.code.is_profiled {
                let link = this.load(this.frame.address, 0);
                this.count_resumption(link);
            }
            this.write(Field::Record, resumption);
            this.give(argument);
        });
        self.require_stack(RECORD);
        self.count(tick);
        self.apply_any(resumption, argument.value);
    }
}
