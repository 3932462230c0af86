//! What holds for every text. The property tests and the fuzz targets both assert it.

use lh_syntax::tree::Item;
use lh_syntax::{
    Analysis, Checker, Diagnostic, NoFiles, Notation, Severity, Source, Span, Syntax, TokenKind,
};
use lh_syntax::{format, respell};

fn check_with(checker: &mut Checker, text: &str) -> Analysis {
    checker.check(Source { key: "main.lh".into(), text: text.into() }, &mut NoFiles)
}

/// Tokens cover all but the white space, and each node lies inside its item.
pub fn parser_holds(text: &str) {
    let syntax = Syntax::parse(text.into());
    let mut done = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    for token in syntax.tokens() {
        assert_eq!(text[done..token.span.range().start].trim(), "");
        assert!(!text[token.span.range()].is_empty());
        done = token.span.range().end;
    }
    assert_eq!(text[done..].trim(), "");
    for item in syntax.items() {
        for span in item.nodes().map(|node| item.span_of(node)) {
            assert!(item.extent().covers(span) && text.get(span.range()).is_some(), "{span:?}");
        }
    }
}

/// Diagnostics lie in their files.
/// Exactly the files without errors elaborate, and their core is a program without errors.
pub fn checker_holds(checker: &mut Checker, text: &str) {
    let analysis = check_with(checker, text);
    let root = analysis.root();
    for Diagnostic { location, related, fix, .. } in root.diagnostics() {
        for place in related.iter().map(|(place, _)| place).chain([location]) {
            assert!(analysis.file(place.file).syntax().text().get(place.span.range()).is_some());
        }
        assert!(fix.iter().all(|fix| text.get(fix.span.range()).is_some()));
    }
    for (id, _) in root.items() {
        assert!(analysis.elaborate(&[id]).is_ok() || root.first_error().is_some());
    }
    let core = core_of(&analysis);
    assert_eq!(core.is_some(), root.first_error().is_none());
    if let Some(core) = core.flatten() {
        let again = check_with(checker, &core);
        let error = again.root().first_error().filter(|error| error.code != "limit");
        assert!(error.is_none(), "{error:?} in\n{core}");
    }
}

/// All that can be asked about the root's items.
fn answers(analysis: &Analysis) -> Vec<String> {
    let about = |(id, item): (_, &Item)| {
        let types: Vec<_> =
            item.nodes().map(|node| analysis.type_of(id, node).map(|ty| ty.brief())).collect();
        let meanings: Vec<_> = item.nodes().map(|node| analysis.meaning(id, node)).collect();
        let reach = (analysis.calculus(id), analysis.performed(id), analysis.has_settled_types(id));
        let effects = (analysis.effects_of_item(id), analysis.escaping(id));
        format!(
            "{:?}",
            (types, meanings, analysis.locals(id), reach, effects, analysis.elaborate(&[id]).err())
        )
    };
    analysis.root().items().map(about).chain([format!("{:?}", analysis.root().diagnostics())]).collect()
}

/// Checking after an edit, or after its undoing, gives what checking from nothing gives.
pub fn edit_holds(checker: &mut Checker, before: &str, after: &str) {
    for (old, new) in [(before, after), (after, before)] {
        check_with(checker, "");
        let fresh = answers(&check_with(checker, new));
        check_with(checker, old);
        assert_eq!(answers(&check_with(checker, new)), fresh);
    }
}

/// Nothing for a file with errors; otherwise its core, unless that is too large to write.
fn core_of(analysis: &Analysis) -> Option<Option<String>> {
    let items: Vec<_> = analysis.root().items().map(|(id, _)| id).collect();
    Some(analysis.elaborate(&items).ok()?.source())
}

/// What a text comes to, whatever its layout and notation.
fn meaning(checker: &mut Checker, text: &str) -> (Option<Option<String>>, Vec<(Severity, &'static str)>) {
    let analysis = check_with(checker, text);
    // How far a broken item reaches is a guess that layout takes part in.
    let parses = analysis.root().syntax().items().iter().all(|item| item.parses());
    let mut found: Vec<_> = (analysis.root().diagnostics().iter())
        .filter(|found| parses && found.severity != Severity::Error)
        .map(|found| (found.severity, found.code))
        .collect();
    found.sort();
    (core_of(&analysis), found)
}

/// Each token and comment, without the optional first `|`; and each item that does not parse, whole.
fn contents(syntax: &Syntax) -> Vec<&str> {
    let text = |span: Span| &syntax.text()[span.range()];
    let (mut contents, mut previous) = (Vec::new(), "");
    for token in syntax.tokens() {
        if token.kind != TokenKind::Bar || !matches!(previous, "{" | "=") {
            contents.push(text(token.span).trim_end());
        }
        previous = if token.kind == TokenKind::Comment { previous } else { text(token.span) };
    }
    contents.extend(syntax.items().iter().filter(|item| !item.parses()).map(|item| text(item.span())));
    contents
}

/// Formatting keeps the tokens, comments, documentation and meaning, and is idempotent.
/// Respelling keeps the meaning, and is idempotent too.
pub fn formatter_holds(checker: &mut Checker, text: &str) {
    let before = Syntax::parse(text.into());
    let formatted = format(&before);
    let after = Syntax::parse(formatted.as_str().into());
    assert!(format(&after) == formatted, "first:\n{formatted}\nthen:\n{}", format(&after));
    assert_eq!(contents(&after), contents(&before));
    for (old, new) in before.items().iter().zip(after.items()) {
        assert_eq!(after.documentation(new), before.documentation(old));
        assert_eq!(new.fingerprint(), old.fingerprint());
    }
    let meant = meaning(checker, text);
    assert_eq!(meaning(checker, &formatted), meant);
    if !before.items().iter().all(|item| item.parses()) {
        return;
    }
    for notation in [Notation::Ascii, Notation::Paper] {
        let mut respelled = text.to_string();
        for (span, new) in respell(&before, notation).into_iter().rev() {
            respelled.replace_range(span.range(), &new);
        }
        assert_eq!(meaning(checker, &respelled), meant, "{respelled}");
        assert_eq!(respell(&Syntax::parse(respelled.into()), notation), []);
    }
}
