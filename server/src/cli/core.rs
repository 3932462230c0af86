//! `lh core`

use std::io::Write;

use clap::Args;
use serde_json::json;

use super::exit::{Exit, Verdict, complain};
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
    let too_large = || {
        "the core program is too large or too deeply nested to be written as a file that lh can read back"
            .to_owned()
    };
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
    Ok(Exit::Success)
}
