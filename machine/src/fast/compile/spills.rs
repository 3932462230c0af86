//! Keeps frames small in a long run of `let`s, by moving its variables to the heap in bundles.
//!
//! A capture copies a frame whole. Without this, a list of k `do`s would take time in k².

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use lh_syntax::core::VarId;

use super::Compiler;
use super::known::Known;
use crate::fast::code::word::Kind;

/// How many variables make a bundle, and how many bundles a bundle of the next level.
const BUNDLE: usize = 64;

/// Where a bundle is. That changes when it becomes part of a larger one.
pub(super) type Bundle = RefCell<Known>;

/// What one run of `let`s has bound. Only the rest of that run can read it, so it is safe to move.
#[derive(Default)]
pub(super) struct Run {
    pub(super) variables: Vec<VarId>,
    levels: Vec<Vec<Weak<Bundle>>>,
}

impl Compiler<'_> {
    pub(super) fn spill_if_long(&mut self, run: &mut Run) {
        if run.variables.len() < BUNDLE {
            return;
        }
        let live = run.variables.drain(..).filter_map(|name| self.scope.variables.remove_entry(&name));
        let (names, values): (Vec<_>, Vec<_>) =
            live.map(|(name, (value, reads))| ((name, reads), value)).unzip();
        let mut bundle = self.bundle(values);
        for (index, (name, reads)) in names.into_iter().enumerate() {
            self.scope.variables.insert(name, (Known::Spilled(bundle.clone(), index), reads));
        }
        // Like a carry in counting.
        for level in &mut run.levels {
            level.push(Rc::downgrade(&bundle));
            if level.len() < BUNDLE {
                return;
            }
            let parts: Vec<Rc<Bundle>> = level.drain(..).filter_map(|part| part.upgrade()).collect();
            bundle = self.bundle(parts.iter().map(|part| part.replace(Known::Word(0))).collect());
            for (index, part) in parts.iter().enumerate() {
                part.replace(Known::Spilled(bundle.clone(), index));
            }
        }
        run.levels.push(vec![Rc::downgrade(&bundle)]);
    }

    fn bundle(&mut self, values: Vec<Known>) -> Rc<Bundle> {
        Rc::new(RefCell::new(self.object(Kind::Bundle, 0, values)))
    }
}
