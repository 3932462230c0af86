//! The report of a `#compare`.

mod axis;
mod cells;
mod csv;
mod growth;
mod least_squares;
mod plot;
mod table;

use std::time::{Duration, Instant};

use lh_machine::{Machine, Monitor, Options, Printed, Status};
use lh_syntax::core::Role;
use serde_json::{Value, json};

use super::{Job, RunReport, counted, unstarted_json};
use growth::Growth;

pub(crate) use cells::CellCount;
pub(crate) use csv::CSV_HEADER;

pub(crate) struct CompareReport {
    /// The name of the size.
    variable: String,
    columns: Vec<Column>,
    rows: Vec<Row>,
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
    /// A cell is empty if the comparison was cancelled before its turn.
    cells: Vec<Option<RunReport>>,
}

impl Row {
    fn value(&self, column: usize) -> Option<&Printed> {
        self.cells[column].as_ref()?.outcome.result.as_ref().ok()
    }

    /// The steps of a cell that has a value.
    fn steps(&self, column: usize) -> Option<u64> {
        self.value(column).and(self.cells[column].as_ref()).map(|run| run.outcome.counts.steps())
    }

    fn ratio(&self, column: usize, baseline: usize) -> Option<f64> {
        Some(self.steps(column)? as f64 / self.steps(baseline).filter(|&steps| steps > 0)? as f64)
    }

    /// Whether two of its values are known to differ.
    fn disagrees(&self) -> bool {
        let values = (0..self.cells.len()).filter_map(|column| self.value(column));
        let mut whole = values.filter(|value| value.whole);
        whole.next().is_some_and(|first| whole.any(|other| other.text != first.text))
    }
}

impl CompareReport {
    pub(super) fn measure(job: &Job, options: &Options, monitor: &Monitor) -> CompareReport {
        let start = Instant::now();
        let Role::Column { variable, sizes } = &job.task().entry.role else {
            unreachable!("it is a `#compare`")
        };
        let rows = cells::run(job, sizes, options, monitor);
        let column = |(index, task): (usize, lh_machine::Task)| Column {
            letter: letter(index),
            expression: job.quote(task.entry.location, task.entry.location.span.range().len()),
            machine: task.machine(options),
            growth: Growth::of(rows.iter().filter_map(|row| Some((row.size, row.steps(index)?)))),
        };
        let columns = job.tasks().enumerate().map(column).collect();
        let variable = job.program[*variable].name.to_string();
        CompareReport { variable, columns, rows, time: start.elapsed() }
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
        if self.cells().any(|cell| status(cell) == Status::Cancelled) {
            return Status::Cancelled;
        }
        let failed = || self.cells().flatten().find(|run| run.outcome.result.is_err());
        self.faulty_cell().or_else(failed).map_or(Status::Value, |run| run.outcome.status())
    }

    /// The column that the others are divided by: the cheapest at the last size that has a ratio.
    fn baseline(&self) -> usize {
        let finished = |row| (0..self.columns.len()).filter_map(move |at| Some((Row::steps(row, at)?, at)));
        let usable = |row| finished(row).filter(|&(steps, _)| steps > 0);
        let last = self.rows.iter().filter(|&row| usable(row).count() > 1).max_by_key(|row| row.size);
        last.and_then(|row| usable(row).min()).map_or(0, |(_, column)| column)
    }

    /// `2^n vs n·2^n · 12 sizes · values agree`
    pub(super) fn summary(&self) -> String {
        let mut parts = Vec::new();
        if self.columns.iter().any(|column| matches!(column.growth, Growth::Fits(_))) {
            let classes: Vec<_> =
                self.columns.iter().map(|column| column.growth.summary(&self.variable)).collect();
            parts.push(super::one_line(&classes.join(" vs "), 60));
        }
        parts.push(counted(self.rows.len() as u64, "size"));
        parts.extend(self.agreement());
        match (self.status(), self.cells().filter(|&cell| status(cell) != Status::Value).count()) {
            (Status::Value, _) => {}
            (Status::Cancelled, _) => parts.push("cancelled".into()),
            (_, failed) => parts.push(format!("{} without a value", counted(failed as u64, "cell"))),
        }
        parts.join(" · ")
    }

    /// Nothing, if no row has two values to compare.
    fn agreement(&self) -> Option<String> {
        let is_whole = |row: &Row, column| row.value(column).is_some_and(|value| value.whole);
        let is_comparable = |row| (0..self.columns.len()).filter(|&column| is_whole(row, column)).count() > 1;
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

    pub(super) fn json(&self) -> Value {
        let columns = self.columns.iter().map(|Column { expression, machine, growth, .. }| {
            json!({ "expression": expression, "machine": machine.name(), "growth": growth.json(&self.variable) })
        });
        let rows = self.rows.iter().map(|row| {
            let runs = row.cells.iter().zip(&self.columns).map(|(cell, column)| match cell {
                Some(run) => run.json(),
                None => unstarted_json(Status::Cancelled, NOT_STARTED, column.machine),
            });
            json!({ "n": row.size, "agree": !row.disagrees(), "runs": runs.collect::<Value>() })
        });
        let mut object = json!({
            "status": self.status().name(),
            "variable": self.variable,
            "columns": columns.collect::<Value>(),
            "seconds": self.time.as_secs_f64(),
        });
        object["rows"] = rows.collect();
        object
    }
}

const NOT_STARTED: &str = "cancelled before it started";

fn status(cell: Option<&RunReport>) -> Status {
    cell.map_or(Status::Cancelled, |run| run.outcome.status())
}

/// `A` … `Z`, `AA` …, as in a spreadsheet.
fn letter(index: usize) -> String {
    let before = (index / 26).checked_sub(1).map(letter).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// A column's number from 1, given as that or as its [`letter`].
pub(crate) fn parse_column(text: &str) -> Result<usize, &'static str> {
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
