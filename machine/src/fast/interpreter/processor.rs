//! The inner loop: the common case of each instruction, with no call and no loop that could take long.
//!
//! An instruction checks all that it needs before it changes anything. If something is missing it
//! [`Interrupt`]s, and [`serve`](super::serve) either provides it or takes the instruction over.

use std::hint::black_box;

use crate::Rule;
use crate::arithmetic::holds;
use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::{
    Header, Kind, NOTHING, UNIT, Word, address, boolean, immediate, is_immediate, is_small, pointer,
    return_address, split_return_address,
};
use crate::fast::code::{Binary, Code, Instruction, List, RECORD, Slot, TAIL, Target, Transfer, apply_tick};
use crate::fast::interpreter::unchecked::{Cursor, Frames, counter};
use crate::fast::runtime::continuations::{Handling, Resumed, copy};

/// Why the current instruction was not executed.
#[derive(Clone, Copy)]
pub(crate) enum Interrupt {
    /// This path is longer than the fuel.
    Fuel(Tick),
    /// The stack has no room for another frame.
    Stack,
    /// The heap has no room for so many words.
    Heap(usize),
    /// It is a case for the runtime.
    Rare,
}

pub(crate) type Step<T = ()> = Result<T, Interrupt>;

/// A run's state as plain slices and numbers, which the optimiser can keep in registers.
pub(crate) struct Processor<'a> {
    pub(crate) cursor: Cursor<'a>,
    pub(crate) frames: Frames<'a>,
    /// The steps that may be counted before the runtime is asked for more.
    pub(crate) fuel: u64,
    pub(crate) handling: &'a mut Handling,
    pub(crate) code: &'a Code,
    pub(crate) heap: &'a mut [Word],
    pub(crate) heap_used: &'a mut usize,
    pub(crate) counters: &'a mut [Counter],
    pub(crate) globals: &'a [Word],
    /// As long as the largest frame.
    pub(crate) scratch: &'a mut [Word],
    /// One for each instruction if the run is profiled, and none otherwise.
    pub(crate) resumed: &'a mut [Resumed],
}

impl Processor<'_> {
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Step {
        match *self.cursor.instruction() {
            Instruction::Set { to, word } => self.produce(to, word),
            Instruction::Global { to, index } => self.produce(to, self.globals[index as usize]),

            Instruction::Add(operands) => self.arithmetic(operands, |a, b| Some(a.wrapping_add(b))),
            Instruction::Subtract(operands) => self.arithmetic(operands, |a, b| Some(a.saturating_sub(b))),
            Instruction::Multiply(operands) => self.arithmetic(operands, Word::checked_mul),
            Instruction::Divide(operands) => self.arithmetic(operands, Word::checked_div),
            Instruction::Remainder(operands) => self.arithmetic(operands, Word::checked_rem),
            Instruction::Compare(comparison, Binary { to, left, right }) => {
                let (left, right) = self.comparable(left, right)?;
                self.produce(to, boolean(holds(comparison, left.cmp(&right))))
            }
            Instruction::AddSmall { to, left, right } => {
                let (left, sum) = (self.get(left), self.get(left).wrapping_add(right));
                require(is_small(left | sum), Interrupt::Rare)?;
                self.produce(to, sum)
            }
            Instruction::SubtractSmall { to, left, right } => {
                require(is_small(self.get(left)), Interrupt::Rare)?;
                self.produce(to, self.get(left).saturating_sub(right))
            }

            Instruction::Make1 { to, field, header } => self.make(to, [header.0, self.get(field)]),
            Instruction::Make2 { to, fields: [first, second], header } => {
                self.make(to, [header.0, self.get(first), self.get(second)])
            }
            Instruction::Make { to, fields, header } => self.make_from_list(to, header, fields),
            Instruction::Inject { to, field, header } => match self.get(field) {
                UNIT => self.produce(to, immediate(header.label())),
                field => self.make(to, [header.0, field]),
            },
            Instruction::Project { to, from } => {
                let sum = self.get(from);
                self.produce(to, if is_immediate(sum) { UNIT } else { self.field(sum, 0) })
            }
            Instruction::Field { to, from, index } => {
                self.produce(to, self.field(self.get(from), index as usize))
            }
            Instruction::Fields { to, from } => {
                let object = self.get(from);
                self.set(to + 1, self.field(object, 1));
                self.produce(to, self.field(object, 0))
            }
            Instruction::Assign { cell, from } => {
                self.heap[address(self.get(cell)) + 1] = self.get(from);
                self.proceed()
            }

            Instruction::IfWord { subject, word, target } => self.branch(self.get(subject) == word, target),
            Instruction::IfBelow { subject, bound, target } => self.branch(self.get(subject) < bound, target),
            Instruction::IfEqual { left, right, target } => {
                let (left, right) = self.comparable(left, right)?;
                self.branch(left == right, target)
            }
            Instruction::IfLess { left, right, target } => {
                let (left, right) = self.comparable(left, right)?;
                self.branch(left < right, target)
            }
            Instruction::IfConstructor { subject, constructor, target } => {
                self.branch(self.constructor(subject) == constructor, target)
            }
            Instruction::Switch { subject, first, table } => {
                let index = self.constructor(subject).wrapping_sub(first) as usize;
                match self.code.switches[table as usize].get(index) {
                    Some(&target) => self.go_to(target),
                    None => self.proceed(),
                }
            }

            Instruction::Jump0(jump) => self.jump(jump),
            Instruction::Jump1(jump) => self.jump(jump),
            Instruction::Jump2(jump) => self.jump(jump),
            Instruction::Jump3(jump) => self.jump(jump),
            Instruction::Jump4(jump) => self.jump(jump),
            Instruction::Jump(Transfer { target, base, tick, arguments }) => {
                self.count(tick)?;
                self.pass_list(arguments, base);
                self.go_to(target)
            }
            Instruction::JumpWord(Transfer { target, base, tick, arguments: word }) => {
                self.count(tick)?;
                self.set(base, word);
                self.go_to(target)
            }
            Instruction::Call1(call) => self.call(call),
            Instruction::Call2(call) => self.call(call),
            Instruction::Call3(call) => self.call(call),
            Instruction::Call4(call) => self.call(call),
            Instruction::Call(Transfer { target, base, tick, arguments }) => {
                self.check_stack(base)?;
                self.count(tick)?;
                self.pass_list(arguments, base + 1);
                self.push_frame(base);
                self.go_to(target)
            }
            Instruction::Apply { function, argument, base, ticks } => {
                self.apply(self.get(function), self.get(argument), base, ticks)
            }
            Instruction::Return { from, tick } => {
                self.count(tick)?;
                self.give(self.get(from))
            }
            Instruction::ReturnWord { word, tick } => {
                self.count(tick)?;
                self.give(word)
            }

            Instruction::Handle { handler, call } => self.handle(self.get(handler), call),
            Instruction::Do { to, operation, payload, tick, forwarded } => {
                if !forwarded {
                    self.handling.last_do = self.cursor.pc();
                }
                self.perform(operation, self.get(payload), to, tick)
            }
            Instruction::Continue { argument, tick } => self.resume_last(self.get(argument), tick),
            Instruction::NoteCall { function } => {
                if function.is_none_or(|slot| self.header(self.get(slot)).0 & Header::LIBRARY != 0) {
                    self.handling.library_call = self.cursor.pc();
                }
                self.proceed()
            }
            Instruction::Underflow => self.underflow(),
            Instruction::Unless { .. } => self.proceed(),
            Instruction::Power(_) | Instruction::Raise { .. } | Instruction::Hole | Instruction::Finish => {
                require(false, Interrupt::Rare)
            }
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Word {
        self.frames.get(slot)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, word: Word) {
        self.frames.set(slot, word);
    }

    #[inline(always)]
    pub(crate) fn header(&self, object: Word) -> Header {
        Header(self.heap[address(object)])
    }

    #[inline(always)]
    pub(crate) fn field(&self, object: Word, index: usize) -> Word {
        self.heap[address(object) + 1 + index]
    }

    #[inline(always)]
    fn constructor(&self, subject: Slot) -> u32 {
        let value = self.get(subject);
        if is_immediate(value) { value as u32 } else { self.header(value).label() }
    }

    #[inline(always)]
    fn proceed(&mut self) -> Step {
        self.cursor.advance();
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn go_to(&mut self, target: Target) -> Step {
        self.cursor.jump(target);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn go_to_code_of(&mut self, object: Header) -> Step {
        self.cursor.move_to(object.label() as usize);
        Ok(())
    }

    #[inline(always)]
    fn produce(&mut self, to: Slot, word: Word) -> Step {
        self.set(to, word);
        self.proceed()
    }

    #[inline(always)]
    fn branch(&mut self, holds: bool, target: Target) -> Step {
        if holds {
            // Keeps this a branch. A conditional move would make the next fetch wait for the test.
            black_box(());
            self.go_to(target)
        } else {
            self.proceed()
        }
    }

    #[inline(always)]
    fn arithmetic(&mut self, operands: Binary, operator: impl Fn(Word, Word) -> Option<Word>) -> Step {
        let (left, right) = (self.get(operands.left), self.get(operands.right));
        match operator(left, right) {
            Some(result) if is_small(left | right | result) => self.produce(operands.to, result),
            _ => require(false, Interrupt::Rare),
        }
    }

    /// Two numbers whose words compare as they do, which they do unless both are big.
    #[inline(always)]
    fn comparable(&self, left: Slot, right: Slot) -> Step<(Word, Word)> {
        let (left, right) = (self.get(left), self.get(right));
        require(is_small(left & right), Interrupt::Rare).map(|()| (left, right))
    }

    /// The address of room for so many words.
    #[inline(always)]
    fn allocate(&mut self, words: usize) -> Step<usize> {
        let start = *self.heap_used;
        require(start + words <= self.heap.len(), Interrupt::Heap(words))?;
        *self.heap_used += words;
        Ok(start)
    }

    #[inline(always)]
    fn make<const N: usize>(&mut self, to: Slot, words: [Word; N]) -> Step {
        let start = self.allocate(N)?;
        self.heap[start..start + N].copy_from_slice(&words);
        self.produce(to, pointer(start))
    }

    #[inline(always)]
    fn make_from_list(&mut self, to: Slot, header: Header, fields: List) -> Step {
        let start = self.allocate(1 + header.length())?;
        self.heap[start] = header.0;
        for (index, &slot) in self.code.list(fields).iter().enumerate() {
            self.heap[start + 1 + index] = self.get(slot);
        }
        self.produce(to, pointer(start))
    }

    /// Counts the path that the run is leaving. Nothing may interrupt the instruction after this.
    #[inline(always)]
    pub(crate) fn count(&mut self, path: Tick) -> Step {
        let counter = counter(self.counters, path);
        require(counter.steps <= self.fuel, Interrupt::Fuel(path))?;
        self.fuel -= counter.steps;
        counter.exits += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn check_stack(&self, base: Slot) -> Step {
        require(self.frames.can_move_up(base), Interrupt::Stack)
    }

    #[inline(always)]
    fn pass<const N: usize>(&mut self, arguments: [Slot; N], first: Slot) {
        let mut words = [0; N];
        for index in 0..N {
            words[index] = self.get(arguments[index]);
        }
        self.frames.set_all(first, words);
    }

    #[inline(always)]
    pub(crate) fn pass_list(&mut self, arguments: List, first: Slot) {
        let arguments = self.code.list(arguments);
        for (index, &slot) in arguments.iter().enumerate() {
            self.scratch[index] = self.get(slot);
        }
        let start = self.frames.index() + first as usize;
        copy(&self.scratch[..arguments.len()], &mut self.frames.words()[start..]);
    }

    #[inline(always)]
    fn jump<const N: usize>(&mut self, jump: Transfer<[Slot; N]>) -> Step {
        self.count(jump.tick)?;
        self.pass(jump.arguments, jump.base);
        self.go_to(jump.target)
    }

    #[inline(always)]
    fn call<const N: usize>(&mut self, call: Transfer<[Slot; N]>) -> Step {
        self.check_stack(call.base)?;
        self.count(call.tick)?;
        self.pass(call.arguments, call.base + 1);
        self.push_frame(call.base);
        self.go_to(call.target)
    }

    #[inline(always)]
    fn push_frame(&mut self, base: Slot) {
        self.set(base, return_address(self.cursor.pc() + 1, base as usize));
        self.frames.move_up(base);
    }

    /// Makes the callee's frame the current one.
    #[inline(always)]
    pub(crate) fn enter(&mut self, base: Slot) {
        if base != TAIL {
            self.push_frame(base);
        }
    }

    /// Returns from the current frame.
    #[inline(always)]
    pub(crate) fn give(&mut self, result: Word) -> Step {
        let (pc, distance) = split_return_address(self.get(0));
        self.set(0, result);
        self.cursor.move_to(pc);
        self.frames.move_down(distance);
        Ok(())
    }

    /// Copies the fields of an object, from the one at `skipped` on, to the slots from `first` on.
    #[inline(always)]
    pub(crate) fn unpack(&mut self, object: Word, skipped: usize, first: usize) {
        let fields = address(object) + 1 + skipped..address(object) + 1 + self.header(object).length();
        let start = self.frames.index() + first;
        copy(&self.heap[fields], &mut self.frames.words()[start..]);
    }

    #[inline(always)]
    fn apply(&mut self, function: Word, argument: Word, base: Slot, ticks: Tick) -> Step {
        self.check_stack(base + RECORD)?;
        let header = self.header(function);
        if header.is(Kind::Resumption) {
            self.count(apply_tick(ticks, Rule::Resume))?;
            self.enter(base);
            self.resume(function, argument)
        } else if header.is(Kind::Fun) || header.is(Kind::Rec) {
            self.count(apply_tick(ticks, if header.is(Kind::Fun) { Rule::App } else { Rule::Rec }))?;
            self.enter(base);
            self.set(1, argument);
            self.unpack(function, 0, 2);
            self.go_to_code_of(header)
        } else if header.is(Kind::Memo) {
            let contents = self.field(function, 0);
            self.count(apply_tick(ticks, if contents == NOTHING { Rule::Force } else { Rule::Recall }))?;
            self.enter(base);
            self.set(1, function);
            if contents == NOTHING { self.go_to_code_of(header) } else { self.give(contents) }
        } else {
            Err(Interrupt::Rare)
        }
    }
}

/// Tells the optimiser that the condition nearly always holds.
#[inline(always)]
pub(crate) fn require(condition: bool, otherwise: Interrupt) -> Step {
    #[cold]
    #[inline(never)]
    fn unlikely() {
        black_box(());
    }

    if !condition {
        unlikely();
        return Err(otherwise);
    }
    Ok(())
}
