//! How expressions, patterns and types group.

use crate::harness::{accepts, check, check_type, elaborate};

#[track_caller]
fn groups(written: &str, parenthesised: &str) {
    let core = |expr| elaborate(&format!("def f a b c d = {expr}")).source().unwrap();
    assert_eq!(core(written), core(parenthesised));
}

#[test]
fn operators_have_their_precedence() {
    groups("a + b * c ^ d", "a + (b * (c ^ d))");
    groups("a + 1 :: b ++ c", "(a + 1) :: (b ++ c)");
    groups("a := b || c && d + 1 < 2", "a := (b || (c && ((d + 1) < 2)))");
    groups("a b + !c d", "(a b) + ((!c) d)");
}

#[test]
fn operators_have_their_associativity() {
    groups("a - b + c", "(a - b) + c");
    groups("a / b * c % d", "((a / b) * c) % d");
    groups("a ^ b ^ c", "a ^ (b ^ c)");
    groups("a && b && c", "a && (b && c)");
    groups("a || b || c", "a || (b || c)");
    groups("a ++ b :: c ++ d", "a ++ (b :: (c ++ d))");
}

#[test]
fn comparisons_and_assignments_do_not_chain() {
    check("#run 1 < 2 «=» 3", &["comparisons do not chain"]);
    check("def f a b = a := b «:=» 1", &["assignments do not chain"]);
}

#[test]
fn a_body_reaches_as_far_as_it_can() {
    groups("let x = a in b; x", "let x = a in (b; x)");
    groups("fun x -> a; x", "fun x -> (a; x)");
    groups("if a then b else c; d", "(if a then b else c); d");
    groups("if a then b else let x = c in d; x", "if a then b else (let x = c in (d; x))");
    groups("return a + b; c", "(return (a + b)); c");
}

#[test]
fn a_right_operand_may_be_a_statement() {
    groups("a * if b then c else d + 1", "a * (if b then c else (d + 1))");
    groups("a + let x = b in x * c", "a + (let x = b in (x * c))");
}

#[test]
fn case_and_handle_may_be_applied() {
    groups("case a { x -> x } b", "(case a { x -> x }) b");
    groups("handle a with { val x -> x } b + 1", "((handle a with { val x -> x }) b) + 1");
}

#[test]
fn tuples_nest_to_the_right() {
    groups("(a, b, c)", "(a, (b, c))");
    groups("let (x, y, z) = a in z", "let (x, (y, z)) = a in z");
}

#[test]
fn types_group_to_the_right() {
    check_type(
        "def f (x : a * b + c * d + e -> List a -> a) = 0",
        "(a * b + c * d + e -> List a -> a) -> Nat",
    );
    accepts("def f (x : a * b * c + d + e -> a -> b) : ((a * (b * c)) + (d + e)) -> (a -> b) = x");
    check_type("def f (x : (a * b) * List (Ref a)) = 0", "(a * b) * List (Ref a) -> Nat");
}

#[test]
fn only_arithmetic_and_comparison_are_constants() {
    check_type(
        "#run ((*), ( * ), (−), (=))",
        &["(Nat * Nat -> Nat) * ".repeat(3), "(Nat * Nat -> Bool)".into()].concat(),
    );
    check("#run («::»)", &["syntax"]);
}

#[test]
fn the_first_bar_is_optional() {
    accepts("data T = | A | B\n#compare n = 1, 2..3 { | case A { | A -> n | B -> 0 } | n }");
}

#[test]
fn a_semicolon_in_a_list_is_a_sequence_and_suspect_after_a_value() {
    check("#run [1«;» 2; 3]", &["list-separator"]);
    accepts("#run letref r = 0 in [r := 1; !r, (1; 2)]");
}

#[test]
fn a_wildcard_is_no_expression() {
    check("#run 1 + «_»", &["`_` is a pattern, never an expression"]);
}

#[test]
fn rec_names_a_function() {
    check_type("#run rec (f : Nat -> Nat) n -> f n", "Nat -> Nat");
    check("#run rec «(f, g)» n -> n", &["`rec` names the function first"]);
    check("#run let rec «f» = 1 in f", &["so `f` needs a parameter"]);
    check("#run let rec «(f, g)» = (1, 2) in f", &["so it needs a name"]);
    check("#run let rec «_» x = x in 1", &["so it needs a name"]);
    check("#run let «(f, g)» x = x in 1", &["since parameters follow"]);
}

#[test]
fn a_clause_binds_a_payload_and_a_resumption() {
    let handler = |clause| format!("effect Op : Unit -> Nat\n#run handle 1 with {{ {clause} -> 0 }}");
    accepts(&handler("Op () _"));
    check(&handler("«Op r»"), &["binds an argument and a resumption"]);
    check(&handler("Op p «(a, b)»"), &["a resumption is bound to a variable or `_`"]);
}

#[test]
fn std_is_special_only_after_import() {
    accepts("import std.prelude\ndef std = 1\n#run std");
}
