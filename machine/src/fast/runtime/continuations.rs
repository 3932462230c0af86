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
//!
//! A clause that only resumes, as its last act, runs *in place*: it is called from the `do`, with the
//! index of its record for a resumption, while the outer record is the nearest.
//!
//! ```text
//! … │ outer record │ frames │ record │ frames │ clause │ …
//! ```
//!
//! Only if that clause is captured itself do the frames that it hides become a resumption.

use crate::fast::code::word::{Header, IN_PLACE, Kind, UNIT, Word, pointer, split_return_address};
use crate::fast::code::{RECORD, RESUMPTION, Slot, UNDERFLOW};

/// The slots of a record.
pub(crate) const HANDLER: Slot = 1;
pub(crate) const OUTER: Slot = 2;
pub(crate) const REST: Slot = 3;

/// The fields that a [`Kind::Frame`] or a [`Kind::Resumption`] has before its slots.
pub(crate) const BELOW: usize = 0;
pub(crate) const NEAREST_TRY: usize = 1;
pub(crate) const ITS_HANDLER: usize = 1;
pub(crate) const LINKS: usize = 2;

/// As a frame's [`NEAREST_TRY`]: no exception has looked for it yet.
pub(crate) const NOT_SOUGHT: Word = UNIT;

/// What a run knows of its handlers.
#[derive(Default)]
pub(crate) struct Handling {
    /// The record of the nearest handler, or 0 if that is the initial one.
    pub(crate) record: usize,
    /// The last `do` that the user wrote, which is to blame if a forwarded one is unhandled.
    pub(crate) last_do: usize,
    /// The last `NoteCall` that found a call of the library, or 0.
    pub(crate) library_call: usize,
}

/// How the resumptions that go on at one instruction were used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resumed {
    pub(crate) times: u64,
    /// How many of those times the resumption had been used before.
    pub(crate) again: u64,
}

/// The frame of a `do`.
#[derive(Clone, Copy)]
pub(crate) struct Performer {
    pub(crate) frame: usize,
    /// How many of its slots are still needed.
    pub(crate) size: usize,
    /// Where it goes on.
    pub(crate) pc: usize,
}

/// Whether `room` words are enough to [`capture`] down to a record. The error is how many are.
#[inline(always)]
pub(crate) fn check_room(stack: &[Word], top: Performer, record: usize, room: usize) -> Result<(), usize> {
    let lowest = record + RECORD as usize;
    let slots = top.frame + top.size - lowest;
    // Every frame has a slot, so this is enough without counting the frames.
    if slots * (1 + LINKS) <= room {
        return Ok(());
    }
    let (mut frame, mut needed) = (top.frame, slots + LINKS);
    while frame > lowest {
        frame -= split_return_address(stack[frame]).1;
        needed += LINKS;
    }
    if needed <= room { Ok(()) } else { Err(needed) }
}

/// Moves the frames above a record to the heap, topmost first, and gives the resumption.
#[inline(always)]
pub(crate) fn capture(
    stack: &mut [Word],
    top: Performer,
    record: usize,
    heap: &mut [Word],
    used: &mut usize,
) -> Word {
    let Performer { mut frame, mut size, mut pc } = top;
    let resumption = pointer(*used);
    let (mut kind, mut second) = (Kind::Resumption, stack[record + HANDLER as usize]);
    loop {
        let (start, end) = (*used, *used + LINKS + size);
        let (object, header) = (&mut heap[start..end], Header::new(kind, LINKS + size - 1, pc as u32));
        object[..=LINKS].copy_from_slice(&[header.0, UNIT, second]);
        copy(&stack[frame + 1..frame + size], &mut object[1 + LINKS..]);
        *used = end;
        let (mut link, mut below) = (stack[frame], start + 1 + BELOW);
        if link & IN_PLACE != 0 {
            // The next frames are this clause's resumption. What is below the clause lies beyond its
            // record, which is not needed again and so can remember where that goes.
            let hidden = stack[frame + RESUMPTION as usize] as usize;
            heap[start + LINKS + RESUMPTION as usize] = pointer(end);
            stack[hidden + OUTER as usize] = below as Word;
            (kind, second) = (Kind::Resumption, stack[hidden + HANDLER as usize]);
        } else {
            while split_return_address(link).0 == UNDERFLOW {
                frame -= RECORD as usize;
                heap[below] = stack[frame + REST as usize];
                if frame == record {
                    return resumption;
                }
                (link, below) = (stack[frame], stack[frame + OUTER as usize] as usize);
            }
            heap[below] = pointer(end);
            (kind, second) = (Kind::Frame, NOT_SOUGHT);
        }
        (pc, size) = split_return_address(link);
        frame -= size;
    }
}

/// Copies `from` to the start of `to`. Frames are mostly a few words, too few to pay for a `memcpy`.
#[inline(always)]
pub(crate) fn copy(from: &[Word], to: &mut [Word]) {
    for (place, &word) in to[..from.len()].iter_mut().zip(from) {
        *place = word;
        std::hint::black_box(());
    }
}
