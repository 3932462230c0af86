//! The program under the debugger, with the way from its core terms back to its source.

use lh_machine::Options;
use lh_machine::reference::{Environment, Value};
use lh_syntax::core::{CompId, Program};
use lh_syntax::{Analysis, Diagnostic, FileId, ItemId, Location, Type};
use rustc_hash::FxHashMap;

use super::sites::{Site, sites};
use crate::files::{Lines, World};
use crate::run::SourceMap;

pub struct Debuggee {
    pub analysis: Analysis,
    /// The directive or `def` that is being debugged.
    pub(super) item: ItemId,
    pub(super) program: Program,
    pub(super) options: Options,
    pub(super) sources: SourceMap,
    lines: FxHashMap<FileId, Lines>,
    sites: Vec<Site>,
}

/// A place in the program, and the values of the variables there.
#[derive(Clone)]
pub(super) struct Scope {
    pub(super) place: CompId,
    pub(super) environment: Environment,
}

impl Debuggee {
    /// Elaborates `items`, of which the first is the one to debug.
    pub(super) fn new(
        analysis: Analysis,
        items: &[ItemId],
        world: &World,
        options: Options,
    ) -> Result<Debuggee, String> {
        let sources = SourceMap::new(world);
        let program = analysis.elaborate(items).map_err(|error| located(&sources, &analysis, &error))?;
        let lines: FxHashMap<_, _> =
            analysis.files().map(|file| (file.id(), Lines::new(file.syntax().text()))).collect();
        let sites = sites(&analysis, &program, |Location { file, span }| lines[&file].line(span.start));
        Ok(Debuggee { analysis, item: items[0], program, options, sources, lines, sites })
    }

    pub fn lines(&self, file: FileId) -> &Lines {
        &self.lines[&file]
    }

    pub(super) fn site(&self, computation: CompId) -> &Site {
        &self.sites[computation.index()]
    }

    /// Whether two computations begin on one line.
    pub(super) fn share_a_line(&self, this: CompId, that: CompId) -> bool {
        self.site(this).line == self.site(that).line
            && self.program.location(this).file == self.program.location(that).file
    }

    /// The item that a computation is in, and its offset in the file.
    pub(super) fn position(&self, computation: CompId) -> (ItemId, u32) {
        let Location { file, span } = self.program.location(computation);
        (self.analysis.file(file).item_at(span.start).expect("a computation is in an item"), span.start)
    }

    /// The variables that the user can name in a scope, outermost first.
    pub(super) fn locals<'a>(
        &'a self,
        scope: &'a Scope,
    ) -> impl Iterator<Item = (&'a str, &'a Value, Option<Type>)> {
        let (item, offset) = self.position(scope.place);
        self.analysis.locals_at(item, offset).into_iter().rev().filter_map(move |local| {
            let value = scope.environment.get(self.program.variable_of(item, local.binder)?)?;
            Some((local.name.as_str(), value, self.analysis.type_of(item, local.binder)))
        })
    }
}

/// `count.lh:3:7: message`
pub(super) fn located(sources: &SourceMap, analysis: &Analysis, error: &Diagnostic) -> String {
    format!("{}: {}", sources.range(analysis, error.location), error.message)
}
