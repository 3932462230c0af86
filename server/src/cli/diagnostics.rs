//! Diagnostics for the terminal, with source excerpts or as JSON.

use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Snippet};
use lh_syntax::{Analysis, Diagnostic, Location, Severity};
use serde_json::{Value, json};

use lh_tools::run::{NamedFile, SourceMap};

/// The most diagnostics that are shown with excerpts. The gravest come first in the choice.
const MOST_SHOWN: usize = 100;

/// The most lines of one excerpt.
const MOST_LINES: usize = 6;

/// Shows places in the files of one checker.
pub(super) struct Renderer {
    pub(super) sources: SourceMap,
}

/// Some lines of a file, with ranges of them to mark.
struct Excerpt {
    file: String,
    first_line: usize,
    text: String,
    marks: Vec<Range<usize>>,
}

impl Renderer {
    pub(super) fn json(&self, analysis: &Analysis, diagnostic: &Diagnostic) -> Value {
        let located = |location, message: &str| {
            let mut object = json!(self.sources.range(analysis, location));
            object["message"] = message.into();
            object
        };
        let mut object = located(diagnostic.location, &diagnostic.message);
        object["severity"] = severity(diagnostic.severity).0.into();
        object["code"] = diagnostic.code.into();
        object["related"] =
            diagnostic.related.iter().map(|(location, what)| located(*location, what)).collect();
        object
    }

    pub(super) fn write_all(
        &self,
        output: &mut impl Write,
        analysis: &Analysis,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        let mut shown: Vec<usize> = (0..diagnostics.len()).collect();
        shown.sort_by_key(|&index| diagnostics[index].severity);
        shown.truncate(MOST_SHOWN);
        shown.sort();
        for diagnostic in shown.into_iter().map(|index| diagnostics[index]) {
            let Diagnostic { severity, code, location, message, related, .. } = diagnostic;
            writeln!(output, "{}\n", self.render(analysis, (*severity, code), *location, message, related))?;
        }
        match diagnostics.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            more => writeln!(output, "… and {more} more; `lh check --json` lists them all"),
        }
    }

    pub(super) fn render(
        &self,
        analysis: &Analysis,
        (gravity, code): (Severity, &str),
        location: Location,
        message: &str,
        related: &[(Location, String)],
    ) -> String {
        // Places on nearby lines share one excerpt.
        let start = self.sources.range(analysis, location);
        let (near, far): (Vec<_>, Vec<_>) = related.iter().partition(|(other, _)| {
            let range = self.sources.range(analysis, *other);
            other.file == location.file
                && range.file == start.file
                && range.line.abs_diff(start.line) < MOST_LINES
        });
        let nearby: Vec<_> = [location].into_iter().chain(near.iter().map(|(other, _)| *other)).collect();
        let main = self.excerpt(analysis, &nearby);
        let others: Vec<_> =
            far.iter().map(|(other, what)| (self.excerpt(analysis, &[*other]), what)).collect();
        let labelled = main.marks[1..].iter().zip(&near).map(|(mark, (_, what))| context(mark, what));
        let snippet = main
            .snippet()
            .annotation(AnnotationKind::Primary.span(main.marks[0].clone()))
            .annotations(labelled);
        let mut lines = message.lines();
        let title = severity(gravity).1.primary_title(lines.next().unwrap_or_default()).id(code);
        let group = Group::with_title(title)
            .element(snippet)
            .elements(
                others.iter().map(|(other, what)| other.snippet().annotation(context(&other.marks[0], what))),
            )
            .elements(lines.map(|line| Level::NOTE.no_name().message(line)));
        annotate_snippets::Renderer::styled().render(&[group])
    }

    /// The lines of these places in one file, joined by LF whatever ends them there.
    fn excerpt(&self, analysis: &Analysis, locations: &[Location]) -> Excerpt {
        let named @ NamedFile { lines, .. } = &*self.sources.file(analysis.file(locations[0].file));
        let starts = locations.iter().map(|location| lines.line(location.span.start));
        let first_line = starts.clone().min().unwrap_or(1);
        let last_line = (locations.iter().zip(starts))
            .map(|(location, start)| lines.line(location.span.end).min(start + MOST_LINES - 1))
            .fold(first_line, usize::max);
        let texts: Vec<_> = (first_line..=last_line).map(|line| lines.text(line)).collect();
        let within = |offset: u32| {
            let line = lines.line(offset).min(last_line);
            let column = lines.span(line).map_or(0, |span| offset.min(span.end) - span.start);
            texts[..line - first_line].iter().map(|text| text.len() + 1).sum::<usize>() + column as usize
        };
        let marks =
            locations.iter().map(|location| within(location.span.start)..within(location.span.end)).collect();
        let (name, first_line) = named.origin(first_line);
        Excerpt { file: name.into(), first_line, text: texts.join("\n") + "\n", marks }
    }
}

impl Excerpt {
    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        Snippet::source(&self.text).path(&self.file).line_start(self.first_line)
    }
}

fn context<'a>(mark: &Range<usize>, label: &'a str) -> Annotation<'a> {
    AnnotationKind::Context.span(mark.clone()).label(label)
}

fn severity(severity: Severity) -> (&'static str, Level<'static>) {
    match severity {
        Severity::Error => ("error", Level::ERROR),
        Severity::Warning => ("warning", Level::WARNING),
        Severity::Hint => ("hint", Level::HELP.with_name("hint")),
    }
}
