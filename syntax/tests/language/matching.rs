//! Coverage of patterns.

use crate::harness::{accepts, check};

#[track_caller]
fn misses(arms: &str, value: &str) {
    let declaration = "data T = A | B Nat T | C Bool";
    check(
        &format!("{declaration}\ndef f x = «case x» {{ {arms} }}"),
        &[&format!("`{value}` is not covered")],
    );
}

#[test]
fn the_error_names_a_missing_value() {
    misses("true -> 0", "false");
    misses("A -> 0 | C _ -> 0", "B _ _");
    misses("A -> 0 | B _ A -> 0 | B _ (C _) -> 0 | C _ -> 0", "B _ (B _ _)");
    misses("0 -> 0 | 1 -> 0 | 3 -> 0", "2");
    misses("[] -> 0 | [_] -> 0", "_ :: _ :: _");
    misses("_ :: _ -> 0", "[]");
    misses("inl _ -> 0 | inr (inr _) -> 0", "inr (inl _)");
    misses("(true, _, _) -> 0 | (_, _, true) -> 0", "(false, _, false)");
}

#[test]
fn exhaustive_cases_are_accepted() {
    accepts("def f p = case p { (true, true) -> 0 | (_, false) -> 1 | (false, _) -> 2 }");
    accepts("def f b = case b { true -> 0 | inr () -> 1 }");
    accepts("def f xs = case xs { [] -> 0 | [_] -> 1 | _ :: _ :: _ -> 2 }");
}

#[test]
fn only_an_empty_type_needs_no_arm() {
    accepts("data Empty\ntype Void = Empty\ndef absurd (x : Void) = case x {}");
    check("def f (x : Bool) = «case x» {}", &["`true` is not covered"]);
    check("def f x = «case x» {}", &["not-covered"]);
}

#[test]
fn every_other_pattern_is_irrefutable() {
    let declarations = "effect Op : Nat -> Nat exception E : Nat data Box = Box Nat";
    for item in [
        "def f «0» = 1",
        "#run fun «[x]» -> x",
        "#run let «inl x» = inl 1 in x",
        "#run let f «(_, true)» = 1 in f",
        "#run let rec f «(Box 0)» = 1 in f",
        "#run handle 1 with { val «0» -> 1 }",
        "#run handle 1 with { Op «0» r -> r 1 }",
        "#run try «0» <- 1 in 1 unless { E _ -> 1 }",
        "#run try _ <- 1 in 1 unless { E «0» -> 1 }",
    ] {
        check(&format!("{declarations}\n{item}"), &["refutable"]);
    }
    accepts(&format!("{declarations}\ndef f (Box n, ((), _)) = n"));
}

#[test]
fn an_unreachable_arm_is_a_warning() {
    check("def f x = case x { _ -> 0 | «1» -> 1 }", &["unreachable-arm"]);
    check("def f x = case x { 1_0 -> 0 | «010» -> 1 | _ -> 2 }", &["unreachable-arm"]);
    check("def f x = case x { (true, _) -> 0 | (false, _) -> 1 | «(_, 1)» -> 2 }", &["unreachable-arm"]);
}
