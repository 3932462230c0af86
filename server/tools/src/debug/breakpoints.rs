//! From the lines and names that the user gives to the computations at which the machine stops.

use lh_machine::reference::Value;
use lh_syntax::core::{Body, Comp, CompId, ConstructorId, Value as Term};
use lh_syntax::tree::{Expr, Node};
use lh_syntax::{FileId, Location, normalise_name};
use rustc_hash::FxHashMap;

use super::console::Expression;
use super::{Debuggee, Debugger, Reason};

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

#[derive(Default)]
pub(super) struct Breakpoints {
    pub(super) filters: Filters,
    /// For each place, the ids of its breakpoints with their conditions.
    armed: FxHashMap<CompId, Vec<(u64, Option<Expression>)>>,
}

impl Debugger {
    pub fn set_filters(&mut self, filters: Filters) {
        self.breakpoints.filters = filters;
    }

    /// Sets a breakpoint, and gives the first place where it can stop, or says why there is none.
    pub fn add_breakpoint(&mut self, breakpoint: &Breakpoint) -> Result<Location, String> {
        let places = match &breakpoint.target {
            Target::Line { key, line, column } => self.debuggee.places_for_line(key, *line, *column)?,
            Target::Name(name) => self.debuggee.places_for_name(name)?,
        };
        let armed = match breakpoint.condition.as_deref().filter(|text| !text.trim().is_empty()) {
            None => places.into_iter().map(|place| (place, None)).collect(),
            Some(text) => self.debuggee.with_condition(places, text)?,
        };
        let first = self.debuggee.program.location(armed[0].0);
        for (place, condition) in armed {
            self.breakpoints.armed.entry(place).or_default().push((breakpoint.id, condition));
        }
        Ok(first)
    }

    pub fn remove_breakpoints(&mut self, is_removed: impl Fn(u64) -> bool) {
        self.breakpoints.armed.values_mut().for_each(|here| here.retain(|&(id, _)| !is_removed(id)));
    }

    pub(super) fn breakpoint_here(&self) -> Option<Reason> {
        let (place, configuration) = (self.now().entered()?, &self.now().configuration);
        let hit = self.breakpoints.armed.get(&place).into_iter().flatten().find_map(|(id, condition)| {
            let environment = configuration.environment();
            match condition.as_ref().map(|it| self.console.run(it, configuration, environment)) {
                Some(Ok((Value::Construct(ConstructorId::INR, _), _))) => None,
                Some(Err(cause)) => Some(Reason::Breakpoint(*id, Some(cause))),
                _ => Some(Reason::Breakpoint(*id, None)),
            }
        });
        hit.or_else(|| match self.debuggee.program[place] {
            Comp::Do { operation, forwarded: false, .. } if self.breakpoints.filters.operations => {
                Some(Reason::Operation(self.debuggee.program[operation].name.to_string()))
            }
            _ => None,
        })
    }
}

impl Debuggee {
    /// Where control can arrive on these lines of the file with this key.
    pub fn breakable(&self, key: &str, lines: std::ops::RangeInclusive<usize>) -> Vec<Location> {
        let all = self.file_with(key).map(|file| self.line_starts(file)).unwrap_or_default();
        let wanted = all.into_iter().filter(|&place| lines.contains(&self.site(place).line));
        let mut locations: Vec<_> = wanted.map(|place| self.program.location(place)).collect();
        locations.dedup_by_key(|location| location.span.start);
        locations
    }

    /// The column of an offset, from 1, in UTF-16 units.
    pub fn column(&self, file: FileId, offset: u32) -> usize {
        let (lines, text) = (self.lines(file), self.analysis.file(file).syntax().text());
        let start = lines.span(lines.line(offset)).map_or(offset, |line| line.start);
        let before = &text[start as usize..offset as usize];
        1 + if before.is_ascii() { before.len() } else { before.encode_utf16().count() }
    }

    fn file_with(&self, key: &str) -> Option<FileId> {
        self.analysis.files().find(|file| &**file.key() == key).map(|file| file.id())
    }

    /// In the order of the text.
    fn line_starts(&self, file: FileId) -> Vec<CompId> {
        let is_wanted = |&id: &CompId| self.site(id).starts_line && self.program.location(id).file == file;
        let mut places: Vec<_> = self.program.computations().filter(is_wanted).collect();
        places.sort_by_key(|&id| self.program.location(id).span.start);
        places
    }

    /// A line without code stands for the next one of its item that has some.
    fn places_for_line(&self, key: &str, line: usize, column: Option<usize>) -> Result<Vec<CompId>, String> {
        let file = self.file_with(key).ok_or("this run does not use this file")?;
        let span = self.lines(file).span(line).ok_or("the file had no such line when the run began")?;
        let mut places = self.line_starts(file);
        places.retain(|&place| self.site(place).line >= line);
        let is_near = |&&first: &&CompId| self.analysis.item(self.position(first).0).span().start <= span.end;
        let first = *places.first().filter(is_near).ok_or("this run cannot reach any code on this line")?;
        places.retain(|&place| self.share_a_line(place, first));
        places.retain(|&place| !self.is_only_set_up(place));
        if places.is_empty() {
            return Err("this constant is evaluated before step 0; to debug it, launch with its line".into());
        }
        if let Some(column) = column.filter(|_| self.site(first).line == line) {
            let start = |place| self.program.location(place).span.start;
            let before = places.partition_point(|&place| self.column(file, start(place)) <= column);
            let chosen = start(places[before.saturating_sub(1)]);
            places.retain(|&place| start(place) == chosen);
        }
        Ok(places)
    }

    /// Whether a computation is a constant's own, and in no function or resumption that could outlive the set-up.
    fn is_only_set_up(&self, place: CompId) -> bool {
        let (id, span) = (self.position(place).0, self.program.location(place).span);
        let item = self.analysis.item(id);
        let delays_it = |node| match item.node(node) {
            Node::Expr(Expr::Fun { body, .. }) => item.span_of(*body).covers(span),
            Node::Expr(Expr::Let { parameters, bound, .. }) => {
                !parameters.is_empty() && item.span_of(*bound).covers(span)
            }
            _ => false,
        };
        id != self.item
            && item.is_constant()
            && !self.analysis.calculus(id).handlers
            && !item.nodes().any(delays_it)
    }

    fn places_for_name(&self, name: &str) -> Result<Vec<CompId>, String> {
        let (program, name) = (&self.program, normalise_name(name.trim()));
        let effects = program.computations().filter(|&id| match program[id] {
            Comp::Do { operation, forwarded: false, .. } => program[operation].name == name,
            Comp::Raise { exception, .. } => program[exception].name == name,
            _ => false,
        });
        let calls = program.definitions().filter_map(|id| match program[id].body {
            Body::Function(function) if program[id].name == name => self.first_code(&program[function]),
            _ => None,
        });
        let places: Vec<_> = effects.chain(calls).collect();
        match places.is_empty() {
            true => {
                Err(format!("this run has no operation, exception or top-level function `{name}` to stop at"))
            }
            false => Ok(places),
        }
    }

    /// Where a function begins, once it has its curried parameters.
    fn first_code(&self, function: &Term) -> Option<CompId> {
        let body = |term: &Term| if let Term::Fun(function) = term { Some(function.body) } else { None };
        let next = |&id: &CompId| match self.program[id] {
            Comp::Bind { body, .. } | Comp::Match { tree: body, .. } => Some(body),
            Comp::Return(inner) => body(&self.program[inner]),
            _ => None,
        };
        std::iter::successors(body(function), next).find(|&id| self.site(id).is_visible)
    }

    /// The places at which a condition makes sense. Their scopes differ, so it need not at all of them.
    fn with_condition(
        &self,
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
            match Expression::condition(self, text, place) {
                Ok(condition) => armed.push((place, Some(condition))),
                Err(message) => error = Some(message),
            }
        }
        error.filter(|_| armed.is_empty()).map_or(Ok(armed), Err)
    }
}
