//! Small pieces of code: memory, blocks, checks and loops.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlags, Value};
use cranelift_frontend::FuncInstBuilder;

use super::Translator;
use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::Word;
use crate::fast::native::state::Field;

/// The size of so many words, as an offset.
pub(super) fn bytes(words: usize) -> i32 {
    (words * size_of::<Word>()) as i32
}

fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::Value).collect()
}

impl<'a> Translator<'a> {
    pub(super) fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub(super) fn word(&mut self, word: Word) -> Value {
        self.ins().iconst(I64, word as i64)
    }

    pub(super) fn test(&mut self, condition: IntCC, value: Value, word: Word) -> Value {
        self.ins().icmp_imm(condition, value, word as i64)
    }

    /// Compares only the low half of a word: the label of a header, or the place of a return address.
    pub(super) fn has_label(&mut self, word: Value, label: u32) -> Value {
        let low = self.ins().ireduce(I32, word);
        self.ins().icmp_imm(IntCC::Equal, low, i64::from(label))
    }

    pub(super) fn label(&mut self, word: Value) -> Value {
        let low = self.ins().ireduce(I32, word);
        self.ins().uextend(I64, low)
    }

    pub(super) fn load(&mut self, address: Value, index: usize) -> Value {
        self.ins().load(I64, MemFlags::trusted(), address, bytes(index))
    }

    pub(super) fn store(&mut self, address: Value, index: usize, value: Value) {
        self.ins().store(MemFlags::trusted(), value, address, bytes(index));
    }

    pub(super) fn store_word(&mut self, address: Value, index: usize, word: Word) {
        let word = self.word(word);
        self.store(address, index, word);
    }

    /// The address of a word, by its index. The tag of a pointer is shifted out.
    pub(super) fn index(&mut self, start: Value, index: Value) -> Value {
        let offset = self.ins().ishl_imm(index, 3);
        self.ins().iadd(start, offset)
    }

    pub(super) fn read(&mut self, field: Field) -> Value {
        let state = self.state;
        self.ins().stack_load(I64, state, bytes(field as usize))
    }

    pub(super) fn write(&mut self, field: Field, value: Value) {
        let state = self.state;
        self.ins().stack_store(value, state, bytes(field as usize));
    }

    pub(super) fn increment(&mut self, address: Value, offset: usize, by: Value) {
        let old = self.ins().load(I64, MemFlags::trusted(), address, offset as i32);
        let new = self.ins().iadd(old, by);
        self.ins().store(MemFlags::trusted(), new, address, offset as i32);
    }

    /// A block that takes so many words.
    pub(super) fn block(&mut self, parameters: usize) -> Block {
        let block = self.builder.create_block();
        (0..parameters).for_each(|_| _ = self.builder.append_block_param(block, I64));
        block
    }

    /// Goes on writing in a block, and gives its parameters.
    pub(super) fn open<const N: usize>(&mut self, block: Block) -> [Value; N] {
        self.builder.switch_to_block(block);
        std::array::from_fn(|index| self.builder.block_params(block)[index])
    }

    pub(super) fn go(&mut self, block: Block, values: &[Value]) {
        self.ins().jump(block, &arguments(values));
    }

    /// The block that leaves the current instruction to the interpreter, as if it had not begun.
    fn exit(&mut self) -> Block {
        *self.exit.get_or_insert_with(|| {
            let block = self.builder.create_block();
            self.builder.set_cold_block(block);
            self.exits.push((block, self.before.clone(), self.pc));
            block
        })
    }

    pub(super) fn leave_to_interpreter(&mut self) {
        let exit = self.exit();
        self.go(exit, &[]);
    }

    /// Leaves unless a condition holds.
    pub(super) fn require(&mut self, condition: Value) {
        let (next, exit) = (self.block(0), self.exit());
        self.ins().brif(condition, next, &[], exit, &[]);
        self.builder.switch_to_block(next);
    }

    /// Branches, and lays the likelier way out as the one that falls through.
    pub(super) fn fork(&mut self, condition: Value, is_likely: bool) -> [Block; 2] {
        let (yes, no) = (self.block(0), self.block(0));
        if is_likely {
            let negation = self.ins().icmp_imm(IntCC::Equal, condition, 0);
            self.ins().brif(negation, no, &[], yes, &[]);
        } else {
            self.ins().brif(condition, yes, &[], no, &[]);
        }
        [yes, no]
    }

    /// Writes a case that ends in a jump, and goes on with the code for when it does not hold.
    pub(super) fn when(&mut self, condition: Value, case: impl FnOnce(&mut Self)) {
        let ([yes, no], frame) = (self.fork(condition, true), self.frame.clone());
        self.builder.switch_to_block(yes);
        case(self);
        self.frame = frame;
        self.builder.switch_to_block(no);
    }

    /// Gives `value` if a condition holds, and otherwise computes one.
    pub(super) fn either(
        &mut self,
        condition: Value,
        value: Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (other, after) = (self.block(0), self.block(1));
        self.ins().brif(condition, after, &arguments(&[value]), other, &[]);
        self.builder.switch_to_block(other);
        let value = otherwise(self);
        self.go(after, &[value]);
        self.open::<1>(after)[0]
    }

    /// Copies `count` words. Each place is an address and the index of the first word from there.
    pub(super) fn copy(&mut self, from: (Value, usize), to: (Value, usize), count: Value) {
        let (round, after) = (self.block(1), self.block(0));
        self.ins().brif(count, round, &arguments(&[count]), after, &[]);
        let [left] = self.open(round);
        let index = self.ins().iadd_imm(left, -1);
        let (source, target) = (self.index(from.0, index), self.index(to.0, index));
        let word = self.load(source, from.1);
        self.store(target, to.1, word);
        self.ins().brif(index, round, &arguments(&[index]), after, &[]);
        self.builder.switch_to_block(after);
    }

    /// Counts the path that the run is leaving. The instruction may not leave after this.
    pub(super) fn count(&mut self, path: Tick) {
        self.count_from(self.first_counter, path);
    }

    /// The same, with the counter that is as far from `start` as the path's is from the first.
    pub(super) fn count_from(&mut self, start: Value, path: Tick) {
        let (steps, fuel) = (self.counters[path.index()].steps, self.frame.fuel);
        if steps > 0 {
            let suffices = self.test(IntCC::UnsignedGreaterThanOrEqual, fuel, steps);
            self.require(suffices);
            self.frame.fuel = self.ins().iadd_imm(fuel, -(steps as i64));
            let one = self.word(1);
            self.increment(
                start,
                path.index() * size_of::<Counter>() + std::mem::offset_of!(Counter, exits),
                one,
            );
        }
    }
}
