//! What passes from a run to an output: its states, cut to the room that there is.

use std::io;
use std::ops::Range;

use lh_syntax::core::CompId;

/// A configuration or a term, with its store.
pub trait State {
    fn view(&self, room: Room) -> View;
}

/// The columns that the components of a state may take.
#[derive(Clone, Copy)]
pub enum Room {
    /// With the punctuation between them.
    Together(usize),
    Each(usize),
}

/// A state in source syntax. It has a store only if it mentions a place of one.
pub enum View {
    Configuration {
        control: String,
        environment: String,
        continuation: String,
        store: Option<String>,
        place: CompId,
    },
    Term {
        term: String,
        focus: Range<usize>,
        store: Option<String>,
    },
}

/// Where a trace goes.
pub trait Output {
    /// Starts the trace of a run.
    fn begin(&mut self, heading: &str) -> io::Result<()>;

    /// The step with this number applies `rule` to `state`.
    fn step(&mut self, number: u64, rule: &'static str, state: &dyn State) -> io::Result<()>;

    /// The first `steps` steps lead to `state`, and the next, if there is one, is left out.
    fn arrive(&mut self, steps: u64, state: &dyn State) -> io::Result<()>;

    /// Ends it with the result, which comes in words and as an object.
    fn end(&mut self, text: &str, object: &serde_json::Value) -> io::Result<()>;
}

/// The names of the places of a store, for which the language has no syntax.
pub(super) fn reference_name(place: usize) -> String {
    format!("ref#{place}")
}

pub(super) fn memo_name(place: usize) -> String {
    format!("memo#{place}")
}

pub(super) const EMPTY: &str = "∅";
