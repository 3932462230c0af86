//! Figures, printed beside their targets.

use std::process::Child;
use std::time::Instant;

#[derive(Default)]
pub(crate) struct Table {
    pub(crate) has_missed: bool,
}

impl Table {
    pub(crate) fn row(&mut self, what: &str, figure: f64, unit: &str, at_most: impl Into<Option<f64>>) {
        let verdict = at_most.into().map_or(String::new(), |target| {
            self.has_missed |= figure > target;
            format!("at most {target:<5} {}", if figure > target { "MISSED" } else { "ok" })
        });
        println!("{what:<68} {figure:>8.2} {unit:<3} {verdict}");
    }
}

/// Times in milliseconds.
#[derive(Default)]
pub(crate) struct Samples(Vec<f64>);

impl Samples {
    pub(crate) fn time<T>(&mut self, action: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = action();
        self.0.push(start.elapsed().as_secs_f64() * 1000.0);
        outcome
    }

    /// By nearest rank.
    pub(crate) fn percentile(&mut self, percent: usize) -> f64 {
        self.0.sort_by(f64::total_cmp);
        self.0[(self.0.len() * percent).div_ceil(100) - 1]
    }
}

/// A field such as `VmRSS` of a process's status, on a system that has those.
pub(crate) fn megabytes(process: &Child, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
