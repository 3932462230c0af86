//! Holds compiling to a run's memory limit, and stops it when the run is cancelled.

use lh_syntax::core::Program;

use crate::Stop;
use crate::meter::Meter;

/// Code is not charged to the memory limit up to this size, and so much more for each term. That is
/// less than checking the program has taken, and lets a small limit measure the run alone.
const FREE_BYTES: usize = 1 << 20;
const FREE_BYTES_PER_TERM: usize = 128;

/// The most that is spent on making code faster, beyond the free bytes.
const MOST_SPENT_ON_SPEED: u64 = 4 << 20;

pub(super) struct Budget<'a> {
    meter: &'a mut Meter,
    free: usize,
    /// The bytes of the code, when it was last measured.
    pub(super) code: usize,
    /// The bytes of what only the compiler needs.
    pub(super) tables: usize,
    stop: Option<Stop>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(program: &Program, meter: &'a mut Meter) -> Budget<'a> {
        let free = FREE_BYTES + FREE_BYTES_PER_TERM * (program.computations().len() + program.values().len());
        Budget { meter, free, code: 0, tables: 0, stop: None }
    }

    /// Whether compiling may go on. After an error, it gives the same one every time.
    pub(super) fn check(&mut self) -> Result<(), Stop> {
        if self.stop.is_none() {
            let bytes = self.code + self.tables;
            let held = self.meter.hold(self.charge(bytes)).and_then(|()| self.meter.probe(bytes as u64));
            self.stop = self.meter.check_cancelled().and(held).err();
        }
        self.stop.map_or(Ok(()), Err)
    }

    /// Whether there is room to inline calls and to specialise routines.
    pub(super) fn is_ample(&self) -> bool {
        let spare = MOST_SPENT_ON_SPEED.min(self.meter.limits.memory / 8);
        (self.code + self.tables) as u64 <= self.free as u64 / 2 + spare
    }

    /// How many of so many bytes count towards the limit.
    pub(super) fn charge(&self, bytes: usize) -> u64 {
        bytes.saturating_sub(self.free) as u64
    }
}
