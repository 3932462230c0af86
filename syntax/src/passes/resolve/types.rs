//! The names in types.

use super::Resolver;
use crate::model::{Namespace, Symbol};
use crate::problem::{Problem, foreign_type_word};
use crate::tree::{ItemKind, NodeId, TypeExpr};

impl<'a> Resolver<'a> {
    pub(super) fn type_declaration(&mut self, parameters: &[NodeId], bodies: &[NodeId]) {
        for &parameter in parameters {
            let Some(name) = self.item.name_of(parameter) else { continue };
            self.meanings[parameter.index()] = Some(Symbol::TypeVariable(self.id, parameter));
            if let Some(first) = self.type_variables.insert(name, parameter) {
                let first = self.world.location(self.id, first);
                self.report(parameter, Problem::BoundTwice { name: name.clone(), first });
            }
        }
        self.visit_all(bodies);
    }

    pub(super) fn type_expr(&mut self, id: NodeId, written: &'a TypeExpr) {
        match written {
            TypeExpr::Var(name) => {
                let first = *self.type_variables.entry(name).or_insert(id);
                self.meanings[id.index()] = Some(Symbol::TypeVariable(self.id, first));
                let in_signature = match self.item.kind() {
                    ItemKind::Alias { .. } | ItemKind::Data { .. } => false,
                    ItemKind::Effect { .. } | ItemKind::Exception { .. } => true,
                    _ => return,
                };
                if first == id && !self.misread {
                    self.misread = foreign_type_word(name).is_some();
                    self.report(id, Problem::UnboundTypeVariable { name: name.clone(), in_signature });
                }
            }
            TypeExpr::Named { name, arguments } => {
                self.global(*name, Namespace::Type);
                self.visit_all(arguments);
            }
            TypeExpr::Parens(inner) => self.visit(*inner),
            TypeExpr::Function(left, right) | TypeExpr::Sum(left, right) | TypeExpr::Product(left, right) => {
                self.visit_all(&[*left, *right]);
            }
        }
    }
}
