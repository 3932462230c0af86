//! Summarises what items can reach.

use crate::model::{Summary, Symbol, World, unite};
use crate::text::{ItemId, Operator};
use crate::tree::{Expr, Item, Node, NodeId, TypeExpr};

/// What these nodes do themselves.
pub(crate) fn of_nodes(
    item: &Item,
    meanings: &[Option<Symbol>],
    nodes: impl Iterator<Item = NodeId>,
) -> Summary {
    let operation = |name: &NodeId| meanings[name.index()].and_then(Symbol::item).into_iter().collect();
    let mut summary = Summary::default();
    let Summary { calculus, performed, handled, mentions_an_arrow, .. } = &mut summary;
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
            Node::Type(TypeExpr::Function(..)) => *mentions_an_arrow = true,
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
