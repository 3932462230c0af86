//! Arithmetic and comparisons on small naturals. Large ones are left to the interpreter.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use lh_syntax::Primitive;

use super::Translator;
use super::frame::Operand;
use crate::fast::code::word::{FALSE, TRUE, Word, is_small};
use crate::fast::code::{Binary, Slot, Target};

const LARGEST_SMALL: Word = Word::MAX >> 1;

impl Operand {
    /// A result that has been shown to be small.
    fn small(value: Value, least: Word, most: Word) -> Operand {
        Operand { value, least: least.min(LARGEST_SMALL), most: most.min(LARGEST_SMALL) }
    }
}

impl Translator<'_> {
    pub(super) fn binary(
        &mut self,
        operands: Binary,
        operator: impl FnOnce(&mut Self, Operand, Operand) -> Operand,
    ) {
        let (left, right) = (self.get(operands.left), self.get(operands.right));
        let result = operator(self, left, right);
        self.set(operands.to, result);
    }

    pub(super) fn with_constant(
        &mut self,
        to: Slot,
        left: Slot,
        right: Word,
        operator: fn(&mut Self, Operand, Operand) -> Operand,
    ) {
        let (left, right) = (self.get(left), self.constant(right));
        let result = operator(self, left, right);
        self.set(to, result);
    }

    /// Leaves unless all are small, with one test for those that are not known to be.
    fn require_small<const N: usize>(&mut self, operands: [Operand; N]) -> [Operand; N] {
        let doubtful = operands.iter().filter(|operand| !is_small(operand.most)).map(|operand| operand.value);
        if let Some(bits) = doubtful.reduce(|bits, value| self.ins().bor(bits, value)) {
            let are_small = self.test(IntCC::SignedGreaterThanOrEqual, bits, 0);
            self.require(are_small);
        }
        operands.map(|Operand { value, least, most }| {
            self.frame.narrow(value, 0, LARGEST_SMALL);
            Operand::small(value, least, most)
        })
    }

    pub(super) fn add(&mut self, a: Operand, b: Operand) -> Operand {
        let value = self.ins().iadd(a.value, b.value);
        let sum =
            Operand { value, least: a.least.saturating_add(b.least), most: a.most.saturating_add(b.most) };
        self.require_small([a, b, sum])[2]
    }

    pub(super) fn subtract(&mut self, a: Operand, b: Operand) -> Operand {
        let [a, b] = self.require_small([a, b]);
        let minuend = if a.least >= b.most { a.value } else { self.ins().umax(a.value, b.value) };
        let value = self.ins().isub(minuend, b.value);
        Operand::small(value, a.least.saturating_sub(b.most), a.most.saturating_sub(b.least))
    }

    pub(super) fn multiply(&mut self, a: Operand, b: Operand) -> Operand {
        let (least, most) = (a.least.saturating_mul(b.least), a.most.saturating_mul(b.most));
        let (larger, smaller) = if a.most >= b.most { (a, b) } else { (b, a) };
        if is_small(most) {
            return Operand::small(self.ins().imul(a.value, b.value), least, most);
        } else if smaller.least == smaller.most {
            let fits = self.test(IntCC::UnsignedLessThanOrEqual, larger.value, LARGEST_SMALL / smaller.most);
            self.require(fits);
            return Operand::small(self.ins().imul(a.value, b.value), least, most);
        }
        let (value, overflows) = self.ins().umul_overflow(a.value, b.value);
        let fits = self.test(IntCC::Equal, overflows, 0);
        self.require(fits);
        self.require_small([a, b, Operand { value, least, most }])[2]
    }

    pub(super) fn divide(&mut self, a: Operand, b: Operand) -> Operand {
        let [a, b] = self.divisible(a, b);
        let quotient = self.quotient_by_constant(a, b).unwrap_or_else(|| self.ins().udiv(a.value, b.value));
        Operand::small(quotient, 0, a.most / b.least.max(1))
    }

    pub(super) fn remainder(&mut self, a: Operand, b: Operand) -> Operand {
        let [a, b] = self.divisible(a, b);
        let remainder = match self.quotient_by_constant(a, b) {
            Some(quotient) => {
                let multiple = self.ins().imul(quotient, b.value);
                self.ins().isub(a.value, multiple)
            }
            None => self.ins().urem(a.value, b.value),
        };
        Operand::small(remainder, 0, b.most.saturating_sub(1))
    }

    /// Multiplies by the reciprocal, after Granlund and Montgomery. As the dividend has only 63 bits,
    /// a reciprocal of 64 is exact, without the correction that Cranelift's own would need.
    fn quotient_by_constant(&mut self, a: Operand, b: Operand) -> Option<Value> {
        let divisor =
            Some(b.least).filter(|&least| least == b.most && least > 2 && !least.is_power_of_two())?;
        let shift = divisor.ilog2();
        let reciprocal = self.word((1u128 << (64 + shift)).div_ceil(divisor.into()) as Word);
        let product = self.ins().umulhi(a.value, reciprocal);
        Some(self.ins().ushr_imm(product, i64::from(shift)))
    }

    fn divisible(&mut self, a: Operand, b: Operand) -> [Operand; 2] {
        if b.least == 0 {
            self.require(b.value);
        }
        self.require_small([a, b])
    }

    /// Words compare as their numbers do, unless both are big.
    fn holds(&mut self, comparison: Primitive, a: Operand, b: Operand) -> Value {
        if !is_small(a.most) && !is_small(b.most) {
            let both = self.ins().band(a.value, b.value);
            self.require_small([Operand::any(both)]);
        }
        let condition = match comparison {
            Primitive::Equal => IntCC::Equal,
            Primitive::NotEqual => IntCC::NotEqual,
            Primitive::Less => IntCC::UnsignedLessThan,
            Primitive::LessOrEqual => IntCC::UnsignedLessThanOrEqual,
            Primitive::Greater => IntCC::UnsignedGreaterThan,
            _ => IntCC::UnsignedGreaterThanOrEqual,
        };
        self.ins().icmp(condition, a.value, b.value)
    }

    pub(super) fn compare(&mut self, comparison: Primitive, a: Operand, b: Operand) -> Operand {
        let (holds, yes, no) = (self.holds(comparison, a, b), self.word(TRUE), self.word(FALSE));
        Operand::any(self.ins().select(holds, yes, no))
    }

    pub(super) fn if_holds(&mut self, comparison: Primitive, left: Slot, right: Slot, target: Target) {
        let (left, right) = (self.get(left), self.get(right));
        let holds = self.holds(comparison, left, right);
        self.branch(holds, target);
    }

    pub(super) fn if_word(&mut self, subject: Slot, word: Word, target: Target) {
        let subject = self.get(subject);
        let holds = self.test(IntCC::Equal, subject.value, word);
        self.branch(holds, target).narrow(subject.value, word, word);
        if subject.least == word {
            self.frame.narrow(subject.value, word.saturating_add(1), Word::MAX);
        }
    }

    pub(super) fn if_below(&mut self, subject: Slot, bound: Word, target: Target) {
        let subject = self.get(subject).value;
        let holds = self.test(IntCC::UnsignedLessThan, subject, bound);
        self.branch(holds, target).narrow(subject, 0, bound.saturating_sub(1));
        self.frame.narrow(subject, bound, Word::MAX);
    }
}
