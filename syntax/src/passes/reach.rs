//! Summarises what items can reach, and warns of an operation for which a directive reaches no clause.

use crate::model::{Diagnostic, Namespace, Summary, Symbol, World, unite};
use crate::problem::{Naming, Problem};
use crate::text::{ItemId, Location, MAX_TRACKED_OPERATIONS, Operator};
use crate::tree::{Expr, Item, Node, NodeId};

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
    let mut summary = of_nodes(world.item(id), &world.facts(id).names.meanings, nodes());
    for used in nodes().filter_map(|node| world.meaning(id, node)?.item()) {
        summary.add(&world.facts(used).summary);
    }
    summary
}

/// What a group does, once the items that it mentions have their summaries.
pub(crate) fn of_group(world: World, group: &[ItemId]) -> Summary {
    let mut summary = Summary::default();
    let names = || group.iter().map(|&id| &world.facts(id).names);
    names().for_each(|names| summary.add(&names.own_summary));
    names().flat_map(|names| &names.dependencies).for_each(|&used| summary.add(&world.facts(used).summary));
    summary
}

/// With `search`, the warning points at a `do`.
pub(crate) fn warning(world: World, directive: ItemId, search: impl FnOnce() -> bool) -> Option<Diagnostic> {
    let unhandled = |run: Summary| {
        // Both are sorted, so each search goes on where the last one ended.
        let mut handled = run.handled.iter();
        let found = run.performed.iter().find(|&id| !handled.any(|other| other == id));
        found.copied().filter(|_| run.handled.len() < MAX_TRACKED_OPERATIONS)
    };
    // Each column is a run of its own, which the clauses of another do not help.
    let columns = world.item(directive).columns().map(|(from, to)| of_run(world, directive, from, to));
    let operation = columns.chain([world.facts(directive).summary.clone()]).find_map(unhandled)?;
    let performs = |id: ItemId| {
        let item = world.item(id);
        let is_it = |&node: &NodeId| {
            matches!(item.node(node), Node::Expr(Expr::Do { operation: name, .. })
                if world.meaning(id, *name) == Some(Symbol::Operation(operation)))
        };
        item.nodes().find(is_it).map(|node| world.location(id, node))
    };
    let performed = search().then(|| world.reachable([directive]).into_iter().find_map(performs)).flatten();
    let first_token = world.file(directive.file).syntax.tokens_in(world.item(directive).span()).first()?.span;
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
