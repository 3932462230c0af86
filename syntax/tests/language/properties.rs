//! The invariants, on random programs in random layouts, whole and damaged.

use std::cell::RefCell;
use std::fmt::Debug;

use lh_syntax::{Checker, Syntax, TokenKind, format, lex};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::harness::programs_in;
use lh_invariants::{checker_holds, edit_holds, formatter_holds, parser_holds};

const DECLARATIONS: &str = "data T a = A | B Nat (T a) effect Op : Nat -> Nat exception E : Nat";

const LEAVES: &[&str] =
    &["x", "0", "12", "a_rather_long_name_for_a_number", "( length [ ] )", "( ! c )", "?"];

/// Each is a `Nat` if each `$` is. `@` is a `$` in parentheses.
const FORMS: &[&str] = &[
    "@ + @ * @ − @",
    "@ + if @ < @ then @ else $",
    "let x <- $ in $",
    "let ⟨ x , ( ) ⟩ : Nat × Unit = ( $ , ⟨ ⟩ ) in $",
    "let rec go ( x , y ) ( z : Nat ) : Nat = $ in go ( $ , $ ) @",
    "letref c = $ in c := @ ; $",
    "@ ; @ ; $",
    "if @ = @ && @ ≤ @ || false then @ else if true then @ else $",
    "case $ { 0 -> $ | 1 ↦ $ | x -> $ }",
    "case B @ A { | A -> $ | B x _ -> $ }",
    "case [ $ , $ ] ++ @ :: [ ] { [ ] -> $ | [ x ] -> $ | _ :: x :: _ -> $ }",
    "case ( inl @ : Nat + Bool ) { inl x -> $ | inr true -> 0 | inr _ -> 1 }",
    "handle $ with { val x -> $ | Op x r -> r @ }",
    "try x ← $ in $ unless { E x -> $ }",
    "fold ( fun y x -> $ ) @ [ 1 , 2 , $ ]",
    "( λ x . $ ) @",
    "( rec ( f : Nat → Nat ) x -> $ ) @",
    "snd ( $ , fun x -> $ ) @",
    "( * ) ( $ , $ )",
    "( $ : Nat )",
    "do Op @",
    "raise E @",
    "return @",
];

const GAPS: &[&str] =
    &["\n", "\n    ", "\n\n\n", "\t", "  -- after\n", "\n-- above \n", "\n\n-- a\n\n-- b\n"];

fn well_typed() -> impl Strategy<Value = String> {
    let expr = select(LEAVES).prop_map(String::from).prop_recursive(4, 24, 3, |inner| {
        (select(FORMS), prop::collection::vec(inner, 7)).prop_map(|(form, mut parts)| {
            let words = form.split(' ').map(|word| match word {
                "$" => parts.pop().unwrap(),
                "@" => format!("( {} )", parts.pop().unwrap()),
                _ => word.into(),
            });
            words.collect::<Vec<_>>().join(" ")
        })
    });
    expr.prop_map(|body| {
        let head = "def f x (a_rather_long_name_for_a_number : Nat) (c : Ref Nat) : Nat";
        let compare = "#compare n = 1..3, 5 by depth { letref c = n in f 1 n c | n }";
        let expect = "#expect letref c = 0 in (f 1 2 c, [B 1 A], true) => (_, [B 1 A], true), steps ≤ 50_000, reuses = 0";
        format!("{DECLARATIONS} {head} = {body} {compare} {expect}")
    })
}

fn programs() -> impl Strategy<Value = String> {
    prop_oneof![5 => well_typed(), 1 => select(programs_in("tests/cases"))]
}

/// Puts other white space and comments into none, a few or many of the gaps.
fn laid_out(programs: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let changes = prop_oneof![Just(0), 1..8usize, 8..80usize]
        .prop_flat_map(|count| prop::collection::vec((any::<Index>(), select(GAPS)), count));
    (programs, changes, select(&["\n", "\r\n", "\r"][..])).prop_map(|(text, changes, line_end)| {
        let tokens = lex(&text);
        let mut words: Vec<_> = (tokens.iter())
            .map(|token| {
                [&text[token.span.range()], if token.kind == TokenKind::Comment { "\n" } else { " " }]
            })
            .collect();
        for (place, gap) in changes {
            let [word, space] = place.get_mut(&mut words);
            *space = if word.starts_with("--") { "\n" } else { gap };
        }
        words.concat().concat().replace('\n', line_end)
    })
}

/// Replaces a few tokens by others of the same program, or by nothing.
fn damaged(programs: impl Strategy<Value = String>) -> impl Strategy<Value = (String, String)> {
    let changes = prop::collection::vec(any::<(Index, Option<Index>)>(), 1..4);
    (programs, changes).prop_map(|(whole, changes)| {
        let mut text = whole.clone();
        for (place, other) in changes {
            let tokens = lex(&text);
            let new = other.map_or("", |other| &text[other.get(&tokens).span.range()]).to_string();
            text.replace_range(place.get(&tokens).span.range(), &new);
        }
        (whole, text)
    })
}

/// Definitions that use each other at random, before and after one of them gets another body.
fn rewired() -> impl Strategy<Value = (String, String)> {
    let forms = [
        "x",
        "x + 1",
        "[x]",
        "@ x",
        "@ 1; x",
        "@ x; @ x",
        "@ (x, x)",
        "do Op x",
        "case @ x { A -> x }",
        "(x +",
    ];
    let body = (select(forms.to_vec()), 0..5, 0..5).prop_map(|(form, first, second)| {
        form.replacen('@', &format!("f{first}"), 1).replace('@', &format!("f{second}"))
    });
    (prop::collection::vec(body.clone(), 5), any::<Index>(), body).prop_map(|(mut bodies, place, new)| {
        let program = |bodies: &[String]| {
            let definitions =
                bodies.iter().zip(0..).map(|(body, index)| format!("def f{index} x = {body}\n"));
            format!("{DECLARATIONS}\n{}#run f0 1", definitions.collect::<String>())
        };
        let before = program(&bodies);
        *place.get_mut(&mut bodies) = new;
        (before, program(&bodies))
    })
}

fn for_all<T: Debug>(inputs: impl Strategy<Value = T>, holds: impl Fn(&mut Checker, &T)) {
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let checker = RefCell::new(Checker::default());
    let result = runner.run(&inputs, |input| {
        holds(&mut checker.borrow_mut(), &input);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn generated_programs_are_accepted_and_so_is_their_core() {
    for_all(well_typed(), |checker, text| {
        assert_eq!(crate::harness::analyse_with(checker, text).root().first_error(), None);
        checker_holds(checker, text);
    });
}

#[test]
fn formatting_keeps_all_but_the_layout() {
    for_all(laid_out(programs()), |checker, text| formatter_holds(checker, text));
}

#[test]
fn formatting_keeps_to_one_kind_of_line_end() {
    for_all(laid_out(well_typed()), |_, text| {
        let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
        let formatted = format(&Syntax::parse(text.as_str().into()));
        assert!(formatted.ends_with(line_end));
        assert!(
            formatted.split(line_end).all(|line| line == line.trim_end() && !line.contains(['\r', '\n']))
        );
    });
}

#[test]
fn damaged_programs_keep_the_invariants() {
    for_all(damaged(laid_out(programs())), |checker, (_, text)| {
        parser_holds(text);
        checker_holds(checker, text);
        formatter_holds(checker, text);
    });
}

#[test]
fn checking_after_an_edit_is_checking_afresh() {
    for_all(rewired(), |checker, (before, after)| edit_holds(checker, before, after));
    for_all(damaged(programs()), |checker, (before, after)| edit_holds(checker, before, after));
}
