use super::fixture::{Fixture, check_spans};
use crate::ide;

mod definition {
    use super::*;

    #[track_caller]
    fn check(marked: &str) {
        check_spans(marked, |at| Vec::from_iter(ide::definition(&at.analysis, at.cursor)));
    }

    #[test]
    fn every_kind_of_name() {
        check("#run $f 1\ndef «f» x = x");
        check("def f «x» = x$ + 1");
        check("def f x = let «x» = x in $x");
        check("def f p = case p { (a, «b» :: _) -> $b | _ -> 0 }");
        check("type «T» = Nat\ndef f (x : $T) = x");
        check("data T = A | «B» Nat\ndef f t = case t { $B n -> n | A -> 0 }");
        check("effect «E» : Nat -> Nat\n#run do $E 1");
        check("effect E : Nat -> Nat\n#run handle 1 with { E p «r» -> $r p }");
        check("exception «E» : Nat\n#run try x <- 1 in x unless { $E n -> n }");
        check("def f (x : «a») : $a = x");
        check("#compare «n» = 1..3 { $n + 1 }");
    }

    #[test]
    fn one_spelling_in_several_namespaces() {
        check("data E = «E»\neffect E : E -> E\n#run do E $E");
        check("data E = E\neffect «E» : E -> E\n#run do $E E");
    }

    #[test]
    fn across_imports() {
        check("import \"lib.lh\"\n#run $one\n==> lib.lh\ndef «one» = 1");
        check("import \"li$b.lh\"\n==> lib.lh\n«»def one = 1");
        check("import \"lib.lh\"\ndef «one» = 2\n#run $one\n==> lib.lh\ndef one = 1");
    }

    #[test]
    fn into_the_library() {
        for (marked, module, name) in [
            ("#run $not true", "std.prelude", "not"),
            ("#run [] +$+ []", "std.prelude", "append"),
            ("import std.count\n#tree $odd 2", "std.count", "odd"),
            ("import std.$count", "std.count", ""),
        ] {
            let Fixture { analysis, cursor, .. } = Fixture::new(marked);
            let place = ide::definition(&analysis, cursor).unwrap();
            let file = analysis.file(place.file);
            assert_eq!((&**file.key(), &file.syntax().text()[place.span.range()]), (module, name));
        }
    }

    #[test]
    fn in_half_typed_code() {
        check("def f «x» = if $x then");
        check("def «f» x = (((\n#run $f 1");
        check("def f «x» = case x { 0 -> | n -> $x +");
    }

    #[test]
    fn of_nothing() {
        check("def f x = x -- $x");
        check("#run $unknown");
        check("def f (x : $Nat) = x");
    }
}

mod type_definition {
    use super::*;

    #[track_caller]
    fn check(marked: &str) {
        check_spans(marked, |at| ide::type_definition(&at.analysis, at.cursor));
    }

    #[test]
    fn each_declared_type_in_the_type() {
        check("data «T» = A\ndef f x = let y = A in $y");
        check("data «T» = A\ndata «U» = B\ndef pair = ([A], B, A)\n#run $pair");
        check("data T = A\ntype «Ts» = List T\ndef f (x : Ts) = $x");
        check("data «T» = A U\ndata U\ndef f u = $A u");
        check("import \"lib.lh\"\n#run $it\n==> lib.lh\ndata «T» = A\ndef it = A");
        check("def f x = $x + 1");
    }
}

mod references {
    use super::*;

    #[track_caller]
    fn check(marked: &str) {
        check_spans(marked, |at| {
            let found = ide::references(&at.analysis, at.cursor, &mut at.project);
            found.iter().map(|occurrence| occurrence.location).collect()
        });
    }

    #[test]
    fn respect_scopes() {
        check("def f «$x» = «x» + (fun x -> x) «x»\ndef g x = x");
        check("def «f» x = «$f» x\ndef g f = f");
        check(
            "effect «E» : Nat -> Nat\nexception E : Nat\n#run handle do «$E» 1 with { «E» p r -> raise E p }",
        );
    }

    #[test]
    fn a_recursive_group_shares_its_type_variables() {
        check("def f (x : «$a») : «a» = g x\ndef g (x : «a») = f x\ndef h (x : a) = x");
    }

    #[test]
    fn in_importers_and_imports() {
        check("def «$one» = 1\n==> user.lh\nimport \"main.lh\"\n#run «one»\n==> other.lh\ndef one = 1");
        check(
            "import \"lib.lh\"\n#run «$A»\n==> lib.lh\ndata T = «A»\n==> user.lh\nimport \"lib.lh\"\n#run («A», ",
        );
    }

    #[test]
    fn highlights_stay_in_the_file_and_tell_the_definition() {
        check_spans("import \"lib.lh\"\n#run «$one» + «one»\n==> lib.lh\ndef one = 1", |at| {
            ide::highlights(&at.analysis, at.cursor).iter().map(|found| found.location).collect()
        });
        check_spans("def f «x» = x + $x", |at| {
            let all = ide::highlights(&at.analysis, at.cursor).into_iter();
            all.filter(|found| found.is_definition).map(|found| found.location).collect()
        });
    }
}

mod implementations {
    use super::*;

    #[track_caller]
    fn check(marked: &str) {
        let declarations = "effect E : Nat -> Nat\neffect F : Nat -> Nat\nexception X : Nat\n";
        check_spans(&format!("{declarations}{marked}"), |at| {
            ide::implementations(&at.analysis, at.cursor, &mut at.project)
        });
    }

    #[test]
    fn from_do_to_its_clauses() {
        check("def f x = $do E x\ndef h m = handle m () with { «E» p r -> r p | F p r -> r p }");
        check("def f x = do $E x\n==> user.lh\nimport \"main.lh\"\n#run handle f 1 with { «E» p r ->");
    }

    #[test]
    fn from_a_clause_back() {
        check("def f x = do «E» (do F x)\ndef h m = handle m () with { $E p r -> do «E» p }");
        check("def f x = do «E» x\ndef h m = handle m () with { E p r -> $r p }");
    }

    #[test]
    fn between_raise_and_unless() {
        check("#run try x <- $raise X 1 in x unless { «X» n -> n }");
        check("#run try x <- raise «X» 1 in x unless { $X n -> n }");
    }

    #[test]
    fn of_nothing() {
        check("def f $x = handle do E x with { E p r -> r p }");
    }
}
