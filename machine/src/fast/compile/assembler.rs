//! Writes instructions, and keeps track of labels, of the frame's slots and of the current path.
//!
//! Slots are taken like a stack, so that all those below the top hold values, and neither the
//! collector nor a capture needs to know more than the height.

use std::rc::Rc;

use lh_syntax::core::CompId;

use crate::Rule;
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{Header, Kind};
use crate::fast::code::{Code, Global, Instruction, List, Site, Slot, Target, Transfer};

const UNPLACED: Target = Target::MAX;

/// A slot, which stays taken for as long as a clone of this lives.
pub(super) type Held = Rc<Slot>;

/// A place that several paths lead to, with their values in the slots from `height` on.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub(super) label: Target,
    pub(super) height: Slot,
}

/// What each of the alternatives after a branch starts from.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    height: usize,
    path: Tick,
    at: CompId,
}

pub(super) struct Assembler {
    pub(super) code: Code,
    /// The computation that is being compiled.
    pub(super) at: CompId,
    /// The transitions since the last exit.
    pub(super) path: Tick,
    slots: Vec<Held>,
    /// The instruction that each label stands before.
    labels: Vec<Target>,
}

impl Assembler {
    pub(super) fn new(at: CompId) -> Assembler {
        let (code, slots, labels) = Default::default();
        let mut assembler = Assembler { code, at, path: Tick::START, slots, labels };
        assembler.emit(Instruction::Finish);
        assembler.emit(Instruction::Underflow);
        assembler
    }

    pub(super) fn label(&mut self) -> Target {
        self.labels.push(UNPLACED);
        self.labels.len() as Target - 1
    }

    fn place(&mut self, label: Target) {
        self.labels[label as usize] = self.code.instructions.len() as Target;
    }

    /// Starts a routine, with nothing but the return address in its frame.
    pub(super) fn begin(&mut self, label: Target, at: CompId) {
        self.place(label);
        self.code.routines.push(self.code.instructions.len());
        (self.slots, self.path, self.at) = (vec![Rc::new(0)], Tick::START, at);
    }

    /// Adds a transition of the current computation to the path.
    pub(super) fn tick(&mut self, rule: Rule) {
        self.path = self.tick_after(self.path, rule);
    }

    pub(super) fn tick_after(&mut self, path: Tick, rule: Rule) -> Tick {
        self.code.ticks.extend(path, rule, self.at)
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
        self.code.sites.push(Site { height: self.slots.len() as Slot, path: self.path, at: self.at });
    }

    /// Emits an instruction that counts the path. A new one starts after it.
    pub(super) fn exit(&mut self, instruction: Instruction) {
        self.emit(instruction);
        self.path = Tick::START;
    }

    /// The lowest slot above all that are held.
    pub(super) fn top(&self) -> Slot {
        self.slots.iter().rposition(|held| Rc::strong_count(held) > 1).unwrap_or(0) as Slot + 1
    }

    /// Takes the top slot, which the last instruction has filled.
    pub(super) fn take_top(&mut self) -> Held {
        self.slots.truncate(self.top() as usize);
        self.take_next()
    }

    /// Takes one more slot, whether or not the last is still held.
    pub(super) fn take_next(&mut self) -> Held {
        let held = Rc::new(self.slots.len() as Slot);
        self.slots.push(held.clone());
        self.code.largest_frame = self.code.largest_frame.max(self.slots.len());
        held
    }

    /// Emits an instruction that fills the top slot. It may overwrite an operand that is no longer held.
    pub(super) fn produce(&mut self, instruction: impl FnOnce(Slot) -> Instruction) -> Held {
        self.emit(instruction(self.top()));
        self.take_top()
    }

    pub(super) fn fork(&self) -> Fork {
        Fork { height: self.slots.len(), path: self.path, at: self.at }
    }

    /// Starts another alternative of a branch.
    pub(super) fn resume(&mut self, fork: Fork, label: Target) {
        self.place(label);
        self.slots.truncate(fork.height);
        (self.path, self.at) = (fork.path, fork.at);
    }

    /// Holds all the slots that are taken now, so that they still hold values where paths join.
    pub(super) fn pin(&mut self) -> Held {
        self.slots.truncate(self.top() as usize);
        self.slots[self.slots.len() - 1].clone()
    }

    pub(super) fn join_above(&mut self, pin: &Held) -> Join {
        Join { label: self.label(), height: **pin + 1 }
    }

    /// Goes on at a join point. Its values are in the next slots.
    pub(super) fn land(&mut self, join: Join) {
        self.resume(Fork { height: join.height as usize, path: Tick::START, at: self.at }, join.label);
    }

    pub(super) fn list(&mut self, slots: &[Slot]) -> List {
        let start = self.code.lists.len() as u32;
        self.code.lists.extend(slots);
        List { start, end: self.code.lists.len() as u32 }
    }

    pub(super) fn transfer<T>(&self, target: Target, base: Slot, arguments: T) -> Transfer<T> {
        Transfer { target, base, tick: self.path, arguments }
    }

    /// Jumps with arguments. Those at either end that are in their places already are not moved.
    pub(super) fn jump(&mut self, target: Target, base: Slot, arguments: &[Slot]) {
        let moves = |&index: &usize| arguments[index] != base + index as Slot;
        let end = (0..arguments.len()).rfind(moves).map_or(0, |last| last + 1);
        let start = (0..end).find(moves).unwrap_or(0);
        let base = base + start as Slot;
        let instruction = match arguments[start..end] {
            [] => Instruction::Jump0(self.transfer(target, base, [])),
            [a] => Instruction::Jump1(self.transfer(target, base, [a])),
            [a, b] => Instruction::Jump2(self.transfer(target, base, [a, b])),
            [a, b, c] => Instruction::Jump3(self.transfer(target, base, [a, b, c])),
            [a, b, c, d] => Instruction::Jump4(self.transfer(target, base, [a, b, c, d])),
            ref many => {
                let list = self.list(many);
                Instruction::Jump(self.transfer(target, base, list))
            }
        };
        self.exit(instruction);
    }

    pub(super) fn call(&mut self, target: Target, arguments: &[Slot]) -> Held {
        let base = self.top();
        let instruction = match *arguments {
            [a] => Instruction::Call1(self.transfer(target, base, [a])),
            [a, b] => Instruction::Call2(self.transfer(target, base, [a, b])),
            [a, b, c] => Instruction::Call3(self.transfer(target, base, [a, b, c])),
            [a, b, c, d] => Instruction::Call4(self.transfer(target, base, [a, b, c, d])),
            _ => {
                let list = self.list(arguments);
                Instruction::Call(self.transfer(target, base, list))
            }
        };
        self.exit(instruction);
        self.take_top()
    }

    pub(super) fn make(&mut self, header: Header, fields: &[Slot]) -> Held {
        match *fields {
            [field] => self.produce(|to| Instruction::Make1 { to, field, header }),
            [first, second] => self.produce(|to| Instruction::Make2 { to, fields: [first, second], header }),
            _ => {
                let fields = self.list(fields);
                self.produce(|to| Instruction::Make { to, fields, header })
            }
        }
    }

    /// Replaces each label by its place.
    pub(super) fn link(mut self) -> Code {
        self.emit(Instruction::Hole);
        let Assembler { mut code, labels, .. } = self;
        let link = |target: &mut Target| {
            *target = labels[*target as usize];
            assert_ne!(*target, UNPLACED);
        };
        let link_header = |header: &mut Header| {
            if [Kind::Fun, Kind::Rec, Kind::Memoise].into_iter().any(|kind| header.is(kind)) {
                *header = header.with_label(labels[header.label() as usize]);
            }
        };
        for instruction in &mut code.instructions {
            use Instruction::*;
            match instruction {
                Make1 { header, .. } | Make2 { header, .. } | Make { header, .. } => link_header(header),
                IfWord { target, .. } | IfBelow { target, .. } | IfConstructor { target, .. } => link(target),
                IfEqual { target, .. } | IfLess { target, .. } => link(target),
                Jump0(Transfer { target, .. }) | JumpWord(Transfer { target, .. }) => link(target),
                Jump1(transfer) | Call1(transfer) => link(&mut transfer.target),
                Jump2(transfer) | Call2(transfer) => link(&mut transfer.target),
                Jump3(transfer) | Call3(transfer) => link(&mut transfer.target),
                Jump4(transfer) | Call4(transfer) => link(&mut transfer.target),
                Jump(transfer) | Call(transfer) | Handle { call: transfer, .. } => link(&mut transfer.target),
                _ => {}
            }
        }
        for handler in &mut code.handlers {
            link(&mut handler.success);
            handler.clauses.iter_mut().for_each(|clause| link(&mut clause.target));
        }
        for global in &mut code.globals {
            if let Global::Object(header) = global {
                link_header(header);
            }
        }
        code.forwards.iter_mut().for_each(|clause| link(&mut clause.target));
        code.switches.iter_mut().flatten().for_each(link);
        code.unless_clauses.iter_mut().flatten().for_each(|(_, target)| link(target));
        code.starts.values_mut().for_each(|start| link(&mut start.target));
        code
    }
}
