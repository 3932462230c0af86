use lh_syntax::{TokenKind, lex};
use proptest::prelude::*;
use proptest::sample::Index;

use super::fixture::{Fixture, assert_checks, examples, seeded};
use crate::ide::{self, ActionKind};

/// The action turns `declarations` and `marked` into `declarations` and `expected`, which checks.
#[track_caller]
fn check_after(declarations: &str, marked: &str, title: &str, expected: &str) {
    let at = Fixture::new(&format!("{declarations}{marked}"));
    let all = at.actions();
    let action = all.iter().find(|action| action.title == title);
    let action = action.unwrap_or_else(|| panic!("no `{title}` in {all:#?}"));
    let program = at.after_in_root(&action.edits);
    assert_eq!(program, format!("{declarations}{expected}"));
    assert_checks(&program);
}

#[track_caller]
fn check(marked: &str, title: &str, expected: &str) {
    check_after("", marked, title, expected);
}

/// The titles that begin with `verb`.
#[track_caller]
fn check_offered(marked: &str, verb: &str, expected: &[&str]) {
    let titles = Fixture::new(marked).actions().into_iter().map(|action| action.title);
    assert_eq!(titles.filter(|title| title.starts_with(verb)).collect::<Vec<_>>(), expected);
}

#[test]
fn an_arm_that_a_syntax_error_hides_is_not_missing() {
    check_offered("def f x = $case x { true -> 1; false -> 2 }", "Add", &[]);
    check_offered("def f x = $case x { true -> 1 false -> 2 }", "Add", &[]);
    check_offered("def f x = $case x { true -> }", "Add", &["Add the missing arm"]);
}

#[test]
fn add_the_missing_arms() {
    let check =
        |marked, title, expected| check_after("data T = A | B Nat | C T T\n", marked, title, expected);
    check(
        "def f t = $case t { A -> 0 }",
        "Add the 2 missing arms",
        "def f t = case t { A -> 0 | B _ -> ? | C _ _ -> ? }",
    );
    check(
        "def f t =\n  case t {\n    | A -> $0 -- none\n    | B n -> n\n  }",
        "Add the missing arm",
        "def f t =\n  case t {\n    | A -> 0 -- none\n    | B n -> n\n    | C _ _ -> ?\n  }",
    );
    check("def f n = $case n { 0 → 1 }", "Add the missing arm", "def f n = case n { 0 → 1 | _ → ? }");
    check(
        "def f p = $case p { (true, []) -> 0 }",
        "Add the 2 missing arms",
        "def f p = case p { (true, []) -> 0 | (true, _ :: _) -> ? | (false, _) -> ? }",
    );
    check_offered("def f b = $case b { true -> 0 | false -> 1 }", "Add", &[]);
}

#[test]
fn add_arms_to_a_half_typed_case() {
    let whole = "def f (b : Bool) = case b {\n  | true -> ?\n  | false -> ?\n}";
    check("def f (b : Bool) = case b {$}", "Add the 2 missing arms", whole);
    check("def f (b : Bool) = case b$", "Add the 2 missing arms", whole);
    check("def f (b : Bool) = case b { $", "Add the 2 missing arms", &format!("{whole} "));
    check(
        "def f b = $case b { true -> 1 | }",
        "Add the missing arm",
        "def f b = case b { true -> 1 | false -> ? }",
    );
    check(
        "def f b =\n  case b {\n    | true -> case 1 { _ -> 1 }$\n\n#run 1",
        "Add the missing arm",
        "def f b =\n  case b {\n    | true -> case 1 { _ -> 1 }\n    | false -> ?\n  }\n\n#run 1",
    );
    check(
        "def f b = $case b { true -> 1",
        "Add the missing arm",
        "def f b = case b { true -> 1 | false -> ? }",
    );
}

#[test]
fn add_arms_for_a_type_with_many_or_hidden_constructors() {
    let constructors: Vec<_> = (0..200).map(|n| format!("C{n}")).collect();
    let at = Fixture::new(&format!("data T = {}\ndef f t = $case t {{ C0 -> 0 }}", constructors.join(" | ")));
    assert_checks(&at.after_in_root(&at.actions()[0].edits));
    let files = "\n==> a.lh\nimport \"b.lh\"\ndef it = A\n==> b.lh\ndata T = A | B";
    let program = |arms| format!("import \"a.lh\"\ndata Mine = B\ndef f () : Nat = case it {arms}{files}");
    check(&program("{$}"), "Add the missing arm", &program("{\n  | _ -> ?\n}"));
}

#[test]
fn add_a_clause() {
    let effects = "effect Flip : Unit -> Bool\neffect Ask : Nat -> Nat\ndef coin () = do Flip ()\n";
    let check = |marked, title, expected| check_after(effects, marked, title, expected);
    check(
        "#run handle coin () with { val x -> $x }",
        "Add a clause for `Flip`",
        "#run handle coin () with { val x -> x | Flip () r -> ? }",
    );
    check(
        "def h m = $handle m ()",
        "Add a clause for `Ask`",
        "def h m = handle m () with {\n  | Ask p r -> ?\n}",
    );
    check("$#run coin ()", "Handle `Flip`", "#run handle coin () with {\n  | Flip () r -> ?\n}");
    check("#run $coin ()", "Handle `Flip`", "#run handle coin () with {\n  | Flip () r -> ?\n}");
    let handler = format!("{effects}#run $handle coin () with {{ Flip () r -> r true }}");
    check_offered(&handler, "Add", &["Add a clause for `Ask`", "Add a clause for `val`"]);
}

#[test]
fn a_computation_that_runs_before_its_handler() {
    let ask = "effect Ask : Unit -> Nat\n";
    let clause = "with { Ask () r -> r 1 }";
    check_offered(&format!("{ask}def k : Nat = do Ask ()\n$#run k + 1"), "Handle", &[]);
    check_offered(&format!("{ask}def k : Nat = do Ask ()\n$#run k + do Ask ()"), "Handle", &[]);
    check_offered(&format!("{ask}$#run handle do Ask () {clause} + do Ask ()"), "Handle", &["Handle `Ask`"]);
    check_after(
        ask,
        &format!("def k = do Ask ()\n$#run handle k + 1 {clause}"),
        "Make `k` a function, which runs at each use",
        &format!("def k () = do Ask ()\n#run handle k () + 1 {clause}"),
    );
    check_after(
        ask,
        &format!("def one m = handle m {clause}\n$#run one (do Ask ())"),
        "Pass `m` to `one` as `fun () -> …`",
        &format!("def one m = handle m () {clause}\n#run one (fun () -> do Ask ())"),
    );
    check_after(
        ask,
        &format!("def k () = do Ask ()\n#run handle $k {clause}"),
        "Change `k` to `k ()`",
        &format!("def k () = do Ask ()\n#run handle k () {clause}"),
    );
}

#[test]
fn declare_what_is_unknown() {
    check(
        "-- Doc.\ndef f n = if do $Ask (n + 1) then 1 else 0",
        "Declare `effect Ask : Nat -> Bool`",
        "effect Ask : Nat -> Bool\n\n-- Doc.\ndef f n = if do Ask (n + 1) then 1 else 0",
    );
    let handler = "def h m = handle m () with { $Map f r -> r [not (f 1)] }";
    let declaration = "effect Map : (Nat -> Bool) -> List Bool";
    check(
        handler,
        &format!("Declare `{declaration}`"),
        &format!("{declaration}\n\n{}", handler.replace('$', "")),
    );
    check(
        "def f () = raise $Oops (1, true)",
        "Declare `exception Oops : Nat * Bool`",
        "exception Oops : Nat * Bool\n\ndef f () = raise Oops (1, true)",
    );
}

#[test]
fn take_the_suggestion() {
    check("#run $lenght [1]", "Change `lenght` to `length`", "#run length [1]");
    check("#run 1 =$= 1", "Change `==` to `=`", "#run 1 = 1");
    let first = Fixture::new("#run $lenght [1]").actions().remove(0);
    assert_eq!((first.kind, first.mends.unwrap().code), (ActionKind::PreferredFix, "unknown-name"));
}

#[test]
fn import_the_module_that_has_the_name() {
    let title = "Import `std.count`, which has `odd`";
    check("#tree $odd 3", title, "import std.count\n\n#tree odd 3");
    check(
        "-- A.\r\nimport std.map\r\n#tree $odd 3",
        title,
        "-- A.\r\nimport std.count\r\nimport std.map\r\n#tree odd 3",
    );
    check_offered("def f () = do $Branch ()", "Import", &["Import `std.count`, which has `Branch`"]);
    check_offered("def f (x : $Branch) = x", "Import", &[]);
    check_offered("#run $nowhere", "Import", &[]);
}

#[test]
fn write_the_signature() {
    let title = "Write the inferred signature";
    check("def $f x (y) () = x + y", title, "def f (x : Nat) (y : Nat) () : Nat = x + y");
    check("def $twice f x = f (f x)", title, "def twice (f : a -> a) (x : a) : a = f (f x)");
    check("def $swap (x, y) = (y, x)", title, "def swap ((x, y) : a * b) : b * a = (y, x)");
    check("#run let $g x = not x in g true", title, "#run let g (x : Bool) : Bool = not x in g true");
    check("def $f = λx ↦ (x + 1, x)", "Write the inferred type", "def f : Nat → Nat × Nat = λx ↦ (x + 1, x)");
    check_offered("def $f (x : Nat) : Nat = x", "Write", &[]);
    check_offered("def $f x = unknown x", "Write", &[]);
}

#[test]
fn fill_a_hole() {
    check(
        "def f (n : Nat) (b : Bool) = not$?",
        "Fill the hole with `b`",
        "def f (n : Nat) (b : Bool) = not b",
    );
    check_offered(
        "def one = 1\ndef f (n : Nat) (b : Bool) (m : Nat) = 1 + $?x",
        "Fill",
        &["Fill the hole with `m`", "Fill the hole with `n`", "Fill the hole with `one`"],
    );
    // `x` would fit, but `f true` would then not check; `two` would depend on itself.
    check_offered("def f x = 1 + $?\ndef two = f true", "Fill", &[]);
}

proptest! {
    #![proptest_config(seeded(100))]

    /// The name or numeral at the cursor may first have become a hole.
    #[test]
    fn no_action_adds_an_error_to_an_example(example: Index, place: Index, is_hole: bool) {
        let mut text = example.get(examples()).clone();
        let token = *place.get(&lex(&text));
        if is_hole && matches!(token.kind, TokenKind::Lower | TokenKind::Numeral) {
            text.replace_range(token.span.range(), "?");
        }
        let at = Fixture { cursor: token.span.start, ..Fixture::plain(&text) };
        if at.errors().is_empty() {
            for action in at.actions().into_iter().chain(ide::notation_actions(&at.analysis)) {
                assert_checks(&at.after_in_root(&action.edits));
            }
        }
    }
}

#[test]
fn actions_import_what_lies_behind_a_second_import() {
    let files = "\n==> mid.lh\nimport \"lib.lh\"\ndef go () = work ()\n\
                 ==> lib.lh\neffect Tick : Nat -> Unit\ndata T = A | B\ndef work () = do Tick 1; A";
    let check = |marked, title, expected| {
        let expected = format!("import \"lib.lh\"\nimport \"mid.lh\"\n{expected}{files}");
        check(&format!("import \"mid.lh\"\n{marked}{files}"), title, &expected);
    };
    check("$#run go ()", "Handle `Tick`", "#run handle go () with {\n  | Tick p r -> ?\n}");
    check(
        "def f () = handle go () with { $Tick _ r -> r () }",
        "Import `\"lib.lh\"`, which has `Tick`",
        "def f () = handle go () with { Tick _ r -> r () }",
    );
    check(
        "def f () = $handle go () with { val x -> x }",
        "Add a clause for `Tick`",
        "def f () = handle go () with { val x -> x | Tick p r -> ? }",
    );
    check(
        "def f () = $case go () { }",
        "Add the 2 missing arms",
        "def f () = case go () {\n  | A -> ?\n  | B -> ?\n}",
    );
    check("def $f () = go ()", "Write the inferred signature", "def f () : T = go ()");
}

#[test]
fn a_signature_imports_the_module_of_its_type() {
    let imports = "import std.integrate\nimport std.real\n";
    check(
        &format!("{imports}def $f k = effectful_integral k square"),
        "Write the inferred signature",
        &format!("import std.dyadic\n{imports}def f (k : Nat) : Dyadic = effectful_integral k square"),
    );
}

#[test]
fn a_misspelt_val_clause_is_not_missing() {
    check_offered("def f x = handle x () with { ret$urn y -> y }", "Add", &[]);
}
