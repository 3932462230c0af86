//! Types as written, to types.

use rustc_hash::FxHashMap;

use super::infer::Infer;
use crate::model::{BuiltinType, Head, Symbol, Ty};
use crate::problem::Problem;
use crate::text::{ItemId, deeper};
use crate::tree::{ItemKind, Node, NodeId, TypeExpr};

impl Infer<'_> {
    pub(super) fn annotation(&mut self, id: NodeId) -> Ty {
        let Node::Type(written) = self.item.node(id) else { return self.unknown() };
        let binary = |infer: &mut Self, head, left, right| {
            let arguments = [infer.annotation(left), infer.annotation(right)];
            infer.table.apply(head, &arguments)
        };
        let ty = deeper(|| match written {
            TypeExpr::Var(name) => {
                self.group.variables.insert(name.clone());
                self.table.apply(Head::Variable(name.clone()), &[])
            }
            TypeExpr::Named { name, arguments } => {
                let arguments: Vec<_> = arguments.iter().map(|&argument| self.annotation(argument)).collect();
                self.named(*name, arguments).unwrap_or_else(|| self.unknown())
            }
            TypeExpr::Parens(inner) => self.annotation(*inner),
            TypeExpr::Function(left, right) => binary(self, Head::Function, *left, *right),
            TypeExpr::Sum(left, right) => binary(self, Head::Sum, *left, *right),
            TypeExpr::Product(left, right) => binary(self, Head::Product, *left, *right),
        });
        self.record(id, ty);
        ty
    }

    fn named(&mut self, name: NodeId, arguments: Vec<Ty>) -> Option<Ty> {
        let symbol = self.meaning(name)?;
        let takes = match symbol {
            Symbol::BuiltinType(BuiltinType::List | BuiltinType::Ref) => 1,
            // The parameters of a declaration that does not parse may not all be there yet.
            Symbol::Type(item) if !self.world.item(item).parses() => return None,
            Symbol::Type(item) => self.parameters(item).len(),
            _ => 0,
        };
        if takes != arguments.len() {
            self.report(name, Problem::TypeArity { name: self.name(name), takes, given: arguments.len() });
            return None;
        }
        Some(match symbol {
            Symbol::BuiltinType(BuiltinType::Nat) => Ty::NAT,
            Symbol::BuiltinType(BuiltinType::Unit) => Ty::UNIT,
            Symbol::BuiltinType(BuiltinType::Bool) => Ty::BOOL,
            Symbol::BuiltinType(BuiltinType::List) => self.table.apply(Head::List, &arguments),
            Symbol::BuiltinType(BuiltinType::Ref) => self.table.apply(Head::Ref, &arguments),
            Symbol::Type(item) if matches!(self.world.item(item).kind(), ItemKind::Data { .. }) => {
                self.table.apply(Head::Data(item, self.name(name)), &arguments)
            }
            Symbol::Type(item) => self.alias(name, item, arguments)?,
            _ => return None,
        })
    }

    fn parameters(&self, declaration: ItemId) -> &[NodeId] {
        match self.world.item(declaration).kind() {
            ItemKind::Alias { parameters, .. } | ItemKind::Data { parameters, .. } => parameters,
            _ => &[],
        }
    }

    fn alias(&mut self, name: NodeId, alias: ItemId, mut arguments: Vec<Ty>) -> Option<Ty> {
        let body = self.declared(alias)?;
        let declaration = self.world.item(alias);
        let names =
            self.parameters(alias).iter().filter_map(|&parameter| declaration.name_of(parameter).cloned());
        let mut substitution: FxHashMap<_, _> = names.zip(arguments.iter().copied()).collect();
        let expansion = self.instantiate(name, body, &mut substitution);
        // Unification sees only the expansion, so an argument that is not part of it must not be kept.
        if self.world.facts(alias).typing.ignores_a_parameter {
            return Some(expansion);
        }
        // Without the aliases at its head, so that a chain of them does not grow with each link.
        arguments.push(self.table.expand(expansion));
        Some(self.table.apply(Head::Alias(alias, self.name(name)), &arguments))
    }
}
