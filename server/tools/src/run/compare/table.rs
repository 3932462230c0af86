//! A comparison as text.

use lh_machine::Status;
use unicode_width::UnicodeWidthStr;

use super::{CompareReport, Row, rounded, status};
use crate::run::{RunReport, counted, duration, grouped, measures};
use crate::shorten::one_line;

pub(super) const VALUE_WIDTH: usize = 24;
pub(super) const EXPRESSION_WIDTH: usize = 80;

/// The most reasons that are told for the cells of one column.
const MOST_REASONS: usize = 4;

impl CompareReport {
    pub(in crate::run) fn text(&self) -> String {
        let baseline = self.baseline();
        let others = || (0..self.columns.len()).filter(|&column| column != baseline);
        let mut header = vec![self.variable.clone()];
        for column in &self.columns {
            header.extend(["value", self.cost_name()].map(|part| format!("{} {part}", column.letter)));
        }
        header.extend(others().map(|column| self.ratio_name(column, baseline)));
        let mut table = vec![header];
        for row in self.rows.iter().filter(|row| row.has_started()) {
            let mut fields = vec![row.size.to_string()];
            fields.extend((0..row.cells.len()).flat_map(|column| cell_fields(row, column)));
            fields
                .extend(others().map(|column| row.ratio(column, baseline).map(rounded).unwrap_or_default()));
            fields.extend(row.disagrees().then(|| "← values differ".into()));
            table.push(fields);
        }

        let mut lines = aligned(&table);
        lines.push(String::new());
        for (index, column) in self.columns.iter().enumerate() {
            lines.push(format!("{}: {}", column.letter, one_line(&column.expression, EXPRESSION_WIDTH)));
            let indent = " ".repeat(column.letter.len() + 2);
            let notes = self.notes_on(index).into_iter().chain(self.last_measures(index));
            lines.extend(notes.map(|note| format!("{indent}{note}")));
        }
        let mut totals = vec![counted(self.rows.len() as u64, "size")];
        totals.extend(self.agreement().into_iter().chain([duration(self.time)]));
        lines.push(totals.join(" · "));
        lines.join("\n")
    }

    /// If all measures were asked for, those of a column's largest size that has a value.
    fn last_measures(&self, column: usize) -> Option<String> {
        let finished = self.rows.iter().filter(|row| self.options.measure && row.value(column).is_some());
        let row = finished.max_by_key(|row| row.size)?;
        let taken = row.cells[column].as_ref()?.outcome.measures?;
        Some(format!("at {} = {}: {}", self.variable, row.size, measures::summary(&taken)))
    }

    pub(super) fn ratio_name(&self, column: usize, baseline: usize) -> String {
        format!("{}/{}", self.columns[column].letter, self.columns[baseline].letter)
    }

    /// A column's growth, and why some of its cells have no value.
    pub(super) fn notes_on(&self, column: usize) -> Vec<String> {
        fn reason(cell: &Option<RunReport>) -> Option<&str> {
            let run = cell.as_ref().filter(|run| run.outcome.status() != Status::Cancelled);
            run.map_or(Some("cancelled"), |run| run.outcome.result.is_err().then(|| run.result()))
        }
        let mut reasons = Vec::new();
        for reason in self.rows.iter().filter_map(|row| reason(&row.cells[column])) {
            if reasons.len() < MOST_REASONS && !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let failures = reasons.into_iter().filter_map(|this| {
            let sizes = self.sizes_where(|row: &Row| reason(&row.cells[column]) == Some(this))?;
            Some(format!("no value at {sizes}: {this}"))
        });
        [self.columns[column].growth.text(&self.variable)].into_iter().chain(failures).collect()
    }
}

/// A cell's value and cost.
fn cell_fields(row: &Row, column: usize) -> [String; 2] {
    let cost = row.cost_so_far(column).map(grouped).unwrap_or_default();
    let value = row.value(column).map(|value| one_line(&value.text, VALUE_WIDTH));
    let value = value.unwrap_or_else(|| format!("[{}]", status(row.cells[column].as_ref()).name()));
    match row.bound(column) {
        Some(sign) => [value, format!("{sign} {cost}")],
        None => [value, cost],
    }
}

/// Flush right under the header. A field that has no header follows as it is.
fn aligned(table: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| table.iter().map(|fields| fields[column].width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..table[0].len()).map(width).collect();
    let line = |fields: &Vec<String>| {
        let padding = |column: usize| widths.get(column).map_or(0, |width| width - fields[column].width());
        let padded = fields.iter().enumerate().map(|(column, field)| " ".repeat(padding(column)) + field);
        padded.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    table.iter().map(line).collect()
}
