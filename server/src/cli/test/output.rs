//! Prints results as they come, file by file, and keeps them for the totals.

use std::io::{self, Write};

use anstream::{stderr, stdout};
use anstyle::{AnsiColor, Style};
use lh_syntax::{Analysis, FileId, Severity};
use lh_tools::run::{Case, Suite, TestResult, grouped};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::files::TestFile;
use crate::cli::diagnostics::Renderer;
use crate::cli::exit::{complain, even_if_unread, remark};

const PASSED: Style = AnsiColor::Green.on_default().bold();
const FAILED: Style = AnsiColor::BrightRed.on_default().bold();
const DIM: Style = Style::new().dimmed();

/// What goes to standard output.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    Json,
    Nothing,
}

pub(super) struct Output<'a> {
    format: Format,
    files: &'a [TestFile],
    renderer: &'a Renderer,
    /// Each expectation, with the index of its file.
    cases: Vec<(usize, Case<'a>)>,
    /// How many files have had their turn.
    begun: usize,
    /// The files whose errors have been shown.
    reported: FxHashSet<FileId>,
    /// One for each file so far that is unreadable or has an expectation.
    suites: Vec<Suite>,
    /// The runs go on after a failed write, since the exit code and the report still matter.
    written: io::Result<()>,
}

impl<'a> Output<'a> {
    pub(super) fn new(format: Format, files: &'a [TestFile], renderer: &'a Renderer) -> Output<'a> {
        let readable =
            files.iter().enumerate().filter_map(|(index, file)| Some((index, file.analysis.as_ref().ok()?)));
        let cases = readable.flat_map(|(index, analysis)| {
            Case::all(analysis, &renderer.sources).map(move |case| (index, case))
        });
        let (cases, reported) = (cases.collect(), FxHashSet::default());
        Output { format, files, renderer, cases, begun: 0, reported, suites: Vec::new(), written: Ok(()) }
    }

    pub(super) fn cases(&self) -> Vec<Case<'a>> {
        self.cases.iter().map(|&(_, case)| case).collect()
    }

    /// Takes the result of the next of its cases.
    pub(super) fn add(&mut self, index: usize, (result, mut object): (TestResult, Value)) {
        let (file, _) = self.cases[index];
        self.begin_files_below(file + 1);
        let name = &self.files[file].name;
        match self.format {
            Format::Text if !result.is_cancelled => self.print(&line(name, &result)),
            Format::Json => {
                object["file"] = name.as_str().into();
                self.print(&object.to_string());
            }
            _ => {}
        }
        if let Some(Suite { results: Ok(results), .. }) = self.suites.last_mut() {
            results.push(result);
        }
    }

    /// Prints the totals.
    pub(super) fn finish(mut self) -> (Vec<Suite>, io::Result<()>) {
        self.begin_files_below(self.files.len());
        if self.format == Format::Text && !self.suites.is_empty() {
            self.print(&totals(&self.suites));
        }
        (self.suites, self.written)
    }

    fn begin_files_below(&mut self, end: usize) {
        for TestFile { name, is_named, analysis } in &self.files[self.begun..end] {
            match analysis {
                Ok(analysis) => {
                    self.show_errors(analysis);
                    if Case::all(analysis, &self.renderer.sources).next().is_some() {
                        self.suites.push(Suite { file: name.clone(), results: Ok(Vec::new()) });
                    } else if *is_named {
                        remark(format_args!("`{}` has no `#expect`", printable(name)));
                    }
                }
                Err(reason) => {
                    complain(printable(reason));
                    if self.format == Format::Json {
                        let object = json!({
                            "kind": "file", "status": "error", "message": reason,
                            "passed": false, "failure": reason, "file": name,
                        });
                        self.print(&object.to_string());
                    }
                    self.suites.push(Suite { file: name.clone(), results: Err(reason.clone()) });
                }
            }
        }
        self.begun = end;
    }

    /// Also those that no expectation reaches: a misspelt `#expect` is one.
    fn show_errors(&mut self, analysis: &Analysis) {
        let files = analysis.files().filter(|file| self.reported.insert(file.id()));
        let all = files.flat_map(|file| file.diagnostics());
        let errors: Vec<_> = all.filter(|diagnostic| diagnostic.severity == Severity::Error).collect();
        _ = self.renderer.write_all(&mut stderr(), analysis, &errors);
    }

    fn print(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = even_if_unread(match self.format {
                Format::Text => writeln!(stdout(), "{text}"),
                _ => writeln!(io::stdout(), "{text}"),
            });
        }
    }
}

/// `✓ a.lh:3  1 + 1 => 2 · 1 step`, or the same with `✗` and the failure below it.
fn line(file: &str, result: &TestResult) -> String {
    let heading = format!("{DIM}{}:{}{DIM:#}  {}", printable(file), result.line, result.label);
    let explanation = printable(&result.explanation());
    match result.failure {
        None => format!("{PASSED}✓{PASSED:#} {heading}{DIM} · {explanation}{DIM:#}"),
        Some(_) => format!("{FAILED}✗{FAILED:#} {heading}\n    {explanation}"),
    }
}

/// The score of each file if there are several, and then the sums.
fn totals(suites: &[Suite]) -> String {
    let passed = |results: &[TestResult]| results.iter().filter(|result| result.failure.is_none()).count();
    let score = |suite: &Suite| {
        let results = suite.results.as_deref();
        results.map_or("unreadable".into(), |results| format!("{} of {}", passed(results), results.len()))
    };
    let mut text = String::from("\n");
    if suites.len() > 1 {
        let width = suites.iter().map(|suite| score(suite).len()).max().unwrap_or(0);
        text.extend(
            suites.iter().map(|suite| format!("{:>width$}  {}\n", score(suite), printable(&suite.file))),
        );
        text.push('\n');
    }
    let results = || suites.iter().flat_map(|suite| suite.results.iter().flatten());
    let passes = results().filter(|result| result.failure.is_none()).count();
    let cancelled = results().filter(|result| result.is_cancelled).count();
    let unreadable = suites.iter().filter(|suite| suite.results.is_err()).count();
    text += &format!("{} passed", grouped(passes as u64));
    let others = [
        (results().count() - passes - cancelled, "failed"),
        (cancelled, "not run"),
        (unreadable, "unreadable"),
    ];
    for (count, what) in others.into_iter().filter(|&(count, _)| count > 0) {
        text += &format!(", {FAILED}{} {what}{FAILED:#}", grouped(count as u64));
    }
    text
}

/// A file's name could otherwise start a new line, or steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
