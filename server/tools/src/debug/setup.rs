//! The definitions that get their values before a computation can start.

use lh_machine::reference::{Configuration, Environment, Value};
use lh_syntax::core::{Body, CompId, DefId, Entry, Program};

/// How far they have got. The caller runs each constant, so it can stop between any two steps.
pub(super) struct SetUp {
    remaining: std::vec::IntoIter<DefId>,
    /// The constant that is being evaluated.
    pub(super) constant: Option<DefId>,
}

impl SetUp {
    /// What an entry needs and the configuration lacks.
    pub(super) fn new(entry: &Entry, configuration: &Configuration) -> SetUp {
        let missing = entry.setup.iter().copied().filter(|&id| !configuration.is_defined(id));
        SetUp { remaining: missing.collect::<Vec<_>>().into_iter(), constant: None }
    }

    /// Defines the values up to the next constant, and gives that constant's computation.
    pub(super) fn next(&mut self, program: &Program, configuration: &mut Configuration) -> Option<CompId> {
        for definition in &mut self.remaining {
            match program[definition].body {
                Body::Constant(body) => {
                    self.constant = Some(definition);
                    return Some(body);
                }
                Body::Value(term) | Body::Function(term) => {
                    configuration.define(definition, configuration.interpret(program, term))
                }
            }
        }
        None
    }

    /// Gives the present constant its value.
    pub(super) fn define(&mut self, program: &Program, configuration: &mut Configuration, value: Value) {
        configuration.define(self.constant.take().expect("a constant is being evaluated"), value);
        // The functions in later values must not capture this constant's variables.
        configuration.restart(program, configuration.place(), Environment::default());
    }
}
