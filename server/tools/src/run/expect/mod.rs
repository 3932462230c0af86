//! Expectations: whether a run is as its `#expect` says, and the reports of many of them.

mod case;
mod junit;
mod verdict;

pub use case::{Case, TestResult};
pub use junit::{Suite, junit};
pub(super) use verdict::Verdict;
