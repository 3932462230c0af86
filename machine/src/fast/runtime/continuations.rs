//! Handlers and resumptions.
//!
//! A handler is a *record* on the stack, under the frames of its body:
//!
//! ```text
//! … │ return address │ handler │ outer record │ rest │ frame │ frame │ …
//! ```
//!
//! The pure continuation `σ` of that handler is those frames, followed by `rest`: a chain of frames
//! in the heap, which never change and so can be shared. Capturing moves the frames to the front of
//! the chain. Resuming puts back the topmost alone, and each of the others comes back when it is
//! returned to. So resuming takes constant time, and capturing only pays for frames that calls and
//! returns have put on the stack since.

use lh_syntax::core::OperationId;

use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{
    Header, Kind, NOTHING, UNIT, Word, address, pointer, return_address, split_return_address,
};
use crate::fast::code::{List, Slot, Transfer, UNDERFLOW};
use crate::fast::interpreter::{Interrupt, Processor, Step, copy, require};

/// The slots of a record, and its size.
const HANDLER: Slot = 1;
pub(crate) const OUTER: Slot = 2;
pub(crate) const REST: Slot = 3;
pub(crate) const RECORD: Slot = 4;

/// The fields that a [`Kind::Frame`] or a [`Kind::Resumption`] has before its slots.
pub(crate) const BELOW: usize = 0;
pub(crate) const NEAREST_TRY: usize = 1;
const ITS_HANDLER: usize = 1;
const LINKS: usize = 2;

/// As a frame's [`NEAREST_TRY`]: no exception has looked for it yet.
pub(crate) const NOT_SOUGHT: Word = UNIT;

/// What a run knows of its handlers.
#[derive(Default)]
pub(crate) struct Handling {
    /// The record of the nearest handler, or 0 if that is the initial one.
    pub(crate) record: usize,
    /// The last `do` that the user wrote, which is to blame if a forwarded one is unhandled.
    pub(crate) last_do: usize,
}

/// How the resumptions that go on at one instruction were used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resumed {
    pub(crate) times: u64,
    /// How many of those times the resumption had been used before.
    pub(crate) again: u64,
}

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

    /// `do`, in a frame of which `size` slots are still needed.
    #[inline(always)]
    pub(crate) fn perform(&mut self, operation: OperationId, payload: Word, size: usize, tick: Tick) -> Step {
        let record = self.handling.record;
        require(record != 0, Interrupt::Rare)?;
        let handler = self.frames.words()[record + HANDLER as usize];
        let written = &self.code.handlers[self.header(handler).label() as usize].clauses;
        let clause = written.iter().find(|clause| clause.operation == operation);
        let clause = clause.unwrap_or_else(|| &self.code.forwards[operation.index()]);
        if clause.resumes {
            self.check_room_to_capture(size)?;
        }
        self.count(tick)?;
        let resumption = if clause.resumes { self.capture(handler, size) } else { UNIT };
        self.frames.move_to(record);
        self.handling.record = self.get(OUTER) as usize;
        self.set(1, payload);
        self.set(2, resumption);
        self.unpack(handler, 0, 3);
        self.go_to(clause.target)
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

    #[inline(always)]
    fn check_room_to_capture(&mut self, size: usize) -> Step {
        let (lowest, room) = (self.handling.record + RECORD as usize, self.heap.len() - *self.heap_used);
        let slots = self.frames.index() + size - lowest;
        // Every frame has a slot, so this is enough without counting the frames.
        if slots * (1 + LINKS) <= room {
            return Ok(());
        }
        let (mut frame, mut needed) = (self.frames.index(), slots + LINKS);
        while frame > lowest {
            frame -= split_return_address(self.frames.words()[frame]).1;
            needed += LINKS;
        }
        require(needed <= room, Interrupt::Heap(needed))
    }

    /// Moves the frames above the nearest record to the heap, topmost first.
    #[inline(always)]
    fn capture(&mut self, handler: Word, mut size: usize) -> Word {
        let (mut frame, mut pc, record) = (self.frames.index(), self.cursor.pc() + 1, self.handling.record);
        let (stack, heap, heap_used) = (self.frames.words(), &mut *self.heap, &mut *self.heap_used);
        let (resumption, lowest) = (pointer(*heap_used), record + RECORD as usize);
        let (mut kind, mut second) = (Kind::Resumption, handler);
        loop {
            let (start, end) = (*heap_used, *heap_used + LINKS + size);
            let below = if frame == lowest { stack[record + REST as usize] } else { pointer(end) };
            let object = &mut heap[start..end];
            object[..=LINKS].copy_from_slice(&[
                Header::new(kind, LINKS + size - 1, pc as u32).0,
                below,
                second,
            ]);
            copy(&stack[frame + 1..frame + size], &mut object[1 + LINKS..]);
            *heap_used = end;
            if frame == lowest {
                return resumption;
            }
            (pc, size) = split_return_address(stack[frame]);
            (frame, kind, second) = (frame - size, Kind::Frame, NOT_SOUGHT);
        }
    }
}
