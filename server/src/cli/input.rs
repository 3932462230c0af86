//! From the names on the command line to checked programs and jobs.

use std::path::Path;

use anstream::stderr;
use anstyle::Style;
use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, Checker, ItemId, Severity, Source, TokenKind, lex};

use super::diagnostics::Renderer;
use super::exit::{Failure, remark};
use super::flags::Selection;
use crate::desktop;
use lh_tools::files::{Decoded, Lines, World};
use lh_tools::run::{Job, SourceMap};

pub(super) const STANDARD_INPUT: &str = "<stdin>";
pub(super) const EXPRESSION: &str = "<expression>";

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// What messages call a file.
pub(super) fn name(path: &Path) -> String {
    if is_standard_input(path) { STANDARD_INPUT.into() } else { path.display().to_string() }
}

pub(super) fn read(path: &Path) -> Result<Decoded, Failure> {
    let bytes =
        if is_standard_input(path) { desktop::read_stream(std::io::stdin()) } else { desktop::read(path) };
    let decoded = bytes.and_then(|bytes| Decoded::new(&bytes));
    decoded.map_err(|cause| Failure::Misuse(format!("cannot read `{}`: {cause}", name(path))))
}

pub(super) fn analyse(checker: &mut Checker, world: &World, path: &Path, text: &str) -> Analysis {
    let key = if is_standard_input(path) { STANDARD_INPUT.into() } else { world.key_of(path) };
    checker.check(Source { key, text: text.into() }, &mut world.clone())
}

/// A program without errors, and the items that were asked for.
pub(super) struct Selected {
    pub(super) analysis: Analysis,
    pub(super) items: Vec<ItemId>,
    pub(super) renderer: Renderer,
}

impl Selection {
    /// What messages call the file.
    pub(super) fn name(&self) -> String {
        self.file.as_deref().map_or(EXPRESSION.into(), name)
    }

    /// Whether one item is asked for, and not all directives.
    pub(super) fn picks_one(&self) -> bool {
        self.line.is_some() || self.expression.is_some()
    }

    /// Checks the file, with its errors and warnings going to standard error, and picks the items.
    pub(super) fn load(&self) -> Result<Selected, Failure> {
        let program = self.expression.as_deref().filter(|text| self.file.is_none() && is_program(text));
        let world = desktop::world();
        let mut analysis = match &self.file {
            Some(path) => analyse(&mut Checker::default(), &world, path, &read(path)?.text),
            None => analyse(&mut Checker::default(), &world, Path::new("-"), program.unwrap_or("")),
        };
        let renderer = Renderer { sources: SourceMap::new(&world) };
        renderer.sources.name(analysis.root(), self.name());
        if let Some(expression) = &self.expression
            && program.is_none()
            && analysis.root().first_error().is_none()
        {
            analysis = analysis.with_expression(EXPRESSION, expression, None);
        }
        let all = analysis.files().flat_map(|file| file.diagnostics());
        let notable: Vec<_> = all.filter(|diagnostic| diagnostic.severity != Severity::Hint).collect();
        _ = renderer.write_all(&mut stderr(), &analysis, &notable);
        if notable.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            return Err(Failure::Reported);
        }
        let items = match self.line {
            Some(line) => vec![self.item_on(&analysis, line)?],
            None => directives(&analysis).collect(),
        };
        Ok(Selected { analysis, items, renderer })
    }

    /// The same, for a command that runs the items.
    pub(super) fn load_to_run(&self) -> Result<Selected, Failure> {
        let selected = self.load()?;
        if selected.analysis.root().syntax().text().trim().is_empty() {
            remark(format_args!("`{}` is empty, so there is nothing to run", self.name()));
        } else if selected.items.is_empty() {
            remark(format_args!("`{}` has no directive; add a `#run`, or pass `-e EXPR`", self.name()));
        }
        Ok(selected)
    }

    fn item_on(&self, analysis: &Analysis, line: usize) -> Result<ItemId, Failure> {
        let lines = Lines::new(analysis.root().syntax().text());
        let is_on_line = |&id: &ItemId| {
            let span = analysis.item(id).span();
            (lines.line(span.start)..=lines.line(span.end)).contains(&line)
        };
        let definitions =
            analysis.root().items().filter(|(_, item)| matches!(item.kind(), ItemKind::Def { .. }));
        directives(analysis).chain(definitions.map(|(id, _)| id)).find(is_on_line).ok_or_else(|| {
            let first_line = |id| lines.line(analysis.item(id).span().start).to_string();
            let advice = match directives(analysis).take(30).map(first_line).collect::<Vec<_>>()[..] {
                [] => String::new(),
                [ref only] => format!("; its directive is on line {only}"),
                ref several => format!("; it has directives on lines {}", several.join(", ")),
            };
            Failure::Misuse(format!(
                "`{}` has no directive or definition on line {line}{advice}",
                self.name()
            ))
        })
    }
}

impl Selected {
    pub(super) fn job(&self, item: ItemId) -> Result<Job, Failure> {
        Job::new(&self.analysis, item, self.renderer.sources.clone()).map_err(|error| {
            _ = self.renderer.write_all(&mut stderr(), &self.analysis, &[&error]);
            Failure::Reported
        })
    }

    /// `count.lh:31  #run effcount (odd 10)`
    pub(super) fn heading(&self, job: &Job) -> String {
        self.heading_in(job, Style::new().dimmed(), Style::new().bold())
    }

    pub(super) fn plain_heading(&self, job: &Job) -> String {
        self.heading_in(job, Style::new(), Style::new())
    }

    fn heading_in(&self, job: &Job, dim: Style, bold: Style) -> String {
        let file = &self.renderer.sources.file(self.analysis.file(job.item.file)).name;
        let origin = if file == EXPRESSION { String::new() } else { format!("{file}:{}  ", job.line()) };
        format!("{dim}{origin}{dim:#}{bold}{}{bold:#}", job.quote(job.location(), 80))
    }
}

/// Whether a text begins with an import, a declaration or a definition.
pub(super) fn is_program(text: &str) -> bool {
    let first = lex(text).into_iter().map(|token| token.kind).find(|&kind| kind != TokenKind::Comment);
    first.is_some_and(|kind| {
        kind.starts_item()
            && !matches!(kind, TokenKind::Run | TokenKind::Tree | TokenKind::Compare | TokenKind::Expect)
    })
}

fn directives(analysis: &Analysis) -> impl Iterator<Item = ItemId> {
    analysis.root().items().filter(|(_, item)| item.is_directive()).map(|(id, _)| id)
}
