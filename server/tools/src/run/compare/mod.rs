//! The report of a `#compare`.

mod axis;
mod booktabs;
mod cells;
mod export;
mod growth;
mod least_squares;
mod panels;
mod pgfplots;
mod plot;
mod table;

use std::time::Duration;

use lh_machine::{Machine, Monitor, Options, Printed, Status};
use lh_syntax::Measure;
use lh_syntax::core::Role;

use super::{Job, RunReport, counted};
use crate::shorten::one_line;
use growth::Growth;

pub use cells::CellCount;
pub use export::Csv;

/// How long a cancelled comparison may still take to fit the rows that it has.
const TIME_TO_FIT: Duration = Duration::from_millis(250);

pub struct CompareReport {
    /// The name of the size.
    variable: String,
    /// What follows `by`.
    by: Option<Measure>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    options: Options,
    time: Duration,
}

struct Column {
    /// `A`, `B` …
    letter: String,
    expression: String,
    machine: Machine,
    growth: Growth,
}

struct Row {
    size: u64,
    /// What its cells are compared by.
    measure: Measure,
    /// A cell is empty if the comparison was cancelled before its turn.
    cells: Vec<Option<RunReport>>,
}

impl Row {
    fn value(&self, column: usize) -> Option<&Printed> {
        self.cells[column].as_ref()?.outcome.result.as_ref().ok()
    }

    /// The cost of a cell that has a value.
    fn cost(&self, column: usize) -> Option<u64> {
        self.value(column).and(self.cost_so_far(column))
    }

    /// The cost of a cell up to where it ended.
    fn cost_so_far(&self, column: usize) -> Option<u64> {
        let outcome = &self.cells[column].as_ref()?.outcome;
        Some(outcome.measures.map_or_else(|| outcome.counts.steps(), |measures| measures[self.measure]))
    }

    /// For a cell that was stopped, how its true cost relates to that so far. A peak may have been reached.
    fn bound(&self, column: usize) -> Option<&'static str> {
        let status = self.cells[column].as_ref()?.outcome.status();
        let sign = if self.counts_steps() { ">" } else { "≥" };
        matches!(status, Status::Limit | Status::Cancelled).then_some(sign)
    }

    /// Whether each step adds to the cost.
    fn counts_steps(&self) -> bool {
        matches!(self.measure, Measure::Steps | Measure::Copying | Measure::Delimited)
    }

    fn has_started(&self) -> bool {
        self.cells.iter().any(Option::is_some)
    }

    fn ratio(&self, column: usize, baseline: usize) -> Option<f64> {
        Some(self.cost(column)? as f64 / self.cost(baseline).filter(|&cost| cost > 0)? as f64)
    }

    fn digest(&self, column: usize) -> Option<u64> {
        self.cells[column].as_ref()?.digest
    }

    /// Those of the values that were printed whole.
    fn digests(&self) -> impl Iterator<Item = u64> {
        (0..self.cells.len()).filter_map(|column| self.digest(column))
    }

    /// Whether two of its values are known to differ.
    fn disagrees(&self) -> bool {
        self.digests().min() != self.digests().max()
    }
}

impl CompareReport {
    pub(super) fn measure(job: &Job, options: &Options, monitor: &Monitor) -> CompareReport {
        let start = job.now();
        let Role::Column { variable, sizes } = &job.task().entry.role else {
            unreachable!("it is a `#compare`")
        };
        let (by, mut cell_options) = (job.task().entry.measure, *options);
        cell_options.measure |= by.is_some();
        let rows = cells::run(job, sizes, by.unwrap_or(Measure::Steps), &cell_options, monitor);
        let deadline = job.now() + TIME_TO_FIT;
        let must_stop = || monitor.is_cancelled() && job.now() > deadline;
        let column = |(index, task): (usize, lh_machine::Task)| Column {
            letter: letter(index),
            expression: job.quote(task.entry.location, task.entry.location.span.range().len()),
            machine: task.machine(options),
            growth: Growth::of(rows.iter().filter_map(|row| Some((row.size, row.cost(index)?))), &must_stop),
        };
        let columns = job.tasks().enumerate().map(column).collect();
        let variable = job.program[*variable].name.to_string();
        CompareReport { variable, by, columns, rows, options: *options, time: job.now() - start }
    }

    fn cost_name(&self) -> &'static str {
        self.by.unwrap_or(Measure::Steps).name()
    }

    /// `#compare n = 1..12 by space`
    fn title(&self) -> String {
        let by = self.by.map(|measure| format!(" by {measure}")).unwrap_or_default();
        format!("#compare {}{by}", self.sizes_where(|_| true).unwrap_or_default())
    }

    fn cells(&self) -> impl Iterator<Item = Option<&RunReport>> {
        self.rows.iter().flat_map(|row| &row.cells).map(Option::as_ref)
    }

    /// The first cell whose program is at fault.
    pub(super) fn faulty_cell(&self) -> Option<&RunReport> {
        self.cells().flatten().find(|run| run.culprit.is_some())
    }

    /// It is a value only if every cell is.
    pub(super) fn status(&self) -> Status {
        let is_unfitted = self.columns.iter().any(|column| matches!(column.growth, Growth::Cancelled));
        if is_unfitted || self.cells().any(|cell| status(cell) == Status::Cancelled) {
            return Status::Cancelled;
        }
        let failed = || self.cells().flatten().find(|run| run.outcome.result.is_err());
        self.faulty_cell().or_else(failed).map_or(Status::Value, |run| run.outcome.status())
    }

    /// The column that the others are divided by: the cheapest at the last size that has a ratio.
    fn baseline(&self) -> usize {
        let finished = |row| (0..self.columns.len()).filter_map(move |at| Some((Row::cost(row, at)?, at)));
        let usable = |row| finished(row).filter(|&(cost, _)| cost > 0);
        let last = self.rows.iter().filter(|&row| usable(row).count() > 1).max_by_key(|row| row.size);
        last.and_then(|row| usable(row).min()).map_or(0, |(_, column)| column)
    }

    /// `2^n vs n·2^n`, `12 sizes`, `values agree`
    pub(super) fn summary(&self) -> Vec<String> {
        let mut parts = Vec::new();
        if self.columns.iter().any(|column| matches!(column.growth, Growth::Fits(_))) {
            let classes: Vec<_> =
                self.columns.iter().map(|column| column.growth.summary(&self.variable)).collect();
            let measure = self.by.map(|measure| format!("{measure}: ")).unwrap_or_default();
            parts.push(measure + &one_line(&classes.join(" vs "), 60));
        }
        parts.push(counted(self.rows.len() as u64, "size"));
        parts.extend(self.agreement());
        match (self.status(), self.cells().filter(|&cell| status(cell) != Status::Value).count()) {
            (Status::Value, _) => {}
            (Status::Cancelled, _) => parts.push("cancelled".into()),
            (_, failed) => parts.push(format!("{} without a value", counted(failed as u64, "cell"))),
        }
        parts
    }

    /// Nothing, if no row has two values to compare.
    fn agreement(&self) -> Option<String> {
        let is_comparable = |row: &Row| row.digests().count() > 1;
        match self.sizes_where(Row::disagrees) {
            Some(sizes) => Some(format!("values differ at {sizes}")),
            None => self.rows.iter().any(is_comparable).then(|| "values agree".into()),
        }
    }

    /// `n = 2, 5..9`
    fn sizes_where(&self, holds: impl Fn(&Row) -> bool) -> Option<String> {
        const MOST_RANGES: usize = 6;
        let sizes: Vec<_> = self.rows.iter().filter(|row| holds(row)).map(|row| row.size).collect();
        let ranges = sizes.chunk_by(|before, after| before.checked_add(1) == Some(*after));
        let ranges = ranges.take(MOST_RANGES + 1).enumerate().map(|(index, range)| match range {
            _ if index == MOST_RANGES => "…".into(),
            [first, .., last] => format!("{first}..{last}"),
            _ => range[0].to_string(),
        });
        (!sizes.is_empty()).then(|| format!("{} = {}", self.variable, ranges.collect::<Vec<_>>().join(", ")))
    }
}

fn status(cell: Option<&RunReport>) -> Status {
    cell.map_or(Status::Cancelled, |run| run.outcome.status())
}

/// `A` … `Z`, `AA` …, as in a spreadsheet.
fn letter(index: usize) -> String {
    let before = (index / 26).checked_sub(1).map(letter).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// A column's number from 1, given as that or as its [`letter`].
pub fn parse_column(text: &str) -> Result<usize, &'static str> {
    let add_letter = |so_far: usize, letter: char| {
        let place = letter.to_digit(36)?.checked_sub(9).filter(|&place| place > 0)?;
        so_far.checked_mul(26)?.checked_add(place as usize)
    };
    let number = text.parse().ok().or_else(|| text.chars().try_fold(0, add_letter));
    number.ok_or("a column is a letter, such as B, or a number from 1")
}

/// To three significant digits, or to the unit if it has more.
fn rounded(number: f64) -> String {
    if number >= 99.95 || number == 0.0 {
        return super::grouped(number.round() as u64);
    }
    format!("{number:.*}", (2.0 - number.log10().floor()) as usize)
}
