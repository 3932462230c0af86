use lh_syntax::{Span, Token};

use super::fixture::{Fixture, assert_checks};
use crate::ide::CompletionRequest::{Invoked, Typing};
use crate::ide::completion::{Completion, Completions};
use crate::ide::{self, Edit};

const FLIP: &str = "effect Flip : Unit -> Bool\neffect Ask : Nat -> Nat\n";

fn complete(marked: &str) -> (Fixture, Completions) {
    let mut at = Fixture::new(marked);
    let found = ide::completions(&at.analysis, at.cursor, Invoked, &mut at.project);
    (at, found)
}

fn labels(marked: &str) -> Vec<String> {
    complete(marked).1.items.into_iter().map(|item| item.label).collect()
}

/// The list begins with `expected`, or is just that if it does not end in `…`.
#[track_caller]
fn check(marked: &str, expected: &[&str]) {
    let mut found = labels(marked);
    if let [first @ .., "…"] = expected {
        found.truncate(first.len());
        found.push("…".into());
    }
    assert_eq!(found, expected);
}

#[track_caller]
fn item(marked: &str, label: &str) -> (String, Completion) {
    let (at, found) = complete(marked);
    let chosen = found.items.into_iter().find(|item| item.label == label);
    let chosen = chosen.unwrap_or_else(|| panic!("no `{label}` in {:?}", labels(marked)));
    let span = Span::new(found.span.start, chosen.end.unwrap_or(found.span.end));
    let edits: Vec<_> = chosen.import.iter().cloned().chain([Edit::replace(span, &chosen.text)]).collect();
    (at.after_in_root(&edits), chosen)
}

/// Accepting the completion gives a program that ends in `expected`, and that checks.
#[track_caller]
fn check_accepted(marked: &str, label: &str, expected: &str) {
    let (program, _) = item(marked, label);
    assert!(program.ends_with(expected), "it gave\n{program}");
    assert_checks(&program);
}

#[test]
fn a_constructor_that_still_lacks_fields_tells_what_fits() {
    let data = "data T a = Leaf | Node (T a) Bool a\n";
    check(&format!("{data}def f (t : T Nat) (b : Bool) (n : a) = Node $"), &["t", "Leaf", "…"]);
    check(&format!("{data}def f (t : T Nat) (b : Bool) (n : Nat) = Node t ($"), &["b", "…"]);
    check(&format!("{data}def f t = case t {{ Node $ }}"), &["Leaf", "Node"]);
    check(&format!("{data}def f t = case t {{ Node Leaf $ -> 1 }}"), &["true", "false"]);
}

#[test]
fn the_sizes_of_a_comparison_are_no_expression() {
    check("#compare n = $", &[]);
    check("#compare n = 1..$ { n }", &[]);
    check("#compare n = 1..3 { $", &["n", "…"]);
}

#[test]
fn what_fits_comes_first() {
    check("def f (n : Nat) (b : Bool) (m : Nat) = if $ then 1 else 2", &["b", "true", "false", "…"]);
    check("def f (n : Nat) (b : Bool) (m : Nat) = 1 + $", &["m", "n", "…"]);
    check("def zzb = true\ndef zzf x = x + 1\ndef zzn = 1\n#run 1 + zz$", &["zzn", "zzf", "zzb"]);
    check("data T = A | B Nat\ndef f (t : T) = 1\n#run f ($)", &["A", "B", "…"]);
    check("def f (x : a) (y : b) : a = $", &["x", "…"]);
}

#[test]
fn the_next_part_of_a_tuple_fits() {
    let start = "def g (p : Bool * Nat * Bool) = 1\ndef f (zzb : Bool) (zzn : Nat) (zzu : Unit) =";
    check(&format!("{start} g (zz$"), &["zzb", "…"]);
    check(&format!("{start} g (true, zz$)"), &["zzn", "…"]);
    check("def f (p : Bool * Nat) = case p { ($", &["true", "false"]);
}

/// Types a program again: each word but a new name is among the first few once its first letter is there.
#[test]
fn every_word_is_offered_as_it_is_typed() {
    let program = "import std.map\ndata Tree a = Leaf | Node (Tree a) a\ntype Pair = Nat * Bool\n\
        effect Get : Unit -> Pair\nexception Stop : Nat\n\
        def size tree = case tree { Leaf -> 0 | Node below _ -> 1 + size below }\n\
        def all (job : Unit -> Nat) : List Nat = handle job () with {\n\
        | val x -> return [x] | Get () k -> let ys <- k (0, true) in append ys (k (1, false)) }\n\
        #run all (fun () -> letref c = 0 in try p <- do Get () in\n\
        case p { (n, true) -> if n < !c then raise Stop n else n | _ -> size (Node Leaf empty) }\n\
        unless { Stop m -> m })\n#compare n = 1..2 { (rec go i -> go i) n }";
    assert_checks(program);
    let Fixture { analysis, .. } = Fixture::new(program);
    for (id, item) in analysis.root().items() {
        for Token { span, .. } in analysis.root().syntax().tokens_in(item.span()) {
            let word = &program[span.range()];
            let is_new = ide::definition(&analysis, span.start).is_some_and(|place| place.span == *span);
            if word.starts_with(|c: char| c.is_alphabetic() || c == '#')
                && !is_new
                && (id.index, word) != (0, "std")
            {
                let (before, after) =
                    (&program[..=span.start as usize], &program[item.span().end as usize..]);
                let found = labels(&format!("{before}${after}"));
                assert!(found.iter().take(5).any(|label| label == word), "{before}\nbrings {found:?}");
            }
        }
    }
}

#[test]
fn only_what_is_in_scope() {
    check("def f zza = (let zzb = 1 in zzb) + zz$ + (fun zzc -> 1) 1", &["zza"]);
    check("def zza = 1\ndef f zza = zz$", &["zza"]);
    check("#compare zzn = 1..3 { zz$ }", &["zzn"]);
}

#[test]
fn with_types_and_documentation() {
    let (_, found) =
        item("import \"lib.lh\"\n#run ha$\n==> lib.lh\n-- Rounds down.\ndef half n = n / 2", "half");
    assert_eq!(
        (found.detail.unwrap(), found.documentation.plain()),
        ("Nat -> Nat".into(), "Rounds down.".into())
    );
    let (_, found) = item(&format!("{FLIP}#run handle 1 with {{ Flip () resume -> res$ }}"), "resume");
    assert_eq!((found.detail.unwrap(), found.kind), ("Bool -> Nat".into(), ide::Kind::Resumption));
}

#[test]
fn in_half_typed_code() {
    check("def f zza = let zzb = true in if (zz$", &["zzb", "zza", "…"]);
    check("def zza = (((\ndef f x = zz$\ndef zzb = 1", &["zza", "zzb"]);
    check("def f default = 1 + defa$", &["default", "…"]);
    check("def f inner = 1 + inn$", &["inner", "…"]);
}

#[test]
fn operations_and_exceptions() {
    check(&format!("{FLIP}#run 1 + do $"), &["Ask", "Flip"]);
    check(&format!("{FLIP}#run if do $ then 1 else 2"), &["Flip", "Ask"]);
    check("exception Zz : Nat\ndata T = Zzz\n#run raise Zz$", &["Zz"]);
    check_accepted(&format!("{FLIP}#run Fli$ ()"), "do Flip", "#run do Flip ()");
}

#[test]
fn types_in_annotations() {
    check("type Zza = Nat\ndata Zzb = Zzc\ndef f (x : Zz$) = x", &["Zza", "Zzb"]);
    check("type Zza = Nat\neffect E : Nat -> Zz$", &["Zza"]);
    check("data T elem = C $", &["elem", "T", "…"]);
    check("def f x : Na$", &["Nat", "…"]);
}

#[test]
fn constructors_in_patterns() {
    let data = "data T = A | B Nat\ndata U = C\n";
    check(&format!("{data}def f (t : T) = case t {{ $ -> 1 }}"), &["A", "B"]);
    check(&format!("{data}def f (p : T * Bool) = case p {{ (A, $) -> 1 }}"), &["true", "false"]);
    check(&format!("{data}def f (t : T) = let $ = t in 1"), &["rec"]);
}

#[test]
fn modules_and_paths() {
    let files = "\n==> lib.lh\n\n==> notes.txt\n\n==> more/deep.lh\n";
    check(&format!("import \"${files}"), &["lib.lh", "more"]);
    check_accepted(&format!("import \"li${files}"), "lib.lh", &format!("import \"lib.lh\"{files}"));
    check_accepted(
        &format!("import \"more/$\"{files}"),
        "deep.lh",
        &format!("import \"more/deep.lh\"{files}"),
    );
    check_accepted(&format!("import ${files}"), "lib.lh", &format!("import \"lib.lh\"{files}"));
}

#[test]
fn modules_of_the_library() {
    check("import std.cou$", &["count"]);
    check("import std.count\nimport std.cou$", &[]);
    check_accepted("import que$", "std.queens", "import std.queens");
    assert!(item("import std.$", "count").1.documentation.plain().starts_with("Generic count"));
}

#[test]
fn a_name_of_the_library_brings_its_import() {
    check_accepted("-- Doc.\n#run effc$", "effcount", "import std.count\n\n-- Doc.\n#run effcount");
    check_accepted(
        "#run effc$\nimport std.map",
        "effcount",
        "import std.count\n\n#run effcount\nimport std.map",
    );
    check_accepted("def f (p : Predi$) = 1", "Predicate", "import std.count\n\ndef f (p : Predicate) = 1");
    assert_eq!(item("import std.count\n#run effc$", "effcount").1.import, None);
    assert_eq!(item("def effcount = 1\n#run effc$", "effcount").1.import, None);
}

#[test]
fn keywords_where_they_are_due() {
    check("ef$", &["effect", "def"]);
    check("#run 1\n#r$", &["#run", "#tree", "#compare"]);
    check("#run 1\n#ex$", &["#expect"]);
    check("def f b = if b th$", &["then", "…"]);
    check("def f b = let x = 1 i$", &["in", "…"]);
}

#[test]
fn nothing_where_a_name_is_new() {
    for marked in
        ["def $", "def n$", "data T $", "def f n$ = 1", "#run fun n$", "-- no$", "#run 1$", "#run 1 /$"]
    {
        check(marked, &[]);
    }
}

#[test]
fn case_skeletons() {
    let data = "data T = A | B Nat T\n";
    let arms = "case t {\n  | A -> ?\n  | B _ _ -> ?\n}";
    check_accepted(&format!("{data}def f (t : T) = ca$"), "case t", arms);
    check_accepted(&format!("{data}def f (t : T) = case t $"), "{ … }", arms);
    check_accepted(
        &format!("{data}def f (t : T) = case t {{ $ }}"),
        "the missing arms",
        "{ A -> ? | B _ _ -> ? }",
    );
    check_accepted(
        "def f (xs : List Nat) =\n  case xs {\n    | [] -> 0\n    | $\n  }",
        "the missing arms",
        "| [] -> 0\n    | _ :: _ -> ?\n  }",
    );
    check_accepted(
        "def f (b : Bool) =\r\n\tca$",
        "case b",
        "\tcase b {\r\n\t\t| true -> ?\r\n\t\t| false -> ?\r\n\t}",
    );
    let (_, skeleton) = item("def f (s : Nat + Nat) = ca$", "case s");
    assert_eq!(skeleton.snippet.unwrap(), "case s {\n  | inl ${1:_} -> ${2:?}\n  | inr ${3:_} -> ${4:?}\n}");
}

#[test]
fn handler_skeletons() {
    let clauses = "with {\n  | val x -> ?\n  | Flip () r -> ?\n}";
    check_accepted(&format!("{FLIP}def f () = han$"), "handle Flip", &format!("handle ? {clauses}"));
    let program = format!("{FLIP}def coin () = do Flip ()\ndef f () = handle coin ()");
    check_accepted(&format!("{program} wi$"), "with { … }", clauses);
    check_accepted(&format!("{program} with $"), "{ … }", clauses);
    check_accepted(
        &format!("{program} with {{ $ }}"),
        "the missing clauses",
        "{ val x -> ? | Flip () r -> ? }",
    );
    check(&format!("{program} with {{ val x -> x | $ }}"), &["Flip", "Ask"]);
    check_accepted(&format!("{program} with {{ val x -> x | A$ }}"), "Ask", "| Ask p r -> ? }");
    check_accepted("exception Zz : Nat\n#run try x <- 1 in x unless { Z$ }", "Zz", "{ Zz p -> ? }");
}

#[test]
fn in_an_item_too_long_to_check_again() {
    let start = format!("{FLIP}data Zz = Zzc\ndef f (zzn : Nat) (zzb : Bool) = {}", "1; ".repeat(3_000));
    check(&format!("{start}1 + zz$"), &["zzn", "zzb", "…"]);
    check(&format!("{start}1 + $"), &["zzb", "zzn", "…"]);
    check(&format!("{start}Zzc$"), &["Zzc"]);
    check(&format!("{start}(1 : Zz$)"), &["Zz"]);
    check(&format!("{start}do $"), &["Ask", "Flip"]);
}

#[test]
fn a_long_list_is_cut_and_says_so() {
    let definitions: String = (0..2_100).map(|n| format!("def zz{n} = {n}\n")).collect();
    let (_, found) = complete(&format!("{definitions}#run zz$"));
    assert_eq!((found.items.len(), found.is_incomplete), (100, true));
    check(&format!("{definitions}#run zz1$"), &["zz1", "…"]);
    check(&format!("{definitions}def zzz = true\n#run not zz$"), &["zzz", "…"]);
}

#[test]
fn the_lines_below_a_new_let_are_not_its_arguments() {
    check("def f (num : Nat) =\n  let y = n$\n  num + 1", &["num", "…"]);
    check("def f (len : Nat) xs =\n  let y = le$\n  xs", &["len", "…"]);
    check("def f (num : Nat) =\n  let y = $\n  num + 1", &["num", "…"]);
}

#[test]
fn patterns_that_other_arms_cover_come_last() {
    let data = "data C = Red | Green | Blue\ndata T a = Leaf | Node (T a) a (T a)\n";
    check(
        &format!("{data}def f (c : C) = case c {{ Blue -> 1 | Green -> 2 | $ }}"),
        &["the missing arms", "Red", "Blue", "Green"],
    );
    check("def f b = case b { true -> 1 | $ }", &["the missing arms", "false", "true"]);
    check(&format!("{data}def f (t : T C) = case t {{ Leaf -> 0 | Node _ $ }}"), &["Blue", "Green", "Red"]);
}

#[test]
fn measures_and_the_pattern_of_an_expectation() {
    let measures: Vec<_> = lh_syntax::Measure::ALL.iter().map(|measure| measure.name()).collect();
    check("#expect 1 => 1, $", &measures);
    check("#expect 1 => 1, steps <= 5, reu$", &["reuses"]);
    check("#expect 1 => 1, steps <= $", &[]);
    check("#compare n = 1..3 $ { n }", &["by"]);
    check("#compare n = 1..3 by $ { n }", &measures);
    check("#compare n = 1..3 by space $", &[]);
    check("data T = Leaf | Fork T T\n#expect (1, Leaf) => (1, $)", &["Fork", "Leaf", "…"]);
    check("def steps' = 1\n#expect (1, ste$) => _", &["steps'", "…"]);
    check("#expect 1 => 1, steps <= 5\nde$", &["def"]);
}

#[test]
fn a_keyword_that_is_typed_in_full_is_never_replaced() {
    for marked in [
        "def f inner = let x = 1 in$",
        "def f elsewhere = if true then 1 else$",
        "def f truest = true$",
        "def f m = handle m () with$",
        "def f default = 1 + def$",
        "#run$",
    ] {
        let (_, found) = complete(marked);
        assert!(found.items.is_empty() && found.is_incomplete, "{marked}: {found:?}");
    }
    assert!(complete("def f inner = let x = 1 i$").1.is_incomplete, "the editor would filter by itself");
    check("def f (num : Bool) (number : Nat) = 1 + num$", &["num", "number", "…"]);
}

#[test]
fn every_keyword_of_the_examples_is_spared() {
    let tokens = super::fixture::examples().iter().flat_map(|text| lh_syntax::lex(text));
    let words = tokens.filter_map(|token| token.kind.spelling());
    let keywords: std::collections::BTreeSet<_> =
        words.filter(|it| it.ends_with(char::is_alphabetic)).collect();
    assert!(keywords.len() > 20);
    for keyword in keywords {
        check(&format!("def f {}x = {keyword}$", keyword.trim_start_matches('#')), &[]);
    }
}

#[test]
fn a_list_closes_after_a_space_or_a_brace_unless_it_is_asked_for() {
    let start = format!("{FLIP}def f (b : Bool) =");
    for rest in
        [" $", " handle do Flip () with $", " handle do Flip () with {$", " case b { $", " do $", " not ($"]
    {
        let (mut at, asked_for) = complete(&format!("{start}{rest}"));
        assert!(asked_for.items.iter().all(|item| !item.filter.contains([' ', '{'])), "{rest}");
        assert!(!asked_for.items.is_empty(), "{rest}");
        let typed = ide::completions(&at.analysis, at.cursor, Typing, &mut at.project);
        assert!(typed.items.is_empty() && !typed.is_incomplete, "{rest}");
    }
    for marked in ["#run le$", "#r$", "#$", "import std.$", "import \"l$\n==> lib.lh\n"] {
        let mut at = Fixture::new(marked);
        assert!(
            !ide::completions(&at.analysis, at.cursor, Typing, &mut at.project).items.is_empty(),
            "{marked}"
        );
    }
}

#[test]
fn the_tail_of_a_path_or_a_word_is_replaced() {
    let files = "\n==> trie.lh\n\n==> more/deep.lh\n";
    for (marked, label, expected) in [
        ("import \"tr$.lh\"", "trie.lh", "import \"trie.lh\""),
        ("import \"$more/deep.lh\"", "trie.lh", "import \"trie.lh\""),
        ("import \"m$ost/deep.lh\"", "more", "import \"more/deep.lh\""),
        ("import \"tr$.lh", "trie.lh", "import \"trie.lh\""),
        ("import std.co$t -- why", "count", "import std.count -- why"),
        ("import st$d.mop", "std.map", "import std.map"),
        ("#run len$gth [1]", "length", "#run length [1]"),
    ] {
        check_accepted(&format!("{marked}{files}"), label, &format!("{expected}{files}"));
    }
}

#[test]
fn a_name_whose_import_would_make_another_ambiguous_is_left_out() {
    let program = |used| format!("import \"lib.lh\"\n#run {used}\n#run emp$\n==> lib.lh\ndef add x = x + 1");
    assert!(labels(&program("1")).contains(&"empty".into()));
    assert!(!labels(&program("add 1")).contains(&"empty".into()));
}
