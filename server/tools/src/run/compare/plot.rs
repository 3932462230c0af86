//! A comparison as a plot: the steps on a log scale, and under them their ratios.

use std::f64::consts::TAU;

use lh_machine::Status;

use super::axis::Axis;
use super::table::EXPRESSION_WIDTH;
use super::{CompareReport, Row, rounded};
use crate::run::counted;
use crate::run::picture::{
    BLUE, GREEN, INK, LINE_HEIGHT, MARGIN, OLIVE, ORANGE, PURPLE, Picture, Point, RED, Style,
};
use crate::shorten::one_line;

const WIDTH: f64 = 680.0;
const LEFT: f64 = 66.0;
const RIGHT: f64 = WIDTH - 56.0;
const STEPS_HEIGHT: f64 = 250.0;
const RATIO_HEIGHT: f64 = 160.0;

const COLOURS: [&str; 5] = [BLUE, ORANGE, GREEN, PURPLE, OLIVE];

/// More markers than this would hide the line.
const MOST_MARKERS: usize = 32;

/// Ratios that differ by more than this factor get a log scale.
const WIDEST_LINEAR_RATIOS: f64 = 200.0;

/// One line of a panel.
struct Series {
    column: usize,
    name: String,
    dots: Vec<Dot>,
}

struct Dot {
    /// The place of its size among those of the plot.
    rank: usize,
    size: u64,
    value: f64,
    /// Its run was stopped, so the true value is greater.
    is_lower_bound: bool,
    tooltip: String,
}

impl CompareReport {
    pub(in crate::run) fn picture(&self) -> Picture {
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.cells.iter().any(Option::is_some)).collect();
        rows.sort_by_key(|row| row.size);
        rows.dedup_by_key(|row| row.size);
        let sizes = self.sizes_where(|_| true).unwrap_or_default();
        let mut picture = Picture::new(&format!("#compare {sizes}"), WIDTH);
        self.legend(&mut picture);

        let steps: Vec<_> = (0..self.columns.len()).map(|column| self.steps_series(column, &rows)).collect();
        if let Some((least, most)) = range(&steps) {
            let across = Axis::of_sizes(&rows.iter().map(|row| row.size).collect::<Vec<_>>());
            let differing: Vec<_> = rows.iter().filter(|row| row.disagrees()).map(|row| row.size).collect();
            let frame = Frame { variable: &self.variable, across, differing };
            let up = Axis::logarithmic(least.max(1.0), most.max(1.0));
            frame.panel(&mut picture, "steps", &up, STEPS_HEIGHT, &steps);

            let baseline = self.baseline();
            let others = (0..self.columns.len()).filter(|&column| column != baseline);
            let ratios: Vec<_> = others.map(|column| self.ratio_series(column, baseline, &rows)).collect();
            if let Some((least, most)) = range(&ratios) {
                let is_wide = least > 0.0 && most / least > WIDEST_LINEAR_RATIOS || most > 1e5;
                let up = if is_wide {
                    Axis::logarithmic(least.max(1e-9), most)
                } else {
                    Axis::from_zero(most.max(1.0))
                };
                let heading = format!("ratio to the steps of {}", self.columns[baseline].letter);
                frame.panel(&mut picture, &heading, &up, RATIO_HEIGHT, &ratios);
            }
        }
        if steps.iter().flat_map(|series| &series.dots).any(|dot| dot.is_lower_bound) {
            picture
                .paragraph("A hollow marker is a run that was stopped: it needs more steps.", Style::SMALL);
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

    fn steps_series(&self, column: usize, rows: &[&Row]) -> Series {
        let name = self.columns[column].letter.clone();
        let dots = rows.iter().enumerate().filter_map(|(rank, row)| {
            let outcome = &row.cells[column].as_ref()?.outcome;
            let (steps, is_lower_bound) = (outcome.counts.steps(), outcome.result.is_err());
            let was_stopped = matches!(outcome.status(), Status::Limit | Status::Cancelled) && steps > 0;
            let amount =
                format!("{}{}", if is_lower_bound { "more than " } else { "" }, counted(steps, "step"));
            let tooltip = format!("{name} at {} = {}: {amount}", self.variable, row.size);
            (!is_lower_bound || was_stopped).then_some(Dot {
                rank,
                size: row.size,
                value: steps as f64,
                is_lower_bound,
                tooltip,
            })
        });
        Series { column, dots: dots.collect(), name }
    }

    fn ratio_series(&self, column: usize, baseline: usize, rows: &[&Row]) -> Series {
        let name = self.ratio_name(column, baseline);
        let dots = rows.iter().enumerate().filter_map(|(rank, row)| {
            let value = row.ratio(column, baseline)?;
            let tooltip = format!("{name} at {} = {}: {}", self.variable, row.size, rounded(value));
            Some(Dot { rank, size: row.size, value, is_lower_bound: false, tooltip })
        });
        Series { column, dots: dots.collect(), name }
    }
}

fn range(series: &[Series]) -> Option<(f64, f64)> {
    let values = || series.iter().flat_map(|series| &series.dots).map(|dot| dot.value);
    values().reduce(f64::min).zip(values().reduce(f64::max))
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
    fn panel(&self, picture: &mut Picture, heading: &str, up: &Axis, height: f64, all: &[Series]) {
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
        // The line breaks where a cell has no value.
        let are_joined = |first: &Dot, second: &Dot| {
            first.rank + 1 == second.rank && first.is_lower_bound == second.is_lower_bound
        };
        for stretch in self.dots.chunk_by(are_joined) {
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

fn colour(column: usize) -> &'static str {
    COLOURS[column % COLOURS.len()]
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
