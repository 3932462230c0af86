//! From the lines and names that the user gives to the computations at which the machine can stop.

use std::ops::RangeInclusive;

use lh_syntax::core::{Body, Comp, CompId, Value as Term};
use lh_syntax::tree::{Expr, Node};
use lh_syntax::{FileId, ItemId, Location, normalise_name};

use super::debuggee::Debuggee;

impl Debuggee {
    /// Where control can arrive in the file with this key, between two pairs of a line and a column.
    pub fn breakable(&self, key: &str, range: RangeInclusive<(usize, usize)>) -> Vec<Location> {
        let all = self.file_with(key).map(|file| self.line_starts(file)).unwrap_or_default();
        let lines = range.start().0..=range.end().0;
        let mut locations: Vec<_> = (all.into_iter())
            .map(|place| (self.site(place).line, self.program.location(place)))
            .filter(|&(line, at)| {
                lines.contains(&line) && range.contains(&(line, self.column(at.file, at.span.start)))
            })
            .map(|(_, location)| location)
            .collect();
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
    /// `entered` is the constant that the user has stopped in.
    pub(super) fn places_for_line(
        &self,
        key: &str,
        line: usize,
        column: Option<usize>,
        entered: Option<ItemId>,
    ) -> Result<Vec<CompId>, String> {
        let file = self.file_with(key).ok_or("this run does not use this file")?;
        let span = self.lines(file).span(line).ok_or("the file had no such line when the run began")?;
        let mut places = self.line_starts(file);
        places.retain(|&place| self.site(place).line >= line);
        let is_near = |&&first: &&CompId| self.analysis.item(self.position(first).0).span().start <= span.end;
        let first = *places.first().filter(is_near).ok_or("this run cannot reach any code on this line")?;
        places.retain(|&place| self.share_a_line(place, first));
        places.retain(|&place| entered == Some(self.position(place).0) || !self.is_only_set_up(place));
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

    pub(super) fn places_for_name(&self, name: &str) -> Result<Vec<CompId>, String> {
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

    /// Where a function begins, once it has all its parameters.
    fn first_code(&self, function: &Term) -> Option<CompId> {
        let body = |term: &Term| if let Term::Fun(function) = term { Some(function.body) } else { None };
        let next = |&id: &CompId| match self.program[id] {
            Comp::Bind { body, .. } | Comp::Match { tree: body, .. } | Comp::Split { body, .. } => Some(body),
            Comp::Case { ref arms, .. } => arms.first().map(|arm| arm.body),
            Comp::Return(inner) => body(&self.program[inner]),
            _ => None,
        };
        std::iter::successors(body(function), next).find(|&id| self.site(id).is_visible)
    }
}
