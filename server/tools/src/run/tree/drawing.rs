//! A tree as the paper draws it: queries in circles, answers in boxes, the true branch on the left.

use lh_machine::tree::{Label, NodeId};

use super::layout::{LABEL, LEVEL_HEIGHT, Layout, MOST_NODES, NODE_HEIGHT, fold_lines};
use super::outline::{Below, Outline};
use super::{TreeReport, words};
use crate::run::picture::{BLUE, INK, LINE_HEIGHT, MARGIN, ORANGE, Picture, Point, RED, Style};
use crate::run::{counted, grouped};

const LEAST_WIDTH: f64 = 680.0;
/// The height of the triangle that stands for a folded subtree.
const FOLD_HEIGHT: f64 = 18.0;

const KEY: &str = "Solid edges follow the response true, dashed ones false. The numbers are steps.";

impl TreeReport {
    pub(in crate::run) fn picture(&self) -> Picture {
        let outline = Outline::new(&self.tree, MOST_NODES);
        let layout = self.lay_out(&outline);
        let (left, right) = layout
            .contour
            .iter()
            .fold((0.0, 0.0), |(left, right), level| (level.0.min(left), level.1.max(right)));
        let mut picture = Picture::new(&self.title, LEAST_WIDTH.max(right - left + 2.0 * MARGIN));
        picture.paragraph(&self.verdict_in_full(), Style::PLAIN.bold());
        self.notes().iter().for_each(|note| picture.paragraph(note, Style::PLAIN));

        let start = ((picture.width - left - right) / 2.0, picture.height + 12.0);
        let root = (start.0, start.1 + LEVEL_HEIGHT - NODE_HEIGHT / 2.0);
        let mut painter = Painter { report: self, picture, flawed: self.flawed_path() };
        painter.edge(start, root, NodeId::ROOT, true);
        painter.subtree(&layout, root);
        let mut picture = painter.picture;
        picture.height += 12.0;
        picture.paragraph(KEY, Style::SMALL);
        picture.height += MARGIN / 2.0;
        picture
    }
}

/// Draws nodes and edges, and makes the picture high enough for them.
struct Painter<'a> {
    report: &'a TreeReport,
    picture: Picture,
    flawed: Vec<NodeId>,
}

impl Painter<'_> {
    fn subtree(&mut self, layout: &Layout, (x, y): Point) {
        self.node(layout.outline.id, (x, y), layout.width);
        let mut bottom = y + NODE_HEIGHT / 2.0;
        if let Some((offset, branches)) = &layout.branches {
            for (branch, (response, x_below)) in
                branches.iter().zip([(true, x - offset), (false, x + offset)])
            {
                self.edge((x, bottom), (x_below, y + LEVEL_HEIGHT), branch.outline.id, response);
                self.subtree(branch, (x_below, y + LEVEL_HEIGHT));
            }
        } else if let Below::Folded(count, _) = layout.outline.below {
            let base = bottom + FOLD_HEIGHT;
            self.picture.with_tooltip(&counted(count, "more node"), |picture| {
                let corners = [(x, bottom), (x - 12.0, base), (x + 12.0, base)];
                picture.polygon(&corners, INK, "fill-opacity=\"0.12\" stroke-opacity=\"0.5\"");
            });
            bottom = base;
            for line in fold_lines(&layout.outline.below) {
                self.picture.text((x, bottom + LINE_HEIGHT / 2.0), &line, Style::SMALL.centred());
                bottom += LINE_HEIGHT - 4.0;
            }
        }
        self.picture.height = self.picture.height.max(bottom);
    }

    fn node(&mut self, id: NodeId, centre: Point, width: f64) {
        let label = &self.report.tree[id].label;
        let (radius, colour, attributes) = match label {
            Label::Query(..) => (NODE_HEIGHT / 2.0, INK, "fill-opacity=\"0\""),
            Label::Answer(true) => (3.0, BLUE, "fill-opacity=\"0.25\""),
            Label::Answer(false) => (3.0, INK, "fill-opacity=\"0\" stroke-opacity=\"0.55\""),
            Label::Cut(_) => (3.0, ORANGE, "fill-opacity=\"0.2\" stroke-dasharray=\"4 2\""),
        };
        let (text, size, is_flaw) =
            (words::label(label), (width, NODE_HEIGHT), self.flawed.last() == Some(&id));
        self.picture.with_tooltip(&format!("{text} {}", self.report.at(id)), |picture| {
            picture.frame(centre, size, radius, colour, attributes);
            if is_flaw {
                picture.frame(centre, size, radius, RED, "fill-opacity=\"0\" stroke-width=\"2.5\"");
            }
            picture.text(centre, &text, LABEL);
        });
    }

    /// Draws the edge from a point to the node around `centre`.
    fn edge(&mut self, from: Point, centre: Point, id: NodeId, response: bool) {
        let to = (centre.0, centre.1 - NODE_HEIGHT / 2.0);
        let (colour, weight) = if self.flawed.contains(&id) {
            (RED, "stroke-width=\"2.5\"")
        } else {
            (INK, "stroke-opacity=\"0.65\"")
        };
        let dashes = if response { "" } else { " stroke-dasharray=\"5 3\"" };
        self.picture.line(&[from, to], colour, &format!("{weight}{dashes}"));

        // Outside the fork and above the edge, whether that is steep or flat.
        let (run, fall) = (to.0 - from.0, to.1 - from.1);
        let (length, side) = (run.hypot(fall), if run < 0.0 { -1.0 } else { 1.0 });
        let place =
            (from.0 + 0.6 * run + side * 5.0 * fall / length, from.1 + 0.6 * fall - 9.0 * run.abs() / length);
        let style = if run < 0.0 { Style::SMALL.flush_right() } else { Style::SMALL };
        self.picture.text(place, &grouped(self.report.tree[id].steps), style);
    }
}
