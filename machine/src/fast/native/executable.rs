//! Puts native code in executable memory, and calls it.
//!
//! The memory is written first and made executable afterwards, so it is never both. The code checks
//! for room on the stack and in the heap, and otherwise reaches memory unchecked. That relies on:
//!
//! 1. The invariants of the interpreter's `unchecked` module, for slots and counters.
//! 2. The program being well typed, so that a word used as an object is one, with the fields that are
//!    read. Only the checker makes a `Program`, and `Tiers::new` makes sure that the entry is its own.
//! 3. The runtime being that of the `Code` that was translated. `fast::Executable` keeps both together,
//!    and [`NativeCode::run`] checks the sizes of the tables.
//! 4. Nothing moving while the code runs. It calls nothing, and leaves for a collection or for growth.
#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};

use super::state::{Field, State, function_of};
use crate::Stop;
use crate::fast::runtime::Runtime;

/// A function from `translate`, which is freed with this value.
pub(super) struct Function(Mmap);

impl Function {
    pub(super) fn load(bytes: &[u8]) -> Result<Function, Stop> {
        const REFUSED: Stop = Stop::NoNativeCode("the system refused executable memory");
        let mut memory = MmapMut::map_anon(bytes.len()).map_err(|_| Stop::OutOfMemory)?;
        memory.copy_from_slice(bytes);
        // SAFETY: this is the mapping's own range.
        unsafe { icache::clear_cache(memory.as_ptr().cast(), memory.len()) }.map_err(|_| REFUSED)?;
        let memory = memory.make_exec().map_err(|_| REFUSED)?;
        icache::pipeline_flush_mt().map_err(|_| REFUSED)?;
        Ok(Function(memory))
    }
}

/// The compiled regions of one `Code`.
pub(super) struct NativeCode {
    pub(super) functions: Vec<Function>,
    /// For each instruction, its [entry number](super::state::entry).
    pub(super) entries: Box<[u32]>,
}

impl NativeCode {
    #[inline(always)]
    pub(super) fn has_entry(&self, pc: usize) -> bool {
        self.entries[pc] != 0
    }

    /// Runs from the current instruction, if it is an entry, up to one that is left to the interpreter.
    pub(super) fn run(&self, runtime: &mut Runtime) {
        let Runtime { code, registers, handling, heap, stack, .. } = runtime;
        let Some(mut function) = function_of(self.entries[registers.pc]) else { return };
        assert!(self.entries.len() == code.instructions.len() && runtime.globals.len() == code.globals.len());
        assert!(runtime.resumed.len() == if code.is_profiled { self.entries.len() } else { 0 });
        let highest_frame = stack.len() - code.reach();
        assert!(registers.frame <= highest_frame);

        let mut state = State::default();
        state[Field::Pc] = registers.pc;
        state[Field::Frame] = registers.frame;
        state[Field::Fuel] = registers.fuel as usize;
        state[Field::HeapUsed] = heap.used;
        state[Field::Record] = handling.record;
        state[Field::LastDo] = handling.last_do;
        state[Field::LibraryCall] = handling.library_call;
        state[Field::HeapLength] = heap.words.len();
        state[Field::Stack] = stack.as_mut_ptr().expose_provenance();
        state[Field::HighestFrame] = state[Field::Stack] + size_of_val(&stack[..highest_frame]);
        state[Field::Heap] = heap.words.as_mut_ptr().expose_provenance();
        state[Field::Counters] = runtime.counters.as_mut_ptr().expose_provenance();
        state[Field::Globals] = runtime.globals.as_ptr().expose_provenance();
        state[Field::Resumed] = runtime.resumed.as_mut_ptr().expose_provenance();
        state[Field::Entries] = self.entries.as_ptr().expose_provenance();
        loop {
            let start = self.functions[function].0.as_ptr();
            // SAFETY: `translate` gives the function this signature, in the host's calling convention.
            // What it does is safe by the invariants above.
            unsafe { std::mem::transmute::<*const u8, extern "C" fn(&mut State)>(start)(&mut state) };
            match function_of(self.entries[state[Field::Pc]]) {
                Some(next) if next != function => function = next,
                _ => break,
            }
        }
        (registers.pc, registers.frame) = (state[Field::Pc], state[Field::Frame]);
        (registers.fuel, heap.used) = (state[Field::Fuel] as u64, state[Field::HeapUsed]);
        (handling.record, handling.last_do) = (state[Field::Record], state[Field::LastDo]);
        handling.library_call = state[Field::LibraryCall];
    }
}
