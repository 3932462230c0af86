//! The types of items: declarations first, then each recursive group after those that it uses.

use std::sync::Arc;

use super::infer::{Found, GroupTypes, Infer};
use super::table::{Table, Ty};
use super::{Head, Type};
use crate::file::{File, Files, World};
use crate::groups::{Group, in_dependency_order};
use crate::limits::MAX_TYPE_SIZE;
use crate::problem::Problem;
use crate::reuse::Earlier;
use crate::tree::{Expr, ItemKind, Node, NodeId};
use crate::{Diagnostic, ItemId, Symbol};

/// A message lists this many variables for a hole, and a file gets lists for this many holes.
const HOLE_DETAIL: usize = 20;

/// The types of one item.
#[derive(Debug, Default)]
pub(crate) struct Typing {
    /// By node.
    nodes: Box<[Option<Ty>]>,
    table: Arc<Table>,
    /// The type of a definition, operation, payload or `#run`, an alias's body, or the type that `data` makes.
    pub(crate) declared: Option<Type>,
    /// The fields of each constructor.
    pub(crate) variants: Box<[Box<[Type]>]>,
    pub(super) ignores_a_parameter: bool,
    /// Whether it uses something broken, so that its types may be more general than meant.
    pub(crate) tainted: bool,
    /// Whether the item was broken by the time that its users were typed.
    hidden: bool,
    /// What its group took from the file's budget.
    cost: u64,
}

impl Typing {
    pub(crate) fn of_node(&self, node: NodeId) -> Option<Type> {
        Some(self.table.export((*self.nodes.get(node.index())?)?))
    }

    /// Whether the users of a definition cannot tell one from the other.
    pub(crate) fn looks_like(&self, other: &Typing) -> bool {
        let has_same_type = || match (&self.declared, &other.declared) {
            (Some(this), Some(that)) => self.hidden || this.is_surely(that),
            _ => false,
        };
        std::ptr::eq(self, other)
            || ((self.hidden, self.tainted) == (other.hidden, other.tainted) && has_same_type())
    }
}

pub(crate) fn check_file(file: &mut File, others: &Files, groups: &[Group], earlier: Earlier) {
    let nodes = file.syntax.items().iter().map(|item| item.parsed.nodes.len()).sum();
    let mut pass =
        Pass { table: Table::default(), budget: Table::budget_for(nodes), others, earlier, holes: 0 };
    for group in in_dependency_order(file, |kind| matches!(kind, ItemKind::Alias { .. })) {
        if group.recursive {
            reject_cycle(file, others, &group, group.items[0], |name, _| Problem::RecursiveAlias { name });
        }
        pass.check_group(file, &group.items);
    }
    for id in file.ids() {
        let kind = file.world(others).item(id).kind();
        if matches!(kind, ItemKind::Data { .. } | ItemKind::Effect { .. } | ItemKind::Exception { .. }) {
            pass.check_group(file, &[id]);
        }
    }
    for group in groups {
        let first = file.world(others).item(group.items[0]);
        if !first.is_directive() && !matches!(first.kind(), ItemKind::Def { .. }) {
            continue;
        }
        let is_no_function = |&&id: &&ItemId| !file.world(others).item(id).is_function();
        if let Some(&value) = group.items.iter().find(is_no_function).filter(|_| group.recursive) {
            reject_cycle(file, others, group, value, |name, through| Problem::RecursiveValue {
                name,
                through,
            });
        }
        group.items.iter().for_each(|id| file.facts[id.index as usize].recursive = group.recursive);
        pass.check_group(file, &group.items);
    }
}

fn reject_cycle(
    file: &mut File,
    others: &Files,
    group: &Group,
    culprit: ItemId,
    problem: fn(smol_str::SmolStr, Option<smol_str::SmolStr>) -> Problem,
) {
    let world = file.world(others);
    let next = world
        .facts(culprit)
        .names
        .dependencies
        .iter()
        .find(|&&id| id != culprit && group.items.binary_search(&id).is_ok());
    let through = next.and_then(|&id| world.item(id).name().cloned());
    let item = world.item(culprit);
    if let (Some(name), Some(node)) = (item.name(), item.name_node()) {
        let fault = problem(name.clone(), through).at(world.location(culprit, node));
        file.report(culprit, [fault]);
    }
}

struct Pass<'a> {
    /// That of the current group.
    table: Table,
    budget: u64,
    others: &'a Files,
    earlier: Earlier<'a>,
    holes: usize,
}

impl Pass<'_> {
    fn check_group(&mut self, file: &mut File, items: &[ItemId]) {
        items.iter().for_each(|id| file.facts[id.index as usize].group_size = items.len());
        let Some(typings) = self.earlier.typings(file, items) else { return self.infer_group(file, items) };
        self.budget = self.budget.saturating_sub(typings[0].cost);
        items.iter().zip(typings).for_each(|(id, typing)| file.facts[id.index as usize].typing = typing);
    }

    fn infer_group(&mut self, file: &mut File, items: &[ItemId]) {
        let world = file.world(self.others);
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
            let mut infer = Infer {
                world,
                table: &mut self.table,
                group: &mut group,
                id: *id,
                item: world.item(*id),
                found: std::mem::take(found),
            };
            infer.body(*result);
            *found = infer.found;
            if found.error.is_some() {
                group.members.remove(id);
            }
        }
        let tainted = begun
            .iter()
            .any(|(id, .., found)| found.tainted || found.error.is_some() || world.facts(*id).broken);
        let mut names = group.unused_names();
        for (id, ty, ..) in &begun {
            // An unknown part of a declaration is no variable.
            let item = world.item(*id);
            if let Some(ty) =
                ty.filter(|_| item.is_directive() || matches!(item.kind(), ItemKind::Def { .. }))
            {
                self.table.generalise(ty, &mut || names.next().unwrap_or_default());
            }
        }
        let finished: Vec<_> = begun
            .into_iter()
            .map(|(id, ty, _, found)| (id, self.finish(world, id, ty, found, tainted)))
            .collect();
        let table = Arc::new(std::mem::take(&mut self.table));
        let cost = std::mem::replace(&mut self.budget, table.budget) - table.budget;
        for (id, (typing, faults)) in finished {
            // A type that doubles from item to item starts small again after one that is too large.
            let world = file.world(self.others);
            let is_unsettled = |&used: &ItemId| {
                let facts = world.facts(used);
                items.binary_search(&used).is_err() && (facts.broken || facts.typing.tainted)
            };
            let follows_on = faults.iter().any(|fault| fault.code == "limit")
                && world.facts(id).names.dependencies.iter().any(is_unsettled);
            file.facts[id.index as usize].broken |= follows_on;
            file.report(id, faults);
            let facts = &mut file.facts[id.index as usize];
            let (table, hidden) = (table.clone(), facts.broken);
            facts.typing = Arc::new(Typing { table, hidden, cost, ..typing });
        }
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
                let used = typing
                    .declared
                    .as_ref()
                    .filter(|body| body.size() <= MAX_TYPE_SIZE)
                    .map(variables)
                    .unwrap_or_default();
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
        let whole = crate::Location { file: id.file, span: item.span() };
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

pub(crate) fn type_of_symbol(world: World, symbol: Symbol) -> Option<Type> {
    let function = |parameter, result| Type::new(Head::Function, [parameter, result]);
    match symbol {
        Symbol::Local(item, binder) => world.type_of(item, binder),
        Symbol::Constructor(data, index) => {
            let typing = &world.facts(data).typing;
            let fields = typing.variants.get(index as usize)?.iter().cloned();
            Some(fields.rfold(typing.declared.clone()?, |result, field| function(field, result)))
        }
        Symbol::Memoise => {
            let thunk = function(Type::new(Head::Unit, []), Type::new(Head::Variable("a".into()), []));
            Some(function(thunk.clone(), thunk))
        }
        _ => world.facts(symbol.item()?).typing.declared.clone(),
    }
}
