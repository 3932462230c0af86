//! How control comes into the function, passes from one instruction to another, and leaves.

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, MemFlags, Value};

use super::Translator;
use super::frame::{Frame, Kept, Operand};
use crate::fast::code::Slot;
use crate::fast::native::region::height;
use crate::fast::native::state::Field;

impl Translator<'_> {
    /// Copies the state from `outside`, and dispatches on its instruction.
    pub(super) fn begin(&mut self, outside: Value) {
        let state = self.state_address();
        for field in 0..Field::COUNT {
            let word = self.load(outside, field);
            self.store(state, field, word);
        }
        (self.heap, self.first_counter) = (self.read(Field::Heap), self.read(Field::Counters));
        (self.shared.leave, self.shared.dispatch) = (self.block(3), self.block(3));
        self.builder.set_cold_block(self.shared.leave);
        for (pc, slots) in self.region.landings(self.code) {
            let block = self.block(2 + slots.len());
            self.landings.insert(pc, (block, slots));
        }
        let [stack, frame, fuel, pc] =
            [Field::Stack, Field::Frame, Field::Fuel, Field::Pc].map(|it| self.read(it));
        let address = self.index(stack, frame);
        self.go(self.shared.dispatch, &[address, fuel, pc]);
    }

    /// Jumps only go forwards or to landings, so all the edges to an instruction are known when its
    /// turn comes.
    pub(super) fn instructions(&mut self) {
        let mut is_open = false;
        for &pc in &self.region.instructions {
            if is_open
                && (pc != self.pc + 1 || self.landings.contains_key(&pc) || self.edges.contains_key(&pc))
            {
                self.go_to(self.pc + 1);
                is_open = false;
            }
            self.pc = pc;
            if is_open || self.land() || self.join() {
                self.frame.truncate(height(self.code, pc));
                (self.before, self.exit) = (self.frame.clone(), None);
                is_open = self.instruction();
            }
        }
        if is_open {
            self.go_to(self.pc + 1);
        }
    }

    /// Fills the blocks that were left for later.
    pub(super) fn end(&mut self, outside: Value, first_entry: u32) {
        self.general_application();
        self.general_restoring();
        self.general_dispatch(first_entry);
        for (pc, edges) in std::mem::take(&mut self.edges) {
            for (block, frame) in edges {
                self.resume_writing(block, frame);
                self.go_to_landing_or_leave(pc);
            }
        }
        for (block, frame, pc) in std::mem::take(&mut self.exits) {
            self.resume_writing(block, frame);
            self.leave_at(pc);
        }
        let [address, fuel, pc] = self.open(self.shared.leave);
        let frame = self.index_of(address);
        for (field, value) in [(Field::Frame, frame), (Field::Fuel, fuel), (Field::Pc, pc)] {
            self.write(field, value);
        }
        let state = self.state_address();
        for field in 0..Field::CHANGING {
            let word = self.load(state, field);
            self.store(outside, field, word);
        }
        self.ins().return_(&[]);
    }

    fn state_address(&mut self) -> Value {
        let state = self.state;
        self.ins().stack_addr(I64, state, 0)
    }

    /// The index of a place on the stack.
    pub(super) fn index_of(&mut self, address: Value) -> Value {
        // Subtracting first would make Cranelift hold the field's address in a register.
        let stack = self.read(Field::Stack);
        let [place, start] = [address, stack].map(|address| self.ins().ushr_imm(address, 3));
        self.ins().isub(place, start)
    }

    fn resume_writing(&mut self, block: Block, frame: Frame) {
        self.builder.switch_to_block(block);
        self.frame = frame;
    }

    /// Makes an empty block lead to an instruction, with this frame.
    pub(super) fn add_edge(&mut self, block: Block, mut frame: Frame, pc: usize) {
        frame.truncate(height(self.code, pc));
        self.edges.entry(pc).or_default().push((block, frame));
    }

    pub(super) fn go_to(&mut self, pc: usize) {
        if self.landings.contains_key(&pc) || !self.region.instructions.contains(&pc) {
            return self.go_to_landing_or_leave(pc);
        }
        let block = self.block(0);
        self.go(block, &[]);
        self.add_edge(block, self.frame.clone(), pc);
    }

    fn go_to_landing_or_leave(&mut self, pc: usize) {
        let Some((block, slots)) = self.landings.get(&pc).cloned() else { return self.leave_at(pc) };
        self.frame.truncate(height(self.code, pc));
        self.write_back(|slot| !slots.contains(&slot));
        let mut values = vec![self.frame.address, self.frame.fuel];
        values.extend(slots.map(|slot| self.get(slot).value));
        self.go(block, &values);
    }

    fn leave_at(&mut self, pc: usize) {
        self.write_back(|_| true);
        let pc = self.word(pc as u64);
        self.go(self.shared.leave, &[self.frame.address, self.frame.fuel, pc]);
    }

    /// Goes to an instruction that is only known in the run.
    pub(super) fn dispatch(&mut self, pc: Value) {
        self.write_back(|_| true);
        self.go(self.shared.dispatch, &[self.frame.address, self.frame.fuel, pc]);
    }

    fn general_dispatch(&mut self, first_entry: u32) {
        let [address, fuel, pc] = self.open(self.shared.dispatch);
        let (entries, offset) = (self.read(Field::Entries), self.ins().ishl_imm(pc, 2));
        let place = self.ins().iadd(entries, offset);
        let entry = self.ins().load(I32, MemFlags::trusted(), place, 0);
        let first_entry = self.ins().iconst(I32, i64::from(first_entry));
        let landing = self.ins().isub(entry, first_entry);
        let mut blocks = Vec::new();
        for pc in self.landings.keys().copied().collect::<Vec<_>>() {
            let block = self.block(0);
            self.add_edge(block, Frame::new(address, fuel), pc);
            blocks.push(block);
        }
        let elsewhere = self.block(0);
        self.branch_by_table(landing, &blocks, elsewhere);
        self.builder.switch_to_block(elsewhere);
        self.go(self.shared.leave, &[address, fuel, pc]);
    }

    pub(super) fn branch_by_table(&mut self, index: Value, blocks: &[Block], otherwise: Block) {
        let mut call = |block| self.builder.func.dfg.block_call(block, &[]);
        let table =
            JumpTableData::new(call(otherwise), &blocks.iter().map(|&block| call(block)).collect::<Vec<_>>());
        let table = self.builder.create_jump_table(table);
        self.ins().br_table(index, table);
    }

    /// Opens the block of the current instruction, if that is a landing.
    fn land(&mut self) -> bool {
        let Some((block, slots)) = self.landings.get(&self.pc).cloned() else { return false };
        let [address, fuel] = self.open(block);
        self.frame = Frame::new(address, fuel);
        let values = self.builder.block_params(block)[2..].to_vec();
        self.set_all(slots.start, values.into_iter().map(Operand::any));
        true
    }

    /// Brings together the edges to the current instruction, if it has any. A slot stays in a register
    /// if it is in one on all of them.
    fn join(&mut self) -> bool {
        let Some(mut edges) = self.edges.remove(&self.pc) else { return false };
        if edges.len() == 1 {
            let (block, frame) = edges.remove(0);
            self.resume_writing(block, frame);
            return true;
        }
        let mut common = edges[0].1.kept.clone();
        for (_, frame) in &edges {
            common.retain(|slot, Kept { operand, is_stored }| {
                frame.kept.get(slot).is_some_and(|other| {
                    operand.least = operand.least.min(other.operand.least);
                    operand.most = operand.most.max(other.operand.most);
                    *is_stored &= other.is_stored;
                    true
                })
            });
        }
        let (joined, slots): (Block, Vec<Slot>) =
            (self.block(2 + common.len()), common.keys().copied().collect());
        for (block, frame) in edges {
            self.resume_writing(block, frame);
            self.write_back(|slot| !common.contains_key(&slot));
            let mut values = vec![self.frame.address, self.frame.fuel];
            values.extend(self.get_all(&slots).iter().map(|operand| operand.value));
            self.go(joined, &values);
        }
        let [address, fuel] = self.open(joined);
        let parameters = &self.builder.block_params(joined)[2..];
        common.values_mut().zip(parameters).for_each(|(kept, &value)| kept.operand.value = value);
        self.frame = Frame { address, fuel, kept: common };
        true
    }

    /// Branches to an instruction. Gives the frame that it arrives with, to be narrowed.
    pub(super) fn branch(&mut self, condition: Value, target: u32) -> &mut Frame {
        let [taken, next] = self.fork(condition, self.region.hotter_than_next.contains(&self.pc));
        self.builder.switch_to_block(next);
        self.add_edge(taken, self.frame.clone(), target as usize);
        let edges = self.edges.get_mut(&(target as usize));
        &mut edges.and_then(|edges| edges.last_mut()).expect("it was just added").1
    }
}
