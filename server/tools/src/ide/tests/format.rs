use lh_syntax::Span;

use super::fixture::{Fixture, check_spans, examples};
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
fn a_selection_of_whole_lines_leaves_the_next_item() {
    let at = Fixture::new("#run 1+1\n$#run 2+2\n");
    let edits = ide::format(&at.analysis, Some(Span::new(0, at.cursor)));
    assert_eq!(at.after_in_root(&edits), "#run 1 + 1\n#run 2+2\n");
}

#[test]
fn a_first_bar_that_comes_or_goes_moves_no_other_edit() {
    check("data D =\n  «»A\n  | B\n#run « »((1))\n", "data D =\n  | A\n  | B\n#run ((1))\n");
    check("data D = «| »A | B\n#run « »((1))\n", "data D = A | B\n#run ((1))\n");
    check("data D =\n  A\n  | B\n#run « »((($1)))\n", "data D =\n  A\n  | B\n#run (((1)))\n");
}

#[test]
fn formatting_each_item_in_turn_gives_the_formatted_file() {
    for example in examples() {
        let untidy = example.replace("{\n    | ", "{\n ").replace("{ ", "{ | ").replace(" = ", "  =  ");
        let at = Fixture::plain(&untidy);
        let items = at.analysis.root().syntax().items().iter();
        let edits: Vec<_> = items.flat_map(|item| ide::format(&at.analysis, Some(item.span()))).collect();
        assert_eq!(at.after_in_root(&edits), lh_syntax::format(at.analysis.root().syntax()));
    }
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
