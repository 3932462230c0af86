//! The fast engine. It gives what the reference machines give, down to the count of each rule.
//!
//! Each module imports only from those before it:
//!
//! - [`code`] is the instruction set, with the transitions that each path stands for.
//! - [`compile`] turns a task into such code.
//! - [`runtime`] owns a run's stack, whose captured frames are shared, and its collected heap.
//! - [`interpreter`] executes the code.
//! - [`native`] compiles what runs long, and leaves all that is rare to the interpreter.

mod code;
mod compile;
mod interpreter;
#[cfg_attr(not(all(feature = "native", not(target_family = "wasm"))), path = "native/absent.rs")]
mod native;
mod runtime;

use lh_syntax::Type;
use lh_syntax::core::{Body, Comp, CompId, ConstructorId, DefId, Program, VarId};
use num_bigint::BigUint;

use self::code::{Code, Start};
use self::native::Tiers;
use self::runtime::Runtime;
use crate::fast::code::word::{Kind, UNIT, Word, is_immediate, is_small};
use crate::fast::runtime::continuations::Resumed;
use crate::meter::Meter;
use crate::outcome::LibraryCall;
use crate::print::{FUNCTION, REFERENCE, Shape, print};
use crate::profile::Profile;
use crate::task::{Execute, complete};
use crate::{Counts, Engine, Options, Outcome, Printed, Stop, Task};

/// The code of a task, which any number of runs may share.
pub(crate) struct Executable {
    code: Code,
    tiers: Option<Tiers>,
}

impl Executable {
    pub(crate) fn new(task: Task, options: &Options, meter: &mut Meter) -> Result<Executable, Stop> {
        let code = compile::compile(task, task.machine(options), meter)?;
        Executable::of(code, task, options, meter)
    }

    fn of(code: Code, task: Task, options: &Options, meter: &mut Meter) -> Result<Executable, Stop> {
        let may_compile = options.engine != Engine::Interpreter;
        let tiers = may_compile.then(|| Tiers::new(task, &code, options, meter)).transpose()?;
        Ok(Executable { code, tiers })
    }

    /// `task` is the one that was compiled, at any size.
    pub(crate) fn run(&self, task: Task, options: &Options, meter: Meter) -> Outcome {
        complete(&mut Runner::new(task.program, self, meter), task, task.machine(options))
    }
}

pub(crate) fn profile(task: Task, options: &Options, mut meter: Meter) -> Profile {
    let machine = task.machine(options);
    let code = compile::compile(task, machine, &mut meter).map(|code| Code { is_profiled: true, ..code });
    let executable = match code.and_then(|code| Executable::of(code, task, options, &mut meter)) {
        Ok(executable) => executable,
        Err(stop) => return Profile::new(Outcome::unstarted(stop, machine)),
    };
    let (mut runner, code) = (Runner::new(task.program, &executable, meter), &executable.code);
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
    /// Without them, everything is interpreted.
    tiers: Option<&'a Tiers>,
    constructors: Vec<ConstructorId>,
}

impl<'a> Runner<'a> {
    fn new(program: &'a Program, executable: &'a Executable, meter: Meter) -> Runner<'a> {
        let (runtime, tiers) = (Runtime::new(&executable.code, meter), executable.tiers.as_ref());
        Runner { program, runtime, tiers, constructors: program.constructors().collect() }
    }

    fn run(&mut self, start: Start, input: Option<BigUint>) -> Result<Word, Stop> {
        let result = self.runtime.run(start, input, |runtime| match self.tiers {
            Some(tiers) => tiers.execute(runtime),
            None => interpreter::execute(runtime),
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
        runtime.resumed.fill(Resumed::default());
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
