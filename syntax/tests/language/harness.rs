//! Checks a program in which `«` and `»` mark where the diagnostics belong.
//!
//! A line such as `--- lib.lh` begins another file. The text before the first one is the root.

use lh_syntax::core::Program;
use lh_syntax::{Analysis, Checker, Diagnostic, Loader, Severity, Source, Span};

/// The files after the root. `./` in a path is ignored, so that a file has several spellings.
pub(crate) struct Files<'a>(pub(crate) &'a str);

impl Loader for Files<'_> {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        let key = path.trim_start_matches("./");
        let mut files = self.0.split("\n--- ").enumerate().filter_map(|(index, file)| match index {
            0 => Some(("main.lh", file)),
            _ => file.split_once('\n'),
        });
        let (_, text) = files.find(|&(name, _)| name == key).ok_or(format!("there is no file `{path}`"))?;
        Ok(Source { key: key.into(), text: text.into() })
    }
}

pub(crate) fn analyse_with(checker: &mut Checker, files: &str) -> Analysis {
    checker.check(Files(files).load("", "main.lh").unwrap(), &mut Files(files))
}

pub(crate) fn analyse(files: &str) -> Analysis {
    analyse_with(&mut Checker::default(), files)
}

/// `text` with edits applied that are in order.
pub(crate) fn edited(text: &str, edits: impl IntoIterator<Item = (Span, String)>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (span, new) in edits {
        result.extend([&text[done..span.range().start], &new]);
        done = span.range().end;
    }
    result + &text[done..]
}

/// The root's errors and warnings.
pub(crate) fn faults(analysis: &Analysis) -> Vec<&Diagnostic> {
    analysis.root().diagnostics().iter().filter(|found| found.severity != Severity::Hint).collect()
}

/// The marked spans must be those of the root's diagnostics, and each of `expected` the code of one
/// or a part of its message. Hints count only if one is expected.
#[track_caller]
pub(crate) fn check(marked: &str, expected: &[&str]) {
    let analysis = analyse(&marked.replace(['«', '»'], ""));
    let found = match expected.contains(&"unused") {
        true => analysis.root().diagnostics().iter().collect(),
        false => faults(&analysis),
    };
    let text = analysis.root().syntax().text();
    let spans = found.iter().map(|diagnostic| diagnostic.location.span);
    let shown = edited(text, spans.map(|span| (span, format!("«{}»", &text[span.range()]))));
    let said: Vec<_> = found.iter().map(|found| (found.code, &found.message)).collect();
    assert_eq!(shown, marked.split("\n--- ").next().unwrap(), "{said:#?}");
    let fits = |(&(code, message), &part): (&(&str, &String), &&str)| code == part || message.contains(part);
    assert!(said.len() == expected.len() && said.iter().zip(expected).all(fits), "{marked}\n{said:#?}");
}

#[track_caller]
pub(crate) fn accepts(files: &str) {
    check(files, &[]);
}

/// Applying the fixes that the diagnostics offer, one at a time, must give `mended`, which has no fault.
#[track_caller]
pub(crate) fn check_fix(broken: &str, mended: &str) {
    let mut text = broken.to_string();
    for _ in 0..5 {
        let analysis = analyse(&text);
        let Some(fix) = faults(&analysis).first().and_then(|fault| fault.fix.clone()) else { break };
        text = edited(&text, [(fix.span, fix.text)]);
    }
    assert_eq!(text, mended);
    assert_ne!(broken, mended);
    accepts(mended);
}

/// The root has no fault, and its last item has this type.
#[track_caller]
pub(crate) fn check_type(files: &str, expected: &str) {
    accepts(files);
    let analysis = analyse(files);
    let (last, _) = analysis.root().items().next_back().unwrap();
    assert_eq!(analysis.type_of_item(last).unwrap().to_string(), expected, "{files}");
}

/// The core program of the root's last item.
#[track_caller]
pub(crate) fn elaborate(files: &str) -> Program {
    let analysis = analyse(files);
    let (last, _) = analysis.root().items().next_back().unwrap();
    analysis.elaborate(&[last]).unwrap_or_else(|error| panic!("{}", error.message))
}

/// The `.lh` files of a folder of the project.
pub(crate) fn programs_in(folder: &str) -> Vec<String> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "lh"));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}
