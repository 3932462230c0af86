//! A comparison as JSON and as CSV. Both are written cell by cell, since their values may not fit in memory together.

use std::io::{self, Write};

use lh_machine::{Compiled, Monitor, Status};
use lh_syntax::Measure;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Column, CompareReport, Row, status};
use crate::run::{Job, measures, unstarted_json};

/// The fields of a CSV file, which several comparisons can share.
#[derive(Clone, Copy)]
pub struct Csv {
    pub has_measures: bool,
}

impl Csv {
    pub fn header(self) -> String {
        let measures = self.measure_fields(|measure| measure.name().into());
        format!(
            "line,n,column,expression,status,value,message,steps,setup_steps,machine,seconds,agree{measures}\n"
        )
    }

    fn measure_fields(self, field: impl Fn(Measure) -> String) -> String {
        let shown = measures::beside_steps().filter(|_| self.has_measures);
        shown.map(|measure| format!(",{}", field(measure))).collect()
    }
}

const NOT_STARTED: &str = "cancelled before it started";

/// An array whose elements are made while it is written.
struct Lazy<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct JsonTable<Rows> {
    #[serde(flatten)]
    head: Value,
    rows: Rows,
}

#[derive(Serialize)]
struct JsonRow<Runs> {
    n: u64,
    agree: bool,
    runs: Runs,
}

impl CompareReport {
    /// Its JSON fields, but for `rows`.
    pub(in crate::run) fn json_head(&self) -> Value {
        let columns = self.columns.iter().map(|Column { expression, machine, growth, .. }| {
            json!({ "expression": expression, "machine": machine.name(), "growth": growth.json(&self.variable) })
        });
        let mut head = json!({
            "status": self.status().name(),
            "variable": self.variable,
            "columns": columns.collect::<Value>(),
            "seconds": self.time.as_secs_f64(),
        });
        if let Some(measure) = self.by {
            head["measure"] = measure.name().into();
        }
        head
    }

    /// Writes `head` with the rows. Until `monitor` is cancelled, the values are whole.
    pub(in crate::run) fn serialize<S: Serializer>(
        &self,
        head: Value,
        job: &Job,
        monitor: &Monitor,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let whole_value = &self.whole_values(job, monitor);
        let cell = &|row: &Row, column: usize| {
            let Some(run) = &row.cells[column] else {
                return unstarted_json(Status::Cancelled, NOT_STARTED, self.columns[column].machine);
            };
            let mut object = run.json();
            if let (Some(value), Value::Object(fields)) = (whole_value(row, column), &mut object) {
                fields.shift_remove("truncated");
                fields["value"] = value.into();
            }
            object
        };
        let rows = Lazy(|| {
            self.rows.iter().map(|row| {
                let runs = Lazy(move || (0..row.cells.len()).map(move |column| cell(row, column)));
                JsonRow { n: row.size, agree: !row.disagrees(), runs }
            })
        });
        JsonTable { head, rows }.serialize(serializer)
    }

    /// Writes a record for each cell, to go under the header of `csv`.
    pub fn write_csv(
        &self,
        csv: Csv,
        job: &Job,
        monitor: &Monitor,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let (line, whole_value) = (job.line(), self.whole_values(job, monitor));
        for row in &self.rows {
            let agree = !row.disagrees();
            for (index, (cell, column)) in row.cells.iter().zip(&self.columns).enumerate() {
                let whole = whole_value(row, index);
                let (value, message) = match cell {
                    Some(run) if run.outcome.result.is_ok() => (whole.as_deref().unwrap_or(run.result()), ""),
                    Some(run) => ("", run.result()),
                    None => ("", NOT_STARTED),
                };
                let (steps, setup_steps, seconds) = cell.as_ref().map_or((0, 0, 0.0), |run| {
                    (run.outcome.counts.steps(), run.outcome.setup_steps, run.time.as_secs_f64())
                });
                let [expression, value, message] = [&column.expression, value, message].map(field);
                let taken = cell.as_ref().and_then(|run| run.outcome.measures);
                let measures =
                    csv.measure_fields(|it| taken.map(|all| all[it].to_string()).unwrap_or_default());
                writeln!(
                    output,
                    "{line},{},{},{expression},{},{value},{message},{steps},{setup_steps},{},{seconds:.6},{agree}{measures}",
                    row.size,
                    column.letter,
                    status(cell.as_ref()).name(),
                    column.machine.name(),
                )?;
            }
        }
        Ok(())
    }

    /// Gives the value of a cell that was too long to keep, by running the cell again.
    fn whole_values(&self, job: &Job, monitor: &Monitor) -> impl Fn(&Row, usize) -> Option<String> {
        let columns: Vec<_> = job.tasks().map(|task| Compiled::new(task, &self.options)).collect();
        move |row, column| {
            let was_shortened = row.digest(column).is_some() && !row.value(column)?.whole;
            let outcome =
                (was_shortened && !monitor.is_cancelled()).then(|| columns[column].run(row.size, monitor));
            outcome?.result.ok().filter(|value| value.whole).map(|value| value.text)
        }
    }
}

/// Quotes as RFC 4180 does, and puts `'` before what a spreadsheet would take for a formula.
fn field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '−', '@']) { "'" } else { "" };
    // Where the comma is the decimal mark, spreadsheets split at `;`.
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::field;

    #[test]
    fn a_field_stays_one_field_of_text() {
        assert_eq!(field("odd n"), "odd n");
        assert_eq!(field("f (1, \"a\")"), "\"f (1, \"\"a\"\")\"");
        assert_eq!(field("f n; 2"), "\"f n; 2\"");
        assert_eq!(field("=1+1"), "'=1+1");
        assert_eq!(field("@sum(1, 2)"), "\"'@sum(1, 2)\"");
    }
}
