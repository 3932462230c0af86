use super::fixture::{Fixture, check_spans};
use crate::ide;

/// Renaming to `new` changes just the marked names.
#[track_caller]
fn check(marked: &str, new: &str) {
    check_spans(marked, |at| {
        let files = ide::rename(&at.analysis, at.cursor, new, &mut at.project).unwrap();
        let edits = files.iter().flat_map(|changed| changed.edits.iter().map(|edit| (changed.file, edit)));
        let places = edits.map(|(file, edit)| {
            assert_eq!(edit.text, new);
            lh_syntax::Location { file, span: edit.span }
        });
        places.collect()
    });
}

#[track_caller]
fn refuses(marked: &str, new: &str, reason: &str) {
    let Fixture { analysis, cursor, mut project } = Fixture::new(marked);
    assert_eq!(ide::rename(&analysis, cursor, new, &mut project).unwrap_err(), reason);
}

#[test]
fn every_kind_of_name() {
    check("def «$f» x = «f» x\n#run «f» 1", "g");
    check("def f «x» = «$x» + (fun x -> x) 1", "y'");
    check("def f n = let rec «go» i = «$go» i in «go» n", "loop");
    check("type «$T» = Nat\ndata D = T «T»", "U");
    check("data T = «T» Nat\ndef f («$T» n) : T = «T» n", "Make");
    check("effect «$E» : Nat -> Nat\n#run handle do «E» 1 with { «E» p r -> r p }", "Ask");
    check("effect E : Nat -> Nat\n#run handle 1 with { E p «$r» -> «r» p }", "k");
    check("exception «E» : Nat\n#run try x <- raise «$E» 1 in x unless { «E» n -> n }", "Oops");
    check("data Box «$a» = Box «a»\ndef f (x : a) = x", "α");
    check("#compare «$n» = 1..3 { «n» | «n» + 1 }", "size");
}

#[test]
fn in_every_file_that_sees_it() {
    check(
        "import \"lib.lh\"\n#run «$one»\n==> lib.lh\ndef «one» = 1\n==> closed.lh\nimport \"lib.lh\"\n\
         def two = «one» + «one»\n==> own.lh\nimport \"lib.lh\"\ndef one = 2\n#run one",
        "unit",
    );
}

#[test]
fn both_forms_of_an_accent() {
    check("def «$caf\u{e9}» = 1\n#run «cafe\u{301}»", "tea");
}

#[test]
fn in_half_typed_code() {
    check("def «$f» x = x\ndef g y = if «f» y then", "h");
    refuses(
        "def $f x = x\ndef g y = y } then f",
        "h",
        "A syntax error hides what `f` means on line 2 of `main.lh`. Mend that first.",
    );
}

#[test]
fn past_imports_that_fail() {
    check("import \"b.lh\"\ndef «$f» x = x\n==> b.lh\nimport \"main.lh\"\n#run «f» 1", "g");
    check("def «$f» x = x\n==> b.lh\nimport \"other.lh\"\n#run f 1", "g");
    for import in ["import \"main.lh", "import \"old/main.lh\""] {
        refuses(
            &format!("def $f x = x\n==> b.lh\n{import}\n#run f 1"),
            "g",
            "A failed import hides what `f` means on line 2 of `b.lh`. Mend that first.",
        );
    }
}

#[test]
fn shadowing_that_changes_no_meaning_is_allowed() {
    check("def f «$x» = let y = «x» in y", "y");
    check("def «$f» x = x", "length");
}

#[test]
fn refuses_what_would_not_parse() {
    refuses("def $f = 1", "let", "`let` is a keyword.");
    refuses("def $f = 1", "", "The new name is empty.");
    refuses("def $f = 1", "F", "`F` would not be a variable: begin it with a lower-case letter.");
    refuses("data $T", "t", "`t` would be a variable: begin it with an upper-case letter.");
    for new in ["a b", "1a", "_", "a-b", "aλ", "x--"] {
        let reason =
            format!("`{new}` is not a name. A name has a letter, then letters, digits, `_` and `'`.");
        refuses("def $f = 1", new, &reason);
    }
}

#[test]
fn refuses_a_clash() {
    refuses("def $f = 1\ndef g = 2", "g", "`g` is already defined on line 2 of `main.lh`.");
    refuses("data T = $A\ndata U = B", "B", "`B` is already defined on line 2 of `main.lh`.");
    refuses(
        "import \"lib.lh\"\n#run $A\n==> lib.lh\ndata T = A | B",
        "B",
        "`B` is already defined on line 1 of `lib.lh`.",
    );
    refuses("def f ($x, y) = 1", "y", "This pattern already binds `y`.");
    refuses(
        "def f (x : $a) (y : b) = 1",
        "b",
        "There is already a type variable `b` on line 1 of `main.lh`.",
    );
    refuses(
        "import \"a.lh\"\nimport \"b.lh\"\n#run $a\n==> a.lh\ndef a = 1\n==> b.lh\ndef b = 1",
        "b",
        "`b.lh` also defines `b`, so it would be ambiguous on line 3 of `main.lh`.",
    );
}

#[test]
fn refuses_a_capture() {
    let captures = |name: &str, old: &str| {
        format!("The `{name}` on line 2 of `main.lh` would change its meaning to what is now `{old}`.")
    };
    refuses("def f y $x =\n y", "y", &captures("y", "x"));
    refuses("def $f = 1\n#run not true", "not", &captures("not", "f"));
    refuses("data $T\ndef f (n : Nat) = n", "Nat", &captures("Nat", "T"));
    let hidden = "The `x` on line 2 of `main.lh` would come to mean the `y` of line 1.";
    refuses("def f $x = let y = 1 in\n x", "y", hidden);
    refuses("def $x = 1 def f y =\n x", "y", hidden);
    refuses("import \"lib.lh\" def y = 2\n#run $x\n==> lib.lh\ndef x = 1", "y", hidden);
}

#[test]
fn refuses_what_is_not_the_users() {
    refuses("#run $not true", "no", "`not` belongs to `std.prelude`, and the library cannot be changed.");
    refuses("def f (x : $Nat) = x", "N", "`Nat` is built in, so it cannot be renamed.");
    refuses("#run $unknown", "x", "`unknown` has no definition to rename.");
    refuses("#run 1$2", "x", "There is no name here to rename.");
}

#[test]
fn prepare_gives_the_name() {
    check_spans("def f long = «lo$ng»+1", |at| {
        vec![at.in_root(ide::prepare_rename(&at.analysis, at.cursor).unwrap())]
    });
}
