//! What a person reads. The snapshots show each program with its diagnostics.

use std::fmt::Write;

use lh_syntax::{Analysis, Location};

use crate::harness::{analyse, check_fix, faults, programs_in};

/// The line on which a place begins, and marks under the place.
fn excerpt(analysis: &Analysis, Location { file, span }: Location, mark: &str) -> String {
    let text = analysis.file(file).syntax().text();
    let before = text[..span.range().start].rsplit('\n').next().unwrap();
    let rest = text[span.range().start..].lines().next().unwrap_or_default();
    let width = rest[..span.range().len().min(rest.len())].chars().count();
    let code = rest.split(" -- ").next().unwrap().trim_end();
    format!("{before}{code}\n{}{}", " ".repeat(before.chars().count()), mark.repeat(width.max(1)))
}

fn report(text: &str) -> String {
    let (analysis, mut report) = (analyse(text), String::new());
    for fault in faults(&analysis) {
        writeln!(report, "{}", excerpt(&analysis, fault.location, "^")).unwrap();
        writeln!(report, "{:?} [{}]: {}", fault.severity, fault.code, fault.message).unwrap();
        for (location, what) in &fault.related {
            writeln!(report, "{} {what}", excerpt(&analysis, *location, "-")).unwrap();
        }
        fault.fix.iter().for_each(|fix| writeln!(report, "fix: {:?}", fix.text).unwrap());
        report.push('\n');
    }
    report
}

/// Each program has exactly one fault.
pub(crate) fn reports(programs: &[&str]) -> String {
    for program in programs {
        assert_eq!(faults(&analyse(program)).len(), 1, "{program}\n{}", report(program));
    }
    programs.iter().map(|program| report(program)).collect()
}

#[test]
fn common_errors() {
    let cases = programs_in("tests/cases");
    insta::assert_snapshot!(report(cases.iter().find(|case| case.contains("-- error:")).unwrap()));
}

#[test]
fn habits_from_the_paper() {
    insta::assert_snapshot!(reports(&[
        "def f s = case s { inl x ↦ x; inr y ↦ y }",
        "#run handle 1 with { return x ↦ x }",
        "#run handle 1 with val x ↦ x",
        "#run λx^Nat. x",
        "#run 𝜆x. x",
        "#run <1, 2>",
        "#run ¬true",
        "#run true ∧ false",
        "def f (n : ℕ) = n",
        "type Point = Nat → Bool\nfirst : Point → Bool\nfirst q = q 0\n#run first",
        "def one = 1\ndouble n = n + n",
        "effect Branch : Unit → Bool\ndef toss () = do Branch",
    ]));
}

#[test]
fn habits_from_ocaml() {
    insta::assert_snapshot!(reports(&[
        "def f x = match x with | [] -> 0 | _ -> 1",
        "def f = function | [] -> 0 | _ -> 1",
        "let f x = x\n#run f 1",
        "def rec f x = f x\n#run f 1",
        "def a = 1;;",
        "(* a (long) comment: def *)\ndef a = 1",
        "#run [1; 2]",
        "#run [1] @ [2]",
        "#run 1 <> 2",
        "#run 7 mod 2",
        "#run if true then 1",
        "#run let r = ref 0 in !r",
        "#run begin 1; 2 end",
        "#run let rec f x = g x and g y = f y in f",
        "effect Op : Unit -> Nat\n#run perform (Op ())",
        "type T = A | B",
        "data T = A of int * int",
        "def f (x : 'a) = x",
        "def f (x : int) = x + 1",
        "def f (xs : int list) = xs",
        "effect Op : unit -> bool",
    ]));
}

#[test]
fn habits_from_haskell() {
    insta::assert_snapshot!(reports(&[
        "#run 1 == 2",
        "#run 1 /= 2",
        "#run True",
        "#run Left 1",
        "{- a comment -}",
        "def f x = case x of { [] -> 0 }",
        "def f x = case x { [] -> [] | y:ys -> ys }",
        "def f x = case x { [] -> [] | (y:ys) -> ys }",
        "def f x = y + 1 where y = x",
        "def f :: Nat -> Nat",
        "f :: Nat -> Nat\nf x = x\n#run f 1",
        "def f : Nat -> Nat\ndef f x = x\n#run f 1",
        "#run not $ true",
        "#run 7 `div` 2",
        "#run [1..10]",
        "def f (xs : [Nat]) = xs",
        "def f (p : (Nat, Nat)) = p",
        "def f (u : ()) = u",
        "def f (n : Int) = n",
        "def f m = x <- m (); x",
        "data T = A | B deriving Show",
    ]));
}

#[test]
fn slips() {
    insta::assert_snapshot!(reports(&[
        "1 + 2",
        "#eval 1",
        "// a comment",
        "import lib",
        "import \"lib.lh",
        "def f x = match x { _ -> 1 }",
        "#run case 1 { 0 -> 1, n -> n }",
        "#run -1",
        "#run 1.5",
        "#run \"text\"",
        "#run fun x => x",
        "#run fun x = x",
        "#run map fun x -> x",
        "#run let x = 1\n  x + 1",
        "#run case 1 { 0 -> 1\n  n -> n }",
        "def f (a : Nat, b : Nat) = a",
        "def f (a, b : Nat) = a",
        "def Double n = n + n",
        "data toss = Heads",
        "def f in = 1",
        "def double n = n + n\ndouble 3",
        "def one = 1\none + 2",
    ]));
}

#[test]
fn slips_with_effects() {
    insta::assert_snapshot!(reports(&[
        "exception E : Nat\n#run try nth [] 1 with { E n -> n }",
        "exception E : Nat\n#run try raise E 1 catch { E n -> n }",
        "effect Put : Nat * Nat -> Unit\n#run handle do Put 1 2 with { Put _ r -> r () }",
        "exception E : Nat\n#run raise E length []",
        "effect Get : Unit -> Nat\n\
         def run m = handle m () with { val x -> fun _ -> x | Get () r -> fun s -> r s }",
        "effect B : Unit -> Bool\n#run handle (if do B () then 1 else 2) with { B () r -> r true ++ r false }",
        "#run do Branch ()",
        "#run Positive 1 2",
    ]));
}

#[test]
fn a_keyword_as_a_name_costs_one_error() {
    for keyword in ["data", "type", "effect", "exception"] {
        for program in
            ["#run let @ = [1] in length @", "def f @ =\n  @\n#run f 1", "def @ = 1", "  def f @ = 1"]
        {
            let analysis = analyse(&program.replace('@', keyword));
            let headlines: Vec<_> = faults(&analysis).iter().map(|fault| fault.headline()).collect();
            assert_eq!(headlines, [format!("`{keyword}` is a keyword, so it cannot be a name")], "{program}");
        }
        // A declaration that is still being typed leaves the item above it whole.
        for margin in ["", "  "] {
            let analysis = analyse(&format!("{margin}def a = 1\n{margin}{keyword}"));
            let parses: Vec<_> = analysis.root().items().map(|(_, item)| item.parses()).collect();
            assert_eq!(parses, [true, false]);
        }
    }
}

#[test]
fn the_offered_fixes_mend_the_program() {
    check_fix("def f s = case s { inl x -> x; inr y -> y }", "def f s = case s { inl x -> x | inr y -> y }");
    check_fix("#run handle 1 with { return x => x == 1 }", "#run handle 1 with { val x -> x = 1 }");
    check_fix("let f x = x mod 2 <> 0 && True;;", "def f x = x % 2 != 0 && true");
    check_fix("let rec f x = f x", "def f x = f x");
    check_fix("type T = A | B\n#run [A; B] @ []", "data T = A | B\n#run [A, B] ++ []");
    check_fix("(* one *)\n#run 1 // two\n#run 2 {- three -}", "-- one\n#run 1 -- two\n#run 2 -- three\n");
    check_fix("(* one\n   two *)\n#run 1", "-- one\n-- two\n#run 1");
}

#[test]
fn no_fix_hides_code_or_fails_to_parse() {
    for program in [
        "#run 7 // 2",
        "def half a b = a // b",
        "def k = 2\n#run 7 // k + 1",
        "#run 7 // (1 + 1)",
        "#run 7 #2",
        "#run mod 5 2",
        "#run 1 + div 5 2",
        "#run 5 mod",
        "#run map Left [1]",
        "#run map (* 2) [(*) (1, 2)]",
        "#run 1;; 2",
        "#run 'a'",
        "def f xs = case xs { all@(_ :: _) -> all }",
        "let x = 1 in x",
    ] {
        let analysis = analyse(program);
        assert_eq!(faults(&analysis)[0].fix, None, "{program}");
    }
}

#[test]
fn a_fix_keeps_its_neighbours_apart() {
    check_fix("#run 3 -(* less *) 1", "#run 3 - -- less\n 1");
    check_fix("import “lib.lh”\n--- lib.lh\n", "import \"lib.lh\"\n--- lib.lh\n");
    let handler = "effect Ask : Unit -> Nat\n#run handle true with { Ask () r -> @ }";
    check_fix(&handler.replace('@', "1+2"), &handler.replace('@', "r (1+2)"));
    let analysis = analyse("def _n = 5\ndef f n = _n");
    assert_eq!(analysis.root().diagnostics()[0].fix.as_ref().unwrap().text, "_n'");
}
