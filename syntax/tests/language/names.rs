//! What a name means within one file.

use crate::harness::{accepts, check, check_fix, check_type};

#[test]
fn items_see_each_other_in_any_order() {
    accepts("#run f A\ndef f (x : U) = g x\ndef g _ = raise E 1\ntype U = T\ndata T = A\nexception E : Nat");
}

#[test]
fn the_first_of_two_definitions_stands() {
    check("def x = 1\ndef «x» = true\n#run x + 1", &["defined-twice"]);
    check("data T = A\ntype «T» = Nat\n#run (A : T)", &["defined-twice"]);
    check("data T = A\ndata U = «A»\n#run (A : T)", &["defined-twice"]);
    check("data T = A | «A»", &["defined-twice"]);
    check("effect E : Unit -> Nat\neffect «E» : Nat -> Nat", &["defined-twice"]);
    check("exception E : Unit\nexception «E» : Nat\n#run raise E ()", &["defined-twice"]);
}

#[test]
fn there_are_five_namespaces() {
    accepts("data X = X\neffect X : X -> X\nexception X : X\ndef f () = raise X (do X X)");
    check("effect Op : Unit -> Nat\n#run «Op» ()", &["perform it with `do Op …`"]);
    check("exception E : Nat\n#run do «E» 1", &["raise it with `raise E …`"]);
}

#[test]
fn a_pattern_binds_a_variable_once() {
    check("def f (x, «x») = x", &["bound-twice"]);
    check("effect Op : Nat -> Nat\n#run handle 1 with { Op r «r» -> 0 }", &["bound-twice"]);
    check("data T a «a» = A", &["bound-twice"]);
    check_type("def f x x = x", "a -> b -> b");
}

#[test]
fn a_variable_is_visible_only_in_its_scope() {
    check("#run (let count = 1 in count) + «count»", &["unknown-name"]);
    check("#run let count = «count» in 1", &["unknown-name"]);
    check("#run let loop n = «loop» n in 1", &["needs `let rec`"]);
    check("exception E : Nat\n#run try count <- 1 in count unless { E _ -> «count» }", &["unknown-name"]);
    check_type("#run let x = 1 in let x = x = 1 in x", "Bool");
}

#[test]
fn the_prelude_and_the_built_in_names_can_be_shadowed() {
    check_type("def not = 1\n#run not", "Nat");
    check_type("def memoise = 1\n#run memoise", "Nat");
    accepts("data List = Empty\n#run (Empty : List)");
}

#[test]
fn a_near_spelling_is_offered() {
    check_fix("#run lenght [1]", "#run length [1]");
    check_fix("def f total = totl", "def f total = total");
    check_fix("data Toss = Heads\n#run (Head : Tos)", "data Toss = Heads\n#run (Heads : Toss)");
}

#[test]
fn an_unknown_name_is_reported_once_in_an_item() {
    check("#run «missing» + missing", &["unknown-name"]);
}

#[test]
fn a_handler_or_try_has_one_clause_for_each_name() {
    check("effect Op : Nat -> Nat\n#run handle 1 with { Op _ _ -> 1 | «Op» _ _ -> 2 }", &["second-clause"]);
    check("#run handle 1 with { val _ -> 1 | «val _ -> 2» }", &["second-clause"]);
    check("exception E : Nat\n#run try x <- 1 in x unless { E _ -> 1 | «E» _ -> 2 }", &["second-clause"]);
}

#[test]
fn an_unused_variable_is_a_hint() {
    check("def f «x» _y z = z", &["unused"]);
}

#[test]
fn a_variable_that_a_hole_can_see_is_not_unused() {
    check("def f x = (fun «y» -> 1) (fun z -> «?»)", &["unused", "hole"]);
}

#[test]
fn only_a_function_may_depend_on_itself() {
    accepts("def f x = g x\ndef g = fun x -> h x\ndef h = (rec k x -> f x : Nat -> Nat)");
    check("def «ones» = 1 :: ones", &["`ones` depends on itself"]);
    check("def «n» = f 1\ndef f x = x + n\n#run f n", &["`n` depends on itself, through `f`"]);
    check("def «p» = (fun x -> fst p x, 1)", &["recursive-value"]);
}

#[test]
fn data_may_be_recursive_and_an_alias_may_not() {
    accepts("data Tree = Node Forest\ntype Forest = List Tree\ndata A = A B\ndata B = B A | End\ndata Empty");
    check("type «T» = List T", &["recursive-alias"]);
    check("type «T» = List U\ntype U = T * T\ndef f (x : U) = x", &["recursive-alias"]);
}

const BRANCH: &str = "effect Branch : Unit -> Bool\ndef toss () = do Branch ()\n";

#[test]
fn a_directive_that_reaches_a_do_and_no_clause_gets_a_warning() {
    check(&format!("{BRANCH}«#run» toss ()"), &["can perform `Branch`, but reaches no clause"]);
    check(&format!("{BRANCH}«#run» handle toss () with {{ val x -> x }}"), &["unhandled"]);
    check(&format!("{BRANCH}«#tree» fun _ -> toss ()"), &["unhandled"]);
    check(&format!("{BRANCH}def c = toss ()\n«#compare» n = 1 {{ (n, c) }}"), &["unhandled"]);
}

#[test]
fn a_clause_within_reach_silences_the_warning() {
    let handler = "def heads m = handle m () with { Branch () r -> r true }\n";
    accepts(&format!("{BRANCH}{handler}#run heads toss"));
    check(&format!("{BRANCH}{handler}«#run» toss ()"), &["unhandled"]);
    check(&format!("{BRANCH}{handler}«#compare» n = 1 {{ heads toss | toss () }}"), &["unhandled"]);
}

#[test]
fn a_name_of_the_library_asks_for_its_import() {
    check("#run «effcount» («odd» 3)", &["add `import std.count`", "add `import std.count`"]);
    check("def f (_ : «Real») = 1", &["add `import std.real`"]);
    check("def odds = 1\n#run «odd»", &["Did you mean `odds`?"]);
}
