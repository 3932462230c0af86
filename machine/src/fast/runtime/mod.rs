//! Owns a run's memory, and serves whatever executes its code: with fuel and with room.

pub(crate) mod continuations;
pub(crate) mod heap;

use num_bigint::BigUint;

use self::continuations::{Handling, Resumed};
use self::heap::{Heap, grow};
use crate::Stop;
use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::{NOTHING, Word, return_address};
use crate::fast::code::{Code, FINISH, Global, RECORD, Site, Slot, Start};
use crate::meter::Meter;

/// The steps between two looks at the limits and at the monitor: well under a millisecond.
pub(crate) const FUEL: u64 = 1 << 17;
/// The least that the stack grows by, in words.
const LEAST_STACK: usize = 1 << 9;
/// Where the lowest frame starts. A record at 0 could not be told from none.
const LOWEST_FRAME: usize = 1;

/// Where a run is, between two instructions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Registers {
    pub(crate) pc: usize,
    pub(crate) frame: usize,
    /// The steps that may be counted before the runtime is asked for more.
    pub(crate) fuel: u64,
}

pub(crate) struct Runtime<'a> {
    pub(crate) code: &'a Code,
    pub(crate) meter: Meter,
    pub(crate) registers: Registers,
    pub(crate) handling: Handling,
    pub(crate) heap: Heap,
    pub(crate) globals: Vec<Word>,
    pub(crate) counters: Vec<Counter>,
    pub(crate) resumed: Vec<Resumed>,
    /// The payload of the exception that ended the run. Nothing is collected after that.
    pub(crate) uncaught: Word,
    pub(crate) stack: Vec<Word>,
    pub(crate) scratch: Vec<Word>,
    /// How much fuel is given at a time.
    pub(crate) portion: u64,
    /// The steps so far, and the fuel that is left.
    granted: u64,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new(code: &'a Code, meter: Meter) -> Runtime<'a> {
        Runtime {
            code,
            meter,
            registers: Registers::default(),
            handling: Handling::default(),
            heap: Heap::default(),
            globals: Vec::new(),
            counters: code.ticks.counters(),
            resumed: vec![Resumed::default(); if code.is_profiled { code.instructions.len() } else { 0 }],
            uncaught: NOTHING,
            stack: Vec::new(),
            scratch: vec![0; code.largest_frame],
            portion: FUEL,
            granted: 0,
        }
    }

    /// The steps since the last start.
    pub(crate) fn steps(&self) -> u64 {
        self.granted - self.registers.fuel
    }

    /// Has `execute` run a routine to its end. If it has an input, that goes into its global first.
    pub(crate) fn run(
        &mut self,
        start: Start,
        input: Option<BigUint>,
        execute: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<Word, Stop> {
        (self.registers, self.handling, self.granted) = Default::default();
        self.meter.restart();
        self.load()?;
        if let Some(number) = input {
            self.globals[start.global as usize] = self.write_nat(&number)?;
        }
        self.stack[LOWEST_FRAME] = return_address(FINISH, 0);
        (self.registers.frame, self.registers.pc) = (LOWEST_FRAME, start.target as usize);
        let result = execute(self).and_then(|()| self.count(start.last));
        self.meter.report(self.steps());
        result.map(|()| self.stack[LOWEST_FRAME])
    }

    /// Makes the stack and the globals, unless an earlier start has.
    fn load(&mut self) -> Result<(), Stop> {
        if self.stack.is_empty() {
            self.grow_stack()?;
        }
        for global in &self.code.globals[self.globals.len()..] {
            let word = match global {
                Global::Object(header) => self.reserve(1).map(|()| self.heap.allocate(*header, []))?,
                Global::BigNat(number) => self.write_nat(number)?,
                Global::Definition => NOTHING,
            };
            self.globals.push(word);
        }
        Ok(())
    }

    pub(crate) fn site(&self) -> Site {
        self.code.sites[self.registers.pc]
    }

    pub(crate) fn get(&self, slot: Slot) -> Word {
        self.stack[self.registers.frame + slot as usize]
    }

    pub(crate) fn set(&mut self, slot: Slot, word: Word) {
        self.stack[self.registers.frame + slot as usize] = word;
    }

    /// Makes the fuel last for a path. If the step limit falls inside it, the run ends right there:
    /// the rest of the path has been executed, but nobody will see what it did.
    pub(crate) fn refuel(&mut self, path: Tick) -> Result<(), Stop> {
        let (steps, length) = (self.steps(), self.counters[path.index()].steps);
        self.meter.report(steps);
        self.meter.check_cancelled()?;
        let limit = self.meter.limits.steps.unwrap_or(u64::MAX);
        if length > limit - steps {
            self.counters[self.code.ticks.shorten(path, length - (limit - steps)).index()].exits += 1;
            (self.granted, self.registers.fuel) = (limit, 0);
            return Err(Stop::StepLimit(limit));
        }
        self.registers.fuel = self.portion.max(length).min(limit - steps);
        self.granted = steps + self.registers.fuel;
        Ok(())
    }

    pub(crate) fn ensure_fuel(&mut self, path: Tick) -> Result<(), Stop> {
        if self.counters[path.index()].steps > self.registers.fuel { self.refuel(path) } else { Ok(()) }
    }

    pub(crate) fn count(&mut self, path: Tick) -> Result<(), Stop> {
        self.ensure_fuel(path)?;
        let counter = &mut self.counters[path.index()];
        counter.exits += 1;
        self.registers.fuel -= counter.steps;
        Ok(())
    }

    /// Ends the run at the current instruction, unless the step limit comes before it.
    pub(crate) fn fail<T>(&mut self, stop: Stop) -> Result<T, Stop> {
        self.count(self.site().path).and(Err(stop))
    }

    /// What the code leaves of the memory limit, in words.
    fn budget(&self) -> usize {
        let bytes = self.meter.limits.memory.saturating_sub(self.code.charged_bytes);
        usize::try_from(bytes).unwrap_or(usize::MAX) / size_of::<Word>()
    }

    fn hold(&mut self, stack: usize, half_of_heap: usize) -> Result<(), Stop> {
        let words = stack as u64 + 2 * half_of_heap as u64;
        self.meter.hold(self.code.charged_bytes + words * size_of::<Word>() as u64)
    }

    pub(crate) fn grow_stack(&mut self) -> Result<(), Stop> {
        let highest_callee = self.registers.frame + self.code.largest_frame + RECORD as usize;
        let needed = highest_callee + self.code.reach();
        let spare = self.budget().saturating_sub(needed + 2 * self.heap.words.len());
        let length = needed + (needed / 4).max(LEAST_STACK).min(spare / 2);
        self.hold(length, self.heap.words.len())?;
        grow(&mut self.stack, length)
    }

    /// Makes room in the heap. Afterwards only the words on the stack and in the globals are valid.
    pub(crate) fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        if self.heap.has_room(words) {
            return Ok(());
        }
        self.meter.check_cancelled()?;
        let height = self.registers.frame + self.site().height as usize;
        let roots = [&mut self.stack[..height], &mut self.globals];
        self.heap.collect(roots, &self.meter.monitor)?;
        // A heap that takes all there is would leave the stack no room to grow.
        let spare = self.budget().saturating_sub(self.stack.len());
        let size = |most| self.heap.size_for(words, height + self.globals.len(), most);
        let size = [spare / 4, spare / 2].into_iter().find_map(size);
        let size = size.ok_or(Stop::MemoryLimit(self.meter.limits.memory))?;
        self.hold(self.stack.len(), size)?;
        self.heap.resize(size)
    }

    pub(crate) fn write_nat(&mut self, number: &BigUint) -> Result<Word, Stop> {
        self.reserve(Heap::room_for_nat(number))?;
        Ok(self.heap.write_nat(number))
    }
}
