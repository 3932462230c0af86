//! The instructions that become one function of native code.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::sample::Sample;
use crate::fast::code::word::Word;
use crate::fast::code::{Code, Instruction, RECORD, Slot, TAIL, UNDERFLOW};

/// The most destinations that an instruction tests for, before it takes the general way.
const MOST_GUESSES: usize = 6;
/// Of a longer routine, only the instructions that were seen are compiled.
const LONGEST_WHOLE_ROUTINE: usize = 200;
/// How many of a routine's inputs come in registers.
const REGISTER_INPUTS: Slot = 6;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Region {
    pub(super) instructions: BTreeSet<usize>,
    /// The likely [destinations](Sample::destinations) of instructions.
    guesses: BTreeMap<usize, Vec<Word>>,
    /// The instructions that are known to be executed more often than the next one.
    pub(super) hotter_than_next: BTreeSet<usize>,
}

impl Region {
    /// The hottest routines of a sample, up to so many instructions.
    pub(super) fn hottest(code: &Code, sample: &Sample, most: usize) -> Region {
        let mut seen: Vec<(usize, u64)> = sample.visits.iter().map(|(&pc, &visits)| (pc, visits)).collect();
        seen.sort_unstable_by_key(|&(pc, visits)| (Reverse(visits), pc));
        let mut region = Region::default();
        for (pc, visits) in seen {
            if !region.instructions.contains(&pc) {
                let routine = Some(code.routine_around(pc)).filter(|all| all.len() <= LONGEST_WHOLE_ROUTINE);
                let addition = routine.unwrap_or(pc..pc + 1);
                if region.instructions.len() + addition.len() > most {
                    continue;
                }
                region.instructions.extend(addition);
            }
            region.guesses.insert(pc, sample.destinations(pc));
            if visits > 2 * sample.visits.get(&(pc + 1)).unwrap_or(&0) {
                region.hotter_than_next.insert(pc);
            }
        }
        region.guess_the_rest(code);
        region
    }

    /// Code that has not been run yet.
    pub(super) fn unseen(code: &Code, instructions: Range<usize>) -> Region {
        let mut region = Region { instructions: instructions.collect(), ..Region::default() };
        region.guess_the_rest(code);
        region
    }

    pub(super) fn guesses(&self, pc: usize) -> &[Word] {
        self.guesses.get(&pc).map_or(&[], |guesses| &guesses[..guesses.len().min(MOST_GUESSES)])
    }

    /// Whether it has an instruction or a guess that the other lacks.
    pub(super) fn adds_to(&self, other: &Region) -> bool {
        let is_new = |&pc: &usize| self.guesses(pc).iter().any(|guess| !other.guesses(pc).contains(guess));
        !self.instructions.is_subset(&other.instructions) || self.guesses.keys().any(is_new)
    }

    /// Where nothing was seen, a routine is taken to return to its known callers, and an operation to
    /// meet a handler of the region.
    fn guess_the_rest(&mut self, code: &Code) {
        let mut callers: BTreeMap<usize, Vec<Word>> = BTreeMap::new();
        let handlers: Vec<_> = code
            .handlers
            .iter()
            .filter(|handler| self.instructions.contains(&(handler.success as usize)))
            .collect();
        for &pc in &self.instructions {
            if let Some((target, _)) = code.instructions[pc].known_call() {
                callers.entry(target as usize).or_default().push(pc as Word + 1);
            }
        }
        for &pc in &self.instructions {
            let guesses = self.guesses.entry(pc).or_default();
            match code.instructions[pc] {
                _ if !guesses.is_empty() => {}
                Instruction::Return { .. } | Instruction::ReturnWord { .. } => {
                    guesses.extend(callers.get(&code.routine_around(pc).start).into_iter().flatten());
                    guesses.extend((!handlers.is_empty()).then_some(UNDERFLOW as Word));
                }
                Instruction::Do { operation, .. } => {
                    let (with, without): (Vec<_>, Vec<_>) =
                        handlers.iter().copied().partition(|handler| handler.written(operation).is_some());
                    guesses.extend(
                        with.iter().chain(&without).take(MOST_GUESSES).map(|handler| handler.header.0),
                    );
                }
                Instruction::Underflow => guesses.extend(handlers.iter().map(|handler| handler.header.0)),
                _ => {}
            }
        }
    }

    /// The instructions that can be reached from anywhere, each with the slots that come in registers.
    pub(super) fn landings(&self, code: &Code) -> BTreeMap<usize, Range<Slot>> {
        let mut landings = BTreeMap::new();
        for &pc in &self.instructions {
            if let Some(result) = result_slot(code, pc) {
                landings.insert(pc, result..(result + 1).min(height(code, pc)));
            } else if code.routines.binary_search(&pc).is_ok() {
                landings.insert(pc, 1..height(code, pc).min(1 + REGISTER_INPUTS));
            } else if pc > UNDERFLOW && !self.instructions.contains(&(pc - 1)) {
                landings.insert(pc, 0..0);
            }
            if let Instruction::Unless { clauses } = code.instructions[pc] {
                let targets =
                    code.unless_clauses[clauses as usize].iter().map(|&(_, target)| target as usize);
                landings.extend(targets.filter(|pc| self.instructions.contains(pc)).map(|pc| (pc, 0..0)));
            }
        }
        landings
    }
}

/// If calls return to this instruction, the slot in which their result arrives.
pub(super) fn result_slot(code: &Code, pc: usize) -> Option<Slot> {
    match code.instructions[pc.checked_sub(1)?] {
        _ if pc == UNDERFLOW => Some(RECORD),
        Instruction::Apply { base, .. } | Instruction::Do { to: base, .. } => Some(base),
        Instruction::Handle { call, .. } => Some(call.base),
        other => other.known_call().map(|(_, base)| base),
    }
    .filter(|&base| base != TAIL)
}

/// The slots below this one hold values when an instruction begins.
pub(super) fn height(code: &Code, pc: usize) -> Slot {
    if pc == UNDERFLOW { RECORD + 1 } else { code.sites[pc].height }
}
