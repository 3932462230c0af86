//! Stands in for native code in a build without Cranelift.

use crate::fast::code::Code;
use crate::fast::interpreter;
use crate::fast::runtime::Runtime;
use crate::meter::Meter;
use crate::{Engine, Options, Stop, Task};

pub(super) struct Tiers;

impl Tiers {
    pub(super) fn new(_: Task, _: &Code, options: &Options, _: &mut Meter) -> Result<Tiers, Stop> {
        let absent = Stop::NoNativeCode("this build has no compiler for it");
        if options.engine == Engine::Native { Err(absent) } else { Ok(Tiers) }
    }

    pub(super) fn execute(&self, runtime: &mut Runtime) -> Result<(), Stop> {
        interpreter::execute(runtime)
    }
}
