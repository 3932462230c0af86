//! The lens: running, stopping, and how long a result stays.

use serde_json::{Value, json};

use super::editor::{COUNT, Editor, assert_contains, list, strings};

const READY: &str = "▶ Run and count steps";
const RUN: &str = "#run effcount (odd 10)";
const RESULT: &str = "512 · 36,845 steps · λh";
const ENDLESS: &str = "def spin n = spin n\ndef other = 1\n#run spin 0\n#run 6 * 7\n";

/// An editor in which `#run spin 0` is under way, and the id of that request.
fn spinning() -> (Editor, u64) {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", ENDLESS);
    let run = editor.start("lh.run", editor.line_of("a.lh", "#run spin"));
    assert_contains(editor.title("a.lh", "#run spin"), "■ Stop");
    (editor, run)
}

fn expect_cancelled_lens(editor: &mut Editor) {
    while !editor.title("a.lh", "#run spin").starts_with("cancelled · ") {
        editor.next("lh/resultsChanged");
    }
}

fn refusal(editor: &mut Editor, id: u64) -> Value {
    let mut error = editor.response(id)["error"].take();
    assert_eq!(error["code"], -32803);
    error["message"].take()
}

#[test]
fn a_lens_from_just_before_an_edit_runs_its_own_directive_and_no_other() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run 1 + 2\n#run 7\n");
    let lens = editor.lenses("a.lh", "#run 1")[0]["arguments"][0].take();
    editor.replace("a.lh", "2", "40");
    assert_eq!(editor.execute("lh.run", lens.clone())["value"], "41");
    editor.replace("a.lh", "#run 1 + 40\n", "");
    let run = editor.start("lh.run", lens);
    assert_contains(refusal(&mut editor, run), "is gone");
}

#[test]
fn directives_and_constants_have_lenses_and_opening_runs_nothing() {
    let text =
        "def f x = x\ndef value = 1\ndef constant = f 1\n#run 1\n#tree fun q -> q 0\n#compare n = 1 { n }";
    let mut editor = Editor::full();
    editor.open("a.lh", text);
    editor.expect_codes("a.lh", &[]);
    let lenses = editor.ask("codeLens", "a.lh");
    let lines: Vec<_> = list(&lenses).iter().map(|lens| &lens["range"]["start"]["line"]).collect();
    assert_eq!(lines, [2, 3, 3, 4, 5]);
    assert_eq!(strings(&lenses, "/command/title"), [READY, READY, "Debug", READY, READY]);
    assert_eq!(lenses[2]["command"]["arguments"], lenses[1]["command"]["arguments"]);
    assert!(!editor.has_received("lh/resultsChanged"));
    assert_eq!(editor.run("a.lh", "constant")["value"], "1");

    let mut editor = Editor::bare();
    editor.open("a.lh", text);
    assert_eq!(strings(&editor.ask("codeLens", "a.lh"), "/command/command"), ["lh.run"; 4]);
}

#[test]
fn a_click_answers_with_the_result_and_the_lens_keeps_it() {
    let mut editor = Editor::full();
    editor.open("a.lh", COUNT);
    let lens = editor.lenses("a.lh", RUN).remove(0);
    let run = editor.click(&lens);
    let result = editor.response(run)["result"].take();
    let line = editor.line_of("a.lh", RUN)["line"].as_u64().unwrap() + 1;
    let fields = ["kind", "line", "status", "value", "steps", "machine"].map(|field| result[field].clone());
    assert_eq!(json!(fields), json!(["run", line, "value", "512", 36845, "handler"]));
    assert_eq!(editor.title("a.lh", RUN), RESULT);
    assert_eq!(editor.next("lh/resultsChanged")["uri"], editor.uri("a.lh"));
    editor.next("workspace/codeLens/refresh");
    assert!(!editor.has_received("window/showMessage"));
}

#[test]
fn a_result_stays_until_an_edit_reaches_it_and_returns_with_undo() {
    let mut editor = Editor::full();
    editor.open("a.lh", COUNT);
    editor.run("a.lh", RUN);
    editor.replace("a.lh", "type Point", "\n\n-- New lines.\ntype Point");
    editor.replace("a.lh", "t + f", "t  +  f -- a remark");
    editor.replace("a.lh", "in go (0, 0)", "in go (0, true");
    assert_eq!(editor.title("a.lh", RUN), RESULT);
    editor.inbox.clear();
    editor.replace("a.lh", "return 1", "return 2");
    editor.next("lh/resultsChanged");
    assert_eq!(editor.title("a.lh", RUN), READY);
    editor.replace("a.lh", "return 2", "return 1");
    assert_eq!(editor.title("a.lh", RUN), RESULT);
    editor.close("a.lh");
    editor.open("a.lh", COUNT);
    assert_eq!(editor.title("a.lh", RUN), READY);
}

#[test]
fn a_result_goes_when_its_import_changes() {
    let mut editor = Editor::full();
    editor.open("lib.lh", "def n = 1\ndef unused = 5");
    editor.open("a.lh", "import \"lib.lh\"\n#run n + 1");
    editor.run("a.lh", "#run");
    editor.replace("lib.lh", "5", "6");
    assert_contains(editor.title("a.lh", "#run"), "2 · ");
    editor.replace("lib.lh", "1", "2");
    assert_eq!(editor.title("a.lh", "#run"), READY);
}

#[test]
fn a_run_takes_an_import_that_was_saved_a_moment_ago() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "import \"lib.lh\"\n#run n");
    for value in ["1", "22", "333"] {
        editor.save("lib.lh", &format!("def n = {value}"));
        assert_eq!(editor.run("a.lh", "#run")["value"], value);
    }
}

#[test]
fn a_kept_result_tells_where_its_fault_is_now() {
    let mut editor = Editor::full();
    editor.open("lib.lh", "def f x = x / 0");
    editor.open("a.lh", "import \"lib.lh\"\n#run f 1\n#run 2 / 0");
    editor.run("a.lh", "#run f");
    editor.run("a.lh", "#run 2");
    assert_contains(editor.hover("a.lh", "#run f"), "lib.lh:1:11");
    editor.replace("lib.lh", "def f x = ", "def other = 1\ndef f x = -- a remark\n  ");
    editor.replace("a.lh", "#run f", "\n\n#run f");
    assert_contains(editor.hover("a.lh", "#run f"), "lib.lh:3:3");
    assert_contains(editor.hover("a.lh", "#run 2"), "a.lh:5:6");
}

#[test]
fn only_an_error_that_it_reaches_blocks_a_run() {
    let mut editor = Editor::full();
    editor.open("a.lh", "\ndef bad : Nat = true\n#run bad\n#run 6 * 7");
    assert_eq!(editor.run("a.lh", "#run 6")["value"], "42");
    let blocked = editor.start("lh.run", editor.line_of("a.lh", "#run bad"));
    let reason = refusal(&mut editor, blocked);
    assert_contains(reason.clone(), "line 2");
    assert_contains(reason, "Bool");
    let nothing = editor.start("lh.run", editor.line_of("a.lh", "def bad"));
    assert_contains(refusal(&mut editor, nothing), "no directive or constant");
}

#[test]
fn any_line_of_a_directive_runs_it() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "#run 1\n#run 2\n  + 3\n#run 4");
    assert_eq!(editor.run("a.lh", "+ 3")["value"], "5");
}

#[test]
fn a_stale_lens_runs_its_own_directive_or_says_that_it_is_gone() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run 1\n#run 2\n#run 2 -- again\n");
    let (second, third) =
        (editor.lenses("a.lh", "#run 2").remove(0), editor.lenses("a.lh", "again").remove(0));
    editor.replace("a.lh", "#run 1", "#run 7\n#run 8\n#run 9");
    let run = editor.click(&third);
    let result = editor.response(run)["result"].take();
    assert_eq!((&result["value"], &result["line"]), (&json!("2"), &json!(5)));
    assert_eq!(editor.title("a.lh", "#run 2"), READY);
    assert_contains(editor.title("a.lh", "again"), "2 · ");
    editor.replace("a.lh", "#run 2\n#run 2", "#run 3");
    let run = editor.click(&second);
    assert_contains(refusal(&mut editor, run), "gone");
}

#[test]
fn the_run_to_debug_is_that_of_the_lens_or_the_nearest() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run 0\n#run 1\n  + 2\n  + 3\n#run 4\n#tree fun q -> q 5\n");
    for (cursor, nearest) in [("#run 0", "#run 0"), ("+ 3", "#run 1"), ("#tree", "#run 4")] {
        assert_eq!(
            editor.execute("lh.findRun", editor.line_of("a.lh", cursor)),
            editor.line_of("a.lh", nearest)
        );
    }
    let lens = editor.lenses("a.lh", "#run 4")[1]["arguments"][0].take();
    editor.replace("a.lh", "#run 0\n#run 1\n  + 2\n  + 3\n", "");
    assert_eq!(editor.execute("lh.findRun", lens.clone())["line"], 0);
    editor.replace("a.lh", "#run 4", "");
    for (place, reason) in [(lens, "gone"), (editor.line_of("a.lh", "#tree"), "no #run")] {
        let request = editor.start("lh.findRun", place);
        assert_contains(refusal(&mut editor, request), reason);
    }
}

#[test]
fn the_server_answers_and_runs_other_directives_meanwhile() {
    let (mut editor, _) = spinning();
    assert_contains(editor.hover("a.lh", "other"), "Nat");
    assert_eq!(editor.run("a.lh", "#run 6")["value"], "42");
    editor.replace("a.lh", "other = 1", "other : Nat = true");
    editor.expect_codes("a.lh", &["type-mismatch"]);
    assert_contains(editor.title("a.lh", "#run spin"), "■ Stop");
}

#[test]
fn the_lens_stops_a_run() {
    let (mut editor, run) = spinning();
    let stop = editor.lenses("a.lh", "#run spin").remove(0);
    editor.click(&stop);
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
    assert_contains(editor.title("a.lh", "#run spin"), "cancelled · ");
}

#[test]
fn stop_takes_one_file_or_all() {
    let (mut editor, first) = spinning();
    editor.open("b.lh", ENDLESS);
    let second = editor.start("lh.run", editor.line_of("b.lh", "#run spin"));
    editor.execute("lh.stop", json!({"uri": editor.uri("b.lh")}));
    assert_eq!(editor.response(second)["result"]["status"], "cancelled");
    assert_contains(editor.title("a.lh", "#run spin"), "■ Stop");
    editor.request("workspace/executeCommand", json!({"command": "lh.stop"}));
    assert_eq!(editor.response(first)["result"]["status"], "cancelled");
}

#[test]
fn cancelling_the_request_stops_a_run() {
    let (mut editor, run) = spinning();
    editor.notify("$/cancelRequest", json!({"id": run}));
    assert_eq!(editor.response(run)["error"]["code"], -32800);
    expect_cancelled_lens(&mut editor);
}

#[test]
fn progress_is_shown_and_cancelling_it_stops_a_run() {
    let (mut editor, run) = spinning();
    let token = editor.next("window/workDoneProgress/create")["token"].take();
    let begin = editor.next("$/progress");
    assert_eq!((&begin["token"], &begin["value"]["kind"]), (&token, &json!("begin")));
    assert_eq!(
        (&begin["value"]["title"], &begin["value"]["cancellable"]),
        (&json!("#run spin 0"), &json!(true))
    );
    // A report has no message until the run has taken a step.
    let report = editor.wait_for(|message| message["params"]["value"]["message"].is_string());
    assert_contains(report["params"]["value"]["message"].clone(), " steps");
    assert_contains(editor.title("a.lh", "#run spin"), " steps");
    editor.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
    editor.wait_for(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn a_bar_that_is_agreed_to_after_the_run_still_ends_with_the_result() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run ⊥");
    let run = editor.start("lh.run", editor.line_of("a.lh", "#run"));
    let request = editor.wait_unanswered("window/workDoneProgress/create");
    editor.execute("lh.stop", json!({}));
    editor.response(run);
    editor.write_frame(&json!({"jsonrpc": "2.0", "id": request["id"], "result": null}).to_string());
    assert_eq!(editor.next("$/progress")["value"]["kind"], "begin");
    assert_contains(editor.next("$/progress")["value"]["message"].take(), "cancelled");
}

#[test]
fn progress_leaves_pauses_between_the_refreshes_of_lenses() {
    let (mut editor, _) = spinning();
    (0..13).for_each(|_| _ = editor.next("lh/resultsChanged"));
    let refreshes = editor.inbox.iter().filter(|message| message["method"] == "workspace/codeLens/refresh");
    assert!(refreshes.count() <= 4, "one for the start, and one for every fourth of 12 reports");
}

#[test]
fn progress_goes_to_the_clients_own_token_before_the_answer() {
    let mut editor = Editor::bare();
    editor.open("a.lh", "#run 1");
    let place = editor.line_of("a.lh", "#run");
    editor.request(
        "workspace/executeCommand",
        json!({"command": "lh.run", "arguments": [place], "workDoneToken": 9}),
    );
    let progress = editor.inbox.iter().filter(|message| message["params"]["token"] == 9);
    let kinds: Vec<_> = progress.map(|message| &message["params"]["value"]["kind"]).collect();
    assert_eq!([kinds[0], kinds[kinds.len() - 1]], ["begin", "end"]);
}

#[test]
fn an_edit_that_it_reaches_stops_a_run() {
    let (mut editor, run) = spinning();
    editor.replace("a.lh", "= spin n", "= spin (n + 1)");
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
    assert_eq!(editor.title("a.lh", "#run spin"), READY);
}

#[test]
fn closing_the_file_stops_a_run() {
    let (mut editor, run) = spinning();
    editor.close("a.lh");
    editor.open("a.lh", ENDLESS);
    assert_eq!(editor.response(run)["result"]["status"], "cancelled");
    assert_eq!(editor.title("a.lh", "#run spin"), READY);
}

#[test]
fn a_second_click_joins_the_run() {
    let (mut editor, first) = spinning();
    let second = editor.start("lh.run", editor.line_of("a.lh", "#run spin"));
    editor.execute("lh.stop", json!({}));
    assert_eq!(editor.response(first)["result"], editor.response(second)["result"]);
}

#[test]
fn many_runs_at_once_can_each_be_cancelled() {
    let mut editor = Editor::bare();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", &"#run ⊥\n".repeat(12));
    let uri = editor.uri("a.lh");
    let runs: Vec<_> =
        (0..12).map(|line| editor.start("lh.run", json!({"uri": uri, "line": line}))).collect();
    assert_contains(editor.title("a.lh", "#run"), "■ Stop");
    for run in runs.into_iter().rev() {
        editor.notify("$/cancelRequest", json!({"id": run}));
        assert_eq!(editor.response(run)["error"]["code"], -32800);
        assert_contains(editor.next("window/showMessage")["message"].take(), "cancelled");
    }
}

#[test]
fn endless_recursions_meet_the_memory_limit_and_the_server_lives_on() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0, "maxMemory": "16MiB"}));
    editor.open("a.lh", &format!("{}def deep n = 1 + deep n\n#run 6 * 7", "#run deep 0\n".repeat(6)));
    let uri = editor.uri("a.lh");
    let runs: Vec<_> = (0..6).map(|line| editor.start("lh.run", json!({"uri": uri, "line": line}))).collect();
    for run in runs {
        let mut result = editor.response(run)["result"].take();
        assert_eq!(result["status"], "limit");
        assert_contains(result["message"].take(), "memory");
    }
    assert_eq!(editor.run("a.lh", "#run 6")["value"], "42");
}
