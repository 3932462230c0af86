//! A file's items in the order of their dependencies.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ItemId;
use crate::file::File;
use crate::tree::ItemKind;

/// Items that all depend on each other, in source order.
pub(crate) struct Group {
    pub(crate) items: Vec<ItemId>,
    /// False for a single item that does not mention itself.
    pub(crate) recursive: bool,
}

/// The groups of the items of the kinds that are `wanted`, each after those that it depends on.
pub(crate) fn in_dependency_order(file: &File, wanted: impl Fn(&ItemKind) -> bool) -> Vec<Group> {
    let items = file.syntax.items();
    let is_wanted = |id: &ItemId| id.file == file.id && wanted(items[id.index as usize].kind());
    let dependencies = |id: ItemId| &file.facts[id.index as usize].names.dependencies;
    let mut graph = DiGraph::<ItemId, ()>::with_capacity(items.len(), items.len());
    for id in file.ids() {
        graph.add_node(id);
    }
    for user in file.ids().filter(is_wanted) {
        for used in dependencies(user).iter().copied().filter(is_wanted) {
            graph.add_edge(NodeIndex::from(user.index), NodeIndex::from(used.index), ());
        }
    }
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    let components = kosaraju_scc(&graph).into_iter().filter(|component| is_wanted(&graph[component[0]]));
    components
        .map(|component| {
            let mut items: Vec<_> = component.into_iter().map(|node| graph[node]).collect();
            items.sort();
            Group { recursive: items.len() > 1 || dependencies(items[0]).contains(&items[0]), items }
        })
        .collect()
}
