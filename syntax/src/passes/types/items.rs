//! The types of a recursive group of items, once the items that it uses have theirs.

use std::sync::Arc;

use super::infer::{Found, GroupTypes, Infer};
use super::table::Table;
use crate::model::{Diagnostic, Head, Severity, Symbol, Ty, Type, Typing, World};
use crate::problem::Problem;
use crate::text::{ItemId, Location, MAX_TYPE_SIZE};
use crate::tree::{Expr, ItemKind, Node, NodeId};

/// A message lists this many variables for a hole, and a file gets lists for this many holes.
const HOLE_DETAIL: usize = 20;

/// The error of an alias that is defined by itself.
pub(crate) fn alias_cycle(world: World, alias: ItemId) -> Option<Diagnostic> {
    let name = world.item(alias).name()?.clone();
    Some(Problem::RecursiveAlias { name }.at(world.definition(Symbol::Type(alias))?))
}

/// The error of a `def` in a recursive group that is no function.
pub(crate) fn value_cycle(world: World, value: ItemId, group: &[ItemId]) -> Option<Diagnostic> {
    let mut used = world.facts(value).names.dependencies.iter();
    let next = used.find(|&&id| id != value && group.binary_search(&id).is_ok());
    let (name, through) =
        (world.item(value).name()?.clone(), next.and_then(|&id| world.item(id).name().cloned()));
    Some(Problem::RecursiveValue { name, through }.at(world.definition(Symbol::Def(value))?))
}

/// Types the groups of one file, within one budget.
#[derive(Default)]
pub(crate) struct TypeChecker {
    /// The table of the current group.
    table: Table,
    budget: u64,
    holes: usize,
}

impl TypeChecker {
    pub(crate) fn new(nodes: usize) -> TypeChecker {
        TypeChecker { budget: Table::budget_for(nodes), ..TypeChecker::default() }
    }

    /// Pays for a typing that is taken over, so that the limit is met as in a fresh check.
    pub(crate) fn charge(&mut self, kept: &Typing) {
        self.budget = self.budget.saturating_sub(kept.cost);
    }

    pub(crate) fn infer_group(&mut self, world: World, items: &[ItemId]) -> Vec<(Typing, Vec<Diagnostic>)> {
        self.table = Table::new(items.iter().map(|&id| world.item(id).parsed.nodes.len()).sum(), self.budget);
        let mut group = GroupTypes::default();
        // All signatures come first, so that a call within the group is checked against them.
        let mut begun = Vec::with_capacity(items.len());
        for &id in items {
            let mut infer = Infer::new(world, &mut self.table, &mut group, id);
            let (ty, result) = infer.head();
            begun.push((id, ty, result, infer.found));
            if !world.facts(id).broken {
                group.members.extend(ty.map(|ty| (id, ty)));
            }
        }
        for (id, _, result, found) in &mut begun {
            let (table, item) = (&mut self.table, world.item(*id));
            let mut infer =
                Infer { world, table, group: &mut group, id: *id, item, found: std::mem::take(found) };
            infer.body(*result);
            *found = infer.found;
            if found.error.is_some() {
                group.members.remove(id);
            }
        }
        let is_unsure = |id, found: &Found| found.tainted || found.error.is_some() || world.facts(id).broken;
        let tainted = begun.iter().any(|(id, .., found)| is_unsure(*id, found));
        let mut names = group.unused_names();
        // Declarations are not generalised: a part of one is unknown only after an error.
        for ty in begun.iter().filter_map(|(id, ty, ..)| ty.filter(|_| world.item(*id).has_code())) {
            self.table.generalise(ty, &mut || names.next().unwrap_or_default());
        }
        let finish = |(id, ty, _, found)| self.finish(world, id, ty, found, tainted);
        let mut finished: Vec<_> = begun.into_iter().map(finish).collect();
        let terms = Arc::new(std::mem::take(&mut self.table.store));
        let cost = std::mem::replace(&mut self.budget, self.table.budget) - self.table.budget;
        for (&id, (typing, faults)) in items.iter().zip(&mut finished) {
            let has_error = faults.iter().any(|fault| fault.severity == Severity::Error);
            (typing.terms, typing.cost, typing.hidden) =
                (terms.clone(), cost, has_error || world.facts(id).broken);
            // A type that doubles from item to item would meet the limit again and again. It is reported once.
            let is_unsettled = |&used: &ItemId| {
                let facts = world.facts(used);
                items.binary_search(&used).is_err() && (facts.broken || facts.typing.tainted)
            };
            faults.retain(|fault| {
                fault.code != "limit" || !world.facts(id).names.dependencies.iter().any(is_unsettled)
            });
        }
        finished
    }

    fn finish(
        &mut self,
        world: World,
        id: ItemId,
        ty: Option<Ty>,
        found: Found,
        tainted: bool,
    ) -> (Typing, Vec<Diagnostic>) {
        let item = world.item(id);
        let export = |node: &NodeId| {
            found.types[node.index()].map_or(Type::new(Head::Unknown, []), |ty| self.table.export(ty))
        };
        let mut typing =
            Typing { declared: ty.map(|ty| self.table.export(ty)), tainted, ..Typing::default() };
        let mut columns = Vec::new();
        match item.kind() {
            ItemKind::Data { variants, .. } => {
                let fields = |index| {
                    item.variant(index).map_or(&[][..], |(_, fields)| fields).iter().map(export).collect()
                };
                typing.variants = (0..variants.len() as u32).map(fields).collect();
            }
            ItemKind::Alias { parameters, .. } => {
                let body = typing.declared.as_ref().filter(|body| body.size() <= MAX_TYPE_SIZE);
                let used = body.map(variables).unwrap_or_default();
                typing.ignores_a_parameter =
                    parameters.iter().any(|&node| item.name_of(node).is_none_or(|name| !used.contains(name)));
            }
            ItemKind::Compare { columns: nodes, .. } => columns.extend(nodes.iter().map(export)),
            _ => {}
        }
        let all = typing.declared.iter().chain(typing.variants.iter().flatten()).chain(&columns);
        let name = || item.name().cloned().unwrap_or_default();
        let problem = match (&typing.declared, item.kind()) {
            _ if all.into_iter().any(|ty| ty.size() > MAX_TYPE_SIZE) => Some(Problem::TypeTooLarge),
            _ if tainted => None,
            (Some(ty), ItemKind::Effect { .. }) if ty.as_function().is_none() => {
                Some(Problem::SignatureNotFunction { name: name(), found: ty.clone() })
            }
            (Some(ty), _) if ty.has_variables() && item.is_constant() => {
                Some(Problem::PolymorphicConstant { name: name(), found: ty.clone() })
            }
            _ => None,
        };
        let whole = Location { file: id.file, span: item.span() };
        let problem = problem
            .map(|problem| problem.at(item.name_node().map_or(whole, |name| world.location(id, name))));
        let faults = match found.error.or(problem) {
            Some(error) => vec![error],
            None => self.describe_holes(world, id, &found.types),
        };
        typing.nodes = found.types;
        (typing, faults)
    }

    fn describe_holes(&mut self, world: World, id: ItemId, types: &[Option<Ty>]) -> Vec<Diagnostic> {
        let item = world.item(id);
        let export = |node: NodeId| Some(self.table.export(types[node.index()]?));
        let holes = item.nodes().filter(|&node| matches!(item.node(node), Node::Expr(Expr::Hole)));
        holes
            .filter_map(|hole| {
                self.holes += 1;
                let shown = if self.holes <= 10 * HOLE_DETAIL { HOLE_DETAIL } else { 0 };
                let locals = world.facts(id).names.locals_at(item.span_of(hole).start).take(shown);
                let mut in_scope: Vec<_> =
                    locals.filter_map(|local| Some((local.name.clone(), export(local.binder)?))).collect();
                in_scope.reverse();
                Some(Problem::Hole { expected: export(hole)?, in_scope }.at(world.location(id, hole)))
            })
            .collect()
    }
}

fn variables(ty: &Type) -> rustc_hash::FxHashSet<smol_str::SmolStr> {
    let (mut found, mut pending) = (rustc_hash::FxHashSet::default(), vec![ty]);
    while let Some(ty) = pending.pop().map(Type::expanded) {
        if let Head::Variable(name) = ty.head() {
            found.insert(name.clone());
        }
        pending.extend(ty.arguments());
    }
    found
}
