//! An item that is ready to run.

use std::time::Duration;

use lh_machine::{Monitor, Options, Task};
use lh_syntax::core::Program;
use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, Diagnostic, ItemId, Location, Span, TokenKind};

use super::compare::CompareReport;
use super::{CellCount, Report, RunReport, SourceMap, SourceRange, tree};
use crate::shorten::one_line;

/// How much of a directive heads its picture.
const TITLE_WIDTH: usize = 120;

/// What running an item makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// That of a `#run`, an `#expect` or a `def`.
    Run,
    Tree,
    Compare,
}

impl Kind {
    pub fn of(analysis: &Analysis, item: ItemId) -> Kind {
        match analysis.item(item).kind() {
            ItemKind::Tree(_) => Kind::Tree,
            ItemKind::Compare { .. } => Kind::Compare,
            _ => Kind::Run,
        }
    }
}

/// A directive or a `def`, elaborated. It needs nothing else, so it can go to another thread.
pub struct Job {
    pub analysis: Analysis,
    pub item: ItemId,
    pub program: Program,
    /// How far a `#compare` has got. Keep a clone, to watch from another thread.
    pub cells: CellCount,
    pub(super) sources: SourceMap,
}

impl Job {
    /// Elaborates a directive or a `def`, or gives the error that it reaches.
    pub fn new(analysis: &Analysis, item: ItemId, sources: SourceMap) -> Result<Job, Box<Diagnostic>> {
        let program = analysis.elaborate(&[item])?;
        Ok(Job { analysis: analysis.clone(), item, cells: CellCount::new(&program), program, sources })
    }

    /// One for each column of a `#compare`, and otherwise just one.
    pub fn tasks(&self) -> impl ExactSizeIterator<Item = Task<'_>> {
        self.program.entries().iter().map(|entry| Task::new(&self.program, entry))
    }

    /// Its first task.
    pub fn task(&self) -> Task<'_> {
        Task::new(&self.program, &self.program.entries()[0])
    }

    /// The `kind` of its report in JSON.
    pub fn kind(&self) -> &'static str {
        match Kind::of(&self.analysis, self.item) {
            Kind::Run if matches!(self.analysis.item(self.item).kind(), ItemKind::Expect { .. }) => "expect",
            Kind::Run => "run",
            Kind::Tree => "tree",
            Kind::Compare => "compare",
        }
    }

    pub fn location(&self) -> Location {
        Location { file: self.item.file, span: self.analysis.item(self.item).span() }
    }

    pub fn line(&self) -> usize {
        self.sources.file(self.analysis.file(self.item.file)).lines.line(self.location().span.start)
    }

    pub fn range(&self, location: Location) -> SourceRange {
        self.sources.range(&self.analysis, location)
    }

    /// The host's time.
    pub fn now(&self) -> Duration {
        self.sources.world.host.now()
    }

    /// Source text on one line, without its comments.
    pub fn quote(&self, location: Location, width: usize) -> String {
        quote(&self.analysis, location, width)
    }

    pub(super) fn title(&self) -> String {
        self.quote(self.location(), TITLE_WIDTH)
    }

    /// Runs it to its end, on this thread and, for a `#compare`, on the other cores too.
    pub fn run(&self, options: &Options, monitor: &Monitor) -> Report {
        match Kind::of(&self.analysis, self.item) {
            Kind::Run => {
                let limited = self.limited(options);
                let mut run =
                    RunReport::measure(self, self.task(), |task| lh_machine::run(task, &limited, monitor));
                self.judge(&mut run, options, monitor);
                Report::Run(run)
            }
            Kind::Tree => tree::explore(self, options, monitor),
            Kind::Compare => Report::Compare(CompareReport::measure(self, options, monitor)),
        }
    }
}

pub(super) fn quote(analysis: &Analysis, Location { file, span }: Location, width: usize) -> String {
    let syntax = analysis.file(file).syntax();
    let (mut text, mut from) = (String::new(), span.start);
    for comment in syntax.tokens_in(span).iter().filter(|token| token.kind == TokenKind::Comment) {
        text.push_str(&syntax.text()[Span::new(from, comment.span.start).range()]);
        from = comment.span.end.min(span.end);
    }
    one_line(&(text + &syntax.text()[Span::new(from, span.end).range()]), width)
}
