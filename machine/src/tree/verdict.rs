//! Whether a tree is n-standard: every path asks each of `0 … n - 1` once, and then answers.

use num_bigint::BigUint;

use super::{Cut, Label, NodeId, Tree};
use crate::Status;

/// That a tree is standard, or the first node that shows otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is n-standard for this n.
    Standard(usize),
    /// This query has been asked before on its path.
    Repeated(NodeId),
    /// This answer comes without a query of this index, though the tree has that index or a greater.
    Missing(NodeId, usize),
    /// The machine is stuck at this leaf.
    Stuck(NodeId),
    /// What was explored has no flaw, but it was cut off at this leaf.
    Unknown(NodeId),
}

impl Tree {
    /// Whether it is standard.
    pub fn verdict(&self) -> Verdict {
        let queries = self.nodes.iter().filter_map(|node| match &node.label {
            Label::Query(index, _) => Some(index),
            _ => None,
        });
        let n = queries.max().map_or(BigUint::ZERO, |greatest| greatest + 1_u8);
        if let Some(flaw) = self.flaw(NodeId::ROOT, &n, &mut Vec::new()) {
            return flaw;
        }
        // A path that may never end says more than one for which there was no room.
        let cuts = self.subtree(NodeId::ROOT).filter(|(_, node)| matches!(node.label, Label::Cut(_)));
        match cuts.min_by_key(|(_, node)| node.label == Label::Cut(Cut::TooLarge)) {
            Some((leaf, _)) => Verdict::Unknown(leaf),
            None => Verdict::Standard(self.nodes.len().ilog2() as usize),
        }
    }

    fn flaw<'a>(&'a self, id: NodeId, n: &BigUint, asked: &mut Vec<&'a BigUint>) -> Option<Verdict> {
        match &self[id].label {
            Label::Query(index, _) if asked.contains(&index) => Some(Verdict::Repeated(id)),
            Label::Query(index, children) => {
                asked.push(index);
                let flaw = children.iter().find_map(|&child| self.flaw(child, n, asked));
                asked.pop();
                flaw
            }
            Label::Answer(_) if BigUint::from(asked.len()) == *n => None,
            Label::Answer(_) => {
                let missing = (0_usize..).find(|&index| !asked.contains(&&BigUint::from(index)))?;
                Some(Verdict::Missing(id, missing))
            }
            Label::Cut(Cut::Stopped(stop)) if !matches!(stop.status(), Status::Limit | Status::Cancelled) => {
                Some(Verdict::Stuck(id))
            }
            Label::Cut(_) => None,
        }
    }
}
