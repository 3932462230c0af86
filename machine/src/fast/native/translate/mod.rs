//! A region to one function of Cranelift's intermediate language.
//!
//! The frame's address, the fuel and the latest slots are values of that language, and so in registers.
//! Each instruction follows the interpreter's: it checks all that it needs before it changes anything,
//! and leaves if a check fails.

mod arithmetic;
mod calls;
mod emit;
mod flow;
mod frame;
mod handlers;
mod objects;

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, Signature, StackSlot, StackSlotData, StackSlotKind, UserFuncName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use lh_syntax::Primitive;

use self::frame::{Frame, Operand};
use super::region::Region;
use super::state::Field;
use crate::fast::code::ticks::Counter;
use crate::fast::code::{Code, Instruction, List, Slot, Transfer};

/// The most operands, slots or fields that are moved one by one. More are left to a loop or to the
/// interpreter, so that the code for an instruction has a bounded size.
const MOST_MOVES: usize = 48;

/// After so many of Cranelift's instructions, the rest of a region is left to the interpreter. That
/// bounds the time of compiling even if every instruction has many guesses.
const LARGEST_FUNCTION: usize = 30_000;

/// The function takes a pointer to a [`State`](super::state::State). Its landings have the entry
/// numbers from `first_entry` on.
pub(super) fn translate(
    code: &Code,
    counters: &[Counter],
    region: &Region,
    first_entry: u32,
    convention: CallConv,
) -> Function {
    let mut signature = Signature::new(convention);
    signature.params.push(AbiParam::new(I64));
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let outside = builder.block_params(start)[0];
    let size = (Field::COUNT * size_of::<u64>()) as u32;
    let state = builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3));
    // `begin` replaces what stands in for values and blocks here.
    let mut translator = Translator {
        code,
        counters,
        region,
        builder,
        state,
        heap: outside,
        first_counter: outside,
        pc: 0,
        frame: Frame::new(outside, outside),
        before: Frame::new(outside, outside),
        exit: None,
        landings: BTreeMap::new(),
        edges: BTreeMap::new(),
        exits: Vec::new(),
        shared: Shared { leave: start, dispatch: start, apply: None, restore: None },
    };
    translator.begin(outside);
    translator.instructions();
    translator.end(outside, first_entry);
    translator.builder.seal_all_blocks();
    translator.builder.finalize();
    function
}

struct Translator<'a> {
    code: &'a Code,
    /// They give the length of each path.
    counters: &'a [Counter],
    region: &'a Region,
    builder: FunctionBuilder<'a>,
    /// A copy of the state on the host's stack, where it takes no register to reach.
    state: StackSlot,
    heap: Value,
    first_counter: Value,
    pc: usize,
    frame: Frame,
    /// The frame as the current instruction found it, and the block that leaves with that.
    before: Frame,
    exit: Option<Block>,
    /// The block of each landing. It takes the frame's address, the fuel and these slots.
    landings: BTreeMap<usize, (Block, Range<Slot>)>,
    /// The empty blocks that are to lead to each instruction.
    edges: BTreeMap<usize, Vec<(Block, Frame)>>,
    /// The empty blocks that are to leave, each at an instruction.
    exits: Vec<(Block, Frame, usize)>,
    shared: Shared,
}

/// Blocks that take the frame's address and the fuel first, and find all slots in memory.
struct Shared {
    /// Returns to the host. It also takes an instruction's number.
    leave: Block,
    /// Goes to a landing, or leaves if the instruction is none. It also takes its number.
    dispatch: Block,
    /// Enters any function or resumption. It also takes that and its argument.
    apply: Option<Block>,
    /// Returns to any frame of the heap. It also takes that and the result.
    restore: Option<Block>,
}

impl<'a> Translator<'a> {
    /// Translates the current instruction, and tells whether it can go on to the next.
    fn instruction(&mut self) -> bool {
        use Instruction::*;
        let instruction = self.code.instructions[self.pc];
        match instruction {
            _ if self.builder.func.dfg.num_insts() > LARGEST_FUNCTION => {
                self.leave_to_interpreter();
                return false;
            }
            Set { to, word } => {
                let word = self.constant(word);
                self.set(to, word);
            }
            Global { to, index } => {
                let globals = self.read(super::state::Field::Globals);
                let word = self.load(globals, index as usize);
                self.set(to, Operand::any(word));
            }
            Add(operands) => self.binary(operands, Self::add),
            Subtract(operands) => self.binary(operands, Self::subtract),
            Multiply(operands) => self.binary(operands, Self::multiply),
            Divide(operands) => self.binary(operands, Self::divide),
            Remainder(operands) => self.binary(operands, Self::remainder),
            Compare(comparison, operands) => {
                self.binary(operands, |this, a, b| this.compare(comparison, a, b))
            }
            AddSmall { to, left, right } => self.with_constant(to, left, right, Self::add),
            SubtractSmall { to, left, right } => self.with_constant(to, left, right, Self::subtract),

            Make1 { to, field, header } => self.make(to, header, &[field]),
            Make2 { to, fields, header } => self.make(to, header, &fields),
            Make { to, fields, header } if is_short(fields) => self.make(to, header, self.code.list(fields)),
            Inject { to, field, header } => self.inject(to, field, header),
            Project { to, from } => self.project(to, from),
            Field { to, from, index } => self.read_fields(to, from, index as usize..index as usize + 1),
            Fields { to, from } => self.read_fields(to, from, 0..2),
            Assign { cell, from } => self.assign(cell, from),

            IfWord { subject, word, target } => self.if_word(subject, word, target),
            IfBelow { subject, bound, target } => self.if_below(subject, bound, target),
            IfEqual { left, right, target } => self.if_holds(Primitive::Equal, left, right, target),
            IfLess { left, right, target } => self.if_holds(Primitive::Less, left, right, target),
            IfConstructor { subject, constructor, target } => {
                self.if_constructor(subject, constructor, target)
            }
            Switch { subject, first, table }
                if self.code.switches[table as usize].len() <= 8 * MOST_MOVES =>
            {
                self.switch(subject, first, &self.code.switches[table as usize]);
            }

            NoteCall { function } => self.note_call(function),
            Unless { .. } => {}
            _ => {
                self.transfer(instruction);
                return false;
            }
        }
        true
    }

    /// Translates an instruction that ends its path.
    fn transfer(&mut self, instruction: Instruction) {
        use Instruction::*;
        match instruction {
            Jump0(jump) => self.jump(jump),
            Jump1(jump) => self.jump(jump),
            Jump2(jump) => self.jump(jump),
            Jump3(jump) => self.jump(jump),
            Jump4(jump) => self.jump(jump),
            Jump(jump) if is_short(jump.arguments) => self.jump(self.listed(jump)),
            JumpWord(jump) => self.jump_with_word(jump),
            Call1(call) => self.call(call),
            Call2(call) => self.call(call),
            Call3(call) => self.call(call),
            Call4(call) => self.call(call),
            Call(call) if is_short(call.arguments) => self.call(self.listed(call)),
            Apply { function, argument, base, ticks } => self.apply(function, argument, base, ticks),
            Return { from, tick } => {
                let result = self.get(from);
                self.count(tick);
                self.give(result);
            }
            ReturnWord { word, tick } => {
                self.count(tick);
                let result = self.constant(word);
                self.give(result);
            }
            Handle { handler, call } if is_short(call.arguments) => self.handle(handler, self.listed(call)),
            Do { to, operation, payload, tick, forwarded } => {
                self.perform(operation, payload, to, tick, forwarded)
            }
            Continue { argument, tick } => self.resume_last(argument, tick),
            Underflow => self.underflow(),
            _ => self.leave_to_interpreter(),
        }
    }

    fn listed(&self, Transfer { target, base, tick, arguments }: Transfer<List>) -> Transfer<&'a [Slot]> {
        Transfer { target, base, tick, arguments: self.code.list(arguments) }
    }
}

fn is_short(list: List) -> bool {
    (list.end - list.start) as usize <= MOST_MOVES
}
