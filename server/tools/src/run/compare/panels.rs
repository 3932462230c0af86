//! What the plot of a comparison shows: the costs, and under them their ratios.

use super::axis::Axis;
use super::{CompareReport, Row, rounded};
use crate::run::picture::{BLUE, GREEN, OLIVE, ORANGE, PURPLE};
use crate::run::{counted, grouped};

pub(super) const COLOURS: [&str; 5] = [BLUE, ORANGE, GREEN, PURPLE, OLIVE];

/// More markers than this would hide the line.
pub(super) const MOST_MARKERS: usize = 32;

/// Ratios that differ by more than this factor get a log scale.
const WIDEST_LINEAR_RATIOS: f64 = 200.0;

/// Peaks and reuses are often small or 0, and get a log scale only above this.
const LARGEST_LINEAR_COST: f64 = 1000.0;

pub(super) struct Plot {
    pub(super) across: Axis,
    /// The sizes at which the values differ.
    pub(super) differing: Vec<u64>,
    /// The costs, and then their ratios if there are any.
    pub(super) panels: Vec<Panel>,
}

pub(super) struct Panel {
    pub(super) heading: String,
    pub(super) up: Axis,
    pub(super) series: Vec<Series>,
}

/// One line of a panel.
pub(super) struct Series {
    pub(super) column: usize,
    pub(super) name: String,
    pub(super) dots: Vec<Dot>,
}

pub(super) struct Dot {
    /// The place of its size among those of the plot.
    rank: usize,
    pub(super) size: u64,
    pub(super) value: f64,
    /// Its run was stopped, so the true value may be greater.
    pub(super) is_lower_bound: bool,
    pub(super) tooltip: String,
}

impl Series {
    /// The dots that belong together. A line breaks where a cell has no value.
    pub(super) fn stretches(&self) -> impl Iterator<Item = &[Dot]> {
        self.dots.chunk_by(|first, second| {
            first.rank + 1 == second.rank && first.is_lower_bound == second.is_lower_bound
        })
    }
}

pub(super) fn colour(column: usize) -> &'static str {
    COLOURS[column % COLOURS.len()]
}

impl CompareReport {
    /// Nothing, if no cell has a cost to show.
    pub(super) fn plot(&self) -> Option<Plot> {
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.has_started()).collect();
        rows.sort_by_key(|row| row.size);
        rows.dedup_by_key(|row| row.size);
        let panels = [self.cost_panel(&rows)?].into_iter().chain(self.ratio_panel(&rows)).collect();
        let across = Axis::of_sizes(&rows.iter().map(|row| row.size).collect::<Vec<_>>());
        let differing = rows.iter().filter(|row| row.disagrees()).map(|row| row.size).collect();
        Some(Plot { across, differing, panels })
    }

    fn cost_panel(&self, rows: &[&Row]) -> Option<Panel> {
        let series: Vec<_> = (0..self.columns.len()).map(|column| self.cost_series(column, rows)).collect();
        let (least, most) = range(&series)?;
        let up = if rows[0].counts_steps() || most > LARGEST_LINEAR_COST {
            Axis::logarithmic(least.max(1.0), most.max(1.0))
        } else {
            // Up to 5, the ticks would be fractions.
            Axis::from_zero(most.max(5.0))
        };
        Some(Panel { heading: self.cost_name().into(), up, series })
    }

    fn ratio_panel(&self, rows: &[&Row]) -> Option<Panel> {
        let baseline = self.baseline();
        let others = (0..self.columns.len()).filter(|&column| column != baseline);
        let series: Vec<_> = others.map(|column| self.ratio_series(column, baseline, rows)).collect();
        let (least, most) = range(&series)?;
        let is_wide = least > 0.0 && most / least > WIDEST_LINEAR_RATIOS || most > 1e5;
        let up =
            if is_wide { Axis::logarithmic(least.max(1e-9), most) } else { Axis::from_zero(most.max(1.0)) };
        let heading = format!("ratio to the {} of {}", self.cost_name(), self.columns[baseline].letter);
        Some(Panel { heading, up, series })
    }

    fn cost_series(&self, column: usize, rows: &[&Row]) -> Series {
        let name = self.columns[column].letter.clone();
        let dots = rows.iter().enumerate().filter_map(|(rank, row)| {
            let bound = row.bound(column);
            let cost = row.cost(column).or(bound.and(row.cost_so_far(column)).filter(|&cost| cost > 0))?;
            let amount = match (self.by, bound) {
                (None, None) => counted(cost, "step"),
                (None, Some(_)) => format!("more than {}", counted(cost, "step")),
                (Some(measure), _) => format!("{measure} {} {}", bound.unwrap_or("="), grouped(cost)),
            };
            let tooltip = format!("{name} at {} = {}: {amount}", self.variable, row.size);
            Some(Dot { rank, size: row.size, value: cost as f64, is_lower_bound: bound.is_some(), tooltip })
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
