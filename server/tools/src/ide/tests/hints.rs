use lh_syntax::Span;

use super::fixture::Fixture;
use crate::ide::{self, Edit, TOKEN_MODIFIERS, TOKEN_TYPES};

/// Checks that a feature adds just the text between `«` and `»` to the program without it.
#[track_caller]
fn check_additions(marked: &str, feature: impl FnOnce(&Fixture) -> Vec<(u32, String)>) {
    let at = Fixture::new(&marked.split(['«', '»']).step_by(2).collect::<String>());
    let edits = feature(&at).into_iter().map(|(offset, text)| Edit::insert(offset, format!("«{text}»")));
    assert_eq!(at.after_in_root(&edits.collect::<Vec<_>>()), marked.replace('$', ""));
}

mod inlay {
    use super::*;

    /// Asks for the hints from the cursor on.
    #[track_caller]
    fn check(marked: &str) {
        check_additions(marked, |at| {
            let hints = ide::inlay_hints(&at.analysis, Span::new(at.cursor, at.whole().end));
            hints.into_iter().map(|hint| (hint.offset, hint.label)).collect()
        });
    }

    #[test]
    fn inferred_types() {
        check("def f «(»x« : Nat)»« : Bool» = x < 1");
        check("def f (a« : Nat», _) : Nat = let y« : List Nat» = [a] in a");
        check("#run fun «(»b« : Bool)» -> letref r« : Ref Bool» = not b in !r");
        check("def xs« : List Nat» = [1]");
    }

    #[test]
    fn what_a_definition_performs() {
        let program = "effect A : Unit -> Nat\nexception E : Nat\ndef a ()« performs A» = do A ()\n\
                       def b n : Nat« performs A; raises E» = raise E (a n)\ndef c« performs A» = fun () -> a ()\n\
                       def d () = handle a () with { A () r -> r (nth [1] 0) }";
        check_additions(program, |at| {
            ide::effect_hints(&at.analysis, at.whole())
                .into_iter()
                .map(|hint| (hint.offset, hint.label))
                .collect()
        });
    }

    #[test]
    fn nothing_that_is_written_or_evident() {
        check("def f (x : Nat) () : Nat = let y : Nat = x in let z = 1 in y + z");
        check("def one = 1");
    }

    #[test]
    fn only_in_the_range() {
        check("def f x = x + 1\n$def g ()« : Nat» = f 1");
    }

    #[test]
    fn in_half_typed_code() {
        check("def f «(»x« : Nat)» y = let z« : Nat» = x + 1 in");
    }
}

mod colours {
    use super::*;

    /// Each token's type and modifiers follow it.
    #[track_caller]
    fn check(marked: &str) {
        check_additions(marked, |at| {
            let tokens = ide::semantic_tokens(&at.analysis, Span::new(at.cursor, at.whole().end));
            let labelled = tokens.into_iter().map(|token| {
                let modifiers = (0..).zip(TOKEN_MODIFIERS).filter(|(bit, _)| token.modifiers >> bit & 1 == 1);
                let words =
                    [TOKEN_TYPES[token.token_type as usize]].into_iter().chain(modifiers.map(|m| m.1));
                (token.span.end, words.collect::<Vec<_>>().join(" "))
            });
            labelled.collect()
        });
    }

    #[test]
    fn operations_and_resumptions_differ_from_functions() {
        check(
            "effect E : Nat -> Nat\ndef f x = x\n$#run handle f«function» (do E«operation» 1) with \
             { E«operation» p«variable declaration» r«resumption declaration» -> r«resumption» p«variable» }",
        );
    }

    #[test]
    fn other_names() {
        check(
            "data T«type declaration» a«typeParameter declaration» = C«enumMember declaration» a«typeParameter»",
        );
        check("exception X«exception declaration» : Nat«type defaultLibrary»");
        check(
            "def f«function declaration» b«parameter declaration» = not«function defaultLibrary» b«parameter»",
        );
        check("#run let g«function declaration» () = 1 in g«function» ()");
        check("import std«namespace».prelude«namespace»");
    }

    #[test]
    fn unknown_names_by_their_place() {
        check("#run do Ask«operation» (raise Oops«exception» (Some«enumMember» x«variable»");
    }
}
