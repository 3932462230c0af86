//! The typing rules, and where a mismatch is reported.

use crate::harness::{accepts, analyse, check, check_fix, check_type};

const MISMATCH: &[&str] = &["type-mismatch"];

#[test]
fn types_are_inferred() {
    check_type("def compose f g x = f (g x)", "(a -> b) -> (c -> a) -> c -> b");
    check_type(
        "def either f g s = case s { inl x -> f x | inr y -> g y }",
        "(a -> b) -> (c -> b) -> a + c -> b",
    );
    check_type("data Tree a = Leaf | Node (Tree a) a\n#run Node Leaf [1]", "Tree (List Nat)");
    check_type("#run ⊥", "a");
}

#[test]
fn bool_is_a_sum_of_units() {
    check_type("#run [true, inl (), inr ()]", "List Bool");
    accepts("#run if (inl () : Unit + Unit) then case true { inl () -> 1 | inr () -> 0 } else 2");
}

#[test]
fn an_alias_is_transparent_and_keeps_its_name() {
    check_type("type Pair a = a * a\ndef first (p : Pair Nat) = fst p", "Pair Nat -> Nat");
    accepts("type Always a = Nat\ndef f (x : Always Bool) : Always Unit = x");
    check("type Point = Nat -> Bool\ndef p : Point = «1»", &["expected `Point`, found `Nat`"]);
}

#[test]
fn a_type_takes_all_its_arguments() {
    check("def f (x : «List») = x", &["takes 1 argument, but has 0"]);
    check("data T = A\ndef f (x : «T» Nat) = x", &["takes no arguments, but has 1"]);
}

#[test]
fn declarations_have_no_free_type_variables() {
    check("effect Op : «a» -> Nat", &["type-variable"]);
    check("exception E : List «a»", &["type-variable"]);
    check("data T a = A a «b»", &["type-variable"]);
    check("type T = «a»", &["type-variable"]);
}

#[test]
fn an_operation_has_a_function_type() {
    check("effect «Op» : Nat", &["signature"]);
    accepts("type F = Nat -> Nat\neffect Op : F\ndef f () = do Op 1 + 1");
}

#[test]
fn the_first_of_a_sequence_has_any_type() {
    check_type("#run 1; true; ()", "Unit");
}

#[test]
fn references() {
    check_type("#run letref r = 1 in (r, !r, r := 2)", "Ref Nat * Nat * Unit");
    check("#run letref r = 1 in r := «true»", MISMATCH);
    check("#run !«1»", MISMATCH);
    check("#run letref r = 1 in «r» + 1", &["read it with `!`"]);
    check("#run letref r = [] in r := [1]; r := [«true»]", MISMATCH);
}

#[test]
fn exceptions() {
    let program = |rest| format!("exception E : Nat\n{rest}");
    check_type(&program("def f () = raise E 1"), "Unit -> a");
    check(&program("def f () = raise E «()»"), &["`E` takes `Nat`."]);
    check_type(&program("#run try x <- 1 in x = 1 unless { E n -> n = 2 }"), "Bool");
    check(&program("#run try x <- 1 in x = 1 unless { E n -> «n» }"), &["gives the type of the `in` part"]);
}

#[test]
fn handlers() {
    let program = |rest| format!("effect Op : Nat * Nat -> Bool\n{rest}");
    check_type(&program("def f p = do Op p"), "Nat * Nat -> Bool");
    check_type(
        &program("def h m = handle m () with { val x -> [x] | Op _ r -> r true }"),
        "(Unit -> a) -> List a",
    );
    check_type(&program("def h m = handle m () with { Op (a, _) _ -> a }"), "(Unit -> Nat) -> Nat");
    check(&program("#run handle 1 with { Op _ r -> r «0» }"), &["`r` resumes `Op`"]);
    check(
        &program("#run handle 1 with { val _ -> () | Op (a, _) _ -> «a» }"),
        &["the whole handler, `Unit`"],
    );
    check_fix(
        &program("#run handle 1 with { Op _ r -> true }"),
        &program("#run handle 1 with { Op _ r -> r true }"),
    );
}

#[test]
fn the_reason_names_the_whole_type_when_a_part_is_wrong() {
    check("effect Op : Nat * Nat -> Bool\ndef f () = do Op (1, «true»)", &["`Op` takes `Nat * Nat`."]);
    check("def f (xs : List Nat) = 0\n#run f [«true»]", &["`f` takes `List Nat`."]);
    check("data T = A Nat (Nat * Unit)\n#run A 1 (1, «2»)", &["`A` takes `Nat * Unit` as argument 2."]);
}

#[test]
fn a_def_that_is_a_value_is_polymorphic() {
    check_type("def id x = x\n#run (id 1, id true)", "Nat * Bool");
    accepts("def none = ([], inl 1)\ndef same = none\n#run (1 :: fst same, true :: fst same)");
}

#[test]
fn a_def_has_one_type_in_its_own_group() {
    check("def f x = (f 1; f «true»; x)", MISMATCH);
    check_type("def f x = g x\ndef g y = (f y; y)\n#run (f 1, g true)", "Nat * Bool");
}

#[test]
fn a_local_let_has_one_type() {
    check("#run let id x = x in (id 1, id «true»)", &["A local `let` has one type"]);
}

#[test]
fn a_type_variable_is_rigid() {
    check("def f (x : a) = «x» + 1", &["`a` stands for any type, not `Nat` alone"]);
    check("def f (x : a) : b = «x»", MISMATCH);
    check_type("def f x (y : a) = (x, y)", "b -> a -> b * a");
}

#[test]
fn a_type_variable_spans_its_item_or_group() {
    accepts("def f (x : a) = let g (y : a) = [x, y] in g x");
    accepts("def f (x : a) : Nat = g x\ndef g (y : a) : Nat = f y");
    check("def f (x : a) : Nat = g «x»\ndef g (y : b) : Nat = f ⊥", MISMATCH);
    accepts("def f (x : a) = x\ndef g (y : a) = (f 1, y)");
}

#[test]
fn a_constant_has_a_type_without_variables_from_its_own_text() {
    check("def «none» = reverse []\n#run 1 :: none", &["polymorphic-constant"]);
    check("def «none» : List a = reverse []", &["polymorphic-constant"]);
    check("def «cell» = letref r = [] in r", &["polymorphic-constant"]);
    check_type("def none : List Nat = reverse []", "List Nat");
}

#[test]
fn a_constructor_takes_all_its_arguments_at_once() {
    check("data T = A Nat Nat\n#run «A» 1", &["takes 2 arguments, but has 1"]);
    check("data T = A Nat\n#run map «A» [1]", &["all its arguments at once"]);
    check("data T = A Nat\ndef f («A» x y) = x", &["takes 1 argument, but has 2"]);
    check("#run map «inl» [1]", &["syntax"]);
    check("#run inl 1 «2»", &["syntax"]);
}

#[test]
fn the_constants() {
    for operator in ["+", "-", "*", "/", "%", "^"] {
        check_type(&format!("#run ({operator})"), "Nat * Nat -> Nat");
    }
    for operator in ["=", "!=", "<", "<=", ">", ">="] {
        check_type(&format!("#run ({operator})"), "Nat * Nat -> Bool");
    }
    check("#run «true» = true", &["`=` compares only naturals"]);
    check("#run «true» < true", &["`<` takes a `Nat` on each side"]);
    check_type("#run memoise", "(Unit -> a) -> Unit -> a");
}

#[test]
fn a_type_cannot_contain_itself() {
    check("def f x = x «x»", &["infinite-type"]);
}

#[test]
fn only_a_function_takes_an_argument() {
    check("#run «1» 2", &["`1` is `Nat`, not a function"]);
    check("#run not true «false»", &["`not` takes 1 argument, and this is one more"]);
    check("#run 1 + «length»", &["is an argument missing?"]);
}

#[test]
fn a_hole_shows_its_type_and_the_variables_in_scope() {
    check(
        "def f (x : Nat) : Bool = let x = [x] in let y = () in «?rest»",
        &["`Bool`\n`x : List Nat` is in scope\n`y : Unit` is in scope"],
    );
}

#[test]
fn directives_have_their_types() {
    check("#tree fun q -> «q 0» + 1", MISMATCH);
    check("#tree «1»", &["`#tree` takes a predicate"]);
    accepts("#compare n = 0..2 { n + 1 | [n] | [] }");
    check("#compare n = 1 { if «n» then 1 else 0 }", MISMATCH);
    check("#compare n = 3..«2» { n }", &["this range is empty"]);
}

#[test]
fn the_calculus_is_that_of_all_that_an_item_reaches() {
    let definitions = "effect Op : Unit -> Nat exception E : Unit\n\
        def ask () = do Op ()\ndef cell () = letref r = 0 in !r\ndef fail () = raise E ()";
    for (expr, name) in [
        ("1", "λb"),
        ("handle 1 with { val x -> x }", "λh"),
        ("fst (1, ask)", "λh"),
        ("cell", "λs"),
        ("fail", "λe"),
        ("(cell, fail)", "λse"),
        ("memoise", "λb with memoise"),
        ("(ask, cell, fail, memoise)", "λh with state, exceptions and memoise"),
    ] {
        let analysis = analyse(&format!("#run {expr}\n{definitions}"));
        assert_eq!(analysis.calculus(analysis.root().items().next().unwrap().0).to_string(), name);
    }
}
