//! The versions of each body, and the queue of those that are still to be compiled.

use lh_syntax::core::{CompId, ValueId, VarId};
use rustc_hash::FxHashMap;

use super::captures::Captured;
use super::known::{Form, Known, Shape};
use super::{Compiler, Exit};
use crate::fast::code::{Instruction, RESUMPTION, Target};
use crate::{Rule, Stop};

/// After so many versions a body gets no more for function inputs, and after twice as many none for
/// pairs. So the code is linear in the size of the program.
const MOST_VERSIONS: usize = 8;

/// A body with its inputs, in the order in which their leaves fill its slots.
pub(super) struct Routine {
    pub(super) body: CompId,
    pub(super) parameters: Vec<VarId>,
    pub(super) captured: Captured,
    /// Those of the parameters, and then of the parts that carry what is captured.
    pub(super) shapes: Vec<Shape>,
    pub(super) role: Role,
}

pub(super) enum Role {
    Plain,
    /// It is the body of this function, and takes its parameter and then what it captures.
    Function(ValueId),
    /// It is the `val` clause of this `handle`.
    Success(CompId),
    /// It is a clause that runs in place, and this is its resumption.
    InPlace(VarId),
}

#[derive(Default)]
pub(super) struct Routines {
    versions: FxHashMap<CompId, Vec<Vec<Shape>>>,
    labels: FxHashMap<(CompId, Vec<Shape>), Target>,
    /// The place of each version of a handler in the code, by the body of its `val` clause.
    pub(super) handlers: FxHashMap<(CompId, Vec<Shape>), u32>,
    waiting: Vec<(Target, Routine)>,
    /// The routines that force memo cells, each with the computation that mentions `memoise`.
    forcing: Vec<(Target, CompId)>,
}

impl Compiler<'_> {
    /// Decides how much of its inputs `owner` gets to know. Gives their shapes, after `closed` inputs
    /// that come as one word each, and their leaves.
    pub(super) fn specialise(
        &mut self,
        owner: CompId,
        closed: usize,
        mut inputs: Vec<Known>,
    ) -> (Vec<Shape>, Vec<Known>) {
        let shapes_of = |inputs: &[Known]| -> Vec<Shape> {
            std::iter::repeat_n(Shape::Slot, closed).chain(inputs.iter().map(Known::shape)).collect()
        };
        let most = if self.may_grow() { MOST_VERSIONS } else { 0 };
        for (most, pairs_stay_open) in [(most, true), ((2 * most).max(1), false)] {
            let (versions, shapes) = (self.routines.versions.entry(owner).or_default(), shapes_of(&inputs));
            if versions.contains(&shapes) {
                break;
            } else if versions.len() < most {
                versions.push(shapes);
                break;
            }
            inputs = inputs.into_iter().map(|input| self.generalise(input, pairs_stay_open)).collect();
        }
        let mut leaves = Vec::new();
        inputs.iter().for_each(|input| input.add_leaves(&mut leaves));
        (shapes_of(&inputs), leaves)
    }

    fn generalise(&mut self, value: Known, pairs_stay_open: bool) -> Known {
        match value {
            Known::Open(Form::Pair, parts) if pairs_stay_open => {
                Known::open(Form::Pair, parts.iter().map(|part| self.generalise(part.clone(), true)))
            }
            _ => self.close(value),
        }
    }

    pub(super) fn routine(&mut self, routine: Routine) -> Target {
        *self.routines.labels.entry((routine.body, routine.shapes.clone())).or_insert_with(|| {
            let label = self.out.label();
            self.usages.budget.tables +=
                size_of::<Routine>() + 2 * routine.shapes.iter().map(Shape::bytes).sum::<usize>();
            self.routines.waiting.push((label, routine));
            label
        })
    }

    /// The routine of a function, and its arguments. Without an `argument` it is a closure's, which
    /// takes any one word before them.
    pub(super) fn function_routine(
        &mut self,
        term: ValueId,
        argument: Option<Known>,
        captured: Vec<Known>,
    ) -> (Target, Vec<Known>) {
        let (function, closed) = (self.function(term), usize::from(argument.is_none()));
        let inputs = argument.into_iter().chain(captured).collect();
        let (shapes, leaves) = self.specialise(function.body, closed, inputs);
        let (parameters, captured) = (vec![function.parameter], self.usages.captured_by_function(function));
        let role = Role::Function(term);
        (self.routine(Routine { body: function.body, parameters, captured, shapes, role }), leaves)
    }

    /// The routine of a part of the current body that needs a frame of its own, and its arguments.
    pub(super) fn nested_routine(&mut self, body: CompId) -> (Target, Vec<Known>) {
        let captured = self.usages.of(body).free.clone();
        let inputs = self.capture(&captured);
        let (shapes, leaves) = self.specialise(body, 0, inputs);
        (self.routine(Routine { body, parameters: Vec::new(), captured, shapes, role: Role::Plain }), leaves)
    }

    pub(super) fn forcing_routine(&mut self) -> Target {
        let label = self.out.label();
        self.routines.forcing.push((label, self.out.at));
        label
    }

    pub(super) fn compile_routines(&mut self) -> Result<(), Stop> {
        while let Some((label, routine)) = self.routines.waiting.pop() {
            self.compile_routine(label, routine)?;
        }
        while let Some((label, at)) = self.routines.forcing.pop() {
            self.compile_forcing(label, at);
        }
        Ok(())
    }

    fn compile_routine(&mut self, label: Target, routine: Routine) -> Result<(), Stop> {
        let Routine { body, parameters, captured, shapes, role } = routine;
        self.out.begin(label, body);
        let mut values: Vec<Known> =
            shapes.iter().map(|shape| shape.fill(&mut || Known::Slot(self.out.take_next()))).collect();
        let parts = values.split_off(parameters.len());
        let mut inputs: Vec<(VarId, Known)> = parameters.into_iter().zip(values).collect();
        // Exceptions and captures find a clause's handler by this slot, so it is never given up.
        let mut _resumption = None;
        self.resumed_last = None;
        match role {
            Role::Plain => {}
            Role::Function(term) => {
                let itself = Known::open(Form::Function(term), parts.clone());
                inputs.extend(self.function(term).itself.map(|variable| (variable, itself)));
            }
            Role::Success(handle) => {
                self.out.at = handle;
                self.out.tick(Rule::RetHandler);
            }
            Role::InPlace(resumption) => {
                _resumption = Some(inputs[RESUMPTION as usize - 1].1.clone());
                self.resumed_last = Some(resumption);
            }
        }
        inputs.extend(self.release(body, &captured, parts));
        self.outermost_body(body, inputs)
    }

    /// What follows a Force step: `t ()`, and the Store step. The routine takes the memo cell.
    fn compile_forcing(&mut self, label: Target, at: CompId) {
        self.out.begin(label, at);
        let cell = Known::Slot(self.out.take_next());
        let thunk = self.field(cell.clone(), 1);
        let result = self.apply_unknown(thunk, Known::open(Form::Unit, []), None).expect("it falls through");
        self.out.tick(Rule::Store);
        let [cell, from] = self.operands([cell, result.clone()]);
        self.out.emit(Instruction::Assign { cell, from });
        self.deliver(result, Some(Exit::Return));
    }
}
