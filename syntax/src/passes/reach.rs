//! What an item can reach through the definitions that it mentions.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::file::{File, Files, World};
use crate::groups::Group;
use crate::limits::MAX_TRACKED_OPERATIONS;
use crate::problem::{Naming, Problem};
use crate::reuse::Earlier;
use crate::tree::{Expr, Item, Node, NodeId};
use crate::{Analysis, Diagnostic, ItemId, Location, Namespace, Operator, Span, Symbol};

/// The features that a program uses, beyond those of the base calculus λb. It displays as the paper's name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calculus {
    /// `do` or `handle`.
    pub handlers: bool,
    /// `letref`, `!` or `:=`.
    pub state: bool,
    /// `raise` or `try`.
    pub exceptions: bool,
    /// `memoise`.
    pub memoise: bool,
}

impl fmt::Display for Calculus {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = match (self.handlers, self.state, self.exceptions) {
            (true, ..) => "λh",
            (_, true, true) => "λse",
            (_, true, _) => "λs",
            (_, _, true) => "λe",
            _ => "λb",
        };
        let extras = [
            (self.handlers && self.state, "state"),
            (self.handlers && self.exceptions, "exceptions"),
            (self.memoise, "memoise"),
        ];
        match extras.iter().filter(|extra| extra.0).map(|extra| extra.1).collect::<Vec<_>>()[..] {
            [] => formatter.write_str(name),
            [only] => write!(formatter, "{name} with {only}"),
            [ref most @ .., last] => write!(formatter, "{name} with {} and {last}", most.join(", ")),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) calculus: Calculus,
    /// Sorted, and shared with a dependency's where they are the same.
    pub(crate) performed: Arc<[ItemId]>,
    pub(crate) handled: Arc<[ItemId]>,
    /// An item with an error.
    pub(crate) broken: Option<ItemId>,
}

impl Summary {
    /// What these nodes do themselves.
    pub(crate) fn of_nodes(
        item: &Item,
        meanings: &[Option<Symbol>],
        nodes: impl Iterator<Item = NodeId>,
    ) -> Summary {
        let operation = |name: &NodeId| meanings[name.index()].and_then(Symbol::item).into_iter().collect();
        let mut summary = Summary::default();
        let Summary { calculus, performed, handled, .. } = &mut summary;
        for node in nodes {
            match item.node(node) {
                Node::Expr(Expr::Do { operation: name, .. }) => {
                    calculus.handlers = true;
                    unite(performed, &operation(name));
                }
                Node::OpClause { operation: name, .. } => unite(handled, &operation(name)),
                Node::Expr(Expr::Handle { .. }) => calculus.handlers = true,
                Node::Expr(Expr::LetRef { .. } | Expr::Deref(_))
                | Node::Expr(Expr::Binary { operator: Operator::Assign, .. }) => calculus.state = true,
                Node::Expr(Expr::Raise { .. } | Expr::Try { .. }) => calculus.exceptions = true,
                _ => calculus.memoise |= meanings[node.index()] == Some(Symbol::Memoise),
            }
        }
        summary
    }

    /// What the nodes from `first` to `last` do, themselves or through the items that they mention.
    pub(crate) fn of_run(world: World, id: ItemId, first: NodeId, last: NodeId) -> Summary {
        let nodes = || (first.0..=last.0).map(NodeId);
        let mut summary = Summary::of_nodes(world.item(id), &world.facts(id).names.meanings, nodes());
        for used in nodes().filter_map(|node| world.meaning(id, node)?.item()) {
            summary.add(&world.facts(used).summary);
        }
        summary
    }

    /// An operation that it performs and has no clause for.
    fn unhandled(&self) -> Option<ItemId> {
        if self.handled.len() >= MAX_TRACKED_OPERATIONS {
            return None;
        }
        // Both are sorted, so each search goes on where the last one ended.
        let mut handled = self.handled.iter();
        self.performed.iter().find(|&id| !handled.any(|other| other == id)).copied()
    }

    fn has_effects_of(&self, other: &Summary) -> bool {
        (self.calculus, &self.performed, &self.handled) == (other.calculus, &other.performed, &other.handled)
    }

    fn add(&mut self, other: &Summary) {
        self.calculus.handlers |= other.calculus.handlers;
        self.calculus.state |= other.calculus.state;
        self.calculus.exceptions |= other.calculus.exceptions;
        self.calculus.memoise |= other.calculus.memoise;
        unite(&mut self.performed, &other.performed);
        unite(&mut self.handled, &other.handled);
        self.broken = self.broken.or(other.broken);
    }
}

fn unite(set: &mut Arc<[ItemId]>, more: &Arc<[ItemId]>) {
    let includes =
        |large: &[ItemId], small: &[ItemId]| small.iter().all(|id| large.binary_search(id).is_ok());
    if Arc::ptr_eq(set, more) || set.len() >= MAX_TRACKED_OPERATIONS || includes(set, more) {
        return;
    }
    if includes(more, set) {
        return set.clone_from(more);
    }
    let mut union = [&set[..], &more[..]].concat();
    union.sort();
    union.dedup();
    *set = union.into();
}

pub(crate) fn summarise_file(file: &mut File, others: &Files, groups: &[Group], earlier: Earlier) {
    // Finding the `do` that a warning points at takes a search, so only the first few get one.
    let mut searches = 0..32;
    // For each item so far, whether its effects differ from those in the earlier version.
    let mut has_changed = vec![false; file.facts.len()];
    for group in groups {
        let (world, first) = (file.world(others), group.items[0]);
        let names = || group.items.iter().map(|&id| &world.facts(id).names);
        let used = || names().flat_map(|names| &names.dependencies);
        let kept = earlier.summary(first).filter(|_| {
            group.items.len() == 1
                && earlier.was_alone(file, first)
                && !used().any(|used| used.file == first.file && has_changed[used.index as usize])
        });
        let mut summary = kept.cloned().unwrap_or_else(|| {
            let mut summary = Summary::default();
            names().for_each(|names| summary.add(&names.effects));
            used().for_each(|&used| summary.add(&world.facts(used).summary));
            summary
        });
        summary.broken = (group.items.iter().copied().find(|&id| world.facts(id).broken))
            .or_else(|| used().find_map(|&used| world.facts(used).summary.broken));
        for &id in group.items.iter().filter(|_| kept.is_none()) {
            has_changed[id.index as usize] =
                !earlier.summary(id).is_some_and(|old| old.has_effects_of(&summary));
        }
        // An item that had a warning has not kept its names.
        let was_cleared = kept.is_some_and(|old| old.broken.is_none());
        if summary.broken.is_none() && !was_cleared && world.item(first).is_directive() {
            // Each column is a run of its own, which the clauses of another do not help.
            let columns =
                world.item(first).columns().map(|(from, to)| Summary::of_run(world, first, from, to));
            let operation = columns.chain([summary.clone()]).find_map(|run| run.unhandled());
            let warning =
                operation.and_then(|operation| warning(world, first, operation, searches.next().is_some()));
            file.report(first, warning);
        }
        for (id, summary) in group.items.iter().zip(std::iter::repeat_n(summary, group.items.len())) {
            file.facts[id.index as usize].summary = summary;
        }
    }
}

fn warning(world: World, directive: ItemId, operation: ItemId, search: bool) -> Option<Diagnostic> {
    let performs = |id: ItemId| {
        let item = world.item(id);
        let is_it = |&node: &NodeId| {
            matches!(item.node(node), Node::Expr(Expr::Do { operation: name, .. })
                if world.meaning(id, *name) == Some(Symbol::Operation(operation)))
        };
        item.nodes().find(is_it).map(|node| world.location(id, node))
    };
    let performed = search.then(|| reachable(world, [directive]).into_iter().find_map(performs)).flatten();
    let item = world.item(directive);
    let first_token = world
        .file(directive.file)
        .syntax
        .tokens_in(item.span())
        .first()
        .map_or(Span::default(), |token| token.span);
    let (file, name) = (world.file(directive.file), world.item(operation).name()?.clone());
    let naming = match file.lookup(Namespace::Operation, &name) {
        Some(other) if other != Symbol::Operation(operation) => Naming::Shadowed(world.definition(other)),
        // A lone expression has the scope of another file.
        None if file.prelude.is_some() => Naming::AfterImport(file.import_name(world.file(operation.file))),
        _ => Naming::Possible,
    };
    let problem = Problem::Unhandled { operation: name, performed, naming };
    Some(problem.at(Location { file: directive.file, span: first_token }))
}

/// The roots and all that they mention, nearest first.
pub(crate) fn reachable(world: World, roots: impl IntoIterator<Item = ItemId>) -> Vec<ItemId> {
    newly_reachable(world, roots, &mut FxHashSet::default())
}

/// The same, without what earlier searches have `seen`.
pub(crate) fn newly_reachable(
    world: World,
    roots: impl IntoIterator<Item = ItemId>,
    seen: &mut FxHashSet<ItemId>,
) -> Vec<ItemId> {
    let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
    let mut next = 0;
    while let Some(&id) = found.get(next) {
        found.extend(world.facts(id).names.dependencies.iter().filter(|&&used| seen.insert(used)));
        next += 1;
    }
    found
}

/// A key that sorts items in source order, imports first.
pub(crate) fn source_order(analysis: &Analysis) -> impl Fn(&ItemId) -> (usize, u32) + use<> {
    let ranks: rustc_hash::FxHashMap<_, _> = analysis.files().map(File::id).zip(0..).collect();
    move |id| (ranks[&id.file], id.index)
}

pub(crate) fn fingerprint(analysis: &Analysis, root: ItemId) -> u64 {
    let world = analysis.world();
    let mut items = reachable(world, [root]);
    items.sort_by_key(source_order(analysis));
    // Only the order of constants matters, since it is that of their set-up.
    let (mut ordered, mut unordered) = (DefaultHasher::new(), 0u64);
    for id in items {
        let mut own = DefaultHasher::new();
        (&world.file(id.file).key, world.item(id).fingerprint(), world.facts(id).broken).hash(&mut own);
        let meanings =
            world.facts(id).names.meanings.iter().filter_map(|meaning| meaning.and_then(Symbol::item));
        meanings.for_each(|used| world.file(used.file).key.hash(&mut own));
        match world.item(id).is_constant() {
            true => own.finish().hash(&mut ordered),
            false => unordered = unordered.wrapping_add(own.finish()),
        }
    }
    ordered.finish() ^ unordered
}
