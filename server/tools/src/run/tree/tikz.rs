//! A tree for a paper, in TikZ, with the layout of its picture.

use std::fmt::Write;

use lh_machine::tree::{Label, NodeId};

use super::layout::{LEVEL_HEIGHT, Layout, MOST_NODES, fold_lines};
use super::outline::Outline;
use super::{TreeReport, words};
use crate::run::picture::{BLUE, ORANGE, Point, RED};
use crate::run::{grouped, latex};

/// The unit makes a pixel of the picture as large, beside the text, as it is there.
const OPTIONS: &str = r"[x=0.66pt, y=-0.66pt, font=\small,
  query/.style={draw, rounded corners=8pt, minimum size=17pt, inner sep=2pt},
  answer false/.style={draw, minimum height=15pt, inner sep=3pt},
  answer true/.style={answer false, fill=lhblue!25},
  cut/.style={answer false, densely dashed, fill=lhorange!20},
  fold/.style={below=2pt, align=center, font=\scriptsize},
  if true/.style={}, if false/.style={densely dashed},
  steps/.style={pos=0.6, font=\scriptsize, inner sep=1.5pt, text=black},
  flaw/.style={draw=lhred, very thick}]";

impl TreeReport {
    pub(in crate::run) fn tikz(&self) -> String {
        let outline = Outline::new(&self.tree, MOST_NODES);
        let mut writer =
            Writer { report: self, flawed: self.flawed_path(), nodes: 0, commands: String::new() };
        writer.subtree(&self.lay_out(&outline), (0.0, 0.75 * LEVEL_HEIGHT), "start", true);
        let picture = format!(
            "{}\\begin{{tikzpicture}}{OPTIONS}\n\\coordinate (start) at (0, 0);\n{}\\end{{tikzpicture}}",
            latex::define_colours(&[BLUE, ORANGE, RED]),
            writer.commands
        );
        let notes = [self.title.clone(), self.verdict_in_full()].into_iter().chain(self.notes());
        latex::heading(notes, "tikz") + &latex::fitted(&picture)
    }
}

struct Writer<'a> {
    report: &'a TreeReport,
    flawed: Vec<NodeId>,
    nodes: usize,
    commands: String,
}

impl Writer<'_> {
    /// Writes a node, the edge that leads to it after this response, and all below it.
    fn subtree(&mut self, layout: &Layout, (x, y): Point, parent: &str, response: bool) {
        let (id, name) = (layout.outline.id, format!("n{}", self.nodes));
        self.nodes += 1;
        let node = &self.report.tree[id];
        let (style, text) = match &node.label {
            Label::Query(index, _) => ("query".into(), query(&words::number(index))),
            Label::Answer(answer) => (format!("answer {answer}"), format!(r"$!\mathsf{{{answer}}}$")),
            Label::Cut(cut) => ("cut".into(), words::mark(*cut).into()),
        };
        let flaw = |is_flawed| if is_flawed { ", flaw" } else { "" };
        let (on_node, on_edge) = (flaw(self.flawed.last() == Some(&id)), flaw(self.flawed.contains(&id)));
        let (side, steps) = (if response { "swap, auto" } else { "auto" }, grouped(node.steps));
        _ = writeln!(
            self.commands,
            "\\node[{style}{on_node}] ({name}) at ({x:.1}, {y:.1}) {{{text}}};\n\
             \\draw[if {response}{on_edge}] ({parent}) -- node[steps, {side}] {{{steps}}} ({name}.north);"
        );
        if let Some((offset, branches)) = &layout.branches {
            self.subtree(&branches[0], (x - offset, y + LEVEL_HEIGHT), &name, true);
            self.subtree(&branches[1], (x + offset, y + LEVEL_HEIGHT), &name, false);
        }
        let fold = fold_lines(&layout.outline.below).join(r"\\ ");
        if !fold.is_empty() {
            _ = writeln!(self.commands, r"\node[fold] at ({name}.south) {{$\bigtriangleup$\\ {fold}}};");
        }
    }
}

/// A huge index is told in words, between `<` and `>`.
fn query(index: &str) -> String {
    format!("${{?}}${}", index.replace('<', r"$\langle$").replace('>', r"$\rangle$"))
}
