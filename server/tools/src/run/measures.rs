//! A run's measures beside its steps, in each form in which they are shown.

use lh_machine::Measures;
use lh_syntax::Measure;
use serde_json::{Map, Value};

use super::grouped;

/// All but `steps`, which every run shows.
pub(super) fn beside_steps() -> impl Iterator<Item = Measure> {
    Measure::ALL.iter().copied().filter(|&measure| measure != Measure::Steps)
}

pub(super) fn json(measures: &Measures) -> Map<String, Value> {
    beside_steps().map(|measure| (measure.name().to_owned(), measures[measure].into())).collect()
}

/// `copying 61 · delimited 59 · …`
pub(super) fn summary(measures: &Measures) -> String {
    let parts = beside_steps().map(|measure| format!("{measure} {}", grouped(measures[measure])));
    parts.collect::<Vec<_>>().join(" · ")
}

/// A line for each, with what it means. Each starts with a line break.
pub(super) fn lines(measures: &Measures) -> String {
    let width = beside_steps().map(|measure| grouped(measures[measure]).len()).max().unwrap_or(0);
    let line =
        |measure| format!("\n  {measure:<11} {:>width$}  {}", grouped(measures[measure]), measure.meaning());
    beside_steps().map(line).collect()
}
