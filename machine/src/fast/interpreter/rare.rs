//! The cases that the inner loop leaves alone: large numbers, constants as values, and endings.

use lh_syntax::Primitive;

use crate::arithmetic::{self, Answer};
use crate::fast::code::word::{Header, Kind, NOTHING, Word, boolean, is_small};
use crate::fast::code::{Binary, Instruction, Slot, Target, apply_tick};
use crate::fast::runtime::Runtime;
use crate::{Rule, Stop};

impl Runtime<'_> {
    /// Executes an instruction that the processor has left alone.
    pub(super) fn take_over(&mut self) -> Result<(), Stop> {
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
