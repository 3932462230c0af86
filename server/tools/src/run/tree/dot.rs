//! A whole tree in Graphviz's language.

use std::fmt::Write;

use lh_machine::tree::{Label, NodeId};

use super::{TreeReport, words};
use crate::run::grouped;
use crate::run::picture::{BLUE, ORANGE, RED};

impl TreeReport {
    pub(in crate::run) fn dot(&self) -> String {
        let caption = quoted(&format!("{}\n{}", self.title, self.verdict_in_full()));
        let mut dot = format!(
            "digraph tree {{\n  graph [label={caption}, labelloc=t, ordering=out, fontname=monospace];\n  \
             node [fontname=monospace];\n  edge [fontname=monospace, fontsize=11, arrowhead=none];\n  \
             start [shape=point];\n"
        );
        let flawed = self.flawed_path();
        let mut pending = vec![(NodeId::ROOT, "start".to_owned(), true)];
        let mut names = (0..).map(|number: usize| format!("n{number}"));
        while let Some(((id, parent, response), name)) = pending.pop().zip(names.next()) {
            let node = &self.tree[id];
            let shape = match node.label {
                Label::Query(_, [if_true, if_false]) => {
                    pending.extend([(if_false, name.clone(), false), (if_true, name.clone(), true)]);
                    "shape=ellipse".into()
                }
                Label::Answer(true) => format!("shape=box, style=filled, fillcolor=\"{BLUE}40\""),
                Label::Answer(false) => "shape=box".into(),
                Label::Cut(_) => format!("shape=box, style=\"filled,dashed\", fillcolor=\"{ORANGE}40\""),
            };
            let flaw =
                if flawed.contains(&id) { format!(", color=\"{RED}\", penwidth=2") } else { String::new() };
            let (label, steps) = (quoted(&words::label(&node.label)), grouped(node.steps));
            let style = if response { "solid" } else { "dashed" };
            _ = writeln!(dot, "  {name} [label={label}, {shape}{flaw}];");
            _ = writeln!(dot, "  {parent} -> {name} [label=\" {steps}\", style={style}{flaw}];");
        }
        dot + "}\n"
    }
}

/// Graphviz reads both backslash escapes and character entities in a label.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    )
}
