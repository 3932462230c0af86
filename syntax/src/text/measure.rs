//! The costs that a directive can name, and the ways to bound one.

use std::fmt;

/// A cost of a run, as `#compare … by` and the bounds of `#expect` name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`meaning` tells")]
pub enum Measure {
    Steps,
    Copying,
    Delimited,
    Depth,
    Reuses,
    Environment,
    Space,
}

impl Measure {
    /// All of them, `steps` first.
    pub const ALL: &[Measure] = &[
        Measure::Steps,
        Measure::Copying,
        Measure::Delimited,
        Measure::Depth,
        Measure::Reuses,
        Measure::Environment,
        Measure::Space,
    ];

    /// The one that is written so.
    pub fn named(name: &str) -> Option<Measure> {
        Measure::ALL.iter().copied().find(|measure| measure.name() == name)
    }

    /// How it is written.
    pub fn name(self) -> &'static str {
        match self {
            Measure::Steps => "steps",
            Measure::Copying => "copying",
            Measure::Delimited => "delimited",
            Measure::Depth => "depth",
            Measure::Reuses => "reuses",
            Measure::Environment => "environment",
            Measure::Space => "space",
        }
    }

    /// What it counts, in a few words.
    pub fn meaning(self) -> &'static str {
        match self {
            Measure::Steps => "transitions of the machine",
            Measure::Copying => "steps, if capturing and resuming copy the whole stack",
            Measure::Delimited => "steps, if they copy the stack up to the handler",
            Measure::Depth => "frames and handlers in the largest continuation",
            Measure::Reuses => "times a resumption was applied again",
            Measure::Environment => "variables in the largest environment",
            Measure::Space => "cells in the largest configuration",
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// How a measure must stand to the limit in a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
}

impl Relation {
    /// Its ASCII spelling.
    pub const fn spelling(self) -> &'static str {
        match self {
            Relation::Equal => "=",
            Relation::AtMost => "<=",
            Relation::AtLeast => ">=",
        }
    }

    /// Whether `found` stands so to `limit`.
    pub const fn holds(self, found: u64, limit: u64) -> bool {
        match self {
            Relation::Equal => found == limit,
            Relation::AtMost => found <= limit,
            Relation::AtLeast => found >= limit,
        }
    }
}
