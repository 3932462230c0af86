//! The breakpoints that are set, and whether one of them holds at a moment.

use lh_machine::reference::Value;
use lh_syntax::core::{Comp, CompId, ConstructorId};
use lh_syntax::{ItemId, Location};
use rustc_hash::FxHashMap;

use super::console::{Evaluation, Expression};
use super::debuggee::Debuggee;
use super::timeline::Moment;

/// A condition is checked and elaborated once for each place.
const MOST_CONDITIONAL_PLACES: usize = 64;

pub struct Breakpoint {
    pub id: u64,
    pub target: Target,
    /// An expression of type `Bool`.
    pub condition: Option<String>,
}

pub enum Target {
    /// A line of the file with this key; with a column, only one of the places on it.
    /// Both count from 1, and columns count UTF-16 units.
    Line { key: std::sync::Arc<str>, line: usize, column: Option<usize> },
    /// Each `do` of an operation, each `raise` of an exception, or each call of a function.
    Name(String),
}

/// The kinds of event to stop at, wherever they happen.
#[derive(Clone, Copy, Default)]
pub struct Filters {
    pub operations: bool,
    /// Unhandled operations, and all else that ends a run without a value.
    pub failures: bool,
}

/// What holds where the machine stops.
pub enum Hit {
    /// The breakpoints with these ids, and what went wrong in a condition, if anything did.
    Breakpoints(Vec<u64>, Option<String>),
    /// The next step performs the operation with this name.
    Operation(String),
}

#[derive(Default)]
pub(super) struct Breakpoints {
    pub(super) filters: Filters,
    /// For each place, the ids of its breakpoints with their conditions.
    armed: FxHashMap<CompId, Vec<(u64, Option<Expression>)>>,
    /// A check that had to give way in the middle of a condition.
    pub(super) unfinished: Option<Check>,
}

/// How far the breakpoints of one place have been checked.
#[derive(Default)]
pub(super) struct Check {
    done: usize,
    condition: Option<Evaluation>,
    hits: Vec<u64>,
    fault: Option<String>,
}

impl Breakpoints {
    pub(super) fn add(
        &mut self,
        debuggee: &Debuggee,
        breakpoint: &Breakpoint,
        entered: Option<ItemId>,
    ) -> Result<Location, String> {
        let places = match &breakpoint.target {
            Target::Line { key, line, column } => debuggee.places_for_line(key, *line, *column, entered)?,
            Target::Name(name) => debuggee.places_for_name(name)?,
        };
        let armed = match breakpoint.condition.as_deref().filter(|text| !text.trim().is_empty()) {
            None => places.into_iter().map(|place| (place, None)).collect(),
            Some(text) => with_condition(debuggee, places, text)?,
        };
        let first = debuggee.program.location(armed[0].0);
        for (place, condition) in armed {
            self.armed.entry(place).or_default().push((breakpoint.id, condition));
        }
        Ok(first)
    }

    pub(super) fn remove(&mut self, is_removed: impl Fn(u64) -> bool) {
        self.unfinished = None;
        self.armed.values_mut().for_each(|here| here.retain(|&(id, _)| !is_removed(id)));
    }

    /// What holds now. If it gives way, the check is `unfinished`, and the next call goes on with it.
    pub(super) fn check(
        &mut self,
        debuggee: &Debuggee,
        now: &Moment,
        gives_way: &dyn Fn() -> bool,
    ) -> Option<Hit> {
        let (place, configuration) = (now.entered()?, &now.configuration);
        if let Some(here) = self.armed.get(&place) {
            let check = self.unfinished.get_or_insert_default();
            for (id, condition) in &here[check.done..] {
                let result = match (condition, &mut check.condition) {
                    (None, _) => None,
                    (_, Some(evaluation)) => Some(evaluation.advance(gives_way)?),
                    (Some(condition), slot) => {
                        match Evaluation::new(condition, configuration, configuration.environment()) {
                            Ok(evaluation) => Some(slot.insert(evaluation).advance(gives_way)?),
                            Err(cause) => Some(Err(cause)),
                        }
                    }
                };
                (check.done, check.condition) = (check.done + 1, None);
                if !matches!(result, Some(Ok(Value::Construct(ConstructorId::INR, _)))) {
                    check.hits.push(*id);
                    check.fault = check.fault.take().or(result.and_then(Result::err));
                }
            }
            if let Some(check) = self.unfinished.take().filter(|check| !check.hits.is_empty()) {
                return Some(Hit::Breakpoints(check.hits, check.fault));
            }
        }
        match debuggee.program[place] {
            Comp::Do { operation, forwarded: false, .. } if self.filters.operations => {
                Some(Hit::Operation(debuggee.program[operation].name.to_string()))
            }
            _ => None,
        }
    }
}

/// The places at which a condition makes sense. Their scopes differ, so it may make sense at only some.
fn with_condition(
    debuggee: &Debuggee,
    places: Vec<CompId>,
    text: &str,
) -> Result<Vec<(CompId, Option<Expression>)>, String> {
    if places.len() > MOST_CONDITIONAL_PLACES {
        return Err(format!(
            "a breakpoint with a condition can have at most {MOST_CONDITIONAL_PLACES} places"
        ));
    }
    let (mut armed, mut error) = (Vec::new(), None);
    for place in places {
        match Expression::condition(debuggee, text, place) {
            Ok(condition) => armed.push((place, Some(condition))),
            Err(message) => error = Some(message),
        }
    }
    error.filter(|_| armed.is_empty()).map_or(Ok(armed), Err)
}
