//! Mistakes that students make. Each gets one message that names it, and a fix that works if there is one.

use crate::harness::{analyse, check, check_fix, edited, faults};
use crate::messages::reports;

const PAIRS_AND_ARGUMENTS: &[&str] = &[
    "def f x y = x + y\n#run f (1, 2)",
    "def f (x, y) = x + y\n#run f 1 2",
    "def f x y = x\n#run f (1, 2) + 1",
    "data T = Leaf | Node T T\n#run Node (Leaf, Leaf)",
    "import std.count\n#run effcount odd 3",
    "def f x = x + 1\n#run f f 1",
    "import std.count\n#run naivecount (odd 3)",
    "effect Flip : Unit -> Bool\ndef yes m = handle m () with { Flip () r -> r true }\n#run yes (do Flip ())",
    "effect Flip : Unit -> Bool\ndef toss () = do Flip ()\ndef yes m = handle m () with { Flip () r -> r true }\n#run yes (toss ())",
    "#run memoise (1 + 1)",
    "#run map [1, 2] (fun x -> x + 1)",
    "#run fold (+) 0 [1, 2]",
    "#run (+) 1 2",
    "#run length (1, 2, 3)",
    "#run length 1 :: []",
    "#run nth 0 [1]",
    "#run fst 1 2",
    "#run not 1 = 2",
    "data T = Leaf | Node T T\ndef f t = case t { Leaf -> 0 | Node (l, r) -> 1 }",
    "data T = Leaf | Node T T\n#run Node Node Leaf Leaf Leaf",
    "data T = Leaf | Node T T\ndef size (t : T) = 1\n#run size Node Leaf Leaf",
    "data Box = Box Nat\n#run map Box [1]",
    "def toss () = true\n#run if toss then 1 else 0",
    "def one = 1\n#run one ()",
    "data T = Leaf | Node T T\n#run Leaf ()",
    "import std.count\n#run effcount odd",
    "import std.count\n#tree odd",
    "import std.count\n#run effcount 3 (odd 3)",
];

const COMPARISONS: &[&str] = &[
    "def f (b : Bool) = b = true",
    "def f b = if b = false then 1 else 2",
    "#run [1] = [1]",
    "def f (a : Bool) (b : Bool) = a != b",
    "def f (xs : List Nat) = if xs = [] then 0 else 1",
    "#run (1, 2) = (1, 2)",
    "data T = A | B\n#run A = B",
    "def same (x : a) (y : a) = x = y",
];

const DEFINITIONS: &[&str] = &[
    "def f 0 = 1\ndef f n = n * f (n - 1)",
    "def f (n : Nat) : Nat -> Nat = n + 1",
    "def add [] k = k\ndef add (x :: t) k = x + add t k\n#run add [1] 2",
    "def both true true = true\ndef both _ _ = false",
    "def f 0 = 1\ndef f 1 = 1",
    "#run let f (n : Nat) : Nat -> Nat = n + 1 in f 1",
    "def f x :: t = x",
    "def f (x :: t) = x",
    "data T = Leaf | Node T T\ndef f Node l r = 1",
    "def f x : Nat y : Nat = x",
    "def f(n): return n",
    "def f n = { n + 1 }",
    "def f n -> n + 1",
    "def f (n : Nat) -> Nat = n",
    "def f N = N + 1",
    "#run let X = 1 in X",
    "#run fun -> 1",
    "#run (x -> x + 1) 1",
];

const PATTERNS: &[&str] = &[
    "data T = Leaf | Node T T\ndef f t = case t { leaf -> 0 | Node _ _ -> 1 }",
    "def f xs = case xs { [] -> 0 | [x :: t] -> x + f t }",
    "def f xs = case xs { [] -> 0 | [x :: t] -> x }",
    "def f xs = [1 :: xs] ++ xs",
    "data T = Leaf | Node T T\ndef f t = case t { Leaf -> 0 | Node -> 1 }",
    "data T = Leaf | Node T T\ndef f t = case t { Leaf -> 0 | node l r -> 1 }",
    "def f n = case n { 0 -> 1 | n + 1 -> n }",
    "def f n = case n { n if n > 0 -> 1 | _ -> 0 }",
    "def f n = case n { n < 2 -> 1 | _ -> 0 }",
    "def f n = case n { 0 | 1 -> 1 | _ -> 0 }",
    "def f n = case n { 0 -> 1 | else -> 0 }",
    "def f n k = case n { k -> 1 | _ -> 0 }",
    "def f a b = case a, b { 0, 0 -> 1 | _ -> 0 }",
    "def f n = case n with { 0 -> 1 | _ -> 0 }",
    "def f xs = case xs { [] -> 0 | [x] -> 1 }",
    "def f xs = case xs { [] -> [] | [h | t] -> t }",
    "#run fst (1, 2, 3) + snd (1, 2, 3)",
    "#run let (a, b) = (1, 2, 3) in a + b",
    "#run let a, b = (1, 2) in a",
];

const OPERATORS: &[&str] = &[
    "def fact n = if n = 0 then 1 else n * fact (n - 1)\n#run fact -1",
    "def f (xs : List Nat) = xs :: 1",
    "def f (xs : List Nat) = xs ++ 1",
    "def f (xs : List Nat) = 1 ++ xs",
    "def f (xs : List Nat) = xs :: xs",
    "#run [1] + [2]",
    "#run true + 1",
    "def f (n : Nat) = if n then 1 else 0",
    "def f (b : Bool) = !b",
    "def f (b : Bool) = if b && 1 then 1 else 0",
    "#run letref c = 0 in c := c + 1",
    "#run let c = 0 in c := 1",
    "#run letref c = 0 in c = 1; !c",
    "def f (x : Nat) = 2 x",
    "def f (x : Nat) = 2 (x + 1)",
    "#run map (+ 1) [1]",
    "#run [1 2 3]",
    "def f (xs : List Nat) = xs[0]",
    "def f p = p.1",
    "def f xs = xs.length",
    "def f a b = a or b",
    "def f c = c += 1",
    "#run [1, 2,]",
    "#run [x * 2 | x <- [1]]",
    "#run 1 =< 2",
    "#run if 2 => 1 then 1 else 0",
    "def sum xs = case xs { [] -> [] | x :: t -> x + sum t }",
    "def rev xs = case xs { [] -> [] | x :: t -> rev t :: x }",
    "#run inl 1 2",
];

const HANDLERS: &[&str] = &[
    "effect B : Unit -> Bool\n#run handle (if do B () then 1 else 2) with { val x -> [x] | B () r -> r true + r false }",
    "effect Flip : Unit -> Bool\n#run Flip ()",
    "effect Flip : Unit -> Bool\n#run flip ()",
    "effect Flip : Unit -> Bool\n#run do flip ()",
    "effect Flip : Unit -> Bool\n#run do (Flip ())",
    "effect Flip : Unit -> Bool\n#run raise Flip ()",
    "effect Flip : Unit -> Bool\n#run not do Flip ()",
    "exception E : Nat\n#run do E 1",
    "exception E : Nat\n#run handle raise E 1 with { E n r -> n }",
    "exception E",
    "effect Flip = Unit -> Bool",
    "effect State { Get : Unit -> Nat }",
    "effect Put : Nat -> Nat -> Unit\ndef f () = do Put 1 2",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { x -> x | Flip () r -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { do Flip () r -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () { Flip () r -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { Flip r () -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { Flip ((), r) -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { Flip r -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { Flip () k -> r true }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { Flip () r -> r () }",
    "effect Put : Nat -> Unit\ndef h m = handle m () with { Put n r -> r n }",
    "effect Put : Nat -> Unit\ndef h m = handle m () with { Put n r -> r }",
    "effect Flip : Unit -> Bool\ndef h m = handle m () with { val x -> 1 | Flip () r -> r true + r }",
    "effect Flip : Unit -> Bool\n#run handle (do Flip ()) with { val x -> x | Flip () r -> r true ++ r false }",
    "effect Flip : Unit -> Bool\n#run handle (do Flip ()) with { val x -> [x] | Flip () r -> r true :: r false }",
    "effect Get : Unit -> Nat\ndef h m = handle m () with { val x -> x + 0 | Get () r -> fun s -> r s s }",
    "effect Flip : Unit -> Bool\n#run handle do Flip () with { val x -> x | Flip () r -> r true + r false }",
    "import std.count\n#run effcount (fun q -> q)",
    "import std.count\n#run effcount (fun q -> q 0 + q 1)",
];

const BINDINGS_AND_BRANCHES: &[&str] = &[
    "def f n = if n = 0 then 1 elif n = 1 then 2 else 3",
    "def f n = if n = 0 { 1 } else { 2 }",
    "def f n = if n = 0: 1 else: 2",
    "def f n = let x = 1; x + n",
    "def f n = let x = 1 let y = 2 in x + y",
    "def f n = let x = 1, y = 2 in x + y",
    "def f n = n + 1;",
    "def f n = while n > 0 do n",
    "def f xs = for x in xs do x",
    "#run print 1",
    "#run (let x = 1 in x) + x",
    "data T = Leaf | Node T T\n#run leaf",
    "def f x = if x then 1 else 2; 3 else 4",
];

const DECLARATIONS_AND_DIRECTIVES: &[&str] = &[
    "data Tree a = Leaf | Node Tree a Tree",
    "data Box = Box List Nat",
    "data Point = Nat * Nat",
    "def f (xs : List) = xs",
    "def f (xs : List<Nat>) = xs",
    "import std.count\n#compare n = 1..3 { effcount (odd n), naivecount n (odd n) }",
    "import std.count\n#compare 1..3 { 1 }",
    "import std.count\n#compare n in 1..3 { n }",
    "import count",
    "run 1 + 1",
    "# run 1 + 1",
    "def f (s : String) = s",
];

#[test]
fn pairs_and_arguments() {
    insta::assert_snapshot!(reports(PAIRS_AND_ARGUMENTS));
}

#[test]
fn comparisons() {
    insta::assert_snapshot!(reports(COMPARISONS));
}

#[test]
fn definitions() {
    insta::assert_snapshot!(reports(DEFINITIONS));
}

#[test]
fn patterns() {
    insta::assert_snapshot!(reports(PATTERNS));
}

#[test]
fn operators() {
    insta::assert_snapshot!(reports(OPERATORS));
}

#[test]
fn handlers() {
    insta::assert_snapshot!(reports(HANDLERS));
}

#[test]
fn bindings_and_branches() {
    insta::assert_snapshot!(reports(BINDINGS_AND_BRANCHES));
}

#[test]
fn declarations_and_directives() {
    insta::assert_snapshot!(reports(DECLARATIONS_AND_DIRECTIVES));
}

#[test]
fn each_fix_leaves_no_error() {
    let all = [
        PAIRS_AND_ARGUMENTS,
        COMPARISONS,
        DEFINITIONS,
        PATTERNS,
        OPERATORS,
        HANDLERS,
        BINDINGS_AND_BRANCHES,
        DECLARATIONS_AND_DIRECTIVES,
    ]
    .concat();
    let mut fixes = 0;
    for program in all {
        let Some(fix) = faults(&analyse(program))[0].fix.clone() else { continue };
        let mended = edited(program, [(fix.span, fix.text)]);
        assert_eq!(analyse(&mended).root().first_error(), None, "{mended}");
        fixes += 1;
    }
    assert!(fixes >= 50, "{fixes}");
}

#[test]
fn a_fix_keeps_arguments_whole_and_apart() {
    let f = "def f x y = x + y\n#run ";
    check_fix(&format!("{f}f(1 + 2, f 3 4)"), &format!("{f}f (1 + 2) (f 3 4)"));
    check_fix(&format!("{f}f⟨1,2⟩"), &format!("{f}f 1 2"));
    check_fix(
        "def f (a, b, c) = a + b + c\n#run f 1 (2 * 3) 4",
        "def f (a, b, c) = a + b + c\n#run f (1, 2 * 3, 4)",
    );
    check_fix("def t () = true\n#run not t", "def t () = true\n#run not (t ())");
    check_fix("#run (1 < 2) = false", "#run not (1 < 2)");
}

#[test]
fn clauses_become_one_definition() {
    check_fix(
        "def f 0 = x\ndef f n = n\ndef x = 1",
        "def f y = case y {\n  | 0 -> x\n  | n -> n\n}\ndef x = 1",
    );
    check_fix("def f 0 = 1\r\ndef f n = n\r\n", "def f x = case x {\r\n  | 0 -> 1\r\n  | n -> n\r\n}\r\n");
    // A first definition that can stand alone still does.
    check("def f n = n\ndef «f» 0 = 1\n#run f 1", &["is defined twice"]);
    check("def «f» 0 = 1\ndef f n = n\ndef g = 1\ndef «f» n = n", &["by clauses", "is defined twice"]);
}

#[test]
fn a_mistake_is_named_without_a_fix_that_could_do_harm() {
    for (program, name) in [
        // Another error would show.
        ("def f x y = x + y\n#run f (1, 2) + true", "one by one"),
        // A user of the definition would get one, directly or not.
        ("def f x y = x + y\ndef g () = f (1, 2)\n#run not (g ())", "one by one"),
        ("def f x y = x + y\ndef g () = f (1, 2)\ndef h () = g ()\n#run not (h ())", "one by one"),
        // A comment would be lost.
        ("def f x y = x + y\n#run f (1, -- one\n  2)", "one by one"),
        ("def f 0 = 1\n-- The rest.\ndef f n = n", "by clauses"),
        // `not` is the user's own.
        ("def not (b : Bool) = b\n#run true = false", "only naturals"),
        // There are two ways to mend it.
        ("def rev xs = case xs { [] -> [] | x :: t -> rev t :: x }", ", or "),
    ] {
        let analysis = analyse(program);
        let fault = faults(&analysis)[0];
        assert!(fault.message.contains(name) && fault.fix.is_none(), "{program}\n{fault:?}");
    }
}

#[test]
fn a_guess_that_does_not_check_is_not_told() {
    check("def f (x : Nat) (y : Bool) = x\n#run f «(1, 2)»", &["`f` takes `Nat`."]);
    check("def run (m : Unit -> Nat) = m ()\n#run run «true»", &["`run` takes `Unit -> Nat`."]);
}

#[test]
fn an_unused_variable_that_is_spelled_like_a_constructor_is_named() {
    let analysis = analyse("data T = Leaf | Fork T T\ndef f t = case t { Fork _ _ -> 1 | leaf -> 0 }");
    let [hint] = analysis.root().diagnostics() else { panic!() };
    assert!(hint.headline().contains("not the constructor `Leaf`"), "{hint:?}");
    assert_eq!(hint.fix.as_ref().unwrap().text, "Leaf");
}

#[test]
fn a_lone_expression_has_its_mistakes_named() {
    let analysis = analyse("def f x y = x + y").with_expression("typed", "f (1, 2)", None);
    assert_eq!(analysis.root().first_error().unwrap().fix.as_ref().unwrap().text, "1 2");
}

#[test]
fn only_so_many_faults_of_a_file_are_looked_into() {
    let analysis = analyse(&("def f x y = x + y\n".to_string() + &"#run f (1, 2)\n".repeat(2_000)));
    let found = faults(&analysis);
    assert_eq!(found.len(), 2_000);
    assert!(found[..20].iter().all(|fault| fault.fix.is_some()));
    assert!(found[200..].iter().all(|fault| fault.headline() == "expected `Nat`, found `Nat * Nat`"));
}

#[test]
fn a_function_that_is_passed_gets_the_parameters_that_its_caller_gives() {
    check_fix("#run fold (fun (a, x) -> a + x) 0 [1]", "#run fold (fun a x -> a + x) 0 [1]");
    check_fix(
        "#run map (fun a b -> a + b) [(1, 2)] ++ [1]",
        "#run map (fun (a, b) -> a + b) [(1, 2)] ++ [1]",
    );
}

#[test]
fn a_forgotten_hash_is_found_on_its_own_line() {
    check("#expect 1 => 1\n«expect» 1 => 3", &["a directive begins with `#`"]);
    check_fix("#expect 1 => 1\nexpect 1 => 3", "#expect 1 => 1\n#expect 1 => 3");
    check("def tree = 1\n#expect 1 +\ntree => 2", &[]);
}

#[test]
fn another_languages_option_leads_to_ours() {
    check("#run «Just» 1", &["`std.option`"]);
}

#[test]
fn a_clause_for_another_operation_of_the_same_name_is_pointed_out() {
    let program =
        "import std.count\neffect Branch : Unit -> Bool\n«#run» effcount (fun q -> q 0 && do Branch ())";
    check(program, &["is for another `Branch`"]);
}
