//! Owns a run's memory, and serves the [`Processor`]: with fuel, with room, and with the rare cases.

pub(crate) mod continuations;
mod exceptions;
pub(crate) mod heap;

use lh_syntax::Primitive;
use num_bigint::BigUint;

use crate::arithmetic::{self, Answer};
use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::{Header, Kind, NOTHING, Word, boolean, is_small, return_address};
use crate::fast::code::{Binary, Code, FINISH, Global, Instruction, Site, Slot, Start, Target, apply_tick};
use crate::fast::interpreter::unchecked::{Cursor, Frames};
use crate::fast::interpreter::{Interrupt, Processor};
use crate::fast::runtime::continuations::{Handling, RECORD, Resumed};
use crate::fast::runtime::heap::{Heap, Shortage, grow};
use crate::meter::Meter;
use crate::{Rule, Stop};

/// The steps between two looks at the limits and at the monitor: some tens of microseconds.
const FUEL: u64 = 1 << 14;
/// The least that the stack grows by, in words.
const LEAST_STACK: usize = 1 << 9;
/// Where the lowest frame starts. A record at 0 could not be told from none.
const LOWEST_FRAME: usize = 1;

/// Where a run is, while no [`Processor`] has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Registers {
    pub(crate) pc: usize,
    frame: usize,
    fuel: u64,
}

pub(crate) struct Runtime<'a> {
    pub(crate) code: &'a Code,
    pub(crate) meter: Meter,
    pub(crate) registers: Registers,
    handling: Handling,
    pub(crate) heap: Heap,
    pub(crate) globals: Vec<Word>,
    pub(crate) counters: Vec<Counter>,
    pub(crate) resumed: Vec<Resumed>,
    /// The payload of the exception that ended the run. Nothing is collected after that.
    pub(crate) uncaught: Word,
    stack: Vec<Word>,
    scratch: Vec<Word>,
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
            resumed: Vec::new(),
            uncaught: NOTHING,
            stack: Vec::new(),
            scratch: vec![0; code.largest_frame],
            granted: 0,
        }
    }

    /// The steps since the last start.
    pub(crate) fn steps(&self) -> u64 {
        self.granted - self.registers.fuel
    }

    /// Runs a routine to its end. If it has an input, that goes into its global first.
    pub(crate) fn run(&mut self, start: Start, input: Option<BigUint>) -> Result<Word, Stop> {
        (self.registers, self.handling, self.granted) = Default::default();
        self.meter.restart();
        self.load()?;
        if let Some(number) = input {
            self.globals[start.global as usize] = self.write_nat(&number)?;
        }
        self.stack[LOWEST_FRAME] = return_address(FINISH, 0);
        (self.registers.frame, self.registers.pc) = (LOWEST_FRAME, start.target as usize);
        let result = self.serve().and_then(|()| self.count(start.last));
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

    fn serve(&mut self) -> Result<(), Stop> {
        loop {
            match self.sprint() {
                Interrupt::Fuel(path) => self.refuel(path)?,
                Interrupt::Stack => self.grow_stack().or_else(|stop| self.fail(stop))?,
                Interrupt::Heap(words) => self.reserve(words).or_else(|stop| self.fail(stop))?,
                Interrupt::Rare if self.registers.pc == FINISH => return Ok(()),
                Interrupt::Rare => self.take_over()?,
            }
        }
    }

    #[inline(never)]
    fn sprint(&mut self) -> Interrupt {
        self.with_processor(
            #[inline(always)]
            |processor| loop {
                if let Err(interrupt) = processor.step() {
                    break interrupt;
                }
            },
        )
    }

    #[inline(always)]
    pub(crate) fn with_processor<T>(&mut self, work: impl FnOnce(&mut Processor) -> T) -> T {
        let mut processor = Processor {
            cursor: Cursor::new(self.code, self.registers.pc),
            frames: Frames::new(self.code, &mut self.stack, self.registers.frame),
            fuel: self.registers.fuel,
            handling: &mut self.handling,
            code: self.code,
            heap: &mut self.heap.words,
            heap_used: &mut self.heap.used,
            counters: &mut self.counters,
            globals: &self.globals,
            scratch: &mut self.scratch,
            resumed: &mut self.resumed,
        };
        let result = work(&mut processor);
        self.registers =
            Registers { pc: processor.cursor.pc(), frame: processor.frames.index(), fuel: processor.fuel };
        result
    }

    pub(crate) fn site(&self) -> Site {
        self.code.sites[self.registers.pc]
    }

    fn get(&self, slot: Slot) -> Word {
        self.stack[self.registers.frame + slot as usize]
    }

    fn set(&mut self, slot: Slot, word: Word) {
        self.stack[self.registers.frame + slot as usize] = word;
    }

    /// Makes the fuel last for a path. If the step limit falls inside it, the run ends right there:
    /// the rest of the path has been executed, but nobody will see what it did.
    fn refuel(&mut self, path: Tick) -> Result<(), Stop> {
        let (steps, length) = (self.steps(), self.counters[path.index()].steps);
        self.meter.report(steps);
        self.meter.check_cancelled()?;
        let limit = self.meter.limits.steps.unwrap_or(u64::MAX);
        if length > limit - steps {
            self.counters[self.code.ticks.shorten(path, length - (limit - steps)).index()].exits += 1;
            (self.granted, self.registers.fuel) = (limit, 0);
            return Err(Stop::StepLimit(limit));
        }
        self.registers.fuel = FUEL.max(length).min(limit - steps);
        self.granted = steps + self.registers.fuel;
        Ok(())
    }

    fn ensure_fuel(&mut self, path: Tick) -> Result<(), Stop> {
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
    fn fail<T>(&mut self, stop: Stop) -> Result<T, Stop> {
        self.count(self.site().path).and(Err(stop))
    }

    /// The memory limit, in words.
    fn budget(&self) -> usize {
        usize::try_from(self.meter.limits.memory).unwrap_or(usize::MAX) / size_of::<Word>()
    }

    fn hold(&mut self, stack: usize, half_of_heap: usize) -> Result<(), Stop> {
        self.meter.hold(((stack + 2 * half_of_heap) * size_of::<Word>()) as u64)
    }

    fn stop_for(&self, shortage: Shortage) -> Stop {
        match shortage {
            Shortage::Memory => Stop::MemoryLimit(self.meter.limits.memory),
            Shortage::Stop(stop) => stop,
        }
    }

    fn grow_stack(&mut self) -> Result<(), Stop> {
        let highest_callee = self.registers.frame + self.code.largest_frame + RECORD as usize;
        let needed = highest_callee + self.code.reach();
        let spare = self.budget().saturating_sub(needed + 2 * self.heap.words.len());
        let length = needed + (needed / 4).max(LEAST_STACK).min(spare / 2);
        self.hold(length, self.heap.words.len())?;
        grow(&mut self.stack, length).map_err(|shortage| self.stop_for(shortage))
    }

    /// Makes room in the heap. Afterwards only the words on the stack and in the globals are valid.
    fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        if self.heap.has_room(words) {
            return Ok(());
        }
        self.meter.check_cancelled()?;
        let height = self.registers.frame + self.site().height as usize;
        let roots = [&mut self.stack[..height], &mut self.globals];
        self.heap.collect(roots, &self.meter.monitor).map_err(|shortage| self.stop_for(shortage))?;
        // A heap that takes all there is would leave the stack no room to grow.
        let spare = self.budget().saturating_sub(self.stack.len());
        let size = |most| self.heap.size_for(words, height + self.globals.len(), most);
        let size = [spare / 4, spare / 2].into_iter().find_map(size);
        let size = size.ok_or_else(|| self.stop_for(Shortage::Memory))?;
        self.hold(self.stack.len(), size)?;
        self.heap.resize(size).map_err(|shortage| self.stop_for(shortage))
    }

    fn write_nat(&mut self, number: &BigUint) -> Result<Word, Stop> {
        self.reserve(Heap::room_for_nat(number))?;
        Ok(self.heap.write_nat(number))
    }

    /// Executes an instruction that the processor has left alone.
    fn take_over(&mut self) -> Result<(), Stop> {
        let at = self.site().at;
        match self.code.instructions[self.registers.pc] {
            Instruction::Add(operands) => self.binary(Primitive::Add, operands),
            Instruction::Subtract(operands) => self.binary(Primitive::Subtract, operands),
            Instruction::Multiply(operands) => self.binary(Primitive::Multiply, operands),
            Instruction::Divide(operands) => self.binary(Primitive::Divide, operands),
            Instruction::Remainder(operands) => self.binary(Primitive::Remainder, operands),
            Instruction::Power(operands) => self.binary(Primitive::Power, operands),
            Instruction::Compare(comparison, operands) => self.binary(comparison, operands),
            Instruction::AddSmall { to, left, right } => self.produce(to, Primitive::Add, left, right),
            Instruction::SubtractSmall { to, left, right } => {
                self.produce(to, Primitive::Subtract, left, right)
            }
            Instruction::IfEqual { left, right, target } => {
                self.branch(Primitive::Equal, left, right, target)
            }
            Instruction::IfLess { left, right, target } => self.branch(Primitive::Less, left, right, target),
            Instruction::Apply { function, argument, base, ticks } => {
                let result = self.apply_constant(function, argument)?;
                self.count(apply_tick(ticks, Rule::Const))?;
                self.with_processor(|processor| {
                    processor.enter(base);
                    _ = processor.give(result);
                });
                Ok(())
            }
            Instruction::Do { operation, .. } => {
                self.fail(Stop::Unhandled(operation, self.code.sites[self.handling.last_do].at))
            }
            Instruction::Raise { exception, payload, unwind, catch } => {
                self.raise(exception, self.get(payload), (unwind, catch))
            }
            Instruction::Hole => self.fail(Stop::Hole(at)),
            other => unreachable!("{other:?} has no rare case"),
        }
    }

    fn binary(&mut self, primitive: Primitive, Binary { to, left, right }: Binary) -> Result<(), Stop> {
        self.produce(to, primitive, left, self.get(right))
    }

    fn produce(&mut self, to: Slot, primitive: Primitive, left: Slot, right: Word) -> Result<(), Stop> {
        let result = self.compute(primitive, self.get(left), right)?;
        self.set(to, result);
        self.registers.pc += 1;
        Ok(())
    }

    fn branch(&mut self, test: Primitive, left: Slot, right: Slot, target: Target) -> Result<(), Stop> {
        let holds = self.compute(test, self.get(left), self.get(right))? == boolean(true);
        self.registers.pc = if holds { target as usize } else { self.registers.pc + 1 };
        Ok(())
    }

    fn apply_constant(&mut self, function: Slot, argument: Slot) -> Result<Word, Stop> {
        let header = self.heap.header(self.get(function));
        if header.is(Kind::Primitive) {
            let operands = self.heap.fields(self.get(argument));
            return self.compute(self.code.primitives[header.label() as usize], operands[0], operands[1]);
        }
        let memo = Header::new(Kind::Memo, 2, header.label());
        self.reserve(1 + memo.length()).or_else(|stop| self.fail(stop))?;
        Ok(self.heap.allocate(memo, [NOTHING, self.get(argument)]))
    }

    fn compute(&mut self, primitive: Primitive, left: Word, right: Word) -> Result<Word, Stop> {
        match is_small(left | right).then(|| arithmetic::apply_small(primitive, left, right)).flatten() {
            Some(Answer::Nat(result)) if is_small(result) => return Ok(result),
            Some(Answer::Bool(truth)) => return Ok(boolean(truth)),
            _ => {}
        }
        // This one step can take long, so it is not begun if the run should have stopped.
        self.ensure_fuel(self.site().path)?;
        self.meter.report(self.steps());
        let (left, right) = (self.heap.read_nat(left), self.heap.read_nat(right));
        let answer = self.meter.check_cancelled();
        match answer.and_then(|()| arithmetic::apply(primitive, &left, &right, self.site().at)) {
            Ok(Answer::Nat(result)) => self.write_nat(&result).or_else(|stop| self.fail(stop)),
            Ok(Answer::Bool(truth)) => Ok(boolean(truth)),
            Err(stop) => self.fail(stop),
        }
    }
}
