//! A comparison's table for a paper, with the rules of booktabs.

use super::table::{EXPRESSION_WIDTH, VALUE_WIDTH};
use super::{CompareReport, Row, rounded, status};
use crate::run::{grouped, latex};
use crate::shorten::one_line;
use crate::typeset::typeset;

/// A table with more rows goes on over several pages.
const MOST_ROWS_ON_A_PAGE: usize = 40;

/// Expressions that are longer together stand under the table, which they would stretch.
const LONGEST_HEADINGS: usize = 64;

impl CompareReport {
    pub(in crate::run) fn booktabs(&self) -> String {
        let baseline = self.baseline();
        let (all, has_flags) = (0..self.columns.len(), self.rows.iter().any(Row::disagrees));
        let others = || all.clone().filter(|&column| column != baseline);
        let line = |fields: Vec<String>| fields.join(" & ") + " \\\\\n";
        let spanning = |text: &dyn Fn(usize) -> String| {
            all.clone()
                .map(|column| format!(" & \\multicolumn{{2}}{{c}}{{{}}}", text(column)))
                .collect::<String>()
        };

        let mut names = vec![format!("${}$", typeset(&self.variable))];
        names.extend(all.clone().flat_map(|_| ["value".into(), self.cost_name().into()]));
        names.extend(others().map(|column| self.ratio_name(column, baseline)));
        let alignments = "r".repeat(names.len() + usize::from(has_flags));
        let rules: String = all
            .clone()
            .map(|column| format!("\\cmidrule(lr){{{}-{}}}", 2 * column + 2, 2 * column + 3))
            .collect();
        let legend = self.legend_apart();
        let labels = match legend {
            Some(_) => spanning(&|column| self.columns[column].letter.clone()),
            None => spanning(&|column| self.latex_label(column)),
        };
        let head = format!("\\toprule\n{labels} \\\\\n{rules}\n{}\\midrule\n", line(names));

        let rows = self.rows.iter().filter(|row| row.has_started()).map(|row| {
            let mut fields = vec![row.size.to_string()];
            fields.extend(all.clone().flat_map(|column| cell_fields(row, column)));
            fields
                .extend(others().map(|column| row.ratio(column, baseline).map(rounded).unwrap_or_default()));
            fields.extend(row.disagrees().then(|| r"$\neq$".into()));
            line(fields)
        });
        let rows: Vec<_> = rows.collect();

        let fit = |column: usize| self.columns[column].growth.latex(&typeset(&self.variable));
        let mut foot = String::new();
        if all.clone().any(|column| fit(column).is_some()) {
            foot = format!("\\midrule\nfit{} \\\\\n", spanning(&|column| fit(column).unwrap_or_default()));
        }
        let body = rows.concat() + &foot + "\\bottomrule\n";
        let (packages, table) = if rows.len() > MOST_ROWS_ON_A_PAGE {
            let table = format!(
                "\\begin{{longtable}}{{{alignments}}}\n{head}\\endhead\n{body}\\end{{longtable}}\n\n"
            );
            ("amssymb,booktabs,graphicx,longtable", table)
        } else {
            let table = format!("\\begin{{tabular}}{{{alignments}}}\n{head}{body}\\end{{tabular}}");
            ("amssymb,booktabs,graphicx", latex::fitted(&table))
        };
        latex::heading(self.latex_notes(), packages) + &table + &legend.unwrap_or_default()
    }

    /// The expressions, if they are too long to head their columns.
    fn legend_apart(&self) -> Option<String> {
        let length: usize = self.columns.iter().map(|column| column.expression.chars().count()).sum();
        let lines: String =
            (0..self.columns.len()).map(|column| self.latex_label(column) + " \\\\\n").collect();
        (length > LONGEST_HEADINGS)
            .then(|| latex::fitted(&format!("\\begin{{tabular}}{{l}}\n{lines}\\end{{tabular}}")))
    }

    /// A column's letter and expression.
    pub(super) fn latex_label(&self, column: usize) -> String {
        let column = &self.columns[column];
        format!("{}: ${}$", column.letter, typeset(&one_line(&column.expression, EXPRESSION_WIDTH)))
    }

    /// What the text says under its table, for comments.
    pub(super) fn latex_notes(&self) -> impl Iterator<Item = String> {
        let notes = self.columns.iter().enumerate().flat_map(|(index, column)| {
            self.notes_on(index).into_iter().map(|note| format!("{}: {note}", column.letter))
        });
        [self.title()].into_iter().chain(notes).chain(self.agreement())
    }
}

/// A cell's value and cost.
fn cell_fields(row: &Row, column: usize) -> [String; 2] {
    let value = match row.value(column) {
        Some(value) => format!("${}$", typeset(&one_line(&value.text, VALUE_WIDTH))),
        None => format!("\\emph{{{}}}", status(row.cells[column].as_ref()).name()),
    };
    let sign = row.bound(column).map(|sign| format!("${}$\\,", typeset(sign))).unwrap_or_default();
    [value, sign + &row.cost_so_far(column).map(grouped).unwrap_or_default()]
}
