//! The memory limit and cancellation, for whoever makes the transitions.

use super::shared::live_bytes;
use super::{Configuration, Value};
use crate::meter::Meter;
use crate::{Monitor, Options, Stop};

/// How many steps pass between reports to other threads.
const REPORT_INTERVAL: u64 = 1 << 10;

/// Holds a run to its memory limit. It counts all the machine values that this thread makes from
/// now on and still has, so earlier configurations that the caller keeps count too.
pub struct Budget {
    pub(super) meter: Meter,
    /// What this thread held before the run.
    foreign_bytes: usize,
}

impl Budget {
    /// Begins to count. The step limit is left to the caller.
    pub fn new(options: &Options, monitor: &Monitor) -> Budget {
        Budget::of(Meter::new(options.limits, monitor))
    }

    pub(super) fn of(meter: Meter) -> Budget {
        Budget { meter, foreign_bytes: live_bytes() }
    }

    /// Whether the run may go on after `steps` steps. Ask before each: one step can take long and
    /// allocate much, if its numbers are large.
    pub fn check(&mut self, configuration: &Configuration, steps: u64) -> Result<(), Stop> {
        let store = configuration.store.len() * size_of::<Option<Value>>();
        let bytes = (live_bytes().saturating_sub(self.foreign_bytes) + store) as u64;
        if steps.is_multiple_of(REPORT_INTERVAL) || bytes > self.meter.limits.memory {
            self.meter.report(steps);
            self.meter.hold(bytes)?;
        }
        self.meter.probe(bytes)?;
        self.meter.check_cancelled()
    }
}
