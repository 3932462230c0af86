//! Takes regions through Cranelift, for the processor that this runs on.

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable, Flags};

use super::executable::{Function, NativeCode};
use super::region::Region;
use super::state::entry;
use super::translate::translate;
use crate::Stop;
use crate::fast::code::Code;
use crate::meter::{Meter, require_spare};

/// About the most memory that Cranelift needs for an instruction, while it works.
const WORKING_BYTES: u64 = 32 << 10;
/// Cranelift cannot be interrupted, and takes about a tenth of a second for so many instructions.
const LARGEST_REGION: u64 = 1_000;

static TARGET: LazyLock<Option<OwnedTargetIsa>> = LazyLock::new(|| {
    let mut flags = settings::builder();
    let choices = [
        ("opt_level", "speed"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("unwind_info", "false"),
        // Windows needs each page of a large frame touched, and the code can call nothing for that.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ];
    choices.into_iter().for_each(|(name, value)| flags.set(name, value).expect("Cranelift has this setting"));
    cranelift_native::builder().ok()?.finish(Flags::new(flags)).ok().filter(|isa| isa.pointer_bits() == 64)
});

/// The most instructions that can be compiled at once, in a quarter of the memory limit.
pub(super) fn largest_region(meter: &Meter) -> usize {
    (meter.limits.memory / 4 / WORKING_BYTES).min(LARGEST_REGION) as usize
}

pub(super) fn compile(
    code: &Code,
    regions: impl IntoIterator<Item = Region>,
    meter: &Meter,
) -> Result<NativeCode, Stop> {
    let target =
        TARGET.as_deref().ok_or(Stop::NoNativeCode("Cranelift has no back end for this processor"))?;
    // Slots and counters are reached by offsets of 32 bits.
    if code.bytes().max(8 * code.reach()) > i32::MAX as usize {
        return Err(Stop::NoNativeCode("the program is too large"));
    }
    let mut native = NativeCode { functions: Vec::new(), entries: vec![0; code.instructions.len()].into() };
    let counters = code.ticks.counters();
    for region in regions {
        meter.check_cancelled()?;
        require_spare(WORKING_BYTES * region.instructions.len() as u64)?;
        let number = native.functions.len();
        for (landing, &pc) in region.landings(code).keys().enumerate() {
            native.entries[pc] = entry(number, landing);
        }
        let function = translate(code, &counters, &region, entry(number, 0), target.default_call_conv());
        let mut context = Context::for_function(function);
        let compiled =
            stacker::maybe_grow(1 << 20, 4 << 20, || context.compile(target, &mut Default::default()));
        debug_assert!(compiled.is_ok(), "{compiled:?}");
        let compiled = compiled.ok().filter(|compiled| compiled.buffer.relocs().is_empty());
        let compiled = compiled.ok_or(Stop::NoNativeCode("Cranelift could not compile the program"))?;
        native.functions.push(Function::load(compiled.code_buffer())?);
    }
    Ok(native)
}
