//! Runs the programs and the terminal sessions that the manual shows, and follows its links.
//!
//! A block marked `lh` continues the page's earlier ones, unless it only checks alone. With a name after the mark, it
//! and the later ones are saved under that name. A comment after a `#run` begins with its value or its status, and may
//! give its steps. A block marked `console` has commands after `$ ` or `lh> `, and what they print. There `…` stands for
//! any lines, and `$ cat NAME` makes the file that it shows.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::cli::harness::{finish, lh, lh_on, project};

/// Blocks with these marks are no programs of lh's, or are run by the editors' tests.
const NOT_RUN: [&str; 7] = ["sh", "text", "lua", "elisp", "toml", "latex", "json"];

struct Page {
    folder: TempDir,
    /// The programs so far, without the lines that are wrong on purpose.
    program: String,
    file_name: Option<String>,
    faults: Vec<String>,
}

impl Page {
    fn check(text: &str) -> Vec<String> {
        let mut page = Page {
            folder: TempDir::new().unwrap(),
            program: String::new(),
            file_name: None,
            faults: Vec::new(),
        };
        std::os::unix::fs::symlink(project("examples"), page.folder.path().join("examples")).unwrap();
        for block in format!("\n{text}").split("\n```").skip(1).step_by(2) {
            let (heading, body) = block.split_once('\n').unwrap();
            match heading.split_once(' ').unwrap_or((heading, "")) {
                ("lh", name) => page.run_program(name, &format!("{body}\n")),
                ("console", _) => page.run_session(body),
                (mark, _) if NOT_RUN.contains(&mark) => {}
                _ => page.faults.push(format!("this block needs a mark that says what it is:\n{body}")),
            }
        }
        page.faults
    }

    fn run_program(&mut self, name: &str, block: &str) {
        let without = |marks: &[&str]| -> String {
            block.split_inclusive('\n').filter(|line| !marks.iter().any(|mark| line.contains(mark))).collect()
        };
        let checks = |program: &str| lh_on(program, &["check"]).code == 0;
        let sound = without(&["-- error"]);
        if !name.is_empty() || !checks(&format!("{}{sound}", self.program)) {
            (self.program, self.file_name) = (String::new(), (!name.is_empty()).then(|| name.into()));
            if !checks(&sound) {
                return self.faults.push(format!("this does not check:\n{block}"));
            }
        }
        let earlier = self.program.clone();
        for line in block.lines().filter(|line| line.starts_with("#run") && line.contains(" -- ")) {
            let (directive, claim) = line.split_once(" -- ").unwrap();
            let output = lh_on(format!("{earlier}{sound}"), &["run", "--json", "-e", directive]);
            let found = output.json().pop().map_or(Vec::from(["error".into()]), |run| claims_for(&run));
            if !found.iter().any(|it| claim == it || claim.starts_with(&format!("{it}, which"))) {
                self.faults.push(format!("`{line}` gives {found:?}"));
            }
        }
        self.program += &without(&["-- error", "-- unhandled"]);
        if let Some(name) = &self.file_name {
            fs::write(self.folder.path().join(name), &self.program).unwrap();
        }
    }

    fn run_session(&mut self, block: &str) {
        let session =
            if block.starts_with("lh> ") { format!("\n$ lh repl\n{block}") } else { format!("\n{block}") };
        for exchange in session.split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            if let Some(name) = command.strip_prefix("cat ") {
                fs::write(self.folder.path().join(name), format!("{shown}\n")).unwrap();
                continue;
            }
            let typed: String =
                shown.lines().filter_map(|line| Some(format!("{}\n", line.strip_prefix("lh> ")?))).collect();
            let printed = self.shell(command, &typed);
            let [printed_lines, shown_lines] = [&*printed, shown].map(|text| {
                Vec::from_iter(text.lines().filter(|line| !line.starts_with("lh> ")).map(without_time))
            });
            if !matches(&shown_lines, &printed_lines) {
                self.faults.push(format!("`{command}` prints\n{printed}"));
            }
        }
    }

    fn shell(&self, line: &str, input: &str) -> String {
        let binaries = Path::new(env!("CARGO_BIN_EXE_lh")).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1; PATH='{binaries}':$PATH; {line}")])
            .current_dir(self.folder.path());
        shell.env_remove("COLUMNS").env_remove("CLICOLOR_FORCE");
        let pipe = std::process::Stdio::piped;
        finish(shell.stdin(pipe()).stdout(pipe()).stderr(pipe()), input).stdout
    }
}

/// What a comment may say of a run.
fn claims_for(run: &Value) -> Vec<String> {
    let result = run["value"].as_str().or(run["status"].as_str()).unwrap();
    let steps = lh_tools::run::counted(run["steps"].as_u64().unwrap(), "step");
    vec![result.into(), format!("{result}, in {steps}")]
}

fn without_time(line: &str) -> &str {
    let is_time = |text: &str| text.split_once(' ').is_some_and(|(_, unit)| ["ms", "s"].contains(&unit));
    line.rsplit_once(" · ").filter(|(_, last)| is_time(last)).map_or(line, |(rest, _)| rest)
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["…", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}

/// A page without its blocks.
fn prose(text: &str) -> String {
    format!("\n{text}").split("\n```").step_by(2).collect()
}

/// The anchors that GitHub gives to a page's headings.
fn anchors(text: &str) -> Vec<String> {
    let mut anchors = Vec::new();
    for heading in prose(text).lines().filter_map(|line| line.strip_prefix('#')) {
        let mut name = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        name.retain(|it| it.is_alphanumeric() || "-_".contains(it));
        let mut names = std::iter::once(name.clone()).chain((1..).map(|n| format!("{name}-{n}")));
        anchors.extend(names.find(|it| !anchors.contains(it)));
    }
    anchors
}

fn broken_links(page: &Path, text: &str) -> Vec<String> {
    let leads_somewhere = |link: &str| {
        let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if path.is_empty() { page.into() } else { page.with_file_name(path) };
        let has_anchor = |text: String| anchors(&text).iter().any(|it| it == anchor);
        if anchor.is_empty() { target.exists() } else { fs::read_to_string(target).is_ok_and(has_anchor) }
    };
    let outside_code: String = prose(text).split('`').step_by(2).collect();
    let links = outside_code.split("](").skip(1).map(|rest| rest.split([')', ' ']).next().unwrap());
    let broken = links.filter(|link| !link.contains("://") && !leads_somewhere(link));
    broken.map(|link| format!("the link to {link} leads nowhere")).collect()
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let files = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([project("README.md")])
}

fn assert_no_faults(pages: impl Iterator<Item = PathBuf>, faults_of: impl Fn(&Path, &str) -> Vec<String>) {
    let faults = pages.flat_map(|path| {
        let faults = faults_of(&path, &fs::read_to_string(&path).unwrap()).into_iter();
        faults.map(move |fault| format!("{}: {fault}", path.file_name().unwrap().display()))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn every_program_and_every_output_is_as_shown() {
    // This page needs a class's files, and `cli::exercises` runs it with them.
    assert_no_faults(pages().filter(|path| !path.ends_with("teaching.md")), |_, text| Page::check(text));
}

#[test]
fn every_link_leads_somewhere() {
    assert_no_faults(pages(), broken_links);
}

#[test]
fn a_broken_link_is_found() {
    let count = |text: &str| broken_links(&project("docs/library.md"), text).len();
    assert_eq!(count("[a](#stdlist) [`b`](language.md#set-up) [c](../examples) `[d](e)`"), 0);
    assert_eq!(count("[a](#set-up) [`b`](language.md#stdlist) ![c](none.png) [d](../examples#e)"), 4);
}

#[test]
fn every_command_and_flag_is_on_the_page_of_the_command_line() {
    let page = fs::read_to_string(project("docs/command-line.md")).unwrap();
    let help = lh(&["--help"]).stdout;
    let rows = help.split_once("Commands:\n").unwrap().1.lines().take_while(|row| !row.is_empty());
    for command in rows.filter_map(|row| row.get(2..)?.split(' ').next()).filter(|it| !it.is_empty()) {
        assert!(page.contains(&format!("`lh {command}")), "the page lacks `lh {command}`");
        let help = lh(&["help", command]).stdout;
        for flag in help.split(|it: char| !it.is_alphabetic() && it != '-').filter(|it| it.starts_with("--"))
        {
            assert!(page.contains(flag), "the page lacks {flag} of `lh {command}`");
        }
    }
}

#[test]
fn a_wrong_claim_is_found() {
    for (mark, wrong) in [
        ("lh", "#run 1 + 2 -- 4"),
        ("lh", "#run 1 + 2 -- 3, in 2 steps"),
        ("lh", "#run 1 + 2 -- error"),
        ("lh", "def n : Nat = true"),
        ("console", "$ lh run -e '1 + 2'\n…\n4 : Nat\n…"),
        ("", "#run 1"),
    ] {
        assert_eq!(Page::check(&format!("```{mark}\n{wrong}\n```\n")).len(), 1, "{wrong}");
    }
}
