//! Traces: each step of a machine or of the small-step semantics, as text, JSON or LaTeX.
//!
//! A state can be far larger than a line, so only the part that can be shown is ever looked at.

mod configuration;
mod fit;
mod follow;
mod json;
mod latex;
mod reduction;
mod state;
mod term;
mod text;

pub use configuration::Transitions;
pub use follow::{Filter, Follower, Semantics};
pub use json::Json;
pub use latex::Latex;
pub use reduction::Reductions;
pub use state::Output;
pub use text::Text;
