//! The continuation as a call stack: the frames that wait for a value, and the handlers between them.

use lh_machine::reference::{Configuration, Delimiter, Frame, Resumption};
use lh_syntax::Location;
use lh_syntax::core::{Comp, CompId};

use super::debuggee::{Debuggee, Scope};
use super::debugger::Debugger;
use crate::shorten::one_line;

/// How much of a handler's list of operations is shown.
const CLAUSES_WIDTH: usize = 60;

/// A line of the call stack.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Control(&'a Configuration),
    Frame(&'a Frame),
    Handler(&'a Delimiter),
}

impl Debugger {
    /// The call stack from the top, and its height.
    pub fn stack(&self) -> (impl Iterator<Item = Entry<'_>>, usize) {
        let configuration = &self.now().configuration;
        let pending = configuration.continuation().flat_map(entries);
        ([Entry::Control(configuration)].into_iter().chain(pending), 1 + configuration.depth())
    }
}

/// The frames of `(σ, χ)` from the top, and then its handler.
pub(super) fn entries(resumption: &Resumption) -> impl Iterator<Item = Entry<'_>> {
    let handler = Some(&resumption.delimiter).filter(|delimiter| !matches!(delimiter, Delimiter::End));
    resumption.frames.iter().map(Entry::Frame).chain(handler.map(Entry::Handler))
}

impl Entry<'_> {
    fn place(self) -> Option<CompId> {
        match self {
            Entry::Frame(Frame::Store(_, place)) => Some(*place),
            _ => self.scope().map(|scope| scope.place),
        }
    }

    pub(super) fn scope(self) -> Option<Scope> {
        let (environment, place) = match self {
            Entry::Control(configuration) => (configuration.environment(), configuration.place()),
            Entry::Frame(Frame::Let(environment, place) | Frame::Try(environment, place))
            | Entry::Handler(Delimiter::Handler(environment, place)) => (environment, *place),
            _ => return None,
        };
        Some(Scope { place, environment: environment.clone() })
    }

    /// For a frame, the computation that it waits for. The initial handler has no source.
    pub fn location(self, debuggee: &Debuggee) -> Option<Location> {
        let (program, place) = (&debuggee.program, self.place()?);
        Some(program.location(match (self, &program[place]) {
            (Entry::Frame(_), Comp::Let { bound, .. } | Comp::Try { bound, .. }) => *bound,
            _ => place,
        }))
    }

    /// `let t ← □ · Branch clause in effcount`
    pub fn name(self, debuggee: &Debuggee) -> String {
        let Some(place) = self.place() else { return "initial handler".into() };
        let (program, owner) = (&debuggee.program, &debuggee.site(place).owner.name);
        match (self, &program[place]) {
            (Entry::Control(_), _) => owner.to_string(),
            (_, Comp::Let { variable, .. }) => format!("let {} ← □ · {owner}", program[*variable].name),
            (_, Comp::Try { variable, .. }) => format!("try {} ← □ · {owner}", program[*variable].name),
            (_, Comp::Handle { handler, .. }) => {
                let names: Vec<_> =
                    handler.clauses.iter().map(|clause| &*program[clause.operation].name).collect();
                let clauses = if names.is_empty() { "val".into() } else { names.join(", ") };
                format!("handle □ with {{{}}} · {owner}", one_line(&clauses, CLAUSES_WIDTH))
            }
            _ => format!("memoise □ · {owner}"),
        }
    }
}
