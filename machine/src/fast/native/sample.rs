//! Watches the interpreter for a while, to learn what is worth compiling.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::fast::code::word::{Header, NOTHING, Word, is_small, split_return_address};
use crate::fast::code::{Instruction, RESUMPTION};
use crate::fast::interpreter::{Interrupt, Processor};
use crate::fast::runtime::Runtime;
use crate::fast::runtime::continuations::{HANDLER, REST};

#[derive(Default)]
pub(super) struct Sample {
    /// How many more instructions to watch.
    left: u64,
    /// How often each instruction was executed.
    pub(super) visits: FxHashMap<usize, u64>,
    /// How often each [`destination`] was met, by instruction.
    destinations: FxHashMap<usize, FxHashMap<Word, u64>>,
}

impl Sample {
    /// Prepares to watch so many instructions. What was seen before is kept, and weighs less.
    pub(super) fn renew(&mut self, instructions: u64) {
        self.left = instructions;
        let destinations = self.destinations.values_mut().flat_map(|counts| counts.values_mut());
        self.visits.values_mut().chain(destinations).for_each(|count| *count = count.div_ceil(2));
    }

    /// Interprets up to an interrupt, or until it has seen enough.
    pub(super) fn watch(&mut self, runtime: &mut Runtime) -> Option<Interrupt> {
        runtime.with_processor(|processor| {
            while self.left > 0 {
                self.left -= 1;
                let pc = processor.cursor.pc();
                *self.visits.entry(pc).or_default() += 1;
                if let Some(destination) = destination(processor) {
                    *self.destinations.entry(pc).or_default().entry(destination).or_default() += 1;
                }
                if let Err(interrupt) = processor.step() {
                    return Some(interrupt);
                }
            }
            None
        })
    }

    /// The destinations of an instruction, the most frequent first.
    pub(super) fn destinations(&self, pc: usize) -> Vec<Word> {
        let mut counts: Vec<_> = self.destinations.get(&pc).into_iter().flatten().collect();
        counts.sort_unstable_by_key(|&(&destination, &count)| (Reverse(count), destination));
        counts.into_iter().map(|(&destination, _)| destination).collect()
    }
}

/// What decides where the current instruction goes on, if that is not in the code: the place that it
/// returns to, or the header of the function, handler or frame that it enters.
fn destination(processor: &mut Processor) -> Option<Word> {
    let object = match *processor.cursor.instruction() {
        Instruction::Continue { .. } if !is_small(processor.get(RESUMPTION)) => return None,
        Instruction::Return { .. } | Instruction::ReturnWord { .. } | Instruction::Continue { .. } => {
            return Some(split_return_address(processor.get(0)).0 as Word);
        }
        Instruction::Apply { function, .. } => processor.get(function),
        Instruction::Do { .. } if processor.handling.record != 0 => {
            processor.frames.words()[processor.handling.record + HANDLER as usize]
        }
        Instruction::Underflow if processor.get(REST) == NOTHING => processor.get(HANDLER),
        Instruction::Underflow => processor.get(REST),
        _ => return None,
    };
    Some(processor.header(object).0 & !Header::USED)
}
