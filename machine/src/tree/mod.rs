//! The paper's timed decision trees: what a predicate asks of an unknown point, and what that costs.
//!
//! ```
//! use lh_machine::tree::{Tree, Verdict};
//! use lh_machine::{Monitor, Options, Task};
//! use lh_syntax::{Checker, NoFiles, Source};
//!
//! let source = Source { key: "example".into(), text: "#tree fun q -> q 0".into() };
//! let analysis = Checker::default().check(source, &mut NoFiles);
//! let (directive, _) = analysis.root().items().next().unwrap();
//! let program = analysis.elaborate(&[directive]).unwrap();
//! let task = Task::new(&program, &program.entries()[0]);
//! let tree = Tree::explore(task, &Options::default(), &Monitor::default()).unwrap();
//! assert_eq!((tree.verdict(), tree.effcount_steps()), (Verdict::Standard(1), Some(17)));
//! ```

mod explore;
mod verdict;

use std::ops::Index;

use num_bigint::BigUint;

use crate::{Machine, Stop};

pub use explore::{MOST_QUERIES, MOST_QUERIES_ON_A_PATH, NoTree, SPARE_STEPS};
pub use verdict::Verdict;

/// The timed decision tree of a predicate, as far as it could be explored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    nodes: Vec<Node>,
    /// The machine of the set-up. The edges are the same on either.
    pub machine: Machine,
    /// The steps of the constants, and of evaluating the predicate.
    pub setup_steps: u64,
    /// The steps of evaluating the predicate alone, without that of the initial handler.
    pub evaluation_steps: u64,
    /// Whether some query is made under a handler of the predicate's own.
    pub queries_under_handler: bool,
}

/// The id of a [`Node`] in a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(usize);

impl NodeId {
    /// The node that the first edge leads to.
    pub const ROOT: NodeId = NodeId(0);
}

/// A node, with the edge that leads to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The steps of that edge.
    pub steps: u64,
    /// What happens after them.
    pub label: Label,
    parent: Option<NodeId>,
}

/// What a predicate does at a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    /// `?k`, with the nodes that follow the responses `true` and `false`.
    Query(BigUint, [NodeId; 2]),
    /// `!b`
    Answer(bool),
    /// The path ends without an answer.
    Cut(Cut),
}

/// Why a path has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// The machine is stuck, has met a limit or was cancelled.
    Stopped(Stop),
    /// It queries again after [`MOST_QUERIES_ON_A_PATH`].
    TooDeep,
    /// It queries again, and the tree already has [`MOST_QUERIES`].
    TooLarge,
}

/// A query on a path, and the response to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exchange<'a> {
    /// The node of the query.
    pub node: NodeId,
    /// The index that it asks for.
    pub query: &'a BigUint,
    /// The response.
    pub response: bool,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl Tree {
    /// A node and all those below it, depth first, with the true branch before the false.
    pub fn subtree(&self, top: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
        let mut pending = vec![top];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            if let Label::Query(_, [if_true, if_false]) = self[id].label {
                pending.extend([if_false, if_true]);
            }
            Some((id, &self[id]))
        })
    }

    /// The queries and responses that lead to a node, from the root.
    pub fn path(&self, mut to: NodeId) -> Vec<Exchange<'_>> {
        let mut path = Vec::new();
        while let Some(node) = self[to].parent {
            let Label::Query(query, [if_true, _]) = &self[node].label else {
                unreachable!("only a query has children")
            };
            path.push(Exchange { node, query, response: to == *if_true });
            to = node;
        }
        path.reverse();
        path
    }

    /// The sum of all edges.
    pub fn steps(&self) -> u64 {
        self.nodes.iter().map(|node| node.steps).sum()
    }

    /// The steps that the paper's theorem gives for `effcount` on the predicate, once that is a value.
    /// It gives an exact number for a standard tree with no query under a handler.
    pub fn effcount_steps(&self) -> Option<u64> {
        let Verdict::Standard(n) = self.verdict() else { return None };
        let leaves = 1 << n;
        (!self.queries_under_handler).then(|| 3 + self.steps() + 9 * (leaves - 1) + 2 * leaves)
    }
}
