//! Applications: of constants, of known functions, and of anything else.

use std::rc::Rc;

use lh_syntax::Primitive;
use lh_syntax::core::{Function, ValueId};

use super::known::{Form, Known};
use super::values::into_vec;
use super::{Compiler, Exit};
use crate::Rule;
use crate::fast::code::{APPLY_RULES, Binary, Instruction, Slot, TAIL};

/// The size of the largest body that is inlined, in terms.
const LARGEST_INLINED: usize = 48;
/// How many terms one call may grow by, with the calls that are inlined in it.
const ALLOWANCE: usize = 128;

impl Compiler<'_> {
    pub(super) fn apply(&mut self, function: Known, argument: Known, exit: Option<Exit>) -> Option<Known> {
        match function {
            Known::Open(Form::Primitive(primitive), _) => {
                let operands = self.split(argument);
                let result = self.primitive(primitive, operands);
                // A constant that fails takes no step, so the tick follows the instruction.
                self.out.tick(Rule::Const);
                self.deliver(result, exit)
            }
            Known::Open(Form::Function(term), captured) => {
                if self.must_note_call() && self.program.is_in_library(self.function(term).body) {
                    self.out.emit(Instruction::NoteCall { function: None });
                }
                self.apply_known(term, captured, argument, exit)
            }
            _ if self.must_note_call() => {
                let function = self.hold(function);
                self.out.emit(Instruction::NoteCall { function: Some(*function) });
                self.apply_unknown(Known::Slot(function), argument, exit)
            }
            _ => self.apply_unknown(function, argument, exit),
        }
    }

    fn must_note_call(&self) -> bool {
        self.notes_calls && !self.program.is_in_library(self.out.at)
    }

    fn primitive(&mut self, primitive: Primitive, operands: [Known; 2]) -> Known {
        let instruction: fn(Binary) -> Instruction = match (primitive, &operands) {
            (Primitive::Add, &[_, Known::Word(right)] | &[Known::Word(right), _]) => {
                let [a, b] = operands;
                let other = if matches!(b, Known::Word(_)) { a } else { b };
                let [left] = self.operands([other]);
                return Known::Slot(self.out.produce(|to| Instruction::AddSmall { to, left, right }));
            }
            (Primitive::Subtract, &[_, Known::Word(right)]) => {
                let [minuend, _] = operands;
                let [left] = self.operands([minuend]);
                return Known::Slot(self.out.produce(|to| Instruction::SubtractSmall { to, left, right }));
            }
            (Primitive::Add, _) => Instruction::Add,
            (Primitive::Subtract, _) => Instruction::Subtract,
            (Primitive::Multiply, _) => Instruction::Multiply,
            (Primitive::Divide, _) => Instruction::Divide,
            (Primitive::Remainder, _) => Instruction::Remainder,
            (Primitive::Power, _) => Instruction::Power,
            _ => return Known::Test(primitive, Rc::new(operands)),
        };
        let [left, right] = self.operands(operands);
        Known::Slot(self.out.produce(|to| instruction(Binary { to, left, right })))
    }

    fn apply_known(
        &mut self,
        term: ValueId,
        captured: Rc<[Known]>,
        argument: Known,
        exit: Option<Exit>,
    ) -> Option<Known> {
        let (function, argument) = (self.function(term), self.lighten(argument));
        self.out.tick(if function.recursive { Rule::Rec } else { Rule::App });
        if self.decide_to_inline(function, exit) {
            let itself =
                function.itself.map(|name| (name, Known::Open(Form::Function(term), captured.clone())));
            let variables = self.usages.captured_by_function(function);
            let captured = self.release(function.body, &variables, into_vec(captured)).into_iter();
            return self.body(
                function.body,
                captured.chain([(function.parameter, argument)]).chain(itself),
                exit,
            );
        }
        let (routine, arguments) = self.function_routine(term, Some(argument), into_vec(captured));
        let arguments = self.operand_list(arguments);
        if let Some(Exit::Return) = exit {
            self.out.jump(routine, 1, &arguments);
            return None;
        }
        let result = self.out.call(routine, &arguments);
        self.deliver(Known::Slot(result), exit)
    }

    /// A small body that calls nothing is always inlined. That is how a curried function takes its
    /// early arguments: the function that it returns stays open. Recursion is unrolled too, unless
    /// it is a loop, whose jump costs less than the slots that a second round would take.
    fn decide_to_inline(&mut self, Function { body, recursive, .. }: Function, exit: Option<Exit>) -> bool {
        let usage = self.usages.of(body);
        if usage.size > LARGEST_INLINED || !usage.calls {
            return usage.size <= LARGEST_INLINED;
        }
        if self.inlining.len() <= 1 {
            self.allowance = ALLOWANCE;
        }
        let is_loop = matches!(exit, Some(Exit::Return)) && (recursive || self.inlining.contains(&body));
        let inline = !is_loop && usage.size <= self.allowance && self.may_grow();
        self.allowance -= if inline { usage.size } else { 0 };
        inline
    }

    pub(super) fn apply_unknown(
        &mut self,
        function: Known,
        argument: Known,
        exit: Option<Exit>,
    ) -> Option<Known> {
        let [function, argument] = self.operands([function, argument]);
        let [ticks, ..] = APPLY_RULES.map(|rule| self.out.tick_after(self.out.path, rule));
        self.call_at_base(exit, |base| Instruction::Apply { function, argument, base, ticks })
    }

    /// Emits an instruction that is a tail call if its base is [`TAIL`].
    pub(super) fn call_at_base(
        &mut self,
        exit: Option<Exit>,
        instruction: impl FnOnce(Slot) -> Instruction,
    ) -> Option<Known> {
        if let Some(Exit::Return) = exit {
            self.out.exit(instruction(TAIL));
            return None;
        }
        self.out.exit(instruction(self.out.top()));
        let result = Known::Slot(self.out.take_top());
        self.deliver(result, exit)
    }
}
