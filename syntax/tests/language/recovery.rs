//! One broken item costs one diagnostic.

use lh_syntax::{Severity, lex};

use crate::harness::{analyse, check, faults, programs_in};
use lh_invariants::edit_holds;

#[test]
fn the_items_around_a_broken_one_are_checked() {
    check("def a = 1 + «true»\ndef b = «(»\ndef c = «()» + 1", &["type-mismatch", "syntax", "type-mismatch"]);
}

#[test]
fn the_users_of_a_broken_definition_get_no_errors() {
    let users = "\ndef g = f 1\ndef h = (g 1, g + 1, f true)\n#run case f () {}";
    check(&format!("def f x = x «+»{users}"), &["syntax"]);
    check(&format!("def f x = «missing»{users}"), &["unknown-name"]);
    check(&format!("def f x = x + «true»{users}"), &["type-mismatch"]);
}

#[test]
fn a_broken_definition_does_not_constrain_its_recursive_group() {
    check("def even n = n = 0 || odd «(»\ndef odd n = n != 0 && even (n - 1)", &["syntax"]);
}

#[test]
fn the_users_of_a_broken_declaration_get_no_errors() {
    check("data T = A «Gone» | B\ndef f (x : T) = case x { A 1 2 -> B }", &["unknown-name"]);
    check("type «T» = T\ndef f (x : T) = x\ndef c = (f 1, f true)", &["recursive-alias"]);
    check("effect Op «:»\n#run handle do Op 1 + 1 with { Op () r -> r true }\ndef c = do Op ()", &["syntax"]);
    check("exception «E»\n#run raise E 1", &["syntax"]);
}

#[test]
fn a_name_that_a_syntax_error_hides_is_not_unknown() {
    check("def a = 1\n«let rec» f x = x\nlet g = 2\n#run f g", &["syntax"]);
    check("«f» x = x\n#run f 1", &["syntax"]);
    check("def «Double» x = x + x\n#run Double 1", &["syntax"]);
    check("«type» T = A | B Nat\n#run [A, B 1]", &["syntax"]);
    check("data T = A | «3» | B\n#run B", &["syntax"]);
    check("import «\"a.lh\"»\n#run f 1\n--- a.lh\nlet f x = x", &["import-has-errors"]);
    check("def f count = «(»\n#run «count»", &["syntax", "unknown-name"]);
}

#[test]
fn the_intact_parts_of_a_broken_item_are_typed() {
    for text in [
        "def f n = let here = [n + 1] in if then",
        "def f n = (n +, fun here -> here ++ [1])",
        "def f n = case n { 0 -> | 1 1 ) | _ -> let here = [n] in here }",
    ] {
        let analysis = analyse(text);
        let (id, item) = analysis.root().items().next().unwrap();
        let node = item.node_at(text.find("here").unwrap() as u32).unwrap();
        assert_eq!(analysis.type_of(id, node).unwrap().to_string(), "List Nat", "{text}");
        assert_eq!(analysis.root().diagnostics().len(), 1, "{text}");
    }
}

#[test]
fn an_error_blocks_only_the_runs_that_reach_it() {
    let analysis = analyse("#run good\n#run via\ndef good = 1\ndef via = bad\ndef bad = (");
    let mut outcomes =
        analysis.root().items().map(|(id, _)| analysis.elaborate(&[id]).err().map(|error| error.code));
    assert_eq!([outcomes.next().unwrap(), outcomes.next().unwrap()], [None, Some("syntax")]);
}

#[test]
fn a_definition_cut_off_at_any_token_costs_at_most_one_syntax_error() {
    for text in programs_in("tests/cases") {
        let whole = analyse(&text);
        let definitions = whole.root().items().filter(|(_, item)| item.is_function());
        for (_, item) in definitions.filter(|_| whole.root().first_error().is_none()) {
            let (start, end) = (item.span().range().start, item.span().range().end);
            for token in lex(&text[start..end]).iter().skip(2) {
                let cut = analyse(&[&text[..start + token.span.range().start], &text[end..]].concat());
                let errors: Vec<_> =
                    faults(&cut).into_iter().filter(|found| found.severity == Severity::Error).collect();
                let parses = cut.root().items().all(|(_, item)| item.parses());
                assert!(parses || errors.len() == 1, "{errors:#?}");
            }
        }
    }
}

#[test]
fn an_edit_reaches_all_that_depends_on_it() {
    for (before, after, rest) in [
        ("def g y = f y; 1", "def g y = y; 1", "def f x = g x\n#run (f 1, f true)"),
        ("def g y = f 1; 1", "def g (y : Nat) = 1", "def f x = g 1; g x\n#run f 1"),
        ("data T", "data T = A", "def t () : T = ⊥\n#run case t () {}"),
        ("def other = 1", "def not = 1", "#run not true"),
        ("def f () = 1", "def f () = do Op ()", "effect Op : Unit -> Nat\ndef g () = f ()\n#run g ()"),
    ] {
        edit_holds(&mut Default::default(), &format!("{before}\n{rest}"), &format!("{after}\n{rest}"));
    }
}
