//! Making objects, reading them, and branching on their constructors.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::Translator;
use super::frame::Operand;
use crate::fast::code::word::{Header, UNIT, immediate, pointer};
use crate::fast::code::{Slot, Target};
use crate::fast::native::state::Field;

impl Translator<'_> {
    pub(super) fn header(&mut self, object: Value) -> Value {
        let address = self.index(self.heap, object);
        self.load(address, 0)
    }

    pub(super) fn field(&mut self, object: Value, index: usize) -> Value {
        let address = self.index(self.heap, object);
        self.load(address, 1 + index)
    }

    /// Puts fields of an object in the slots from `first` on.
    pub(super) fn unpack(&mut self, object: Value, fields: Range<usize>, first: Slot) {
        for (slot, index) in (first..).zip(fields) {
            let field = self.field(object, index);
            self.set(slot, Operand::any(field));
        }
    }

    /// The number of fields that a header tells.
    pub(super) fn length(&mut self, header: Value) -> Value {
        let upper = self.ins().ushr_imm(header, i64::from(Header::LENGTH_SHIFT));
        self.ins().band_imm(upper, Header::LENGTH_MASK as i64)
    }

    /// Leaves unless the heap reaches up to this index.
    pub(super) fn require_room(&mut self, end: Value) {
        let length = self.read(Field::HeapLength);
        let fits = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, length);
        self.require(fits);
    }

    pub(super) fn pointer(&mut self, index: Value) -> Value {
        self.ins().bor_imm(index, pointer(0) as i64)
    }

    /// Writes an object beyond what is in use. Gives its index, and that of its end.
    pub(super) fn draft(&mut self, header: Header, fields: &[Operand]) -> [Value; 2] {
        let start = self.read(Field::HeapUsed);
        let end = self.ins().iadd_imm(start, 1 + header.length() as i64);
        self.require_room(end);
        let address = self.index(self.heap, start);
        self.store_word(address, 0, header.0);
        (1..).zip(fields).for_each(|(index, field)| self.store(address, index, field.value));
        [start, end]
    }

    fn allocate(&mut self, header: Header, fields: &[Operand]) -> Value {
        let [start, end] = self.draft(header, fields);
        self.write(Field::HeapUsed, end);
        self.pointer(start)
    }

    pub(super) fn make(&mut self, to: Slot, header: Header, fields: &[Slot]) {
        let fields = self.get_all(fields);
        let object = self.allocate(header, &fields);
        self.set(to, Operand::any(object));
    }

    pub(super) fn inject(&mut self, to: Slot, field: Slot, header: Header) {
        let field = self.get(field);
        let (is_unit, bare) =
            (self.test(IntCC::Equal, field.value, UNIT), self.word(immediate(header.label())));
        let sum = self.either(is_unit, bare, |this| this.allocate(header, &[field]));
        self.set(to, Operand::any(sum));
    }

    pub(super) fn project(&mut self, to: Slot, from: Slot) {
        let sum = self.get(from).value;
        let (is_bare, unit) = (self.is_immediate(sum), self.word(UNIT));
        let field = self.either(is_bare, unit, |this| this.field(sum, 0));
        self.set(to, Operand::any(field));
    }

    pub(super) fn read_fields(&mut self, to: Slot, from: Slot, fields: Range<usize>) {
        let object = self.get(from).value;
        self.unpack(object, fields, to);
    }

    pub(super) fn assign(&mut self, cell: Slot, from: Slot) {
        let (cell, contents) = (self.get(cell).value, self.get(from).value);
        let address = self.index(self.heap, cell);
        self.store(address, 1, contents);
    }

    fn is_immediate(&mut self, word: Value) -> Value {
        self.test(IntCC::UnsignedGreaterThanOrEqual, word, immediate(0))
    }

    /// A word whose label is the constructor of a slot.
    fn constructor(&mut self, subject: Slot) -> Value {
        let subject = self.get(subject).value;
        let is_bare = self.is_immediate(subject);
        self.either(is_bare, subject, |this| this.header(subject))
    }

    pub(super) fn if_constructor(&mut self, subject: Slot, constructor: u32, target: Target) {
        let found = self.constructor(subject);
        let holds = self.has_label(found, constructor);
        self.branch(holds, target);
    }

    pub(super) fn switch(&mut self, subject: Slot, first: u32, targets: &[Target]) {
        let found = self.constructor(subject);
        let offset = self.ins().iadd_imm(found, -i64::from(first));
        let index = self.ins().ireduce(I32, offset);
        let mut edges = BTreeMap::new();
        let blocks: Vec<Block> =
            targets.iter().map(|&target| *edges.entry(target).or_insert_with(|| self.block(0))).collect();
        edges
            .into_iter()
            .for_each(|(target, block)| self.add_edge(block, self.frame.clone(), target as usize));
        let next = self.block(0);
        self.branch_by_table(index, &blocks, next);
        self.builder.switch_to_block(next);
    }
}
