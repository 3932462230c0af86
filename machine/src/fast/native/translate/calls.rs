//! Jumps, calls, returns and applications. Where the code does not tell the destination, they test
//! for the region's guesses, and then take the general way.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emit::bytes;
use super::frame::{Frame, Operand};
use super::{MOST_MOVES, Translator};
use crate::Rule;
use crate::fast::code::ticks::{Counter, Tick};
use crate::fast::code::word::{Header, IN_PLACE, Kind, NOTHING, Word, return_address};
use crate::fast::code::{APPLY_RULES, RECORD, Slot, TAIL, Transfer, apply_tick};
use crate::fast::native::region::result_slot;
use crate::fast::native::state::Field;

// The kind of an object picks the counter for applying it.
const _: () = assert!(matches!(APPLY_RULES[Kind::Fun as usize], Rule::App));
const _: () = assert!(matches!(APPLY_RULES[Kind::Rec as usize], Rule::Rec));
const _: () = assert!(matches!(APPLY_RULES[Kind::Resumption as usize], Rule::Resume));

impl Translator<'_> {
    pub(super) fn jump(&mut self, jump: Transfer<impl AsRef<[Slot]>>) {
        let arguments = self.get_all(jump.arguments.as_ref());
        self.count(jump.tick);
        self.set_all(jump.base, arguments);
        self.go_to(jump.target as usize);
    }

    pub(super) fn jump_with_word(&mut self, jump: Transfer<Word>) {
        self.count(jump.tick);
        let word = self.constant(jump.arguments);
        self.set(jump.base, word);
        self.go_to(jump.target as usize);
    }

    pub(super) fn call(&mut self, call: Transfer<impl AsRef<[Slot]>>) {
        let arguments = self.get_all(call.arguments.as_ref());
        self.require_stack(call.base);
        self.count(call.tick);
        self.enter(call.base);
        self.set_all(1, arguments);
        self.go_to(call.target as usize);
    }

    /// Leaves unless a frame may start at this slot.
    pub(super) fn require_stack(&mut self, base: Slot) {
        let (callee, highest) = (self.address_of(base), self.read(Field::HighestFrame));
        let fits = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, callee, highest);
        self.require(fits);
    }

    /// Makes the callee's frame the current one.
    pub(super) fn enter(&mut self, base: Slot) {
        if base == TAIL {
            self.move_to(self.frame.address);
        } else {
            self.push_frame(base, return_address(self.pc + 1, base as usize));
        }
    }

    pub(super) fn push_frame(&mut self, base: Slot, return_address: Word) {
        self.write_back(|slot| slot < base);
        let callee = self.address_of(base);
        self.store_word(callee, 0, return_address);
        self.move_to(callee);
    }

    /// Returns from the current frame.
    pub(super) fn give(&mut self, result: Operand) {
        let (frame, link) = (self.frame.address, self.load(self.frame.address, 0));
        let places = self.region.guesses(self.pc).iter().map(|&guess| guess as usize);
        for pc in places.filter(|pc| self.region.instructions.contains(pc)) {
            let Some(base) = result_slot(self.code, pc) else { continue };
            let is_right = self.has_label(link, pc as u32);
            self.when(is_right, |this| {
                let caller = this.ins().iadd_imm(frame, -i64::from(bytes(base as usize)));
                this.move_to(caller);
                this.set(base, result);
                this.go_to(pc);
            });
        }
        self.give_to_anyone(result, link);
    }

    fn give_to_anyone(&mut self, result: Operand, link: Value) {
        self.store(self.frame.address, 0, result.value);
        let unmarked = self.ins().band_imm(link, !IN_PLACE as i64);
        let distance = self.ins().ushr_imm(unmarked, 32);
        let (caller, pc) = (self.below(self.frame.address, distance), self.label(link));
        self.move_to(caller);
        self.dispatch(pc);
    }

    /// The address so many words below another.
    pub(super) fn below(&mut self, address: Value, words: Value) -> Value {
        let offset = self.ins().ishl_imm(words, 3);
        self.ins().isub(address, offset)
    }

    pub(super) fn apply(&mut self, function: Slot, argument: Slot, base: Slot, ticks: Tick) {
        let (function, argument) = (self.get(function).value, self.get(argument));
        self.require_stack(base + RECORD);
        let mut header = self.header(function);
        if self.code.is_profiled {
            header = self.ins().band_imm(header, !Header::USED as i64);
        }
        for guess in self.region.guesses(self.pc).iter().map(|&guess| Header(guess)) {
            let kinds = [Kind::Fun, Kind::Rec, Kind::Resumption, Kind::Memo];
            if kinds.into_iter().any(|kind| guess.is(kind)) && guess.length() <= MOST_MOVES {
                let is_right = self.test(IntCC::Equal, header, guess.0);
                self.when(is_right, |this| this.apply_known(guess, function, argument, base, ticks));
            }
        }
        let kind = self.kind(header);
        let is_common = self.test(IntCC::UnsignedLessThanOrEqual, kind, Kind::Resumption as Word);
        self.require(is_common);
        let (first_counter, offset) =
            (self.first_counter, self.ins().imul_imm(kind, size_of::<Counter>() as i64));
        let start = self.ins().iadd(first_counter, offset);
        self.count_from(start, ticks);
        self.enter(base);
        self.apply_any(function, argument.value);
    }

    fn kind(&mut self, header: Value) -> Value {
        let upper = self.ins().ushr_imm(header, i64::from(Header::KIND_SHIFT));
        self.ins().band_imm(upper, 0xf)
    }

    fn apply_known(&mut self, header: Header, function: Value, argument: Operand, base: Slot, ticks: Tick) {
        if header.is(Kind::Resumption) {
            self.count(apply_tick(ticks, Rule::Resume));
            self.enter(base);
            self.reinstall(function);
            return self.restore(header, function, argument);
        } else if header.is(Kind::Memo) {
            self.recall(function, base, apply_tick(ticks, Rule::Recall));
            self.count(apply_tick(ticks, Rule::Force));
            self.enter(base);
            self.set(1, Operand::any(function));
        } else {
            self.count(apply_tick(ticks, if header.is(Kind::Fun) { Rule::App } else { Rule::Rec }));
            self.enter(base);
            self.set(1, argument);
            self.unpack(function, 0..header.length(), 2);
        }
        self.go_to(header.label() as usize);
    }

    /// Gives the contents of a memo cell, and goes on with the code for when it is empty.
    fn recall(&mut self, cell: Value, base: Slot, tick: Tick) {
        let contents = self.field(cell, 0);
        let is_full = self.test(IntCC::NotEqual, contents, NOTHING);
        self.when(is_full, |this| {
            this.count(tick);
            if base == TAIL {
                let link = this.load(this.frame.address, 0);
                this.give_to_anyone(Operand::any(contents), link);
            } else {
                this.set(base, Operand::any(contents));
                this.go_to(this.pc + 1);
            }
        });
    }

    /// Enters a function or a resumption, in the frame of the callee.
    pub(super) fn apply_any(&mut self, function: Value, argument: Value) {
        let block = self.shared.apply.unwrap_or_else(|| self.block(4));
        self.shared.apply = Some(block);
        self.go(block, &[self.frame.address, self.frame.fuel, function, argument]);
    }

    pub(super) fn general_application(&mut self) {
        let Some(block) = self.shared.apply else { return };
        let [address, fuel, function, argument] = self.open(block);
        self.frame = Frame::new(address, fuel);
        let header = self.header(function);
        let kind = self.kind(header);
        let is_resumption = self.test(IntCC::Equal, kind, Kind::Resumption as Word);
        self.when(is_resumption, |this| {
            this.reinstall(function);
            this.restore_any(function, argument);
        });
        self.store(address, 1, argument);
        let (object, length) = (self.index(self.heap, function), self.length(header));
        self.copy((object, 1), (address, 2), length);
        let pc = self.label(header);
        self.dispatch(pc);
    }

    pub(super) fn note_call(&mut self, function: Option<Slot>) {
        let mut call = self.word(self.pc as Word);
        if let Some(function) = function {
            let function = self.get(function).value;
            let (header, earlier) = (self.header(function), self.read(Field::LibraryCall));
            let is_in_library = self.ins().band_imm(header, Header::LIBRARY as i64);
            call = self.ins().select(is_in_library, call, earlier);
        }
        self.write(Field::LibraryCall, call);
    }
}
