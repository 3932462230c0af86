//! A comparison's plot as a picture.

use std::f64::consts::TAU;

use super::axis::Axis;
use super::panels::{Dot, MOST_MARKERS, Panel, Series, colour};
use super::table::EXPRESSION_WIDTH;
use super::{CompareReport, Row};
use crate::run::picture::{INK, LINE_HEIGHT, MARGIN, Picture, Point, RED, Style};
use crate::shorten::one_line;

const WIDTH: f64 = 680.0;
const LEFT: f64 = 66.0;
const RIGHT: f64 = WIDTH - 56.0;
/// Those of the panels, from the top.
const HEIGHTS: [f64; 2] = [250.0, 160.0];

impl CompareReport {
    pub(in crate::run) fn picture(&self) -> Picture {
        let mut picture = Picture::new(&self.title(), WIDTH);
        self.legend(&mut picture);
        if let Some(plot) = self.plot() {
            let frame = Frame { variable: &self.variable, across: plot.across, differing: plot.differing };
            for (panel, height) in plot.panels.iter().zip(HEIGHTS) {
                frame.panel(&mut picture, panel, height);
            }
            if plot.panels[0].series.iter().flat_map(|series| &series.dots).any(|dot| dot.is_lower_bound) {
                picture.paragraph(
                    "A hollow marker is a run that was stopped: it needs more steps.",
                    Style::SMALL,
                );
            }
        }
        picture.height += MARGIN / 2.0;
        picture
    }

    fn legend(&self, picture: &mut Picture) {
        for (index, column) in self.columns.iter().enumerate() {
            let y = picture.height + LINE_HEIGHT / 2.0;
            picture.line(&[(MARGIN, y), (MARGIN + 26.0, y)], colour(index), "stroke-width=\"2\"");
            marker(picture, (MARGIN + 13.0, y), index, false);
            let label = format!("{}: {}", column.letter, one_line(&column.expression, EXPRESSION_WIDTH));
            picture.indented(36.0, &label, Style::CODE);
            self.notes_on(index).iter().for_each(|note| picture.indented(36.0, note, Style::PLAIN));
            picture.height += 4.0;
        }
        if let Some(sizes) = self.sizes_where(Row::disagrees) {
            picture.paragraph(&format!("≠ The values differ at {sizes}."), Style::PLAIN.bold().coloured(RED));
        }
    }
}

/// What the panels have in common.
struct Frame<'a> {
    variable: &'a str,
    across: Axis,
    /// The sizes at which the values differ.
    differing: Vec<u64>,
}

impl Frame<'_> {
    fn x(&self, size: f64) -> f64 {
        LEFT + self.across.place(size) * (RIGHT - LEFT)
    }

    /// Adds a panel at the bottom of the picture.
    fn panel(&self, picture: &mut Picture, Panel { heading, up, series: all }: &Panel, height: f64) {
        let scale = |axis: &Axis| if axis.is_logarithmic { " (log scale)" } else { "" };
        picture.height += 8.0;
        picture.paragraph(&format!("{heading}{}", scale(up)), Style::PLAIN.bold());
        let top = picture.height + if self.differing.is_empty() { 12.0 } else { 20.0 };
        let bottom = top + height;
        let y = |value| bottom - up.place(value) * height;
        for (value, label) in &up.ticks {
            picture.line(&[(LEFT, y(*value)), (RIGHT, y(*value))], INK, "stroke-opacity=\"0.15\"");
            picture.text((LEFT - 8.0, y(*value)), label, Style::SMALL.flush_right());
        }
        picture.line(&[(LEFT, top), (LEFT, bottom), (RIGHT, bottom)], INK, "stroke-opacity=\"0.6\"");
        for (size, label) in &self.across.ticks {
            let x = self.x(*size);
            picture.line(&[(x, bottom), (x, bottom + 4.0)], INK, "stroke-opacity=\"0.6\"");
            picture.text((x, bottom + 14.0), label, Style::SMALL.centred());
        }
        let caption = format!("{}{}", self.variable, scale(&self.across));
        picture.text(((LEFT + RIGHT) / 2.0, bottom + 30.0), &caption, Style::PLAIN.centred());
        if self.differing.len() <= MOST_MARKERS {
            for x in self.differing.iter().map(|&size| self.x(size as f64)) {
                picture.line(&[(x, top), (x, bottom)], RED, "stroke-dasharray=\"2 3\"");
                picture.text((x, top - 12.0), "≠", Style::PLAIN.bold().centred().coloured(RED));
            }
        }

        let place = |dot: &Dot| (self.x(dot.size as f64), y(dot.value));
        all.iter().for_each(|series| series.draw(picture, place));
        let ends = all.iter().filter_map(|series| Some((place(series.dots.last()?).1, series)));
        let mut ends: Vec<_> = ends.collect();
        ends.sort_by(|(first, _), (second, _)| first.total_cmp(second));
        // The names stand right of the lines' ends, pushed apart where those are close.
        let mut free = top;
        for (y, series) in ends {
            let y = y.max(free);
            if y <= bottom + LINE_HEIGHT {
                picture.text(
                    (RIGHT + 10.0, y),
                    &series.name,
                    Style::PLAIN.bold().coloured(colour(series.column)),
                );
            }
            free = y + 14.0;
        }
        picture.height = bottom + 40.0;
    }
}

impl Series {
    fn draw(&self, picture: &mut Picture, place: impl Fn(&Dot) -> Point) {
        for stretch in self.stretches() {
            let is_lower_bound = stretch[0].is_lower_bound;
            if !is_lower_bound {
                let points: Vec<_> = stretch.iter().map(&place).collect();
                picture.line(&points, colour(self.column), "stroke-width=\"2\" stroke-linejoin=\"round\"");
            }
            for dot in stretch.iter().step_by(self.dots.len().div_ceil(MOST_MARKERS)) {
                picture.with_tooltip(&dot.tooltip, |picture| {
                    marker(picture, place(dot), self.column, is_lower_bound)
                });
            }
        }
    }
}

/// The columns differ in shape too, for readers and printers without colour.
fn marker(picture: &mut Picture, (x, y): Point, column: usize, is_hollow: bool) {
    // A regular polygon: its corners, their distance from the centre, and how far it is turned.
    const SHAPES: [(u8, f64, f64); 4] = [(12, 3.5, 0.0), (4, 4.4, 0.125), (3, 4.8, 0.0), (4, 4.4, 0.0)];
    let (corners, radius, turn) = SHAPES[column % SHAPES.len()];
    let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
    let corners: Vec<_> = angles.map(|angle| (x + radius * angle.sin(), y - radius * angle.cos())).collect();
    picture.polygon(
        &corners,
        colour(column),
        if is_hollow { "fill-opacity=\"0\" stroke-width=\"1.5\"" } else { "" },
    );
}
