//! The passes. Each reads the model and returns what it found; `check` runs them in order.

pub(crate) mod coverage;
pub(crate) mod effects;
pub(crate) mod fixes;
pub(crate) mod groups;
pub(crate) mod matching;
pub(crate) mod mistakes;
pub(crate) mod reach;
pub(crate) mod resolve;
pub(crate) mod types;
