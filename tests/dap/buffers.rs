//! It debugs the text that the editor shows, under the paths that the user knows.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, text};

const MAIN: &str = "import \"lib.lh\"\n#run answer ()";

fn result(client: &mut Client, launch: Value) -> String {
    client.launch(launch).unwrap();
    client.finish("configurationDone").1
}

#[test]
fn an_import_has_its_unsaved_text_even_if_it_has_no_file_yet() {
    for is_saved in [true, false] {
        let mut client = Client::new(MAIN, json!({}));
        let library = client.folder.path().join("lib.lh").display().to_string();
        if is_saved {
            fs::write(&library, "def answer () = 1").unwrap();
        }
        let launch = json!({"sources": {library: "def answer () = 99"}});
        assert_eq!(result(&mut client, launch), "99 : Nat\n1 step\n");
    }
}

#[test]
fn the_program_may_be_among_the_buffers_and_its_own_source_wins() {
    for (source, value) in [(Value::Null, "2 "), (json!("#run 3"), "3 ")] {
        let mut client = Client::new("#run 1", json!({}));
        let launch = json!({"sources": {client.program().display().to_string(): "#run 2"}, "source": source});
        assert!(result(&mut client, launch).starts_with(value));
    }
    assert!(result(&mut Client::new("#run 1", json!({})), json!({"sources": []})).starts_with("1 "));
    let refusal = Client::new("#run 1", json!({})).launch(json!({"sources": ["a.lh"]})).unwrap_err();
    assert!(refusal.ends_with("`sources` must be an object from paths to texts"), "{refusal}");
}

#[test]
fn an_untitled_buffer_imports_from_the_folder() {
    for program in ["untitled:Untitled-1", ""] {
        let mut client = Client::new("", json!({}));
        fs::write(client.folder.path().join("lib.lh"), "def answer () = 7").unwrap();
        let launch = json!({"program": program, "source": MAIN, "folder": client.folder.path()});
        assert_eq!(result(&mut client, launch), "7 : Nat\n1 step\n");
    }
}

#[test]
fn a_restart_takes_new_texts_and_keeps_the_breakpoints() {
    let mut client = Client::at_entry_with("#run let x = 1 in\n  x -- here", json!({}));
    client.break_at(&["here"]);
    let program = client.program();
    let configuration =
        |value| json!({"program": program, "source": format!("#run let x = {value} in\n  x")});
    for (arguments, value) in [(json!({"arguments": configuration(2)}), "2"), (configuration(3), "3")] {
        client.request("restart", arguments);
        client.event("continued");
        assert_eq!(client.next_stop().unwrap().reason, "breakpoint");
        assert_eq!(client.evaluate("x").unwrap(), value);
    }
    let broken = json!({"arguments": {"program": program, "source": "#run y"}});
    assert!(client.ask("restart", broken).unwrap_err().contains("unknown name `y`"));
    assert_eq!(client.evaluate("x").unwrap(), "3");
}

#[test]
fn a_restart_without_texts_reads_what_has_been_saved_since() {
    let mut client = Client::at_entry_with("def k () = 1 #run 0", json!({"source": "def k () = 2 #run 0"}));
    for (saved, value) in [(None, "2"), (Some("def k () = 30 #run 0"), "30")] {
        saved.into_iter().for_each(|text| fs::write(client.program(), text).unwrap());
        assert_eq!(client.go("restart").reason, "entry");
        assert_eq!(client.evaluate("k ()").unwrap(), value);
    }
    assert_eq!(
        Client::new("", json!({})).ask("restart", json!({})).unwrap_err(),
        "nothing has been launched"
    );
}

#[cfg(unix)]
#[test]
fn an_import_through_a_link_keeps_the_links_path() {
    let mut client = Client::new(MAIN, json!({}));
    let [link, target] = ["lib.lh", "ab12"].map(|name| client.folder.path().join(name));
    fs::write(&target, "def answer () =\n  1 / 0").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    client.launch(json!({})).unwrap();
    client.filter(&["unhandled"]);
    client.go("configurationDone");
    assert_eq!(client.frames(1)[0]["source"], json!({"name": "lib.lh", "path": link}));
    assert!(client.finish("continue").1.contains("lib.lh:2:3"));

    fs::write(&target, "def answer () = y").unwrap();
    assert!(client.launch(json!({})).unwrap_err().contains("lib.lh:1:17"));
    client.launch(json!({"sources": {target.display().to_string(): "def answer () = 5"}})).unwrap();
    assert!(client.next_stop().is_none() && client.output().starts_with("5 : Nat"));
}

#[test]
fn paths_come_in_the_editors_format_however_it_wrote_them() {
    let mut client = Client::new("#run 1", json!({"pathFormat": "uri"}));
    client.launch(json!({"stopOnEntry": true})).unwrap();
    client.go("configurationDone");
    assert!(text(&client.frames(1)[0]["source"]["path"]).starts_with("file:///"));
}

#[test]
fn a_definition_of_the_library_can_be_launched_from_its_copy() {
    let mut client = Client::at_entry("#run length [1]");
    client.go("stepIn");
    let frame = client.frames(1).remove(0);
    client.request("restart", json!({"program": frame["source"]["path"], "line": frame["line"]}));
    assert!(client.next_stop().is_none() && client.output().starts_with("<fun> : List"));
}
