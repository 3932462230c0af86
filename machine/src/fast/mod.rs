//! The fast engine. It gives what the reference machines give, down to the count of each rule.
//!
//! Each module imports only from those before it:
//!
//! - [`code`] is the instruction set, with the transitions that each path stands for.
//! - [`compile`] turns a task into such code.
//! - [`runtime`] owns a run's stack, whose captured frames are shared, and its collected heap.
//! - [`interpreter`] executes the code.

mod code;
mod compile;
mod interpreter;
mod runtime;

use lh_syntax::Type;
use lh_syntax::core::{Body, Comp, CompId, ConstructorId, DefId, Program, VarId};
use num_bigint::BigUint;

use self::code::Start;
use self::runtime::Runtime;
use crate::fast::code::word::{Kind, UNIT, Word, is_immediate, is_small};
use crate::fast::runtime::continuations::Resumed;
use crate::meter::Meter;
use crate::outcome::LibraryCall;
use crate::print::{FUNCTION, REFERENCE, Shape, print};
use crate::profile::Profile;
use crate::task::{Execute, complete};
use crate::{Counts, Machine, Outcome, Printed, Stop, Task};

/// The code of a task, which any number of runs may share.
pub(crate) struct Executable(code::Code);

impl Executable {
    pub(crate) fn new(task: Task, machine: Machine, meter: &mut Meter) -> Result<Executable, Stop> {
        compile::compile(task, machine, meter).map(Executable)
    }

    pub(crate) fn run(&self, task: Task, machine: Machine, meter: Meter) -> Outcome {
        complete(&mut Runner::new(task.program, Runtime::new(&self.0, meter), false), task, machine)
    }
}

pub(crate) fn profile(task: Task, machine: Machine, mut meter: Meter) -> Profile {
    let code = match compile::compile(task, machine, &mut meter) {
        Ok(code) => code,
        Err(stop) => return Profile::new(Outcome::unstarted(stop, machine)),
    };
    let mut runner = Runner::new(task.program, Runtime::new(&code, meter), true);
    let mut profile = Profile::new(complete(&mut runner, task, machine));
    if profile.outcome.failed_constant.is_none() {
        for (at, rule, count) in code.ticks.tally(&runner.runtime.counters) {
            profile.add_steps(task.program, at, rule, count);
        }
        // A resumption goes on at the instruction after its `do`.
        for (site, resumed) in code.sites.iter().zip(runner.runtime.resumed.iter().skip(1)) {
            if let (Comp::Do { operation, .. }, 1..) = (&task.program[site.at], resumed.times) {
                profile.add_resumptions(*operation, resumed.times, resumed.again);
            }
        }
    }
    profile
}

struct Runner<'a> {
    program: &'a Program,
    runtime: Runtime<'a>,
    profiled: bool,
    constructors: Vec<ConstructorId>,
}

impl<'a> Runner<'a> {
    fn new(program: &'a Program, runtime: Runtime<'a>, profiled: bool) -> Runner<'a> {
        Runner { program, runtime, profiled, constructors: program.constructors().collect() }
    }

    fn run(&mut self, start: Start, input: Option<BigUint>) -> Result<Word, Stop> {
        let result = self.runtime.run(start, input, |runtime| {
            loop {
                let interrupt = interpreter::interpret(runtime);
                if interpreter::serve(runtime, interrupt)?.is_break() {
                    return Ok(());
                }
            }
        });
        result.map_err(|stop| match (stop, self.runtime.handling.library_call) {
            (Stop::Uncaught(exception, raise), call @ 1..) => {
                let call = LibraryCall(Some(self.runtime.code.sites[call].at));
                Stop::Uncaught(exception, call.blame(self.program, raise))
            }
            _ => stop,
        })
    }

    fn shape(&self, value: Word) -> Shape<Word> {
        let heap = &self.runtime.heap;
        if value == UNIT {
            return Shape::Unit;
        } else if is_immediate(value) {
            let constructor = self.constructors[value as u32 as usize];
            return Shape::Construct(constructor, vec![UNIT; self.program[constructor].fields.len()]);
        } else if is_small(value) || heap.header(value).is(Kind::BigNat) {
            return Shape::Nat(heap.read_nat(value));
        }
        match (heap.header(value), heap.fields(value)) {
            (header, &[first, second]) if header.is(Kind::Pair) => Shape::Pair(first, second),
            (header, fields) if header.is(Kind::Data) => {
                Shape::Construct(self.constructors[header.label() as usize], fields.to_vec())
            }
            (header, _) => Shape::Opaque(if header.is(Kind::Reference) { REFERENCE } else { FUNCTION }),
        }
    }
}

impl Execute for Runner<'_> {
    type Value = Word;

    fn define(&mut self, definition: DefId, _: Body) -> (Result<(), Stop>, u64) {
        let start = self.runtime.code.starts[&Some(definition)];
        let result = self.run(start, None).map(|value| self.runtime.globals[start.global as usize] = value);
        (result, self.runtime.steps())
    }

    fn execute(&mut self, _: CompId, parameter: Option<(VarId, u64)>) -> (Result<Word, Stop>, Counts) {
        let (code, runtime) = (self.runtime.code, &mut self.runtime);
        runtime.counters.iter_mut().for_each(|counter| counter.exits = 0);
        if self.profiled {
            runtime.resumed = vec![Resumed::default(); code.instructions.len()];
        }
        let result = self.run(code.starts[&None], parameter.map(|(_, size)| size.into()));
        let mut counts = Counts::default();
        code.ticks.tally(&self.runtime.counters).for_each(|(_, rule, count)| counts[rule] += count);
        (result, counts)
    }

    fn shape_of(&self, &value: &Word) -> Shape<Word> {
        self.shape(value)
    }

    fn print(&self, value: Word, ty: &Type, room: usize) -> Result<Printed, Stop> {
        let monitor = &self.runtime.meter.monitor;
        print(self.program, |&value| self.shape(value), (value, Some(ty)), room, monitor)
    }

    fn uncaught(&self) -> Word {
        self.runtime.uncaught
    }
}
