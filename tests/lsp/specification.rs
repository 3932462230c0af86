//! Points on which the specification is explicit, and clients rely on it.

use serde_json::{Value, json};

use super::editor::{Editor, assert_contains, list, strings};

#[test]
fn unknown_values_do_not_fail_initialize() {
    let mut editor = Editor::uninitialized();
    let hover = json!({"contentFormat": ["asciidoc", "markdown"]});
    let workspace = json!({"workspaceEdit": {"resourceOperations": ["link"], "failureHandling": "retry"}});
    editor.initialize(json!({
        "trace": "compact",
        "processId": -1,
        "rootUri": "file://server%40ssl/share",
        "workspaceFolders": [{"uri": "not a uri"}],
        "capabilities": {"textDocument": {"hover": hover, "rename": 7}, "workspace": workspace},
    }));
    editor.open("a.lh", "def one = 1");
    assert_eq!(editor.ask_at("hover", "a.lh", "one")["contents"]["kind"], "markdown");
}

#[test]
fn unknown_values_do_not_fail_requests() {
    let mut editor = Editor::full();
    editor.open("a.lh", "#run range 1  2");
    let mut params = editor.at("a.lh", " 2");
    let help = json!({"signatures": [{"label": "f", "documentation": {"kind": "asciidoc", "value": ""}}]});
    params["context"] = json!({"triggerKind": 9, "isRetrigger": true, "activeSignatureHelp": help});
    assert_eq!(editor.request("textDocument/signatureHelp", params.clone())["activeParameter"], 1);
    params["options"] = json!({"tabSize": "auto", "insertSpaces": true, "rulers": [80]});
    assert_eq!(list(&editor.request("textDocument/formatting", params.clone())).len(), 2);
    params["range"] = editor.range("a.lh", "#run");
    params["context"] =
        json!({"diagnostics": [{"range": params["range"], "message": "", "codeDescription": {"href": "?"}}]});
    assert!(!list(&editor.request("textDocument/codeAction", params)).is_empty());
}

#[test]
fn a_buffer_whose_uri_is_malformed_is_served_under_that_uri() {
    let (mut editor, uri) = (Editor::full(), "file://server%40ssl/share/a.lh");
    editor.open(uri, "def one = 1\n#run one + 1");
    editor.expect_codes(uri, &[]);
    assert_eq!(editor.ask_at("definition", uri, "one +")["uri"], uri);
    let lens = editor.lenses(uri, "#run").remove(0);
    let run = editor.click(&lens);
    assert_eq!(editor.response(run)["result"]["value"], "2");
}

#[test]
fn a_file_that_is_not_open_is_read_from_the_disk() {
    let mut editor = Editor::full();
    for name in ["one", "two"] {
        editor.save("closed.lh", &format!("def {name} = 1\n#run {name}"));
        assert_eq!(strings(&editor.ask("documentSymbol", "closed.lh"), "/name")[0], name);
    }
    assert_eq!(editor.execute("lh.run", json!({"uri": editor.uri("closed.lh"), "line": 1}))["value"], "1");
    assert!(!editor.has_received("textDocument/publishDiagnostics"));
}

#[test]
fn settings_are_asked_for_when_the_client_sends_none() {
    let mut editor = Editor::with(json!({"workspace": {"configuration": true}}));
    editor.open("a.lh", "#run ⊥");
    for steps in [123, 456] {
        let request = editor.wait_unanswered("workspace/configuration");
        assert_eq!(request["params"], json!({"items": [{"section": "lh"}]}));
        editor.write_frame(
            &json!({"jsonrpc": "2.0", "id": request["id"], "result": [{"maxSteps": steps}]}).to_string(),
        );
        assert_eq!(editor.run("a.lh", "#run")["steps"], steps);
        editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }
}

#[test]
fn progress_ends_before_the_response_of_a_cancelled_run() {
    let mut editor = Editor::full();
    editor.configure(json!({"maxSteps": 0}));
    editor.open("a.lh", "#run ⊥");
    let params =
        json!({"command": "lh.run", "arguments": [editor.line_of("a.lh", "#run")], "workDoneToken": "mine"});
    let run = editor.send("workspace/executeCommand", params);
    assert_eq!(editor.next("$/progress")["value"]["kind"], "begin");
    editor.notify("$/cancelRequest", json!({"id": run}));
    assert_eq!(editor.response(run)["error"]["code"], -32800);
    let is_progress = |message: &&Value| message["method"] == "$/progress";
    assert_eq!(editor.inbox.iter().rfind(is_progress).unwrap()["params"]["value"]["kind"], "end");
    editor.inbox.clear();
    while editor.title("a.lh", "#run").starts_with("■ Stop") {}
    assert!(!editor.has_received("$/progress"));
}

#[test]
fn neovim_gets_parameters_outside_ascii_as_text() {
    let offsets = json!({"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}});
    for (client, label) in [("Neovim", json!("(β : Nat)")), ("Visual Studio Code", json!([12, 21]))] {
        let mut editor = Editor::uninitialized();
        let capabilities = json!({"textDocument": {"signatureHelp": offsets}});
        editor.initialize(json!({"capabilities": capabilities, "clientInfo": {"name": client}}));
        editor.open("a.lh", "def f (α : Nat) (β : Nat) (n : Nat) = α + β + n\n#run f 1 2 3");
        assert_eq!(
            editor.ask_at("signatureHelp", "a.lh", " 3")["signatures"][0]["parameters"][1]["label"],
            label
        );
    }
}

#[test]
fn the_process_id_of_the_client_is_accepted_as_a_flag() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lh"));
    let output = command
        .args(["lsp", "--stdio", &format!("--clientProcessId={}", std::process::id())])
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn lenses_and_the_outline_say_where_they_end() {
    let mut editor = Editor::bare();
    editor.open("a.lh", &"#run 1\n".repeat(10_050));
    let (lenses, outline) = (editor.ask("codeLens", "a.lh"), editor.ask("documentSymbol", "a.lh"));
    assert_eq!((list(&lenses).len(), list(&outline).len()), (5_001, 10_001));
    assert_contains(lenses[5_000]["command"]["title"].clone(), "lenses end here");
    assert_contains(outline[10_000]["name"].clone(), "49 more");
    assert_eq!(editor.execute("lh.run", json!({"uri": editor.uri("a.lh"), "line": 10_049}))["value"], "1");
}
