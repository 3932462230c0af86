//! Takes the steps of a run, and passes on those that were asked for.

use std::io;
use std::ops::ControlFlow::{self, Break, Continue};

use super::state::{Output, State};

/// A run that can be taken step by step.
pub trait Semantics {
    type State: State;
    type Ending;

    /// A copy of the present state, at a cost that does not grow with it.
    fn state(&self) -> Self::State;

    /// Takes a step and names its rule, or else changes nothing.
    fn step(&mut self) -> ControlFlow<Self::Ending, &'static str>;
}

/// The rules to show. None means all.
pub struct Filter(Vec<&'static str>);

impl Filter {
    /// Picks rules from `known` whatever their case, also in the paper's spellings, such as `M-Handle-Op`.
    pub fn new<'a>(names: &'a [String], known: &[&'static str]) -> Result<Filter, &'a str> {
        let find = |name: &'a String| {
            let lower = name.trim().to_lowercase();
            let plain = ["m-", "s-"].iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
            let plain = plain.replace(['-', '_'], "");
            known.iter().copied().find(|rule| rule.eq_ignore_ascii_case(&plain)).ok_or(name.as_str())
        };
        names.iter().map(find).collect::<Result<_, _>>().map(Filter)
    }

    pub fn admits_all(&self) -> bool {
        self.0.is_empty()
    }

    fn admits(&self, rule: &str) -> bool {
        self.admits_all() || self.0.contains(&rule)
    }
}

/// A run, and how many steps it has taken.
pub struct Follower<S> {
    semantics: S,
    steps: u64,
}

impl<S: Semantics> Follower<S> {
    pub fn new(semantics: S) -> Follower<S> {
        Follower { semantics, steps: 0 }
    }

    /// Goes on unseen until the next step has this number.
    pub fn skip_to(&mut self, number: u64) -> ControlFlow<(S::Ending, u64)> {
        while self.steps + 1 < number {
            self.semantics.step().map_break(|ending| (ending, self.steps))?;
            self.steps += 1;
        }
        Continue(())
    }

    /// Shows the rest of the run, and gives its ending and the number of all its steps.
    pub fn show(mut self, filter: &Filter, output: &mut dyn Output) -> io::Result<(S::Ending, u64)> {
        let mut is_showing = filter.admits_all();
        loop {
            let state = self.semantics.state();
            let step = self.semantics.step();
            let shown = if let Continue(rule) = step { filter.admits(rule).then_some(rule) } else { None };
            match shown {
                Some(rule) => output.step(self.steps + 1, rule, &state)?,
                None if is_showing => output.arrive(self.steps, &state)?,
                None => {}
            }
            if let Break(ending) = step {
                return Ok((ending, self.steps));
            }
            (is_showing, self.steps) = (shown.is_some(), self.steps + 1);
        }
    }
}
