//! Programs with marks in them.
//!
//! `$` is the cursor, and `«…»` a span. The text is `main.lh` up to a line such as `==> lib.lh`, which
//! begins another file. The file with the cursor is the root.

use std::cell::RefCell;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use lh_syntax::{Analysis, Checker, File, Loader, Location, Severity, Source, Span};
use proptest::test_runner::{Config, RngSeed};

use crate::host::FolderEntry;
use crate::ide::helpers::edit::edited;
use crate::ide::{self, Action, Edit, Project};

thread_local! {
    /// One for all of a test's programs, so that the library is checked once and ids agree.
    static CHECKER: RefCell<Checker> = RefCell::default();
}

pub(super) struct Fixture {
    pub(super) analysis: Analysis,
    pub(super) cursor: u32,
    pub(super) project: Files,
}

#[derive(Clone)]
pub(super) struct Files {
    sources: Vec<Source>,
    analyses: Vec<Analysis>,
}

impl Fixture {
    pub(super) fn new(marked: &str) -> Fixture {
        let whole = format!("main.lh\n{}", marked.replace(['«', '»'], ""));
        let files: Vec<_> = whole.split("\n==> ").map(|file| file.split_once('\n').unwrap()).collect();
        let cursor = files.iter().enumerate().find_map(|(root, (_, text))| Some((root, text.find('$')?)));
        let (root, cursor) = cursor.unwrap_or_default();
        let source =
            |&(key, text): &(&str, &str)| Source { key: key.into(), text: text.replace('$', "").into() };
        let mut project = Files { sources: files.iter().map(source).collect(), analyses: Vec::new() };
        let check = |source| CHECKER.with_borrow_mut(|checker| checker.check(source, &mut project.clone()));
        project.analyses = project.sources.iter().cloned().map(check).collect();
        Fixture { analysis: project.analyses[root].clone(), cursor: cursor as u32, project }
    }

    /// One file, in which nothing is a mark.
    pub(super) fn plain(text: &str) -> Fixture {
        Fixture::new(&text.replace(['$', '«', '»'], " ").replace("\n==> ", "\n"))
    }

    pub(super) fn text(&self) -> &str {
        self.analysis.root().syntax().text()
    }

    pub(super) fn whole(&self) -> Span {
        Span::new(0, self.text().len() as u32)
    }

    pub(super) fn in_root(&self, span: Span) -> Location {
        Location { file: self.analysis.root().id(), span }
    }

    /// One analysis for each file, in the order in which they are written.
    pub(super) fn analyses(&self) -> &[Analysis] {
        &self.project.analyses
    }

    /// All the files after some edits to each, in the form that [`Fixture::new`] reads.
    pub(super) fn after(&self, edits: impl Fn(&File) -> Vec<Edit>) -> String {
        let files = self.analyses().iter().map(Analysis::root).map(|file| {
            let text = file.syntax().text();
            format!("{}\n{}", file.key(), edited(text, Span::new(0, text.len() as u32), &edits(file)))
        });
        files.collect::<Vec<_>>().join("\n==> ").strip_prefix("main.lh\n").unwrap().into()
    }

    pub(super) fn after_in_root(&self, edits: &[Edit]) -> String {
        self.after(|file| if file.id() == self.analysis.root().id() { edits.to_vec() } else { Vec::new() })
    }

    /// What the editor is offered at the cursor.
    pub(super) fn actions(&self) -> Vec<Action> {
        let proposed = ide::code_actions(&self.analysis, Span::new(self.cursor, self.cursor)).into_iter();
        proposed.filter_map(|action| action.guarded(&self.analysis, &mut self.project.clone()).ok()).collect()
    }

    /// The messages of the errors in all the files.
    pub(super) fn errors(&self) -> Vec<&str> {
        let all = self.analyses().iter().flat_map(|analysis| analysis.root().diagnostics());
        all.filter(|found| found.severity == Severity::Error).map(|found| found.headline()).collect()
    }
}

/// Checks that a feature finds just the marked spans, and none outside the marked files.
#[track_caller]
pub(super) fn check_spans(marked: &str, feature: impl FnOnce(&mut Fixture) -> Vec<Location>) {
    let mut fixture = Fixture::new(marked);
    let found = feature(&mut fixture);
    let actual = fixture.after(|file| {
        let spans = found.iter().filter(|place| place.file == file.id()).map(|place| place.span);
        let mut marks: Vec<_> = spans
            .flat_map(|Span { start, end }| [(start, 1, "«"), (end, if start == end { 2 } else { 0 }, "»")])
            .collect();
        marks.sort();
        marks.into_iter().map(|(offset, _, mark)| Edit::insert(offset, mark)).collect()
    });
    assert_eq!(actual, marked.replace('$', ""));
    assert_eq!(actual.matches('«').count(), found.len(), "some are in the library: {found:?}");
}

#[track_caller]
pub(super) fn assert_checks(program: &str) {
    assert_eq!(Fixture::new(program).errors(), [""; 0], "in\n{program}");
}

/// The texts of the examples.
pub(super) fn examples() -> &'static [String] {
    static TEXTS: LazyLock<Vec<String>> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
        let entries =
            |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
        let mut paths: Vec<_> = entries(&folder).flat_map(|path| entries(&path).chain([path])).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "lh"));
        paths.sort();
        paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
    });
    &TEXTS
}

/// The same cases in every run. `PROPTEST_CASES` asks for more.
pub(super) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

impl Loader for Files {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        let found = self.sources.iter().find(|source| &*source.key == path);
        found.cloned().ok_or_else(|| format!("there is no `{path}`"))
    }
}

impl Project for Files {
    fn analyses(&mut self) -> Vec<Analysis> {
        self.analyses.clone()
    }

    fn check_copies(&mut self, copies: &[Source]) -> Vec<Analysis> {
        let mut files = Files { sources: [copies, &self.sources].concat(), analyses: Vec::new() };
        let mut checker = CHECKER.with_borrow(Checker::clone);
        copies.iter().map(|copy| checker.check(copy.clone(), &mut files)).collect()
    }

    fn entries(&mut self, _: &str, folder: &str) -> Vec<FolderEntry> {
        let inside = self.sources.iter().filter_map(|source| source.key.strip_prefix(folder));
        let entry = |path: &str| FolderEntry {
            name: path.split('/').next().unwrap().into(),
            is_folder: path.contains('/'),
        };
        inside.map(entry).collect()
    }
}
