use super::fixture::{Fixture, check_spans};
use crate::ide::{self, DocumentSymbol, FoldKind};

mod outline {
    use super::*;

    #[track_caller]
    fn check(marked: &str, expected: &[&str]) {
        check_spans(marked, |at| {
            let symbols = ide::document_symbols(&at.analysis);
            let line = |indent: &str, symbol: &DocumentSymbol| {
                let ty = symbol.detail.as_ref().map(|ty| format!(" : {ty}")).unwrap_or_default();
                format!("{indent}{:?} {}{ty}", symbol.kind, symbol.name)
            };
            let (mut lines, mut names) = (Vec::new(), Vec::new());
            for symbol in &symbols {
                for (indent, entry) in
                    [("", symbol)].into_iter().chain(symbol.children.iter().map(|c| ("  ", c)))
                {
                    lines.push(line(indent, entry));
                    names.push(at.in_root(entry.name_span));
                }
            }
            assert_eq!(lines, expected);
            names
        });
    }

    #[test]
    fn declarations_and_directives() {
        check(
            "type «N» = Nat\ndata «T» = «A» | «B» N",
            &["Alias N : Nat", "Type T", "  Constructor A : T", "  Constructor B : N -> T"],
        );
        check(
            "effect «E» : Nat -> Nat\nexception «X» : Unit",
            &["Operation E : Nat -> Nat", "Exception X : Unit"],
        );
        check(
            "def «one» = 1\ndef «f» x = let «g» y = y + x in g 1\n«#run» f\n  one",
            &[
                "Constant one : Nat",
                "Function f : Nat -> Nat",
                "  Function g : Nat -> Nat",
                "Directive #run f one : Nat",
            ],
        );
    }

    #[test]
    fn in_half_typed_code() {
        check(
            "def\ndata «T» = «A» |\ndef «one» = 1",
            &["Type T", "  Constructor A : T", "Constant one : Nat"],
        );
    }
}

mod search {
    use super::*;

    #[track_caller]
    fn check(query: &str, expected: &[&str]) {
        let program = "def count = 1\ndef recount = 2\n==> other.lh\ndata Counter = Zero\ndef xorshift = 3";
        let found = ide::workspace_symbols(query, &mut Fixture::new(program).project);
        let names: Vec<_> =
            found.iter().map(|symbol| format!("{} in {}", symbol.name, symbol.container)).collect();
        assert_eq!(names, expected);
    }

    #[test]
    fn the_closest_first() {
        check("count", &["count in main.lh", "Counter in other.lh", "recount in main.lh"]);
        check("zro", &["Zero in other.lh"]);
        check("xor", &["xor in std.prelude", "xorshift in other.lh"]);
        check("qq", &[]);
    }
}

mod folds {
    use super::*;

    #[track_caller]
    fn check(kind: FoldKind, marked: &str) {
        check_spans(marked, |at| {
            let all = ide::folds(&at.analysis).into_iter();
            all.filter(|fold| fold.kind == kind).map(|fold| at.in_root(fold.span)).collect()
        });
    }

    #[test]
    fn code() {
        check(FoldKind::Code, "«def f x =\n  case x «{\n  | «0 ->\n    1»\n  | _ -> 2»\n  }»\ndef one = 1");
        check(FoldKind::Code, "«def f x =\r\n  «let y =\r\n    x» in\r\n  y»");
        check(FoldKind::Code, "«def f x = if x\n  then»\n\n\ndef one = 1");
    }

    #[test]
    fn comments_and_imports() {
        check(FoldKind::Comment, "«-- a\n-- b»\n\n-- c\n#run 1 -- d\n-- e");
        check(FoldKind::Imports, "«import \"a.lh\"\nimport \"b.lh\"»\n#run 1");
    }
}

mod selection {
    use super::*;

    #[track_caller]
    fn check(marked: &str) {
        check_spans(marked, |at| {
            ide::selection_ranges(&at.analysis, at.cursor).into_iter().map(|span| at.in_root(span)).collect()
        });
    }

    #[test]
    fn grows_along_the_tree() {
        check("«#run 0\n«-- Doc.\n«def f x = «1 + «f «(««$x» * 2»)»»»»»\n»");
        check("«def f x = «if «x$» then»»");
        check("«#run 1\n\n$\n»");
    }
}
