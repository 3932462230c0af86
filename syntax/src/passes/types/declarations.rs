//! The typing rules of items.

use super::infer::Infer;
use super::reason::Reason;
use crate::model::{Head, Ty};
use crate::problem::Problem;
use crate::text::MAX_COMPARE_SIZES;
use crate::tree::{ItemKind, NodeId};

impl Infer<'_> {
    /// The type that the item declares, and the type that its body must have.
    pub(super) fn head(&mut self) -> (Option<Ty>, Ty) {
        let open = self.table.fresh();
        let declared = match self.item.kind() {
            ItemKind::Alias { body: written, .. }
            | ItemKind::Effect { signature: written, .. }
            | ItemKind::Exception { payload: written, .. } => self.annotation(*written),
            ItemKind::Data { name, parameters, variants } => {
                for (_, fields) in (0..variants.len() as u32).filter_map(|index| self.item.variant(index)) {
                    fields.iter().for_each(|&field| _ = self.annotation(field));
                }
                let parameters: Vec<_> =
                    parameters.iter().map(|&parameter| self.annotation(parameter)).collect();
                self.table.apply(Head::Data(self.id, self.name(*name)), &parameters)
            }
            ItemKind::Def { name, parameters, annotation, .. } => {
                let (ty, result) = self.signature(parameters, *annotation, open, Reason::None);
                self.record(*name, ty);
                return (Some(ty), result);
            }
            ItemKind::Run(_) | ItemKind::Expect { .. } => open,
            _ => return (None, open),
        };
        (Some(declared), open)
    }

    pub(super) fn body(&mut self, result: Ty) {
        match self.item.kind() {
            ItemKind::Def { name, annotation, body, .. } => {
                let recursion =
                    self.world.facts(self.id).recursive.then_some(Reason::Recursion(*name, result));
                self.check(*body, result, annotation.map_or(Reason::None, Reason::Annotation).or(recursion));
            }
            ItemKind::Run(body) => self.check(*body, result, Reason::None),
            ItemKind::Expect { body, pattern, .. } => {
                self.check(*body, result, Reason::None);
                self.pattern(*pattern, result, Reason::Scrutinee(*body));
            }
            ItemKind::Tree(body) => {
                let point = self.table.function(Ty::NAT, Ty::BOOL);
                let predicate = self.table.function(point, Ty::BOOL);
                self.check(*body, predicate, Reason::Predicate);
            }
            ItemKind::Compare { variable, sizes, columns } => {
                self.sizes(sizes);
                self.pattern(*variable, Ty::NAT, Reason::None);
                for &column in columns {
                    let ty = self.infer(column);
                    let mut names = self.group.unused_names();
                    self.table.generalise(ty, &mut || names.next().unwrap_or_default());
                }
            }
            _ => {}
        }
    }

    fn sizes(&mut self, sizes: &[(NodeId, NodeId)]) {
        let mut total = 0u64;
        for &(first, last) in sizes {
            let Some(range) = self.item.size_range(first, last) else {
                return self.report(last, Problem::TooManySizes);
            };
            if range.is_empty() {
                return self.report(last, Problem::EmptyRange);
            }
            total = total.saturating_add(range.end() - range.start()).saturating_add(1);
            if total > MAX_COMPARE_SIZES {
                return self.report(last, Problem::TooManySizes);
            }
        }
    }
}
