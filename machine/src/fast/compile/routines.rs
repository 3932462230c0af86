//! The versions of each body, and the queue of those that are still to be compiled.

use lh_syntax::core::{CompId, ValueId, VarId};
use rustc_hash::FxHashMap;

use super::known::{Form, Known, Shape};
use super::{Compiler, Exit};
use crate::Rule;
use crate::fast::code::{Instruction, Target};

/// After so many versions a body gets no more for function inputs, and after twice as many none for
/// pairs. So the code is linear in the size of the program.
const MOST_VERSIONS: usize = 8;

/// A body with its inputs, in the order in which their leaves fill its slots.
pub(super) struct Routine {
    pub(super) body: CompId,
    pub(super) variables: Vec<VarId>,
    pub(super) shapes: Vec<Shape>,
    pub(super) role: Role,
}

pub(super) enum Role {
    Plain,
    /// It is the body of this function, and takes its parameter and then what it captures.
    Function(ValueId),
    /// It is the `val` clause of this `handle`.
    Success(CompId),
}

#[derive(Default)]
pub(super) struct Routines {
    versions: FxHashMap<CompId, Vec<Vec<Shape>>>,
    labels: FxHashMap<(CompId, Vec<Shape>), Target>,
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
        for (most, pairs_stay_open) in [(MOST_VERSIONS, true), (2 * MOST_VERSIONS, false)] {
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
        let variables = [vec![function.parameter], self.usages.captured_by_function(function)].concat();
        (self.routine(Routine { body: function.body, variables, shapes, role: Role::Function(term) }), leaves)
    }

    /// The routine of a part of the current body that needs a frame of its own, and its arguments.
    pub(super) fn nested_routine(&mut self, body: CompId) -> (Target, Vec<Known>) {
        let variables = self.usages.of(body).free.clone();
        let inputs = self.read_all(&variables);
        let (shapes, leaves) = self.specialise(body, 0, inputs);
        (self.routine(Routine { body, variables, shapes, role: Role::Plain }), leaves)
    }

    pub(super) fn forcing_routine(&mut self) -> Target {
        let label = self.out.label();
        self.routines.forcing.push((label, self.out.at));
        label
    }

    pub(super) fn compile_routines(&mut self) {
        while let Some((label, routine)) = self.routines.waiting.pop() {
            self.compile_routine(label, routine);
        }
        while let Some((label, at)) = self.routines.forcing.pop() {
            self.compile_forcing(label, at);
        }
    }

    fn compile_routine(&mut self, label: Target, Routine { body, variables, shapes, role }: Routine) {
        self.out.begin(label, body);
        let values = shapes.iter().map(|shape| shape.fill(&mut || Known::Slot(self.out.take_next())));
        let mut inputs: Vec<(VarId, Known)> = variables.into_iter().zip(values).collect();
        match role {
            Role::Plain => {}
            Role::Function(term) => {
                let itself =
                    Known::open(Form::Function(term), inputs[1..].iter().map(|input| input.1.clone()));
                inputs.extend(self.function(term).itself.map(|variable| (variable, itself)));
            }
            Role::Success(handle) => {
                self.out.at = handle;
                self.out.tick(Rule::RetHandler);
            }
        }
        self.body(body, inputs, Some(Exit::Return));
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
