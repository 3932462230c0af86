//! `lh.exe` under Wine. `.ci/windows` builds it, sets Wine up, and runs these.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::cli::cases::{CASES, assert_results};
use crate::cli::harness::{finish, project};
use crate::lsp::connection::Connection;

const LIBRARY: &str = "data T = A\r\ndef half n =\r\n  n / 2\r\n";

fn lh_exe(arguments: &[&str]) -> Command {
    let mut command = Command::new("wine");
    command.arg(env::var("LH_EXE").expect("LH_EXE names lh.exe")).args(arguments).current_dir(project(""));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// A folder on the drive `C:`, with a space in its name. It has `My Lib\Half.lh`.
struct Course {
    folder: TempDir,
    name: String,
}

impl Course {
    fn new() -> Course {
        let drive = PathBuf::from(env::var("WINEPREFIX").expect("WINEPREFIX is set")).join("drive_c");
        let folder = tempfile::Builder::new().prefix("My Course ").tempdir_in(drive).unwrap();
        let course = Course { name: folder.path().file_name().unwrap().to_str().unwrap().into(), folder };
        course.save("My Lib/Half.lh", LIBRARY);
        course
    }

    fn save(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn path(&self, name: &str) -> String {
        format!(r"C:\{}\{}", self.name, name.replace('/', r"\"))
    }

    /// VS Code writes the drive as `c%3A`, and Neovim as `C:`.
    fn uri(&self, drive: &str, name: &str) -> String {
        format!("file:///{drive}/{}/{name}", self.name).replace(' ', "%20")
    }
}

#[test]
#[ignore = "needs Wine"]
fn every_case_has_its_result_on_every_engine() {
    for case in CASES {
        for engine in ["fast", "reference", "interpreter", "native"] {
            let file = format!(r"tests\cases\{case}.lh");
            assert_results(
                case,
                &finish(&mut lh_exe(&["run", "--json", "--engine", engine, &file]), "").json(),
                |_| {},
            );
        }
    }
}

#[test]
#[ignore = "needs Wine"]
fn native_code_recurses_deeply_and_meets_the_memory_limit() {
    let run = |program: &str, memory| {
        finish(&mut lh_exe(&["run", "--json", "--engine", "native", "--max-memory", memory, "-"]), program)
            .object()
    };
    assert_eq!(
        run("def d n = if n = 0 then 0 else 1 + d (n - 1)\n#run d 1_000_000", "1G")["value"],
        "1000000"
    );
    assert_eq!(run("def d n = 1 + d n\n#run d 0", "16M")["status"], "limit");
}

#[test]
#[ignore = "needs Wine"]
fn a_file_is_loaded_once_whatever_its_drive_and_letter_case() {
    let course = Course::new();
    let whole_path = course.path("My Lib/Half.lh").replace('\\', "/");
    course.save("other.lh", &format!("import \"{whole_path}\"\r\ndef same (t : T) = t\r\n"));
    course.save("main.lh", "import \"my lib/HALF.lh\"\r\nimport \"other.lh\"\r\n#run (same A, half 8)\r\n");
    let output = finish(&mut lh_exe(&["run", "--json", &course.path("MAIN.LH").to_lowercase()]), "");
    assert_eq!((&output.object()["value"], &output.object()["line"]), (&json!("(A, 4)"), &json!(3)));
}

#[test]
#[ignore = "needs Wine"]
fn formatting_keeps_the_line_ends() {
    let course = Course::new();
    course.save("a b.lh", "def   one = 1\r\n#run one\r\n");
    assert_eq!(finish(&mut lh_exe(&["fmt", &course.path("a b.lh")]), "").code, 0);
    assert_eq!(
        fs::read_to_string(course.folder.path().join("a b.lh")).unwrap(),
        "def one = 1\r\n#run one\r\n"
    );
}

#[test]
#[ignore = "needs Wine"]
fn a_closed_pipe_ends_quietly() {
    for arguments in [&["run", "-e", "range 0 200000"][..], &["trace", "--max-steps", "100000", "-e", "⊥"]]
    {
        let mut process = lh_exe(arguments).spawn().unwrap();
        process.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = process.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
    }
}

#[test]
#[ignore = "needs Wine"]
fn the_language_server_takes_each_spelling_of_a_drive() {
    for drive in ["c%3A", "C:"] {
        let (course, mut server) =
            (Course::new(), Connection::with(lh_exe(&["lsp"]).stderr(Stdio::inherit())));
        let (main, library) = (course.uri(drive, "main.lh"), course.uri(drive, "My Lib/Half.lh"));
        let open = |server: &mut Connection, uri: &str, text: &str| {
            let document = json!({"uri": uri, "languageId": "lh", "version": 1, "text": text});
            server.notify("textDocument/didOpen", json!({"textDocument": document}));
        };
        let run = json!({"command": "lh.run", "arguments": [{"uri": main, "line": 1}]});
        let at = |character| json!({"textDocument": {"uri": main}, "position": {"line": 1, "character": character}, "newName": "halve"});
        server.request("initialize", json!({"capabilities": {}, "rootUri": course.uri(drive, "")}));
        course.save("user.lh", "import \"MY LIB/half.lh\"\r\n#run half 2\r\n");
        open(&mut server, &main, "import \"My Lib/Half.lh\"\r\n#run half (length [1, 2])\r\n");
        let published = server.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
        assert_eq!(
            (&published["params"]["uri"], &published["params"]["diagnostics"]),
            (&json!(main), &json!([]))
        );
        assert_eq!(server.request("workspace/executeCommand", run.clone())["value"], "1");

        let is_same_file = |uri: &Value, name| {
            uri.as_str().unwrap().replace("c%3A", "C:").replace("/c:", "/C:") == course.uri("C:", name)
        };
        let definition = server.request("textDocument/definition", at(6));
        assert!(is_same_file(&definition["uri"], "My Lib/Half.lh"), "{definition}");
        assert_eq!(definition["range"]["start"], json!({"line": 1, "character": 4}));
        let in_library = server.request("textDocument/definition", at(12))["uri"].take();
        assert!(in_library.as_str().unwrap().ends_with("/prelude.lh"), "{in_library}");
        assert_eq!(server.request("textDocument/rename", at(6))["changes"].as_object().unwrap().len(), 3);
        let files = json!([{"oldUri": library, "newUri": course.uri(drive, "new/Half.lh")}]);
        let moved = server.request("workspace/willRenameFiles", json!({"files": files}));
        assert_eq!(moved["changes"][&main][0]["newText"], "\"new/Half.lh\"");

        open(&mut server, &library.to_lowercase(), "def half n = n + 7");
        assert_eq!(server.request("workspace/executeCommand", run)["value"], "9");
        server.notify("exit", Value::Null);
        server.process.wait().unwrap();
    }
}

#[test]
#[ignore = "needs Wine"]
fn the_debugger_stops_at_a_breakpoint_whose_path_is_spelt_otherwise() {
    let (course, mut adapter) = (Course::new(), Connection::with(lh_exe(&["dap"]).stderr(Stdio::inherit())));
    course.save("main.lh", "import \"My Lib/Half.lh\"\r\n#run half 8\r\n");
    let library = course.path("My Lib/Half.lh").replace("C:", "c:");
    let mut seq = 0;
    let mut ask = |adapter: &mut Connection, command: &str, arguments: Value| {
        seq += 1;
        adapter.write_frame(
            &json!({"seq": seq, "type": "request", "command": command, "arguments": arguments}).to_string(),
        );
        let mut response = adapter.wait_for(|message| message["request_seq"] == seq);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    };
    ask(&mut adapter, "initialize", json!({}));
    ask(&mut adapter, "launch", json!({"program": course.path("main.lh")}));
    ask(&mut adapter, "setBreakpoints", json!({"source": {"path": library}, "breakpoints": [{"line": 3}]}));
    ask(&mut adapter, "configurationDone", json!({}));
    assert_eq!(adapter.wait_for(|message| message["event"] == "stopped")["body"]["reason"], "breakpoint");
    let top = ask(&mut adapter, "stackTrace", json!({"threadId": 1}))["stackFrames"][0].take();
    assert_eq!((&top["source"]["path"], &top["line"]), (&json!(library), &json!(3)));
    ask(&mut adapter, "disconnect", json!({}));
    adapter.process.wait().unwrap();
}
