//! Every request, on texts that are half typed, oddly saved, hostile or very long.

use serde_json::{Value, json};

use super::editor::{COUNT, Editor, assert_contains, range_in};

const ABOUT_A_PLACE: [&str; 13] = [
    "hover",
    "definition",
    "typeDefinition",
    "implementation",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "signatureHelp",
    "completion",
    "codeAction",
    "selectionRange",
    "rangeFormatting",
];

const ABOUT_THE_FILE: [&str; 6] =
    ["codeLens", "documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "formatting"];

/// Asks everything with the cursor at the end of `before`, and gives the answers.
fn ask_everything(editor: &mut Editor, before: &str) -> Vec<Value> {
    let (text, cursor) = (editor.text("a.lh").to_owned(), range_in(before, before)["end"].take());
    let mut answers = Vec::new();
    for method in ABOUT_A_PLACE.into_iter().chain(ABOUT_THE_FILE) {
        let mut params = json!({
            "textDocument": {"uri": editor.uri("a.lh")},
            "position": cursor,
            "positions": [cursor],
            "range": {"start": cursor, "end": cursor},
            "newName": "fresh",
            "options": {"tabSize": 2, "insertSpaces": true},
        });
        match method {
            "references" => params["context"] = json!({"includeDeclaration": true}),
            "codeAction" => params["context"] = json!({"diagnostics": []}),
            "inlayHint" => params["range"] = range_in(&text, &text),
            _ => {}
        }
        let request = editor.send(&format!("textDocument/{method}"), params);
        let mut response = editor.response(request);
        let is_refused_rename = method.ends_with("ename") && response["error"]["code"] == -32803;
        assert!(response.get("result").is_some() || is_refused_rename, "{method} at {cursor}: {response}");
        answers.push(response["result"].take());
    }
    answers
}

/// Checks the positions in an answer, but for those in other files.
fn assert_within(answer: &Value, uri: &str, lines: &[&str]) {
    match answer {
        Value::Array(parts) => parts.iter().for_each(|part| assert_within(part, uri, lines)),
        Value::Object(fields) if fields.get("uri").is_none_or(|own| own == uri) => {
            if let (Some(line), Some(column)) = (answer["line"].as_u64(), answer["character"].as_u64()) {
                let width = lines[line as usize].trim_end_matches('\r').encode_utf16().count();
                assert!(column as usize <= width, "{answer} is past the end of its line");
            }
            fields.values().for_each(|field| assert_within(field, uri, lines));
        }
        _ => {}
    }
}

#[test]
fn a_half_typed_file_gets_answers_that_lie_in_its_text() {
    let whole = COUNT.replace("pred", "𝑝é").replace("->", "→").replace('\n', "\r\n");
    let mut editor = Editor::full();
    for (cut, _) in whole.char_indices().step_by(37) {
        let text = whole[..cut].trim_end_matches('\r');
        editor.open("a.lh", text);
        let answers = json!([ask_everything(&mut editor, text), editor.diagnostics("a.lh")]);
        assert_within(&answers, &editor.uri("a.lh"), &text.split('\n').collect::<Vec<_>>());
    }
}

#[test]
fn long_programs_do_not_overflow_the_stack() {
    const LENGTH: usize = 20_000;
    let mut editor = Editor::full();
    for (start, part, end, value) in [
        ("#run length [1", ", 1", "]", LENGTH + 1),
        ("#run 1", " + 1", "", LENGTH + 1),
        ("#run length (1", " :: 1", " :: [])", LENGTH + 1),
        ("#run let x = 0 in\n", "let x = x + 1 in\n", "x", LENGTH),
    ] {
        let before = start.to_owned() + &part.repeat(LENGTH);
        editor.open("a.lh", &format!("{before}{end}"));
        ask_everything(&mut editor, &before);
        assert_eq!(editor.run("a.lh", "#run")["value"], value.to_string());
    }
}

#[test]
fn buffers_and_imports_as_people_save_them_give_the_same_result() {
    let mut editor = Editor::full();
    let library = "\u{feff}def gro\u{308}ße = 6\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    std::fs::write(editor.path("lib.lh"), library.collect::<Vec<_>>()).unwrap();
    editor.open("a.lh", "\u{feff}import \"lib.lh\"\r\n-- a remark\r#run\tgröße\u{a0}* 7");
    editor.expect_codes("a.lh", &[]);
    let result = editor.execute("lh.run", json!({"uri": editor.uri("a.lh"), "line": 2}));
    assert_eq!((&result["value"], &result["line"]), (&json!("42"), &json!(3)));
}

#[test]
fn a_comment_adds_no_html_or_command_to_a_hover() {
    let mut editor = Editor::full();
    editor.open("a.lh", "-- <img src=x> [click](command:lh.stop)\ndef one = 1");
    assert_contains(editor.hover("a.lh", "one"), r"\<img src=x> \[click\](command\:lh.stop)");
}
