use lh_syntax::Span;

use super::fixture::{Fixture, check_spans};
use crate::ide;

/// Formatting changes just the marked spans, and gives `expected`. With a cursor, only its item is formatted.
#[track_caller]
fn check(marked: &str, expected: &str) {
    check_spans(marked, |at| {
        let edits = ide::format(&at.analysis, marked.contains('$').then(|| Span::new(at.cursor, at.cursor)));
        assert_eq!(at.after_in_root(&edits), expected);
        edits.iter().map(|edit| at.in_root(edit.span)).collect()
    });
}

#[test]
fn edits_only_the_white_space_that_differs() {
    check("def « »f x«»=«»x -- é«  \n\n»\n\n#run f 1«»", "def f x = x -- é\n\n#run f 1\n");
    check("def f x = x\n", "def f x = x\n");
    check("", "");
}

#[test]
fn no_edit_splits_a_line_end() {
    check("#run 1\n#run 2«\r\n»#run 3\n", "#run 1\n#run 2\n#run 3\n");
    check("#run 1\r#run 2«\r\n»#run 3\r", "#run 1\r#run 2\r#run 3\r");
}

#[test]
fn leaves_an_item_that_does_not_parse() {
    check("def  f x=(\n#run 1«»+«»1\n", "def  f x=(\n#run 1 + 1\n");
}

#[test]
fn a_range_takes_the_items_that_it_touches() {
    check("#run 1+1\n#run$ 2«»+«»2\n#run 3+3", "#run 1+1\n#run 2 + 2\n#run 3+3");
}

#[test]
fn switches_between_notations() {
    let (ascii, paper) = ("#run fun (x, y) -> x <= y -- x <= y", "#run λ⟨x, y⟩. x ≤ y -- x <= y");
    let results = |text| {
        let at = Fixture::new(text);
        let actions = ide::notation_actions(&at.analysis);
        actions
            .map(|action| format!("{}: {}", action.title, at.after_in_root(&action.edits)))
            .collect::<Vec<_>>()
    };
    let (to_paper, to_ascii) = (
        format!("Switch the file to the paper's symbols: {paper}"),
        format!("Switch the file to ASCII: {ascii}"),
    );
    assert_eq!(results(ascii), [&*to_paper]);
    assert_eq!(results(paper), [&*to_ascii]);
    assert_eq!(results("#run λ(x, y). x <= y -- x <= y"), [to_paper, to_ascii]);
}
