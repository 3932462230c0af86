//! The report of a profiled run: its steps by definition, line and rule, and its operations.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use lh_machine::{Counts, Monitor, OperationCounts, Options, Task};
use lh_syntax::{FileId, ItemId, Location};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Job, NamedFile, RunReport, grouped};
use crate::shorten::one_line;

/// How much of a line or a directive is quoted.
const QUOTE_WIDTH: usize = 60;

pub struct ProfileReport {
    pub run: RunReport,
    /// The steps of each piece of source that took any.
    pub places: Vec<(Location, u64)>,
    definitions: Vec<Share>,
    lines: Vec<Share>,
    operations: Vec<(String, OperationCounts)>,
}

/// The steps of a definition or of a line.
struct Share {
    file: String,
    line: usize,
    /// A definition's name, or a line's text.
    label: String,
    steps: u64,
}

impl Job {
    /// Runs one of its tasks to its end, on this thread.
    pub fn profile(&self, task: Task, options: &Options, monitor: &Monitor) -> ProfileReport {
        let (mut places, mut operations) = (Vec::new(), Vec::new());
        let run = RunReport::measure(self, task, |task| {
            let (profile, program) =
                (lh_machine::profile(task, &self.limited(options), monitor), task.program);
            places.extend(profile.steps.iter().map(|(&at, counts)| (program.location(at), counts.steps())));
            operations
                .extend(profile.operations.iter().map(|(&id, &used)| (program[id].name.to_string(), used)));
            profile.outcome
        });
        let (definitions, lines) = (self.by_definition(&places), self.by_line(&places));
        ProfileReport { run, places, definitions, lines, operations }
    }

    fn by_definition(&self, places: &[(Location, u64)]) -> Vec<Share> {
        let mut totals: FxHashMap<ItemId, u64> = FxHashMap::default();
        for &(Location { file, span }, steps) in places {
            *totals.entry(self.analysis.file(file).item_at(span.start).unwrap_or(self.item)).or_default() +=
                steps;
        }
        largest_first(totals.into_iter().map(|(id, steps)| {
            let (item, file) = (self.analysis.item(id), self.sources.file(self.analysis.file(id.file)));
            let quoted = || self.quote(Location { file: id.file, span: item.span() }, QUOTE_WIDTH);
            let label = item.name().map_or_else(quoted, ToString::to_string);
            Share { file: file.name.clone(), line: file.lines.line(item.span().start), label, steps }
        }))
    }

    fn by_line(&self, places: &[(Location, u64)]) -> Vec<Share> {
        let named = |file| self.sources.file(self.analysis.file(file));
        let mut totals: FxHashMap<(FileId, usize), u64> = FxHashMap::default();
        for &(Location { file, span }, steps) in places {
            *totals.entry((file, named(file).lines.line(span.start))).or_default() += steps;
        }
        largest_first(totals.into_iter().map(|((file, line), steps)| {
            let NamedFile { name, lines, .. } = &*named(file);
            Share { file: name.clone(), line, label: one_line(lines.text(line), QUOTE_WIDTH), steps }
        }))
    }
}

fn largest_first(shares: impl Iterator<Item = Share>) -> Vec<Share> {
    let mut shares: Vec<Share> = shares.collect();
    shares.sort_by_cached_key(|share| {
        (Reverse(share.steps), share.file.clone(), share.line, share.label.clone())
    });
    shares
}

impl ProfileReport {
    fn is_multi_shot(&self) -> bool {
        self.operations.iter().any(|(_, counts)| counts.resumed_again > 0)
    }

    /// The fields of a run, and more.
    pub fn json(&self) -> Value {
        let shares = |shares: &[Share], label: &str| -> Value {
            let object = |Share { file, line, label: text, steps }: &Share| json!({ label: text, "file": file, "line": line, "steps": steps });
            shares.iter().map(object).collect()
        };
        let operations = self.operations.iter().map(|(name, counts)| {
            json!({
                "name": name,
                "performed": counts.performed,
                "forwarded": counts.forwarded,
                "resumed": counts.resumed,
                "resumed_again": counts.resumed_again,
            })
        });
        let mut object = self.run.json();
        object["definitions"] = shares(&self.definitions, "name");
        object["lines"] = shares(&self.lines, "text");
        object["operations"] = operations.collect();
        object["multi_shot"] = self.is_multi_shot().into();
        object
    }

    /// The run and its tables. Past `most` rows, the rest of a table is summed in one.
    pub fn text(&self, most: usize) -> String {
        let counts = &self.run.outcome.counts;
        let mut parts = vec![self.run.text()];
        if counts.steps() > 0 {
            let table = |heading, rows| steps_table(heading, rows, counts.steps());
            parts.push(table("definition", share_rows(&self.definitions, most, false)));
            parts.push(table("line", share_rows(&self.lines, most, true)));
            parts.push(table("rule", rule_rows(counts)));
        }
        if !self.operations.is_empty() {
            parts.extend([self.operations_table(), self.verdict()]);
        }
        parts.join("\n\n")
    }

    fn operations_table(&self) -> String {
        let heading = ["performed", "forwarded", "resumed", "again", "operation"].map(String::from);
        let rows = self.operations.iter().map(|(name, counts)| {
            let [a, b, c, d] =
                [counts.performed, counts.forwarded, counts.resumed, counts.resumed_again].map(grouped);
            [a, b, c, d, name.clone()]
        });
        aligned(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
    }

    fn verdict(&self) -> String {
        let reused = self.operations.iter().filter(|(_, counts)| counts.resumed_again > 0);
        match reused.map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => "No resumption was used twice: this run is one-shot.".into(),
            names => format!("Resumptions of {names} were used more than once: this run is multi-shot."),
        }
    }
}

fn share_rows(shares: &[Share], most: usize, place_first: bool) -> Vec<(u64, String)> {
    // A row for the rest would be no shorter than the one that it hides.
    let (shown, rest) =
        shares.split_at(if shares.len() <= most.saturating_add(1) { shares.len() } else { most });
    let cells = shown.iter().map(|Share { file, line, label, .. }| match format!("{file}:{line}") {
        place if place_first => (place, label.clone()),
        place => (label.clone(), place),
    });
    let width = cells.clone().map(|(first, _)| first.chars().count()).max().unwrap_or(0);
    let rows = shown
        .iter()
        .zip(cells)
        .map(|(share, (first, second))| (share.steps, format!("{first:width$}  {second}")));
    let others = (rest.iter().map(|share| share.steps).sum(), format!("{} more", grouped(rest.len() as u64)));
    rows.chain((!rest.is_empty()).then_some(others)).collect()
}

fn rule_rows(counts: &Counts) -> Vec<(u64, String)> {
    let sorted: BTreeMap<_, _> = counts.used().map(|(rule, count)| ((Reverse(count), rule), count)).collect();
    sorted.into_iter().map(|((_, rule), count)| (count, rule.to_string())).collect()
}

fn steps_table(heading: &str, rows: Vec<(u64, String)>, total: u64) -> String {
    let share = |steps| format!("{:.1}%", 100.0 * steps as f64 / total as f64);
    // The same widths in each table, so that they line up.
    let width = grouped(total).len();
    let heading = [format!("{:>width$}", "steps"), " share".into(), heading.into()];
    let rows = rows.into_iter().map(|(steps, label)| [grouped(steps), share(steps), label]);
    aligned(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
}

/// Rows of numbers, each with a label at its end.
fn aligned<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let numbers = row[..N - 1].iter().zip(widths).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{}  {}", numbers.collect::<String>(), row[N - 1])
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
