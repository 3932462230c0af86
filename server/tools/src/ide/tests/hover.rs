use super::fixture::{Fixture, check_spans};
use crate::ide::{self, Markup};

/// `expected` has the paragraphs, a line each.
#[track_caller]
fn check(marked: &str, expected: &str) {
    check_spans(marked, |at| {
        let hover = ide::hover(&at.analysis, at.cursor);
        let shown = hover.as_ref().map(|hover| hover.contents.plain().replace("\n\n", "\n"));
        assert_eq!(shown.unwrap_or_default(), expected);
        Vec::from_iter(hover.map(|hover| at.in_root(hover.span)))
    });
}

#[test]
fn binders_patterns_and_expressions() {
    check("def f «$x» = x + 1", "x : Nat");
    check("def f x = «x $+ 1»", "x + 1 : Nat");
    check("def f «(a,$ b)» = a + b", "(a, b) : Nat * Nat");
    check("def f b = «$if b then [1] else []»", "if b then [1] else [] : List Nat");
    check("def f «$_» : Nat = 1", "_ : a");
    check("#run 1 + «$?»", "? : Nat\nA hole: reaching it ends the run in an error.");
    check("#run 1 + «$nope»", "nope : Nat\nAn unknown name, with the type that its place calls for.");
    check("type P = Nat -> Bool\ndef f (q : P) = «$q» 1", "q : P\n`P` is `Nat -> Bool`.");
}

#[test]
fn items_with_their_documentation() {
    check("-- Adds one.\ndef next x = x + 1\n#run «$next» 1", "next : Nat -> Nat\nAdds one.\nCalculus λb");
    check("-- A coin.\neffect «$Flip» : Unit -> Bool", "effect Flip : Unit -> Bool\nA coin.");
    check("exception Oops : Nat\n#run raise «$Oops» 1", "exception Oops : Nat");
    check("data «$T» a = L | N (T a) a", "data T a = L | N (T a) a");
    check("data T a = L | N (T a) a\n#run «$N» L 1", "N : T a -> a -> T a");
    check("type «$Two» a = a * a", "type Two a = a * a");
    check("def id x = x\n#run «$id» 1", "id : a -> a\nHere it is `Nat -> Nat`.\nCalculus λb");
}

#[test]
fn a_definition_tells_its_calculus_and_operations() {
    let program = "effect A : Unit -> Nat\neffect B : Unit -> Nat\ndef a () = do A ()\n";
    check(
        &format!("{program}def «$b» () = a () + do B ()"),
        "b : Unit -> Nat\nMay perform `A`, `B`.\nCalculus λh",
    );
    check(
        &format!("{program}def «$h» () = handle a () with {{ A () r -> r 1 }}"),
        "h : Unit -> Nat\nHandles `A`.\nCalculus λh",
    );
    check("def «$f» () = letref x = 1 in !x", "f : Unit -> Nat\nCalculus λs");
    check(&format!("{program}«$#run» a ()"), "a () : Nat\nMay perform `A`.\nCalculus λh");
}

#[test]
fn any_function_tells_its_effects_in_words() {
    let says = |marked: &str, expected: &str| {
        let at = Fixture::new(&format!(
            "import std.count\neffect Log : Nat -> Unit\neffect Run : (Unit -> Nat) -> Nat\n{marked}"
        ));
        let shown = ide::hover(&at.analysis, at.cursor).unwrap().contents.plain();
        assert!(shown.lines().any(|line| line == expected), "{shown}");
    };
    says("#run $effcount", "Handles `Branch`. Passes on the other effects of `pred`.");
    says("def $count = effcount", "Handles `Branch`. Passes on the other effects of argument 1.");
    says("def $at n = nth [1] n", "May raise `OutOfRange`.");
    says("def f g = let $h x = do Log x; g x in h", "May perform `Log`. Passes on the effects of `g`.");
    says("#run $fun x -> do Log x", "May perform `Log`.");
    says("def $c = do Log 1", "Before the run, a constant may perform `Log`.");
    says(
        "def $f m k = handle m () with { Run t r -> r (t () + k ()) }",
        "Handles `Run`. Passes on the other effects of `m`. Passes on the effects of `k`. \
         Passes on the effects of the functions in `Run`.",
    );
}

#[test]
fn a_resumption_tells_what_it_takes_and_gives() {
    check(
        "effect Flip : Unit -> Bool\n#run handle 1 with { Flip () r -> «$r» true }",
        "r : Bool -> Nat\nThe resumption of `Flip`. It takes the `Bool` that `do Flip` returns, runs the rest \
         of the computation under this handler, and gives the handler's `Nat`.",
    );
}

#[test]
fn across_imports() {
    let library = "\n==> lib.lh\n-- Numbers.\n\n-- The first.\ndef one = 1";
    check(
        &format!("import \"lib.lh\"\n#run «$one»{library}"),
        "one : Nat\nThe first.\nCalculus λb\nFrom `lib.lh`.",
    );
    check(&format!("«import \"$lib.lh\"»{library}"), "lib.lh\nNumbers.\nDefines `one`.");
    check("«import \"$a.lh\"»\n==> a.lh\n-- Empty.\nimport std.map", "a.lh\nEmpty.\nDefines nothing.");
}

#[test]
fn in_half_typed_code() {
    check("def f x = let «$y» = x + 1 in if", "y : Nat");
    check("def f x = (((\ndef g «$b» = not b", "b : Bool");
    check("def f x = case «$x» { [] -> 0 | 1 :: t -> ", "x : List Nat");
}

#[test]
fn of_nothing() {
    check("#run 1 $  + 1", "");
    check("-- a $comment", "");
    check("$", "");
}

#[test]
fn comments_cannot_inject_markup() {
    let markdown = |text: &str| Markup::default().prose(text).markdown();
    assert_eq!(markdown("<img src=x onerror=y>"), r"\<img src=x onerror=y>");
    assert_eq!(markdown("[go](command:lh.run)"), r"\[go\](command\:lh.run)");
    assert_eq!(markdown("![](https://a.example)"), r"!\[\](https\://a.example)");
    assert_eq!(markdown("www.a.example &lt;"), r"www\.a.example \&lt;");
    assert_eq!(markdown("a \\`<b>`"), r"a \\`<b>`");
    assert_eq!(markdown("`a\n`<b>`` c"), "\\`a\n\\`\\<b>\\`\\` c");
    assert_eq!(markdown("\u{1b}[2J\u{2028}# a"), r"\[2J # a");
    assert_eq!(markdown("# a\n> b\n* c *d* _e_"), "\\# a\n\\> b\n\\* c \\*d\\* \\_e\\_");
    assert_eq!(markdown("    ```\n    <b>"), "````lh\n    ```\n    <b>\n````");
}

#[test]
fn what_is_no_markup_gets_no_backslash() {
    let text = "naive_count : 2 * n < m -> #run";
    assert_eq!(Markup::default().prose(text).markdown(), text);
}

#[test]
fn comments_keep_code_and_lists() {
    let at = Fixture::new("-- Whether `a < b`:\n-- - one <b>\n--\n--     f 1 2\ndef $f a b = a < b");
    assert_eq!(
        ide::hover(&at.analysis, at.cursor).unwrap().contents.markdown(),
        "```lh\nf : Nat -> Nat -> Bool\n```\n\nWhether `a < b`:\n- one \\<b>\n\n```lh\n    f 1 2\n```\n\nCalculus λb"
    );
}

#[test]
fn expectations_and_measures() {
    let meaning = "A measure: frames and handlers in the largest continuation.";
    check("«$#expect» 1 + 1 => 2", "1 + 1 : Nat\nCalculus λb");
    check("#expect [1] => [«$_»]", "_ : Nat");
    check("#compare n = 1 by «$depth» { n }", &format!("depth\n{meaning}"));
    check(
        "#expect 1 => 1, «de$pth» <= 1",
        &format!("depth\n{meaning}\nA bound is on the set-up and the run together."),
    );
}
