use lh_syntax::{Span, Syntax, library};
use proptest::prelude::*;

use super::fixture::{Fixture, examples, seeded};
use crate::ide::helpers::edit::edited;
use crate::ide::{self, INDENT_TRIGGERS};

/// The text after the editor has asked about `key`, which it has just put before the cursor.
fn answered(before: &str, key: char, after: &str) -> (String, String) {
    let at = Fixture::plain(&format!("{before}{after}"));
    let edits = ide::indent_on_typing(&at.analysis, before.len() as u32, key);
    let text = edited(at.text(), Span::new(0, at.text().len() as u32), &edits);
    // The cursor moves with what follows it, or stays at the end of its line's margin.
    let rest = after.trim_start_matches(' ');
    assert!(text.ends_with(rest), "an edit is after the cursor in {text:?}");
    (text[..text.len() - rest.len()].into(), rest.into())
}

/// Types `text` without its leading spaces, between `before` and `after`.
fn typed_between(before: &str, text: &str, after: &str) -> String {
    let keys = text.split('\n').map(str::trim_start).collect::<Vec<_>>().join("\n");
    let (mut before, mut after) = (before.to_string(), after.to_string());
    for key in keys.chars() {
        before.push(key);
        // Asking after each later word of a line would only make the test slow.
        let is_early = before.rsplit('\n').next().unwrap().split_whitespace().count() <= 2;
        if is_early && INDENT_TRIGGERS.contains(&&*key.to_string()) {
            (before, after) = answered(&before, key, &after);
        }
    }
    before + &after
}

#[track_caller]
fn comes_out_as_written(text: &str) {
    assert_eq!(typed_between("", text, ""), text);
}

/// The share of lines that come out as the formatter writes them, and the others.
fn agreement(programs: impl Iterator<Item = String>) -> (f64, Vec<String>) {
    let (mut lines, mut wrong) = (0, Vec::new());
    for program in programs {
        let formatted = lh_syntax::format(&Syntax::parse(program.into()));
        // A line depends on nothing before its item, and short texts are checked sooner.
        let starts = formatted.match_indices("\n\n").map(|(blank, _)| blank + 2);
        let mut done = 0;
        for end in starts.filter(|&start| !formatted[start..].starts_with(' ')).chain([formatted.len()]) {
            let paragraph = &formatted[std::mem::replace(&mut done, end)..end];
            let typed = typed_between("", paragraph, "");
            let pairs = paragraph.lines().zip(typed.lines()).filter(|(line, _)| !line.is_empty());
            lines += pairs.clone().count();
            wrong.extend(pairs.filter(|(line, typed)| line != typed).map(|(_, typed)| typed.to_string()));
        }
    }
    assert!(lines > 300);
    (1.0 - wrong.len() as f64 / lines as f64, wrong)
}

#[test]
fn the_examples_come_out_as_the_formatter_writes_them() {
    let (share, wrong) = agreement(examples().iter().cloned());
    assert!(share >= 0.95, "{share}: {wrong:#?}");
}

#[test]
fn so_does_the_library() {
    let (share, wrong) = agreement(library().map(|module| module.text.to_string()));
    assert!(share >= 0.95, "{share}: {wrong:#?}");
}

#[test]
fn long_lines_go_on_as_the_formatter_breaks_them() {
    for text in [
        "data Tree =\n  | Leaf\n  | Fork Tree Tree\n#run Leaf\n",
        "type Long =\n  Nat -> Nat\n    -> Bool\n",
        "def f (a : Nat)\n    (b : Nat) : Nat =\n  a = 1\n    || b = 2\n",
        "#expect\n  let x <- 1 in\n  x\n  => 1,\n  steps <= 9\n",
        "#run f\n  (1, 2)\n  [3]\n",
        "#run map (fun x ->\n  x + 1) [\n  1, 2,\n  3\n]\n",
        "def f = λ⟨x, y⟩.\n  let z ← x in\n\n  -- Last.\n  ⟨\n    z,\n    y\n  ⟩\n",
        "def f x =\n  try y <- x () in\n    let z <- y in\n    z\n  unless {\n    | E _ -> 0\n  }\n",
        "def f x =\n  handle\n    x ()\n  with {\n    -- The only one.\n    | val y -> y\n  }\n",
        "def f x =\n  if x then\n    1\n  else if x then 2\n  else\n    3;\n  4\n",
    ] {
        comes_out_as_written(text);
        assert_eq!(lh_syntax::format(&Syntax::parse(text.into())), text);
    }
}

#[test]
fn a_word_that_starts_like_a_keyword_stays() {
    comes_out_as_written("def f index default =\n  let g x =\n    inr index\n  in\n  default\n");
}

#[test]
fn a_half_typed_item_does_not_upset_the_next() {
    let next = "-- Next.\ndef g x =\n  let y <- x in\n  y\n";
    for half in
        ["def f x =\n", "def f x =\n  case x {\n    | a ->\n", "#run (1, [2\n", "def\n", "#run }) in else\n"]
    {
        comes_out_as_written(&format!("{half}{next}"));
        comes_out_as_written(&format!("{half}\n{next}"));
    }
}

#[test]
fn a_half_typed_arm_does_not_upset_its_neighbours() {
    comes_out_as_written("def f x =\n  case x {\n    | a -> if (a\n    | b ->\n    | c -> let\n  }\n");
}

#[test]
fn typing_inside_an_item_leaves_the_rest() {
    let (before, after) = ("def f x =\n  case x {", "\n  }\n\n   def g = 1\n");
    let arms = "\n    | a ->\n        let b <- a in\n        b\n\n    -- Or else.\n    | _ -> 0";
    assert_eq!(typed_between(before, arms, after), format!("{before}{arms}{after}"));
}

#[test]
fn a_bracket_that_was_closed_in_advance_is_pushed_along() {
    assert_eq!(typed_between("def f =\n  g (fun x ->", "\nx", ")\n"), "def f =\n  g (fun x ->\n    x)\n");
}

#[test]
fn a_column_that_the_user_chose_stays() {
    let own = "def f x =\n      g ";
    assert_eq!(answered(own, ' ', "").0, own);
    assert_eq!(answered("def f x =\n      g x\n", '\n', "").0, "def f x =\n      g x\n");
    let later = "def f x =\n  case x {\n | a -> (a) ";
    assert_eq!(answered(later, ' ', "").0, later);
}

#[test]
fn every_kind_of_line_end_and_margin_is_understood() {
    assert_eq!(answered("\u{feff} def f =\r\n\t", '\n', "1\r\n").0, "\u{feff}def f =\r\n  ");
    assert_eq!(answered("def f = [\r   \r", '\n', "1]").0, "def f = [\r\r  ");
}

#[test]
fn deep_nesting_has_a_bounded_margin() {
    let deep = format!("#run {}\n", "(\nlet x = if case ".repeat(500));
    assert!(answered(&deep, '\n', "").0.len() <= deep.len() + 2 * 128);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn only_margins_change(
        words in prop::collection::vec(prop::sample::select(vec![
            "def", "let", "in", "if", "then", "else", "try", "unless", "case", "λ", "->", "=", "|", ";", ",", "{", "}",
            "(", ")", "⟨", "x", "-- é", "\"", "\n", "\n", "\r\n", "\r", "\u{a0}", "\u{feff}",
        ]), 0..40),
        place in any::<prop::sample::Index>(),
        key in prop::sample::select(INDENT_TRIGGERS.to_vec()),
    ) {
        let at = Fixture::plain(&words.join(" "));
        let text = at.text();
        let offsets: Vec<_> = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).collect();
        let edits = ide::indent_on_typing(&at.analysis, *place.get(&offsets) as u32, key.parse().unwrap());
        let after = edited(text, at.whole(), &edits);
        let lines = |text: &str| -> Vec<String> {
            text.trim_start_matches('\u{feff}').split(['\n', '\r']).map(|line| line.trim_start().into()).collect()
        };
        prop_assert_eq!(lines(&after), lines(text));
    }
}
