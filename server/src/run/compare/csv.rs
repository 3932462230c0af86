//! A comparison as CSV, one record for each cell, so that several can share a header.

use super::{CompareReport, NOT_STARTED, status};

pub(crate) const CSV_HEADER: &str =
    "line,n,column,expression,status,value,message,steps,setup_steps,machine,seconds,agree\n";

impl CompareReport {
    /// The records of the directive on this line.
    pub(in crate::run) fn csv(&self, line: usize) -> String {
        let mut csv = String::new();
        for row in &self.rows {
            let agree = !row.disagrees();
            for (cell, column) in row.cells.iter().zip(&self.columns) {
                let (value, message) = match cell {
                    Some(run) if run.outcome.result.is_ok() => (run.result(), ""),
                    Some(run) => ("", run.result()),
                    None => ("", NOT_STARTED),
                };
                let (steps, setup_steps, seconds) = cell.as_ref().map_or((0, 0, 0.0), |run| {
                    (run.outcome.counts.steps(), run.outcome.setup_steps, run.time.as_secs_f64())
                });
                let [expression, value, message] = [&column.expression, value, message].map(field);
                csv += &format!(
                    "{line},{},{},{expression},{},{value},{message},{steps},{setup_steps},{},{seconds:.6},{agree}\n",
                    row.size,
                    column.letter,
                    status(cell.as_ref()).name(),
                    column.machine.name(),
                );
            }
        }
        csv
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
