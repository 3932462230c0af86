//! Where the nodes of a tree stand in its picture.

use super::outline::{Below, Outline};
use super::{TreeReport, words};
use crate::run::grouped;
use crate::run::picture::Style;

/// The most that are drawn. A 6-standard tree has as many.
pub(super) const MOST_NODES: usize = 127;

pub(super) const NODE_HEIGHT: f64 = 28.0;
pub(super) const LEVEL_HEIGHT: f64 = 66.0;
/// The least space between neighbours.
const GAP: f64 = 8.0;

pub(super) const LABEL: Style = Style::CODE.centred();

/// A subtree, placed around its root.
pub(super) struct Layout<'a> {
    pub(super) outline: &'a Outline,
    pub(super) width: f64,
    /// How far to either side its branches hang, and the branches.
    pub(super) branches: Option<(f64, Box<[Layout<'a>; 2]>)>,
    /// How far left and right each of its levels reaches.
    pub(super) contour: Vec<(f64, f64)>,
}

impl TreeReport {
    /// Sets the branches of each query as close together as their contours allow.
    pub(super) fn lay_out<'a>(&self, outline: &'a Outline) -> Layout<'a> {
        let node = &self.tree[outline.id];
        let width = NODE_HEIGHT.max(LABEL.width_of(&words::label(&node.label)) + 10.0);
        // The steps stand beside the edge above, on either side.
        let steps_reach = Style::SMALL.width_of(&grouped(node.steps));
        let fold_width =
            fold_lines(&outline.below).iter().map(|line| Style::SMALL.width_of(line)).fold(0.0, f64::max);
        let reach = (width.max(fold_width) / 2.0).max(steps_reach);
        let mut layout = Layout { outline, width, branches: None, contour: vec![(-reach, reach)] };
        if let Below::Branches(branches) = &outline.below {
            let [left, right] = branches.each_ref().map(|branch| self.lay_out(branch));
            let overlaps = left.contour.iter().zip(&right.contour).map(|(left, right)| left.1 - right.0);
            let offset = (overlaps.fold(0.0, f64::max) + GAP) / 2.0;
            layout.contour.extend((0..left.contour.len().max(right.contour.len())).map(|level| {
                let sides = [(&left, -offset), (&right, offset)].into_iter();
                let spans =
                    sides.filter_map(|(side, by)| side.contour.get(level).map(|(l, r)| (l + by, r + by)));
                spans.reduce(|first, second| (first.0, second.1)).expect("one side has this level")
            }));
            layout.branches = Some((offset, Box::new([left, right])));
        }
        layout
    }
}

/// What is written under a folded subtree.
pub(super) fn fold_lines(below: &Below) -> Vec<String> {
    let Below::Folded(count, marks) = below else { return Vec::new() };
    [format!("+{}", grouped(*count))].into_iter().chain(marks.iter().map(|&mark| mark.into())).collect()
}
