//! The verdict on an `#expect` that has been debugged to its end.

use lh_machine::reference::Halt;
use lh_machine::{Monitor, Options, Stop};

use crate::run::Job;

pub(super) struct Expectation {
    pub(super) job: Job,
    /// The user's, before a bound has lowered the step limit.
    pub(super) options: Options,
}

impl Expectation {
    /// Whether it has passed, and a line that says so. The machines are deterministic, so a second run tells.
    pub(super) fn verdict(&self, halt: &Halt) -> (bool, String) {
        match halt {
            // Another engine may need less memory, and go on for ever.
            Halt::Stop(Stop::MemoryLimit(_) | Stop::SharedMemoryLimit(_) | Stop::OutOfMemory) => {
                (false, "✗ it has no value".into())
            }
            _ => {
                let report = self.job.run(&self.options, &Monitor::default());
                (report.has_succeeded(), report.summary())
            }
        }
    }
}
