//! Incremental edits, in each position encoding, leave the server with the client's text.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

use super::editor::{Editor, every_capability};

const ENCODINGS: [&str; 3] = ["utf-8", "utf-16", "utf-32"];

/// Form feed, U+0085 and U+2028 end a line for some libraries, but not in the protocol.
const PIECES: &[&str] = &[
    "def ",
    "#run ",
    "größe",
    "𝑥",
    " = ",
    "λx → ",
    "⟨1, true⟩",
    " + ",
    "-- 🙂",
    "e\u{301}",
    " ",
    "\t",
    "\n",
    "\n",
    "\r\n",
    "\r",
    "\u{c}",
    "\u{85}",
    "\u{2028}",
    "\u{feff}",
];

fn editor_with(encoding: &str) -> Editor {
    let mut capabilities = every_capability();
    capabilities["general"] = json!({"positionEncodings": ["utf-7", encoding, "utf-16"]});
    let editor = Editor::with(capabilities);
    assert_eq!(editor.server["positionEncoding"], encoding);
    editor
}

fn units(character: char, encoding: &str) -> usize {
    match encoding {
        "utf-8" => character.len_utf8(),
        "utf-16" => character.len_utf16(),
        _ => 1,
    }
}

/// What a position means, by walking the text.
fn offset(text: &str, (mut line, mut column): (usize, usize), encoding: &str) -> usize {
    for (at, character) in text.char_indices() {
        if line > 0 {
            line -= usize::from(character == '\n' || character == '\r' && !text[at..].starts_with("\r\n"));
        } else if matches!(character, '\n' | '\r') || column < units(character, encoding) {
            return at;
        } else {
            column -= units(character, encoding);
        }
    }
    text.len()
}

fn position((line, character): (usize, usize)) -> Value {
    json!({"line": line, "character": character})
}

type Edit = ((usize, usize), (usize, usize), String);

fn pieces(most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(PIECES), 0..most).prop_map(|pieces| pieces.concat())
}

fn edit() -> impl Strategy<Value = Edit> {
    let rows = prop_oneof![4 => Just(0), 1 => 0..3usize];
    (0..12usize, 0..20usize, rows, 0..20usize, pieces(8))
        .prop_map(|(line, start, rows, end, text)| ((line, start), (line + rows, end), text))
}

/// Sends the edits as one message.
fn send(editor: &mut Editor, name: &str, edits: &[Edit], encoding: &str) {
    let mut text = editor.text(name).to_owned();
    let changes = edits.iter().map(|(start, end, new)| {
        let (one, other) = (offset(&text, *start, encoding), offset(&text, *end, encoding));
        text.replace_range(one.min(other)..one.max(other), new);
        json!({"range": {"start": position(*start), "end": position(*end)}, "text": new})
    });
    let changes = changes.collect();
    editor.change(name, changes, text);
}

/// All that shows of the server's copy of a buffer.
fn observe(editor: &mut Editor, name: &str) -> [Value; 2] {
    let diagnostics = json!(editor.diagnostics(name)).to_string().replace(name, "");
    [diagnostics.into(), editor.ask("codeLens", name).to_string().replace(name, "").into()]
}

#[test]
fn random_edits_end_as_a_fresh_open_does() {
    for encoding in ENCODINGS {
        let editor = std::cell::RefCell::new(editor_with(encoding));
        let config = Config { cases: 100, failure_persistence: None, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let messages = prop::collection::vec(prop::collection::vec(edit(), 1..4), 1..10);
        let outcome = runner.run(&(pieces(40), messages), |(text, messages)| {
            let editor = &mut *editor.borrow_mut();
            editor.inbox.clear();
            editor.open("edited.lh", &text);
            messages.iter().for_each(|edits| send(editor, "edited.lh", edits, encoding));
            let text = editor.text("edited.lh").to_owned();
            editor.open("fresh.lh", &text);
            prop_assert_eq!(observe(editor, "edited.lh"), observe(editor, "fresh.lh"));
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn positions_count_the_agreed_unit_both_ways() {
    for (encoding, start, end) in [("utf-8", 22, 30), ("utf-16", 16, 20), ("utf-32", 15, 17)] {
        let mut editor = editor_with(encoding);
        editor.open("a.lh", "-- 🙂\u{2028}\r\n\rdef f 𝑥 = λé → 𝑦𝑦 𝑥 é");
        let unknown = json!({"start": position((2, start)), "end": position((2, end))});
        assert_eq!(editor.diagnostics("a.lh")[0]["range"], unknown, "{encoding}");
        for inside in end + 1..end + 1 + units('𝑥', encoding) {
            let place =
                json!({"textDocument": {"uri": editor.uri("a.lh")}, "position": position((2, inside))});
            assert_eq!(editor.request("textDocument/hover", place)["range"]["start"], position((2, end + 1)));
        }
    }
}

#[test]
fn positions_beyond_all_bounds_mean_the_ends() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "#run 1\r\n+ 2");
    let far = json!({"line": 9_007_199_254_740_991_u64, "character": 1e300});
    let end_of_first = json!({"line": 0, "character": 7});
    let before_all = json!({"line": -1, "character": -1});
    let changes = [(&far, "0"), (&end_of_first, "00"), (&before_all, "#run 5 ")]
        .map(|(at, text)| json!({"range": {"start": at, "end": at}, "text": text}));
    editor.change("a.lh", json!(changes), "#run 5 #run 100\r\n+ 20".into());
    assert_eq!(editor.run("a.lh", "+ 20")["value"], "120");
    let place = json!({"textDocument": {"uri": editor.uri("a.lh")}, "position": far});
    assert_eq!(editor.request("textDocument/hover", place)["range"], editor.range("a.lh", "20"));
}
