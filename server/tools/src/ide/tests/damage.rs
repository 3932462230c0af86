//! Every feature, on programs that are cut off, damaged, very long or very deep.

use lh_syntax::{Location, Span, lex};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::fixture::{Fixture, examples, seeded};
use crate::ide::{self, Edit};

/// What a slip of the finger may put in.
const SCRAPS: &[&str] = &[
    "", " ", "\n", "\r\n", "\r", "(", ")", "{", "}", "[", "⟨", "⟩", "|", ",", ";", ":", "=", "->", "↦", "λ",
    "?", "_", ".", "\"", "#", "--", "é", "𝔸", "\u{feff}", "\u{a0}", "0", "x", "A", " let ", " in ", " case ",
    " handle ", " with ", " do ", " try ", " unless ", " val ", " def ", " data ", " import ", " std.",
    " rec ", " if ",
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn damaged_examples_get_only_valid_ranges(
        example in any::<Index>(),
        slips in prop::collection::vec((any::<Index>(), 0..4usize, select(SCRAPS)), 0..6),
        cut in any::<Option<Index>>(),
        elsewhere in any::<[Index; 4]>(),
    ) {
        let mut text = example.get(examples()).clone();
        let mut places = Vec::new();
        for (place, lost, scrap) in slips {
            let tokens = lex(&text);
            let hit = &tokens[place.index(tokens.len())..];
            let (start, end) = (hit[0].span.start as usize, hit[lost.min(hit.len() - 1)].span.start as usize);
            text.replace_range(start..end, scrap);
            places.extend([start, start + scrap.len()]);
        }
        let boundary = |text: &str, at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
        text.truncate(cut.map_or(text.len(), |cut| boundary(&text, cut.index(text.len()))));
        places.extend(elsewhere.iter().map(|place| place.index(text.len() + 1)).chain([text.len()]));
        let mut at = Fixture::plain(&text);
        ask_of_the_file(&mut at);
        for place in places {
            ask_at(&mut at, boundary(&text, place) as u32);
        }
    }
}

#[test]
fn every_prefix_of_every_construct() {
    let program = "\u{feff}import std.prelude\r\n-- é\r\ndata T a = A | B a\reffect E : Nat → Nat\nexception X : Unit\n\
        def f ⟨x, (y : T Nat)⟩ = handle letref c = 1 in case y { A ↦ do E !c | B n -> ?h } with \
        { val v -> try w <- v in w unless { X () -> ⊥ } | E p r -> let rec g i = r i in (λz. g z) x }\n\
        #compare n = 1..2 { f (n, A) }";
    for (end, _) in program.char_indices() {
        let mut at = Fixture::plain(&program[..end]);
        ask_of_the_file(&mut at);
        ask_at(&mut at, end as u32);
    }
}

/// Asks at the cursor, on a stack that a recursion over the program would overflow.
fn ask_on_a_small_stack(marked: String) {
    let ask = move || {
        let mut at = Fixture::new(&marked);
        assert_eq!(at.errors(), [""; 0]);
        ask_of_the_file(&mut at);
        let cursor = at.cursor;
        ask_at(&mut at, cursor);
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(ask).unwrap().join().unwrap();
}

#[test]
fn a_long_list() {
    ask_on_a_small_stack(format!("def f x = [{}x$]", "x, ".repeat(99_999)));
}

#[test]
fn a_long_sum() {
    ask_on_a_small_stack(format!("def f x = x${}", " + x".repeat(49_999)));
}

#[test]
fn a_long_run_of_lets() {
    let lets: String = (0..20_000).map(|n| format!("  let x{} = x{n} + 1 in\n", n + 1)).collect();
    ask_on_a_small_stack(format!("def f x0 =\n{lets}  x20000$"));
}

#[test]
fn the_deepest_nesting() {
    for (open, close) in [("(", ")"), ("[", "]"), ("fun x -> ", ""), ("case x { _ ->\n", "}"), ("not (", ")")]
    {
        ask_on_a_small_stack(format!("def f x = {}x${}", open.repeat(1_999), close.repeat(1_999)));
    }
}

fn ask_of_the_file(at: &mut Fixture) {
    let (analysis, whole) = (&at.analysis.clone(), at.whole());
    let outline = ide::document_symbols(analysis);
    for (parent, symbol) in
        outline.iter().flat_map(|top| top.children.iter().chain([top]).map(move |s| (top, s)))
    {
        assert_valid(at, symbol.span);
        assert!(
            parent.span.covers(symbol.span)
                && symbol.span.covers(symbol.name_span)
                && !symbol.name.is_empty()
        );
    }
    ide::workspace_symbols("a", &mut at.project).iter().for_each(|found| assert_located(at, found.location));
    ide::notation_actions(analysis).for_each(|action| assert_edits(at, &action.edits));
    let layout = ide::format(analysis, None);
    assert_edits(at, &layout);
    assert_eq!(at.after_in_root(&layout), lh_syntax::format(analysis.root().syntax()));
    ide::folds(analysis).iter().for_each(|fold| assert_valid(at, fold.span));
    assert_in_order(at, ide::semantic_tokens(analysis, whole).iter().map(|token| token.span));
    assert_in_order(
        at,
        ide::inlay_hints(analysis, whole).iter().map(|hint| Span::new(hint.offset, hint.offset)),
    );
}

fn ask_at(at: &mut Fixture, offset: u32) {
    let (analysis, project) = (&at.analysis.clone(), &mut at.project.clone());
    ide::hover(analysis, offset).iter().for_each(|hover| assert_valid(at, hover.span));
    let occurrences =
        [ide::references(analysis, offset, project), ide::highlights(analysis, offset)].concat();
    (occurrences.iter().map(|occurrence| occurrence.location))
        .chain(ide::definition(analysis, offset))
        .chain(ide::type_definition(analysis, offset))
        .chain(ide::implementations(analysis, offset, project))
        .for_each(|location| assert_located(at, location));
    let selections = ide::selection_ranges(analysis, offset);
    selections.iter().for_each(|&span| assert_valid(at, span));
    assert!(selections[0].touches(offset) && selections.is_sorted_by(|inner, outer| outer.covers(*inner)));
    if let Some(signature) = ide::signature_help(analysis, offset) {
        assert!(signature.label.get(signature.parameters[signature.active].clone()).is_some());
    }
    ide::prepare_rename(analysis, offset).iter().for_each(|&span| assert_valid(at, span));
    for name in ["fresh", "Fresh"] {
        let changed = ide::rename(analysis, offset, name, project).unwrap_or_default();
        changed.iter().for_each(|file| assert_edits(at, &file.edits));
    }
    let completions = ide::completions(analysis, offset, ide::CompletionRequest::Invoked, project);
    for item in &completions.items {
        assert_in_order(at, item.import.iter().map(|import| import.span).chain([completions.span]));
        assert!(item.end.is_none_or(|end| !at.text()[Span::new(offset, end).range()].contains(['\n', '\r'])));
        assert!(
            completions.span.end == offset && !at.text()[completions.span.range()].contains(['\n', '\r'])
        );
    }
    for range in [Span::new(offset, offset), Span::new(offset, at.whole().end)] {
        for action in ide::code_actions(analysis, range) {
            assert_edits(at, &action.edits);
            assert!(action.guarded(analysis, project).err().is_none_or(|reason| !reason.is_empty()));
        }
    }
}

#[track_caller]
fn assert_located(at: &Fixture, Location { file, span }: Location) {
    assert!(at.analysis.file(file).syntax().text().get(span.range()).is_some(), "{span:?}");
}

#[track_caller]
fn assert_valid(at: &Fixture, span: Span) {
    assert_located(at, at.in_root(span));
}

#[track_caller]
fn assert_in_order(at: &Fixture, spans: impl Iterator<Item = Span>) {
    let mut end = 0;
    for span in spans {
        assert_valid(at, span);
        assert!(std::mem::replace(&mut end, span.end) <= span.start, "{span:?} is out of order");
    }
}

#[track_caller]
fn assert_edits(at: &Fixture, edits: &[Edit]) {
    assert_in_order(at, edits.iter().map(|edit| edit.span));
}
