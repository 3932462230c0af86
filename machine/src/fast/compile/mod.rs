//! Core terms to register code.
//!
//! The unit of compilation is the *routine*: a body, specialised to the [shapes](known::Shape) of its
//! inputs. That one idea unpacks tuple parameters, uncurries, lifts local functions and makes calls
//! of known function arguments direct. None of it changes a count, since every transition of the
//! paper's machine is recorded as a tick whether or not it leaves an instruction.

mod assembler;
mod branches;
mod budget;
mod calls;
mod captures;
mod computations;
mod effects;
mod known;
mod resuming;
mod routines;
mod spills;
mod usage;
mod values;

use std::rc::Rc;

use lh_syntax::core::{Body, Comp, CompId, DefId, Program, VarId};
use rustc_hash::FxHashMap;

use self::assembler::{Assembler, Join};
use self::budget::Budget;
use self::captures::Captured;
use self::known::Known;
use self::routines::Routines;
use self::usage::{Usage, Usages};
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::Header;
use crate::fast::code::{Code, Global, Start};
use crate::meter::Meter;
use crate::{Machine, Rule, Stop, Task};

pub(super) fn compile(task: Task, machine: Machine, meter: &mut Meter) -> Result<Code, Stop> {
    let Task { program, entry, .. } = task;
    let is_library_raise = |id| matches!(program[id], Comp::Raise { .. }) && program.is_in_library(id);
    let mut compiler = Compiler {
        program,
        out: Assembler::new(entry.body),
        usages: Usages::new(program, Budget::new(program, meter)),
        routines: Routines::default(),
        scope: Scope::default(),
        inlining: Vec::new(),
        allowance: 0,
        definitions: FxHashMap::default(),
        objects: FxHashMap::default(),
        resumed_last: None,
        notes_calls: program.computations().any(is_library_raise),
    };
    for &definition in &entry.setup {
        compiler.definition(definition, entry.body, machine)?;
    }
    let global = compiler.global(Global::Definition);
    let start = compiler.start(entry.body, global, machine);
    compiler.out.code.starts.insert(None, start);
    let size = task.parameter().map(|(variable, _)| (variable, Known::Global(global)));
    compiler.outermost_body(entry.body, size)?;
    for operation in program.operations() {
        let clause = compiler.clause(program[operation].forward, &Captured::default(), &[]);
        compiler.out.code.forwards.push(clause);
    }
    compiler.compile_routines()?;
    compiler.check_budget()?;
    compiler.out.code.charged_bytes = compiler.usages.budget.charge(compiler.out.code.bytes());
    Ok(compiler.out.link())
}

/// Where the value of a computation goes. Without one, the code falls through with it.
#[derive(Clone, Copy)]
enum Exit {
    Return,
    Join(Join),
}

/// The variables of the body that is being compiled.
#[derive(Default)]
struct Scope {
    usage: Rc<Usage>,
    /// Each with the number of its reads that are still to be compiled. The last one frees its slots.
    variables: FxHashMap<VarId, (Known, u32)>,
    /// The bodies that several leaves of a match share, with their variables once a leaf has led there.
    shared: FxHashMap<CompId, (Join, Option<Vec<VarId>>)>,
}

struct Compiler<'a> {
    program: &'a Program,
    out: Assembler,
    usages: Usages<'a>,
    routines: Routines,
    scope: Scope,
    /// The bodies that are being compiled, outermost first.
    inlining: Vec<CompId>,
    /// How many more terms the outermost inlined call may grow by.
    allowance: usize,
    /// The globals of `def`s, and of objects without fields.
    definitions: FxHashMap<DefId, u32>,
    objects: FxHashMap<Header, u32>,
    /// The resumption, if the routine is a clause that runs in place.
    resumed_last: Option<VarId>,
    /// Whether the library can raise an exception in this program.
    notes_calls: bool,
}

impl Compiler<'_> {
    fn start(&mut self, at: CompId, global: u32, machine: Machine) -> Start {
        let target = self.out.label();
        self.out.begin(target, at);
        let last = match machine {
            Machine::Base => Tick::START,
            Machine::Handler => self.out.tick_after(Tick::START, Rule::RetHandler),
        };
        Start { target, last, global }
    }

    /// A value has no computation of its own, and takes no step, so `anywhere` stands for its place.
    fn definition(&mut self, definition: DefId, anywhere: CompId, machine: Machine) -> Result<(), Stop> {
        let global = self.global_of(definition);
        let start = match self.program[definition].body {
            Body::Constant(body) => {
                let start = self.start(body, global, machine);
                self.outermost_body(body, [])?;
                start
            }
            Body::Value(value) | Body::Function(value) => {
                let start = self.start(anywhere, global, Machine::Base);
                self.scope = Scope { usage: self.usages.of_value(value), ..Scope::default() };
                self.check_budget()?;
                let value = self.value(value);
                self.deliver(value, Some(Exit::Return));
                start
            }
        };
        self.out.code.starts.insert(Some(definition), start);
        Ok(())
    }

    fn check_budget(&mut self) -> Result<(), Stop> {
        self.usages.budget.code = self.out.code.bytes();
        self.usages.budget.check()
    }

    /// Whether there is room to make the code larger for the sake of speed.
    fn may_grow(&mut self) -> bool {
        self.usages.budget.code = self.out.code.bytes();
        self.usages.budget.is_ample()
    }

    /// Compiles the body of a routine, unless the run has to stop.
    fn outermost_body(
        &mut self,
        body: CompId,
        inputs: impl IntoIterator<Item = (VarId, Known)>,
    ) -> Result<(), Stop> {
        self.usages.of(body);
        self.check_budget()?;
        self.body(body, inputs, Some(Exit::Return));
        Ok(())
    }

    /// Compiles a body in a scope of its own.
    fn body(
        &mut self,
        body: CompId,
        inputs: impl IntoIterator<Item = (VarId, Known)>,
        exit: Option<Exit>,
    ) -> Option<Known> {
        let scope = Scope { usage: self.usages.of(body), ..Scope::default() };
        let outer = std::mem::replace(&mut self.scope, scope);
        inputs.into_iter().for_each(|(variable, value)| self.bind_as_it_is(variable, value));
        self.inlining.push(body);
        let result = self.computation(body, exit);
        self.inlining.pop();
        self.scope = outer;
        result
    }

    fn is_read(&self, variable: VarId) -> bool {
        self.scope.usage.reads.contains_key(&variable)
    }

    fn bind(&mut self, variable: VarId, value: Known) {
        if self.is_read(variable) {
            let value = self.lighten(value);
            self.bind_as_it_is(variable, value);
        }
    }

    fn bind_as_it_is(&mut self, variable: VarId, value: Known) {
        if let Some(&reads) = self.scope.usage.reads.get(&variable) {
            self.scope.variables.insert(variable, (value, reads));
        }
    }

    fn read(&mut self, variable: VarId) -> Known {
        let (value, reads) = self.scope.variables.get_mut(&variable).expect("it is in scope");
        let value = value.clone();
        *reads -= 1;
        if *reads == 0 {
            self.scope.variables.remove(&variable);
        }
        value
    }

    fn global(&mut self, global: Global) -> u32 {
        self.out.code.globals.push(global);
        self.out.code.globals.len() as u32 - 1
    }

    fn global_of(&mut self, definition: DefId) -> u32 {
        let known = self.definitions.get(&definition).copied();
        let global = known.unwrap_or_else(|| self.global(Global::Definition));
        *self.definitions.entry(definition).or_insert(global)
    }
}

/// Makes room on the host's stack, which a long chain of `else if`s could otherwise overflow.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, work)
}
