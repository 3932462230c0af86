//! The top of a tree, as much as a person can take in, and its text.

use std::fmt::Write;

use lh_machine::tree::{Label, NodeId, Tree};

use super::{TreeReport, words};
use crate::run::{counted, duration, grouped};

const MOST_LINES: usize = 511;
const MOST_LEVELS: usize = 16;

/// A node, with what is shown below it.
pub(super) struct Outline {
    pub(super) id: NodeId,
    pub(super) below: Below,
}

pub(super) enum Below {
    Nothing,
    /// The true branch and the false.
    Branches(Box<[Outline; 2]>),
    /// This many nodes, with these marks among them.
    Folded(u64, Vec<&'static str>),
}

impl Outline {
    /// The whole tree if it has at most `most_nodes`. Of a larger one, the top quarter of that says as much.
    pub(super) fn new(tree: &Tree, most_nodes: usize) -> Outline {
        let is_large = tree.subtree(NodeId::ROOT).nth(most_nodes).is_some();
        let most_nodes = if is_large { most_nodes / 4 } else { most_nodes };
        let (mut level, mut nodes, mut depth) = (vec![NodeId::ROOT], 1, 0);
        while depth < MOST_LEVELS {
            level = level.iter().filter_map(|&id| children(tree, id)).flatten().collect();
            nodes += level.len();
            if nodes > most_nodes {
                break;
            }
            depth += 1;
        }
        Outline::down_to(depth, tree, NodeId::ROOT)
    }

    fn down_to(depth: usize, tree: &Tree, id: NodeId) -> Outline {
        let below = match children(tree, id) {
            None => Below::Nothing,
            Some(children) if depth > 0 => {
                Below::Branches(Box::new(children.map(|child| Outline::down_to(depth - 1, tree, child))))
            }
            Some(_) => {
                let (mut count, mut marks) = (0, Vec::new());
                for (_, node) in tree.subtree(id).skip(1) {
                    count += 1;
                    if let Label::Cut(cut) = node.label
                        && !marks.contains(&words::mark(cut))
                    {
                        marks.push(words::mark(cut));
                    }
                }
                Below::Folded(count, marks)
            }
        };
        Outline { id, below }
    }

    pub(super) fn is_folded_anywhere(&self) -> bool {
        match &self.below {
            Below::Nothing => false,
            Below::Branches(branches) => branches.iter().any(Outline::is_folded_anywhere),
            Below::Folded(..) => true,
        }
    }
}

fn children(tree: &Tree, id: NodeId) -> Option<[NodeId; 2]> {
    if let Label::Query(_, children) = tree[id].label { Some(children) } else { None }
}

impl TreeReport {
    /// The tree comes first, so that the verdict is in sight in a terminal, however long the tree is.
    pub(in crate::run) fn text(&self) -> String {
        let (outline, mut text) = (Outline::new(&self.tree, MOST_LINES), String::new());
        self.write_outline(&outline, "", &mut text);
        let mut lines = vec![self.verdict_in_full()];
        lines.extend(self.notes());
        if outline.is_folded_anywhere() {
            lines.push("The lower levels are folded; --dot and --json have them all.".into());
        }
        let setup = match self.tree.setup_steps {
            0 => String::new(),
            steps => format!(", after {} of set-up", grouped(steps)),
        };
        let steps = counted(self.tree.steps(), "step");
        format!("{text}{}\n{steps} on all edges{setup} · {}", lines.join("\n"), duration(self.time))
    }

    fn write_outline(&self, Outline { id, below }: &Outline, indent: &str, text: &mut String) {
        let node = &self.tree[*id];
        let label = match node.label {
            Label::Cut(cut) => format!("[{}]", words::mark(cut)),
            _ => words::label(&node.label),
        };
        _ = write!(text, "{} → {label}", counted(node.steps, "step"));
        if let Below::Folded(count, marks) = below {
            _ = write!(text, " … {}", counted(*count, "more node"));
            marks.iter().for_each(|mark| _ = write!(text, " [{mark}]"));
        }
        if self.witness() == Some(*id) && !matches!(node.label, Label::Cut(_)) {
            _ = write!(text, "  ← {}", self.flaw());
        }
        text.push('\n');
        if let Below::Branches(branches) = below {
            for (branch, (lead, rail)) in branches.iter().zip([("├─ true: ", "│  "), ("└─ false:", "   ")])
            {
                _ = write!(text, "{indent}{lead} ");
                self.write_outline(branch, &format!("{indent}{rail}"), text);
            }
        }
    }
}
