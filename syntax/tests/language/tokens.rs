//! Names, numerals, symbols and white space, as people type and save them.

use lh_syntax::{Syntax, lex};

use crate::harness::{accepts, check, check_fix, check_type};

#[test]
fn a_name_is_a_unicode_identifier_with_primes_and_subscripts() {
    accepts("def größe' x₁ _y 数 = x₁ + _y + 数\ndata Ω = Étoile");
    accepts("def letter iff = iff");
}

#[test]
fn lambda_is_never_part_of_a_name() {
    check_type("def k = λx.λy.x", "a -> b -> a");
    check("def f «λ»x = x", &["syntax"]);
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    accepts("def caf\u{e9} = 1\n#run cafe\u{301}");
    check("def caf\u{e9} = 1\ndef «cafe\u{301}» = 2", &["defined-twice"]);
    check_type("#run 1 =\u{338} 2", "Bool");
}

#[test]
fn any_space_and_a_leading_byte_order_mark_are_white_space() {
    accepts("\u{feff}def\u{a0}f\tx\u{2003}=\u{3000}x\u{c}\u{2028}#run f 1");
}

#[test]
fn each_kind_of_line_end_ends_a_comment() {
    for line_end in ["\n", "\r\n", "\r"] {
        check_type(&format!("#run 1 -- one{line_end}= 1"), "Bool");
    }
    check_type("#run 1 -- one\u{2028}= 1", "Nat");
}

#[test]
fn a_file_may_hold_nothing() {
    accepts("");
    accepts("\u{feff} -- \u{fffd} “anything” \u{200b}");
}

#[test]
fn the_longest_token_wins() {
    check_type("#run 1--2", "Nat");
    check("#run 1«<-»2", &["syntax"]);
    check_type("#run letref r=1 in r:=!r;1!=2", "Bool");
}

#[test]
fn the_papers_symbols_mix_with_ascii() {
    check_type(
        "def f : Nat × Nat → Bool = λ⟨a, b⟩ ↦ let c ← a − b × 2 in c ≤ 1 && c ≥ 0 || c ≠ 3",
        "Nat * Nat -> Bool",
    );
    check_type("#run (\\x -> ⟨x, (⟨⟩, x)⟩) 1", "Nat * Unit * Nat");
}

#[test]
fn a_bracket_is_closed_by_its_own_kind() {
    check("#run ⟨1, 2«)»", &["this `)` cannot close `⟨`, which needs `⟩`"]);
}

#[test]
fn curly_quotes_and_dashes_are_named() {
    check("import «“»lib.lh”", &["curly quote"]);
    check_fix("def f x’ = x’", "def f x' = x'");
    check("#run 2 «–» 1", &["typographic dash (U+2013)"]);
}

#[test]
fn an_invisible_character_is_named() {
    for (character, code) in
        [('\u{200b}', "U+200B"), ('\u{ad}', "U+00AD"), ('\u{feff}', "U+FEFF"), ('\u{202e}', "U+202E")]
    {
        check(&format!("#run 1 «{character}»+ 2"), &[&format!("invisible character here, {code}")]);
        check_fix(&format!("#run 1 {character}+ 2"), "#run 1 + 2");
    }
}

#[test]
fn a_name_that_only_looks_right_is_told_apart() {
    check("#run «n\u{200d}ot» true", &["Did you mean `not`? This has the character U+200D."]);
    check("#run «n\u{43e}t» true", &["Did you mean `not`? This has the character U+043E."]);
}

#[test]
fn bytes_that_are_not_text_are_named() {
    check("def caf«\u{fffd}» = 1", &["not valid UTF-8"]);
    check("#run «\0»1", &["UTF-16 without a byte-order mark"]);
}

#[test]
fn the_comment_lines_directly_above_an_item_document_it() {
    let text = "-- title\n\n-- one\r\n--   two\ndef a = 1 -- aside\ndef b = 2\n-- apart\n\ndef c = 3";
    let syntax = Syntax::parse(text.into());
    let documentation: Vec<_> = syntax.items().iter().map(|item| syntax.documentation(item)).collect();
    assert_eq!(documentation, ["one\n  two", "", ""]);
}

#[test]
fn a_last_line_end_changes_no_token() {
    // No token is told from another by more than three characters.
    let characters = || ('!'..='~').filter(|c| c.is_ascii_punctuation() || matches!(c, 'x' | '1'));
    for first in characters().chain([' ']) {
        for (second, third) in characters().flat_map(|second| characters().map(move |third| (second, third)))
        {
            let text = String::from_iter([first, second, third]);
            assert_eq!(lex(&text), lex(&format!("{text}\n")), "{text}");
        }
    }
}
