//! Decides when to compile, and passes a run between the interpreter and native code.
//!
//! Code is compiled once interpreting has cost about as much as compiling will. The runs of one task
//! share both the count and the code.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backend::{compile, largest_region};
use super::executable::NativeCode;
use super::region::Region;
use super::sample::Sample;
use crate::fast::code::{Code, UNDERFLOW};
use crate::fast::interpreter::{self, Interrupt};
use crate::fast::runtime::{FUEL, Runtime};
use crate::meter::Meter;
use crate::{Engine, Options, Stop, Task};

/// The steps that are interpreted before the first sample: a few milliseconds.
const FIRST_SAMPLE: u64 = 1 << 21;
/// The instructions in a sample.
const SAMPLE_LENGTH: u64 = 1 << 15;
/// What it costs to compile an instruction, and to leave native code, in interpreted steps.
const COST_OF_COMPILING: u64 = 40_000;
const COST_OF_LEAVING: u64 = 16;
/// A region may have this many instructions under any memory limit, if native code was asked for.
const LEAST_REGION: usize = 256;

pub(in crate::fast) struct Tiers {
    /// [`Options::compile_after`]
    forced: Option<u64>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    native: Option<Arc<NativeCode>>,
    /// The steps that were interpreted, and at how many of them the next sample is due.
    interpreted: u64,
    due: Option<u64>,
    /// The run that has taken this is the one that samples and compiles.
    study: Option<Box<Study>>,
}

#[derive(Default)]
struct Study {
    sample: Sample,
    compiled: Region,
}

impl Tiers {
    pub(in crate::fast) fn new(
        task: Task,
        code: &Code,
        options: &Options,
        meter: &mut Meter,
    ) -> Result<Tiers, Stop> {
        // An entry's fields are public, so only one in its program is sure to be well typed.
        let is_checked = task.program.entries().as_ptr_range().contains(&std::ptr::from_ref(task.entry));
        let mut progress = Progress::default();
        match options.engine {
            Engine::Native if !is_checked => {
                return Err(Stop::NoNativeCode("the entry is not the program's own"));
            }
            Engine::Native => {
                let (end, size) = (code.instructions.len(), largest_region(meter).max(LEAST_REGION));
                let starts = (UNDERFLOW..end).step_by(size);
                let regions = starts.map(|start| Region::unseen(code, start..end.min(start + size)));
                progress.native = Some(Arc::new(compile(code, regions, meter)?));
            }
            Engine::Fast if is_checked => {
                let mut study = Box::<Study>::default();
                study.sample.renew(sample_length(options.compile_after));
                (progress.due, progress.study) = (options.compile_after.or(Some(FIRST_SAMPLE)), Some(study));
            }
            _ => {}
        }
        Ok(Tiers { forced: options.compile_after, progress: Mutex::new(progress) })
    }

    /// Runs the current routine to its end.
    pub(in crate::fast) fn execute(&self, runtime: &mut Runtime) -> Result<(), Stop> {
        let mut run = Run { tiers: self, native: None, study: None, interpreted: 0 };
        run.report(runtime);
        loop {
            if let Some(interrupt) = run.advance(runtime)
                && interpreter::serve(runtime, interrupt)?.is_break()
            {
                return Ok(());
            }
            if run.interpreted >= runtime.portion / 2 {
                run.report(runtime);
            }
        }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn sample_length(forced: Option<u64>) -> u64 {
    forced.map_or(SAMPLE_LENGTH, |steps| (steps / 8).clamp(1, SAMPLE_LENGTH))
}

/// One run's side of the [`Tiers`].
struct Run<'a> {
    tiers: &'a Tiers,
    native: Option<Arc<NativeCode>>,
    study: Option<Box<Study>>,
    /// The steps that were interpreted since the last report.
    interpreted: u64,
}

impl Run<'_> {
    fn advance(&mut self, runtime: &mut Runtime) -> Option<Interrupt> {
        if let Some(study) = &mut self.study {
            let interrupt = study.sample.watch(runtime);
            if interrupt.is_none() {
                self.conclude_study(runtime);
            }
            return interrupt;
        }
        if let Some(native) = &self.native {
            native.run(runtime);
        }
        let fuel = runtime.registers.fuel;
        let interrupt = match &self.native {
            Some(native) => interpret_to_entry(runtime, native),
            None => Some(interpreter::interpret(runtime)),
        };
        self.interpreted +=
            fuel - runtime.registers.fuel + self.native.as_ref().map_or(0, |_| COST_OF_LEAVING);
        interrupt
    }

    /// Adds to the shared count, and takes up the latest code, and the study if a sample is due.
    fn report(&mut self, runtime: &mut Runtime) {
        let mut progress = self.tiers.progress();
        progress.interpreted += std::mem::take(&mut self.interpreted);
        self.native.clone_from(&progress.native);
        let wait = progress.due.map_or(FUEL, |due| due.saturating_sub(progress.interpreted));
        if wait == 0 && self.study.is_none() {
            self.study = progress.study.take();
        }
        runtime.portion = if wait == 0 || self.native.is_some() { FUEL } else { wait.min(FUEL) };
    }

    /// Compiles what the sample has found, if that is new and will pay.
    fn conclude_study(&mut self, runtime: &mut Runtime) {
        let (Some(mut study), forced) = (self.study.take(), self.tiers.forced) else { return };
        let most = largest_region(&runtime.meter).max(forced.map_or(0, |_| LEAST_REGION));
        let region = Region::hottest(runtime.code, &study.sample, most);
        let cost = forced.map_or(COST_OF_COMPILING * region.instructions.len() as u64, |_| 0);
        let interpreted = self.tiers.progress().interpreted;
        let mut due = Some(if interpreted < cost { cost } else { 2 * interpreted + 1 });
        if interpreted >= cost && region.adds_to(&study.compiled) {
            match compile(runtime.code, [region.clone()], &runtime.meter) {
                Ok(native) => {
                    (self.tiers.progress().native, study.compiled) = (Some(Arc::new(native)), region)
                }
                Err(Stop::NoNativeCode(_)) => due = None,
                // The interpreter meets a cancellation or a shortage by itself.
                Err(_) => {}
            }
        }
        study.sample.renew(sample_length(forced));
        let mut progress = self.tiers.progress();
        (progress.due, progress.study) = (due, Some(study));
        drop(progress);
        self.report(runtime);
    }
}

impl Drop for Run<'_> {
    /// Leaves a sample that is under way to the next run.
    fn drop(&mut self) {
        let mut progress = self.tiers.progress();
        progress.interpreted += self.interpreted;
        progress.study = self.study.take().or(progress.study.take());
    }
}

/// Interprets one instruction, and the next ones up to an entry or an interrupt.
#[inline(never)]
fn interpret_to_entry(runtime: &mut Runtime, native: &NativeCode) -> Option<Interrupt> {
    runtime.with_processor(
        #[inline(always)]
        |processor| loop {
            if let Err(interrupt) = processor.step() {
                break Some(interrupt);
            } else if native.has_entry(processor.cursor.pc()) {
                break None;
            }
        },
    )
}
