//! What the sugar means in fine-grain call-by-value. `_1`, `_2`… name intermediate results.

use lh_syntax::core::{Body, DefId, Value};

use crate::harness::elaborate;

const CONTEXT: &str = "def f x = ⊥ def g x = ⊥ def h x = ⊥ def w = 0 def v = []
    data Tree = Leaf | Node Tree Nat Tree effect Op : Nat -> Nat exception E : Nat * Nat";

#[track_caller]
fn means(written: &str, core: &str) {
    let program = elaborate(&format!("{CONTEXT}\n#run {written}"));
    assert_eq!(program.computation_text(program.entries()[0].body, 1000), core);
}

#[test]
fn a_value_is_returned_where_a_computation_is_due() {
    means("((1_0 : Nat))", "return 10");
    means(
        "(w, [(), ()], inl (+), Node Leaf 1 Leaf, 1 :: v)",
        "return (w, [(), ()], inl (+), Node Leaf 1 Leaf, 1 :: v)",
    );
    means("fun x -> x", "return (fun x -> return x)");
}

#[test]
fn computations_are_named_from_the_left_through_tuples_and_constructors() {
    means("f (g 1, h 2)", "let _1 <- g 1 in let _2 <- h 2 in f (_1, _2)");
    means("[inl (f 1), g 2]", "let _1 <- f 1 in let _2 <- g 2 in return [inl _1, _2]");
    means("Node (f 1) 2 (g 3)", "let _1 <- f 1 in let _2 <- g 3 in return (Node _1 2 _2)");
    means("f 1 :: g 2", "let _1 <- f 1 in let _2 <- g 2 in return (_1 :: _2)");
}

#[test]
fn these_places_need_a_value() {
    means("(f 1) (g 2)", "let _1 <- f 1 in let _2 <- g 2 in _1 _2");
    means("f 1 := g 2", "let _1 <- f 1 in let _2 <- g 2 in _1 := _2");
    means(
        "case f 1 { [] -> 0 | _ :: _ -> 1 }",
        "let _1 <- f 1 in case _1 { [] -> return 0 | _ :: _ -> return 1 }",
    );
    means("if f 1 then 2 else 3", "let _1 <- f 1 in if _1 then return 2 else return 3");
    means("return f 1", "let _1 <- f 1 in return _1");
    means("do Op (f 1)", "let _1 <- f 1 in do Op _1");
    means("raise E (f 1)", "let _1 <- f 1 in raise E _1");
    means("!(f 1)", "let _1 <- f 1 in !_1");
    means("letref r = f 1 in r", "let _1 <- f 1 in letref r = _1 in return r");
}

#[test]
fn the_chain_is_flat() {
    means("f (h w) + g ()", "let _1 <- h w in let _2 <- f _1 in let _3 <- g () in _2 + _3");
    means(
        "1 + if f 1 then 2 else 3",
        "let _1 <- f 1 in let _2 <- if _1 then return 2 else return 3 in 1 + _2",
    );
}

#[test]
fn a_written_let_keeps_its_shape() {
    means("let y <- f (h w) in y", "let y <- let _1 <- h w in f _1 in return y");
    means("f (let y <- g 1 in y)", "let _1 <- let y <- g 1 in return y in f _1");
}

#[test]
fn application_is_curried_and_operators_take_a_pair() {
    means("f (g 1) (h 2)", "let _1 <- g 1 in let _2 <- f _1 in let _3 <- h 2 in _2 _3");
    means("(+) (1, 2)", "1 + 2");
}

#[test]
fn functions_take_one_parameter_at_a_time() {
    means("fun p q -> p", "return (fun p -> return (fun q -> return p))");
    means("rec k p q -> p", "return (rec k p -> return (fun q -> return p))");
}

#[test]
fn a_pattern_in_a_binder_is_a_case() {
    means("fun (a, b) -> a", "return (fun _1 -> let (a, b) = _1 in return a)");
    means("handle f 1 with { val (a, _) -> a }", "handle f 1 with { val _1 -> let (a, _) = _1 in return a }");
    means(
        "try (a, _) <- f 1 in a unless { E (_, b) -> b }",
        "try _1 <- f 1 in let (a, _) = _1 in return a unless { E _2 -> let (_, b) = _2 in return b }",
    );
}

#[test]
fn a_let_of_a_free_pattern_is_the_papers() {
    means("let x = 1 in x", "let x <- return 1 in return x");
    means("let _ <- 1 in let () = () in 2", "let _ <- return 1 in let _ <- return () in return 2");
    means("let ((x : Nat)) : Nat = 1 in x", "let x <- return 1 in return x");
}

#[test]
fn a_let_of_another_pattern_is_a_case() {
    means("let (x, y) = (1, 2) in x", "let (x, y) = (1, 2) in return x");
    means("let (x, y) <- f (g 1) in x", "let _1 <- g 1 in let _2 <- f _1 in let (x, y) = _2 in return x");
}

#[test]
fn a_local_function_is_a_let() {
    means("let k p = p in k", "let k <- return (fun p -> return p) in return k");
    means("let rec k p = k p in k", "let k <- return (rec k p -> k p) in return k");
}

#[test]
fn the_remaining_sugar() {
    means("f 1; g 2", "let _ <- f 1 in g 2");
    means("f 1 && g 2", "let _1 <- f 1 in if _1 then g 2 else return false");
    means("f 1 || g 2", "let _1 <- f 1 in if _1 then return true else g 2");
    means("v ++ f 1", "let _1 <- append v in let _2 <- f 1 in _1 _2");
    means("⊥", "(rec f i -> f i) ()");
    means("1 + ?", "let _1 <- ? in 1 + _1");
}

#[test]
fn append_is_always_the_preludes() {
    let program = elaborate("def append = 0\n#run [1] ++ [2]");
    let reached: Vec<_> = program.definitions().map(|id| program[id].item.file).collect();
    assert_eq!(reached.len(), 1);
    assert_ne!(reached[0], program.entries()[0].item.file);
}

#[test]
fn missing_clauses_return_and_forward() {
    means("handle 1 with { Op p r -> r p }", "handle return 1 with { val x -> return x | Op p r -> r p }");
    let program = elaborate("effect Op : Nat -> Nat\n#run do Op 1");
    let forward = program[program.operations().next().unwrap()].forward;
    assert_eq!(program.computation_text(forward.body, 100), "let x <- do Op p in r x");
}

#[test]
fn a_match_goes_top_to_bottom_and_left_to_right_and_repeats_nothing() {
    means(
        "case f 1 { (true, true) -> 0 | (_, false) -> 1 | (false, _) -> 2 }",
        "let _1 <- f 1 in let (_3, _2) = _1 in if _3 then if _2 then return 0 else return 1 \
         else if _2 then return 2 else return 1",
    );
}

#[test]
fn a_constructor_is_one_case_and_a_numeral_is_a_comparison() {
    means("case Leaf { Node _ n _ -> n | _ -> 0 }", "case Leaf { Node _ n _ -> return n | _ -> return 0 }");
    means("case w { 7 -> 1 | 7 -> 2 | _ -> 3 }", "let _1 <- w = 7 in if _1 then return 1 else return 3");
    means("case () { () -> 1 }", "return 1");
}

#[test]
fn a_def_of_a_recursive_group_is_applied_by_rec() {
    let program = elaborate("def even n = odd n def odd = fun n -> even n def plain n = even n #run plain 1");
    let is_recursive = |id: DefId| match program[id].body {
        Body::Function(value) => matches!(program[value], Value::Fun(function) if function.recursive),
        _ => false,
    };
    assert_eq!(program.definitions().map(is_recursive).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn constants_are_set_up_in_source_order_with_dependencies_pulled_forward() {
    let program = elaborate(
        "def a = via 1 def b = 0 + 0 def unreached = 0 + 0 def via n = c def c = 0 + 0\n\
         import \"lib.lh\" #run b + a + imported\n--- lib.lh\ndef imported = 0 + 0",
    );
    let names: Vec<_> = program.entries()[0].setup.iter().map(|&id| program[id].name.as_str()).collect();
    assert_eq!(names, ["imported", "c", "a", "b"]);
}

#[test]
fn each_column_has_its_own_calculus_and_set_up() {
    let program = elaborate("def c = 0 + 0 #compare n = 1..2 { handle n with { val x -> x } | c | n }");
    let columns = program.entries().iter().map(|entry| (entry.calculus.handlers, entry.setup.len()));
    assert_eq!(columns.collect::<Vec<_>>(), [(true, 0), (false, 1), (false, 0)]);
}
