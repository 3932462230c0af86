//! A file's items in the order of their dependencies.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{File, Group};
use crate::text::ItemId;
use crate::tree::ItemKind;

/// The groups of the items of the kinds that are `wanted`, each after those that it depends on.
pub(crate) fn in_dependency_order(file: &File, wanted: impl Fn(&ItemKind) -> bool) -> Vec<Group> {
    let items = file.syntax.items();
    let is_wanted = |id: &ItemId| wanted(items[id.index as usize].kind());
    let dependencies = |id: ItemId| &file.facts[id.index as usize].names.dependencies;
    let mut graph = DiGraph::<ItemId, ()>::new();
    let nodes: Vec<Option<NodeIndex>> =
        file.ids().map(|id| is_wanted(&id).then(|| graph.add_node(id))).collect();
    let node_of =
        |id: &ItemId| nodes.get(id.index as usize).filter(|_| id.file == file.id).copied().flatten();
    for &user in nodes.iter().flatten() {
        for used in dependencies(graph[user]).iter().filter_map(node_of) {
            graph.add_edge(user, used, ());
        }
    }
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    kosaraju_scc(&graph)
        .into_iter()
        .map(|component| {
            let mut items: Vec<_> = component.into_iter().map(|node| graph[node]).collect();
            items.sort();
            Group { recursive: items.len() > 1 || dependencies(items[0]).contains(&items[0]), items }
        })
        .collect()
}
