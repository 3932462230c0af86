//! Calls the binary as a shell would.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// What a call printed, and its exit code.
#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Output {
    /// The objects on standard output.
    pub(crate) fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect("each line is JSON")).collect()
    }

    /// The only object on standard output.
    pub(crate) fn object(&self) -> Value {
        let [object] = self.json().try_into().unwrap_or_else(|_| panic!("expected one object: {self:?}"));
        object
    }
}

/// A path from the top of the project.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// The binary with pipes for its streams, to be started at the top of the project.
pub(crate) fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lh"));
    command.args(arguments).current_dir(project("")).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command.spawn().unwrap();
    // A wrong call ends before it reads its input.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
    assert!(!stderr.contains("panicked"), "{stderr}");
    Output { code: output.status.code().unwrap_or_else(|| panic!("it was killed: {stderr}")), stdout, stderr }
}

pub(crate) fn lh(arguments: &[&str]) -> Output {
    finish(&mut command(arguments), "")
}

/// Calls it with `source` on standard input, which is the file `-`.
pub(crate) fn lh_on(source: impl AsRef<[u8]>, arguments: &[&str]) -> Output {
    finish(command(arguments).arg("-"), source)
}

/// Files in a temporary folder.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn with<const N: usize>(files: [(&str, impl AsRef<[u8]>); N]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        for (name, contents) in files {
            fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
            fs::write(folder.path(name), contents).unwrap();
        }
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Calls the binary in it.
    pub(crate) fn lh(&self, arguments: &[&str]) -> Output {
        finish(command(arguments).current_dir(self.0.path()), "")
    }
}

/// A text in UTF-16, after a byte-order mark.
pub(crate) fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes_of).collect()
}
