//! The steps of the latest run, line by line.

use serde_json::{Value, json};

use super::editor::{COUNT, Editor, assert_contains, list};

fn line_steps(editor: &mut Editor) -> Vec<Value> {
    list(&editor.execute("lh.lineSteps", json!({"uri": editor.uri("a.lh")}))).to_vec()
}

fn total(lines: &[Value]) -> u64 {
    lines.iter().map(|line| line["steps"].as_u64().unwrap()).sum()
}

fn on_line_of(editor: &mut Editor, part: &str) -> Value {
    let wanted = editor.line_of("a.lh", part)["line"].take();
    line_steps(editor).into_iter().find(|line| line["line"] == wanted).unwrap_or_default()
}

#[test]
fn the_lines_add_up_to_the_latest_run() {
    let mut editor = Editor::full();
    editor.open("a.lh", COUNT);
    assert!(line_steps(&mut editor).is_empty());
    for directive in ["#run effcount", "#run naivecount", "#run effcount"] {
        let result = editor.run("a.lh", directive);
        assert_eq!(total(&line_steps(&mut editor)), result["steps"]);
    }
    editor.run("a.lh", "#tree");
    assert_eq!(total(&line_steps(&mut editor)), 36_845);
    assert_contains(on_line_of(&mut editor, "t + f")["text"].take(), " steps · ");
}

#[test]
fn the_steps_follow_their_code_and_go_when_it_changes() {
    let mut editor = Editor::full();
    editor.open("a.lh", COUNT);
    editor.run("a.lh", "#run effcount");
    let [call, sum] =
        ["r false", "t + f"].map(|part| on_line_of(&mut editor, part)["steps"].as_u64().unwrap());
    editor.replace("a.lh", "type Point", "def other = 1\n\ntype Point");
    editor.replace("a.lh", "r false in\n", "r false in");
    assert_eq!(on_line_of(&mut editor, "t + f")["steps"], call + sum);
    editor.replace("a.lh", "r false in", "r false in -- a remark\n\n");
    assert_eq!(on_line_of(&mut editor, "t + f")["steps"], sum);
    editor.replace("a.lh", "t + f", "f + t");
    assert!(line_steps(&mut editor).is_empty());
}

#[test]
fn the_directive_tells_of_the_steps_in_other_files() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run length [1, 2, 3]");
    let steps = editor.run("a.lh", "#run")["steps"].as_u64().unwrap();
    let lines = line_steps(&mut editor);
    assert_contains(lines[0]["text"].clone(), &format!("{} in imports", steps - total(&lines)));
}

#[test]
fn a_stopped_run_is_profiled_as_far_as_it_got() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run ⊥");
    let run = editor.start("lh.run", editor.line_of("a.lh", "#run"));
    while !editor.title("a.lh", "#run").contains(" steps") {
        editor.next("lh/resultsChanged");
    }
    editor.execute("lh.stop", json!({}));
    let steps = editor.response(run)["result"]["steps"].take();
    assert_eq!(total(&line_steps(&mut editor)), steps);
}
