//! What an `#expect` asks of its run.

use num_bigint::BigUint;

use super::ConstructorId;
use crate::text::{Location, Measure, Relation};

/// `=> pattern, bounds`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expectation {
    /// The parts of the pattern, each before its fields. It is flat so that a long list is not a deep term.
    pub pattern: Box<[Pattern]>,
    /// The source of the pattern.
    pub pattern_location: Location,
    /// What the run may cost, set-up included.
    pub bounds: Box<[Bound]>,
}

/// One part of a pattern that binds no variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// `_` or `()`
    Any,
    /// A numeral.
    Nat(BigUint),
    /// `true` or `false`. No field follows.
    Bool(bool),
    /// A pair. Its two halves follow.
    Pair,
    /// `inl`, `inr`, `[]`, `::` or a declared constructor. Its fields follow.
    Construct(ConstructorId),
}

/// `measure relation limit`
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the syntax shows the fields")]
#[non_exhaustive]
pub struct Bound {
    pub measure: Measure,
    pub relation: Relation,
    pub limit: u64,
    /// Its source.
    pub location: Location,
}
