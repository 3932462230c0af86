//! Executes code one instruction at a time. It defines what each instruction means.

mod exceptions;
mod handlers;
mod processor;
mod rare;
mod unchecked;

use std::ops::ControlFlow;

pub(crate) use self::processor::{Interrupt, Processor};
use self::unchecked::{Cursor, Frames};
use crate::Stop;
use crate::fast::code::FINISH;
use crate::fast::runtime::{Registers, Runtime};

/// Runs the current routine to its end.
pub(crate) fn execute(runtime: &mut Runtime) -> Result<(), Stop> {
    loop {
        let interrupt = interpret(runtime);
        if serve(runtime, interrupt)?.is_break() {
            return Ok(());
        }
    }
}

/// Executes instructions up to the first that needs to be [served](serve).
#[inline(never)]
pub(crate) fn interpret(runtime: &mut Runtime) -> Interrupt {
    runtime.with_processor(
        #[inline(always)]
        |processor| loop {
            if let Err(interrupt) = processor.step() {
                break interrupt;
            }
        },
    )
}

/// Gives the current instruction what it lacks, or executes it. Breaks if the routine has finished.
pub(crate) fn serve(runtime: &mut Runtime, interrupt: Interrupt) -> Result<ControlFlow<()>, Stop> {
    match interrupt {
        Interrupt::Fuel(path) => runtime.refuel(path)?,
        Interrupt::Stack => runtime.grow_stack().or_else(|stop| runtime.fail(stop))?,
        Interrupt::Heap(words) => runtime.reserve(words).or_else(|stop| runtime.fail(stop))?,
        Interrupt::Rare if runtime.registers.pc == FINISH => return Ok(ControlFlow::Break(())),
        Interrupt::Rare => runtime.take_over()?,
    }
    Ok(ControlFlow::Continue(()))
}

impl Runtime<'_> {
    #[inline(always)]
    pub(crate) fn with_processor<T>(&mut self, work: impl FnOnce(&mut Processor) -> T) -> T {
        let mut processor = Processor {
            cursor: Cursor::new(self.code, self.registers.pc),
            frames: Frames::new(self.code, &mut self.stack, self.registers.frame),
            fuel: self.registers.fuel,
            handling: &mut self.handling,
            code: self.code,
            heap: &mut self.heap.words,
            heap_used: &mut self.heap.used,
            counters: &mut self.counters,
            globals: &self.globals,
            scratch: &mut self.scratch,
            resumed: &mut self.resumed,
        };
        let result = work(&mut processor);
        self.registers =
            Registers { pc: processor.cursor.pc(), frame: processor.frames.index(), fuel: processor.fuel };
        result
    }
}
