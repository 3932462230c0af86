//! `lh core`

use std::io::Write;

use clap::Args;
use lh_syntax::{MAX_FILE_BYTES, Syntax};
use serde_json::json;

use super::exit::{Exit, Verdict, complain, remark};
use super::flags::Selection;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Print a JSON object with the program as its `core`
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(Arguments { selection, json }: &Arguments) -> Verdict {
    let selected = selection.load()?;
    let program = match selection.line {
        Some(_) => selected.analysis.elaborate(&selected.items),
        None => selected.analysis.elaborate_root(),
    };
    let too_large = || "the core program is too large to write out".to_owned();
    let source = match program
        .map_err(|error| error.message)
        .and_then(|program| program.source().ok_or_else(too_large))
    {
        Ok(source) => source,
        Err(message) => {
            complain(message);
            return Ok(Exit::Fault);
        }
    };
    if *json {
        writeln!(
            std::io::stdout(),
            "{}",
            json!({ "kind": "core", "file": selection.name(), "core": source })
        )?;
    } else {
        write!(std::io::stdout(), "{source}")?;
    }
    if let Some(excess) = excess(&source) {
        remark(format_args!("the core program is {excess} than a file may be, so lh cannot read it back"));
    }
    Ok(Exit::Success)
}

/// Core is longer than its source, and it nests what was flat there, such as `&&`s or a `case` on numerals.
fn excess(source: &str) -> Option<&'static str> {
    if source.len() > MAX_FILE_BYTES {
        return Some("larger");
    }
    Syntax::parse(source.into()).items().iter().any(|item| !item.parses()).then_some("nested deeper")
}
