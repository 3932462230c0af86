//! A run that can go back, by replay from a bounded number of checkpoints.

use lh_machine::reference::{Budget, Configuration, Control, Halt};
use lh_machine::{Counts, Monitor, Options, Rule, Stop};
use lh_syntax::core::CompId;

use super::debuggee::Debuggee;
use crate::run::grouped;

/// The least distance between checkpoints. Replaying this many steps takes well under a millisecond.
const INTERVAL: u64 = 1 << 10;

/// The most checkpoints that are spread evenly over the whole run.
const EVEN_CHECKPOINTS: u64 = 32;

/// The run after some number of steps.
#[derive(Clone)]
pub struct Moment {
    pub(super) configuration: Configuration,
    pub step: u64,
    /// The rule of the last step.
    pub rule: Option<Rule>,
    pub(super) counts: Counts,
    /// The last visible computation that was in control before now.
    previous: CompId,
}

impl Moment {
    fn first(configuration: Configuration) -> Moment {
        let previous = configuration.place();
        Moment { configuration, step: 0, rule: None, counts: Counts::default(), previous }
    }

    /// The computation that has just come into control. A `raise` stays there while it unwinds.
    pub(super) fn entered(&self) -> Option<CompId> {
        match self.configuration.control() {
            Control::Term(term) if self.rule != Some(Rule::Unwind) => Some(*term),
            _ => None,
        }
    }

    /// Whether control has just arrived on a line, or come back to one from another.
    pub(super) fn is_on_new_line(&self, debuggee: &Debuggee) -> bool {
        self.entered().is_some_and(|term| {
            let site = debuggee.site(term);
            site.starts_line || site.is_visible && !debuggee.share_a_line(term, self.previous)
        })
    }

    /// `step 1,204 · HandleOp`
    pub fn title(&self) -> String {
        let rule = self.rule.map(|rule| format!(" · {rule}")).unwrap_or_default();
        format!("step {}{rule}", grouped(self.step))
    }
}

pub(super) struct Timeline {
    pub(super) now: Moment,
    /// In order, from step 0, and none later than `now`.
    checkpoints: Vec<Moment>,
    budget: Budget,
    most_steps: Option<u64>,
}

impl Timeline {
    pub(super) fn new(configuration: Configuration, options: &Options) -> Timeline {
        // Nothing cancels the run, since it gives way between steps.
        let (now, budget) = (Moment::first(configuration), Budget::new(options, &Monitor::default()));
        Timeline { checkpoints: vec![now.clone()], now, budget, most_steps: options.limits.steps }
    }

    /// Forgets the steps so far, and makes this configuration step 0.
    pub(super) fn restart(&mut self, configuration: Configuration) {
        self.now = Moment::first(configuration);
        self.checkpoints = vec![self.now.clone()];
    }

    /// Makes one step, if the machine has one and the limits allow it.
    pub(super) fn forward(&mut self, debuggee: &Debuggee) -> Result<(), Halt> {
        if Some(self.now.step) == self.most_steps {
            self.now.configuration.clone().step(&debuggee.program)?;
            return Err(Halt::Stop(Stop::StepLimit(self.now.step)));
        }
        self.make_room().map_err(Halt::Stop)?;
        self.step(debuggee)
    }

    /// Makes a step that has been made before, and so cannot fail.
    pub(super) fn replay(&mut self, debuggee: &Debuggee) {
        _ = self.make_room();
        assert!(self.step(debuggee).is_ok(), "the machine is deterministic");
    }

    /// Goes to the last checkpoint at or before `step`.
    pub(super) fn rewind(&mut self, step: u64) {
        self.checkpoints.truncate(self.checkpoints.partition_point(|checkpoint| checkpoint.step <= step));
        self.now = self.checkpoints.last().expect("step 0 is always kept").clone();
    }

    fn step(&mut self, debuggee: &Debuggee) -> Result<(), Halt> {
        let (place, now) = (self.now.configuration.place(), &mut self.now);
        let rule = now.configuration.step(&debuggee.program)?;
        (now.step, now.rule) = (now.step + 1, Some(rule));
        now.counts[rule] += 1;
        if debuggee.site(place).is_visible {
            now.previous = place;
        }
        if now.step.is_multiple_of(INTERVAL) {
            self.checkpoints.retain(|checkpoint| is_kept(checkpoint.step, now.step));
            self.checkpoints.push(now.clone());
        }
        Ok(())
    }

    /// Checkpoints keep alive what the run has finished with. At the memory limit they are dropped before
    /// the run is stopped. The first and the last two stay, so that such a run can still step back at once.
    fn make_room(&mut self) -> Result<(), Stop> {
        loop {
            match self.budget.check(&self.now.configuration, self.now.step) {
                Err(Stop::MemoryLimit(_)) if self.checkpoints.len() > 3 => _ = self.checkpoints.remove(1),
                verdict => return verdict,
            }
        }
    }
}

/// Even checkpoints bound the longest replay. The others thin out with their age, so that going back
/// costs about as many steps as it undoes.
fn is_kept(checkpoint: u64, now: u64) -> bool {
    let spacing = now.div_ceil(EVEN_CHECKPOINTS).next_power_of_two();
    checkpoint.is_multiple_of(spacing) || (now - checkpoint) >> checkpoint.trailing_zeros() < 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checkpoints_are_few_and_near() {
        let mut kept = vec![0];
        for now in (1..100_000).map(|count| count * INTERVAL) {
            kept.retain(|&checkpoint| is_kept(checkpoint, now));
            kept.push(now);
            assert!(kept[0] == 0 && kept.len() <= 48, "{now}: {kept:?}");
            for pair in kept.windows(2) {
                let most = (now / 16).min(2 * (now - pair[1])).max(2 * INTERVAL);
                assert!(pair[1] - pair[0] <= most, "{now}: {kept:?}");
            }
        }
    }
}
