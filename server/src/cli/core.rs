//! `lh core`

use std::io::Write;

use clap::Args;
use lh_syntax::tree::ItemKind;
use serde_json::json;

use super::exit::{Exit, Verdict, complain};
use super::flags::Selection;
use super::input;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Print a JSON object with the program as its `core`
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(Arguments { selection, json }: &Arguments) -> Verdict {
    let mut selected = selection.load()?;
    if selection.line.is_none() {
        let items = selected.analysis.root().items();
        selected.items = items
            .filter(|(_, item)| !matches!(item.kind(), ItemKind::Import { .. }))
            .map(|(id, _)| id)
            .collect();
    }
    let too_large = || "the core program is too large to write out".to_owned();
    let program = selected.analysis.elaborate(&selected.items).map_err(|error| error.message);
    match program.and_then(|program| program.source().ok_or_else(too_large)) {
        Ok(source) if *json => {
            writeln!(
                std::io::stdout(),
                "{}",
                json!({ "kind": "core", "file": input::name(&selection.file), "core": source })
            )?;
        }
        Ok(source) => write!(std::io::stdout(), "{source}")?,
        Err(message) => {
            complain(message);
            return Ok(Exit::Fault);
        }
    }
    Ok(Exit::Success)
}
