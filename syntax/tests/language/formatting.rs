//! The layout that the formatter gives.

use lh_syntax::{Syntax, format};

use crate::harness::programs_in;
use lh_invariants::formatter_holds;

#[track_caller]
fn formats(before: &str, after: &str) {
    assert_eq!(format(&Syntax::parse(before.into())), after);
    formatter_holds(&mut Default::default(), before);
}

#[track_caller]
fn stays(text: &str) {
    formats(text, text);
}

#[test]
fn the_examples_and_the_library_are_formatted() {
    let folders = ["examples", "examples/exercises", "examples/handlers", "syntax/std"];
    folders.map(programs_in).concat().iter().for_each(|text| stays(text));
}

#[test]
fn spaces_are_made_regular() {
    formats("import   std . prelude", "import std.prelude\n");
    formats(
        "data T a=|A|B(T a)a effect E:Nat*Nat->( Unit )",
        "data T a = A | B (T a) a\neffect E : Nat * Nat -> (Unit)\n",
    );
    formats("def f( x,y ):Nat=! x+( + )( 1,y );[ ]", "def f (x, y) : Nat = !x + (+) (1, y); []\n");
    formats("#compare n=1 .. 3,5{|case n{ }|n}", "#compare n = 1..3, 5 { case n {} | n }\n");
}

#[test]
fn symbols_and_numerals_keep_their_spelling() {
    formats("#run λ x . \\ y ↦ fun z→⟨ x×1_000,007 ⟩", "#run λx. \\y ↦ fun z → ⟨x × 1_000, 007⟩\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    formats("\u{feff}def a =\r\n1 -- one\r\n\r\n#run a", "\u{feff}def a =\r\n  1 -- one\r\n\r\n#run a\r\n");
    formats("def a =\r1", "def a =\r  1\r");
    formats(" \n", "");
    formats("\r\nbroken\nitem", "broken\nitem\n");
}

#[test]
fn one_blank_line_stays_between_items_statements_and_arms() {
    formats(
        "\n\ndef a = 1\n\n\n\ndef b =\n\nf ();\n\n\ncase a {\n\n0 -> 1\n\n| _ -> 2\n\n}\n\n",
        "def a = 1\n\ndef b =\n  f ();\n\n  case a {\n    | 0 -> 1\n\n    | _ -> 2\n  }\n",
    );
}

#[test]
fn a_break_by_the_author_breaks_the_whole_construct() {
    formats("#run let a = 1 in let b = 2 in\na", "#run\n  let a = 1 in\n  let b = 2 in\n  a\n");
    formats(
        "#run if a then 1 else if b then 2\nelse 3",
        "#run\n  if a then 1\n  else if b then 2\n  else 3\n",
    );
    formats("data T = A\n| B", "data T =\n  | A\n  | B\n");
}

#[test]
fn what_the_author_began_on_a_line_may_stay_there() {
    stays("def f x = case x {\n  | _ -> fold (fun a b ->\n      a + b) 0 x\n}\n");
    stays("def f x =\n  case x {\n    | _ -> 0\n  }\n");
    stays("def f x =\n  if x then (\n    a;\n    b\n  ) else c\n");
    stays("def f x =\n  a &&\n    b\n    || c\n");
}

#[test]
fn comments_stay_where_they_are() {
    stays("def a = 1     -- aligned\ndef bcd = 234 -- with this\n\n-- at the end\n");
    stays(
        "def f x = -- why\n  -- how\n  case x {\n    | 0 -> 1 -- one\n    -- otherwise\n    | _ -> 2\n    -- no more\n  }\n",
    );
    stays("def -- even\n  f x = x\n");
    stays(&format!("def a = f 1 2 -- {}\n", "long".repeat(30)));
}

#[test]
fn an_item_that_does_not_parse_stays_as_it_is() {
    formats(
        "def a=1\ndef b=( 1,\n\n\n\t2  -- c\ndef c=3",
        "def a = 1\ndef b=( 1,\n\n\n\t2  -- c\ndef c = 3\n",
    );
    formats("def a = (* 1\ndef b = (  *  )", "def a = (* 1\ndef b = ( * )\n");
    formats("\n\u{feff}x", " \u{feff}x\n");
    formats("def a = b {-", "def a = b {-\n");
}

#[test]
fn the_width_is_100_characters() {
    let line = |width: usize| format!("def f = λx. x × {}", "é".repeat(width - 16));
    formats(&line(100), &format!("{}\n", line(100)));
    formats(&line(101), &format!("{}\n", line(101).replace("= ", "=\n  ")));
}

#[test]
fn long_lines_break() {
    let formatted = format(&Syntax::parse(include_str!("long_lines.lh").into()));
    assert!(formatted.lines().all(|line| line.chars().count() <= 100));
    insta::assert_snapshot!(formatted);
}
