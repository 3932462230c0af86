//! `lh repl` on a pseudo-terminal.

#![cfg(unix)]

use std::io::{Read, Write};
use std::process::Child;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use pty_process::Size;
use pty_process::blocking::{Command, Pty};

use super::harness::Folder;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The line editor turns bracketed paste on when it starts to read keys.
const READY: &str = "\x1b[?2004h";

struct Terminal {
    child: Child,
    pty: Arc<Pty>,
    incoming: mpsc::Receiver<Vec<u8>>,
    /// What has been written and not yet waited for.
    screen: Vec<u8>,
}

impl Terminal {
    fn open(folder: &Folder, variables: &[(&str, &str)]) -> Terminal {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(Size::new(40, 100)).unwrap();
        let command =
            Command::new(env!("CARGO_BIN_EXE_lh")).args(["repl", "main.lh"]).current_dir(folder.path(""));
        let command = command.env_clear().env("TERM", "xterm").env("XDG_STATE_HOME", folder.path("state"));
        let child = command.envs(variables.iter().copied()).spawn(pts).unwrap();
        let ((sender, incoming), pty) = (mpsc::channel(), Arc::new(pty));
        let (reader, mut bytes) = (pty.clone(), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(length @ 1..) = (&*reader).read(&mut bytes) {
                _ = sender.send(bytes[..length].to_vec());
            }
        });
        let mut terminal = Terminal { child, pty, incoming, screen: Vec::new() };
        terminal.wait_for(READY);
        terminal
    }

    fn press(&mut self, keys: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
    }

    /// All that is written up to this text.
    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        let (deadline, mut from) = (Instant::now() + PATIENCE, 0);
        loop {
            if let Some(at) = self.screen[from..].windows(text.len()).position(|it| it == text.as_bytes()) {
                return String::from_utf8_lossy(self.screen.drain(..from + at + text.len()).as_slice())
                    .into();
            }
            from = self.screen.len().saturating_sub(text.len());
            let left = deadline.checked_duration_since(Instant::now());
            let Some(bytes) = left.and_then(|left| self.incoming.recv_timeout(left).ok()) else {
                panic!(
                    "no {text:?} in {:?}",
                    String::from_utf8_lossy(&self.screen[from.saturating_sub(2000)..])
                );
            };
            self.screen.extend(bytes);
        }
    }

    /// Presses keys, and checks what is written before the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str, expected: &str) -> String {
        self.press(keys);
        let written = self.wait_for(READY);
        assert!(written.contains(expected), "no {expected:?} in {written:?}");
        written
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn folder() -> Folder {
    Folder::with([
        ("main.lh", "effect Branch : Unit -> Bool\ndef doubled n = 2 * n"),
        ("sub/other.lh", "def other = 77"),
    ])
}

#[test]
fn ctrl_c_stops_a_run_or_drops_a_line_and_only_ctrl_d_leaves() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter("def x = 5\r", "x : Nat");
    for (keys, sign) in [("⊥\r", "Ctrl-C stops it"), (":trace ⊥\r", "Rec ")] {
        terminal.press(keys);
        terminal.wait_for(sign);
        terminal.enter("\x03", "cancelled");
    }
    terminal.enter("1 +\x03", "");
    terminal.enter("doubled x\r", "10 : Nat");
    terminal.enter("nothing\r", "unknown name");
    terminal.press("\x04");
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn ctrl_c_leaves_no_progress_on_the_screen() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.press("⊥\r");
    terminal.wait_for("Ctrl-C stops it");
    // The terminal echoes the key itself, at a moment of its own.
    let written = terminal.enter("\x03", "cancelled").replace("^C", "");
    let (progress, _) = written.split_once("\rcancelled").unwrap();
    let (shown, blank) = progress.rsplit_once('\r').unwrap();
    assert!(blank.trim().is_empty() && blank.len() > "0 steps · 0 s · Ctrl-C stops it".len(), "{written:?}");
    assert!(shown.split('\r').all(|line| line.chars().count() < 100), "{written:?}");
}

#[test]
fn input_goes_over_several_lines_typed_or_pasted() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter("handle do Branch () with {\rBranch () r -> r true\r}\r", "true : Bool");
    terminal.enter("1\x1b\r  + 2\r", "3 : Nat");
    terminal.enter("(1 +\r\r", "error");
    terminal.enter("5 * 5\r6 * 6\r", "25 : Nat");
    terminal.enter("", "36 : Nat");
    terminal.enter("\x1b[200~def f x = g x\rdef g x =\r\tx + 1\rf 41\x1b[201~\r", "42 : Nat");
}

#[test]
fn tab_completes_names_commands_files_and_imports() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter("doub\t 4\r", "8 : Nat");
    terminal.enter("let quantity = 3 in quan\t\r", "3 : Nat");
    terminal.enter(":ty\t do Bra\t ()\r", "do Branch () : Bool");
    terminal.enter("imp\t std.cou\t\r", "");
    terminal.enter("import \"su\toth\t\r", "");
    terminal.enter("#exp\t effcount (odd 2) + other => 79\r", "✓ passed");
    terminal.enter(":load su\tot\t\r", "loaded `sub/other.lh`");
}

#[test]
fn history_outlasts_the_call_and_a_damaged_file() {
    let folder = folder();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter("doubled (\r21)\r", "42 : Nat");
    terminal.enter("\x1b[A\r", "42 : Nat");
    drop(terminal);
    let file = folder.path("state/lh/history");
    std::fs::write(&file, [&folder.read("state/lh/history")[..], b"\n\"cut sh\xff"].concat()).unwrap();
    Terminal::open(&folder, &[]).enter("1 + 1\r", "2 : Nat");
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.enter("\x1b[A\r", "2 : Nat");
    terminal.enter("\x12doubled\r", "42 : Nat");
}

#[test]
fn keywords_have_colour_unless_the_user_wants_none() {
    let (folder, keyword) = (folder(), "\x1b[35mfun\x1b[0m");
    Terminal::open(&folder, &[]).enter("fun x -> x\r", keyword);
    let written = Terminal::open(&folder, &[("NO_COLOR", "1")]).enter("fun x -> y\r", "unknown name");
    assert!(!written.contains("\x1b[0m"), "{written:?}");
}
