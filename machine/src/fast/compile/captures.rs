//! How a function, a handler or a nested routine takes the variables that it needs from outside.
//!
//! A few come one by one. Many come in a bundle, since each call and each clause would otherwise pay
//! for all of them.

use std::cell::RefCell;
use std::rc::Rc;

use lh_syntax::core::{CompId, VarId};

use super::Compiler;
use super::known::Known;
use crate::fast::code::word::Kind;

const MOST_UNBUNDLED: usize = 24;

/// Variables, in order.
pub(super) type Captured = Rc<[VarId]>;

impl Compiler<'_> {
    /// Reads the variables, and gives the parts that carry them.
    pub(super) fn capture(&mut self, captured: &[VarId]) -> Vec<Known> {
        let read = |&variable| {
            let value = self.read(variable);
            self.lighten(value)
        };
        let values = captured.iter().map(read).collect();
        if captured.len() <= MOST_UNBUNDLED { values } else { vec![self.object(Kind::Bundle, 0, values)] }
    }

    /// The values, among such parts, of the captured variables that `body` reads.
    pub(super) fn release(
        &mut self,
        body: CompId,
        captured: &[VarId],
        parts: Vec<Known>,
    ) -> Vec<(VarId, Known)> {
        if captured.len() <= MOST_UNBUNDLED {
            return captured.iter().copied().zip(parts).collect();
        }
        let bundle = Rc::new(RefCell::new(parts[0].clone()));
        let field = |variable: &VarId| {
            Some((*variable, Known::Spilled(bundle.clone(), captured.binary_search(variable).ok()?)))
        };
        self.usages.of(body).free.iter().filter_map(field).collect()
    }
}
