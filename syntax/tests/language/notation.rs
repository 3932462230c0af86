//! Switching between ASCII and the paper's symbols.

use lh_syntax::{Notation, Syntax, respell};

use crate::harness::edited;

fn spelled(text: &str, notation: Notation) -> String {
    edited(text, respell(&Syntax::parse(text.into()), notation))
}

#[track_caller]
fn twins(ascii: &str, paper: &str) {
    assert_eq!(spelled(ascii, Notation::Paper), paper);
    assert_eq!(spelled(paper, Notation::Ascii), ascii);
}

#[test]
fn an_arrow_is_spelled_by_its_role() {
    twins("def f : Nat * Nat -> Nat = fun x y -> x", "def f : Nat × Nat → Nat = λx y. x");
    twins("#run rec (f : a -> b) x -> f x", "#run rec (f : a → b) x. f x");
    twins(
        "#run handle 1 with { val x -> case x { y -> y } }",
        "#run handle 1 with { val x ↦ case x { y ↦ y } }",
    );
}

#[test]
fn only_tuples_and_unit_get_angle_brackets() {
    twins("def f () (a, (b : Nat)) = ((a), (*))", "def f ⟨⟩ ⟨a, (b : Nat)⟩ = ⟨(a), (×)⟩");
}

#[test]
fn operators() {
    twins(
        "#run let x <- 2 * 3 - 1 in x <= 1 || x >= 2 && x != 3",
        "#run let x ← 2 × 3 − 1 in x ≤ 1 || x ≥ 2 && x ≠ 3",
    );
}

#[test]
fn ascii_does_not_run_into_its_neighbours() {
    assert_eq!(spelled("#run 1+returnλx.x−-- c\n1", Notation::Ascii), "#run 1+return fun x -> x - -- c\n1");
    assert_eq!(spelled("#run \\x. x", Notation::Ascii), "#run fun x -> x");
}

#[test]
fn comments_paths_sizes_and_broken_items_stay() {
    let text = "import \"a-b→c.lh\" import std.count -- λ -> \n#compare n = 1..2 { n }\ndef f = (fun x → ";
    twins(text, text);
}
