//! Earlier inputs, kept from one call to the next as a JSON string a line.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::Value;

use crate::desktop;

pub(super) const MOST_INPUTS: usize = 1000;

/// The latest inputs, oldest first. A damaged line costs only itself.
pub(super) fn load() -> Vec<String> {
    let Some(file) = file() else { return Vec::new() };
    let bytes = fs::read(&file).unwrap_or_default();
    let mut inputs: Vec<String> =
        bytes.split(|&it| it == b'\n').filter_map(|line| serde_json::from_slice(line).ok()).collect();
    let dropped = inputs.drain(..inputs.len().saturating_sub(MOST_INPUTS)).count();
    if dropped > MOST_INPUTS {
        _ = desktop::write(&file, String::from_iter(inputs.iter().map(|input| line(input))).as_bytes());
    }
    inputs
}

/// Appending loses nothing to a full disk, or to another REPL at the same time.
pub(super) fn add(input: &str) -> io::Result<()> {
    let file = file().ok_or(io::ErrorKind::NotFound)?;
    file.parent().map(fs::create_dir_all).transpose()?;
    OpenOptions::new().append(true).create(true).open(file)?.write_all(line(input).as_bytes())
}

/// It begins with the line end, in case the last write was cut short.
fn line(input: &str) -> String {
    format!("\n{}", Value::from(input))
}

fn file() -> Option<PathBuf> {
    let from_variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = from_variable("XDG_STATE_HOME").or_else(|| from_variable("LOCALAPPDATA"));
    Some(folder.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("lh/history"))
}
