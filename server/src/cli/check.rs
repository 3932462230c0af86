//! `lh check`

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};
use lh_syntax::{Checker, Severity};
use rustc_hash::FxHashSet;

use super::diagnostics::Renderer;
use super::exit::{Exit, Verdict, even_if_unread, remark};
use super::input;
use crate::desktop;
use lh_tools::run::SourceMap;

#[derive(Args)]
pub(super) struct Arguments {
    /// .lh files, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Print one JSON object for each diagnostic
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let (mut checker, world, mut exit) = (Checker::default(), desktop::world(), Exit::Success);
    let renderer = Renderer { sources: SourceMap::new(&world) };
    let mut output = BufWriter::new(anstream::stdout());
    // A file is reported once, however many others import it. Its hints wait until it is named itself.
    let mut reported = FxHashSet::default();
    for path in &arguments.files {
        let text = match input::read(path) {
            Ok(decoded) => decoded.text,
            Err(failure) => {
                exit = exit.max(failure.report());
                continue;
            }
        };
        if text.trim().is_empty() {
            remark(format_args!("`{}` is empty", input::name(path)));
        }
        let analysis = input::analyse(&mut checker, &world, path, &text);
        renderer.sources.name(analysis.root(), input::name(path));
        let mut diagnostics = Vec::new();
        for file in analysis.files() {
            let is_named = file.id() == analysis.root().id();
            let (notable, hints) =
                (reported.insert((file.id(), false)), is_named && reported.insert((file.id(), true)));
            let wanted = |severity| if severity == Severity::Hint { hints } else { notable };
            diagnostics.extend(file.diagnostics().iter().filter(|diagnostic| wanted(diagnostic.severity)));
        }
        let written = if arguments.json {
            diagnostics
                .iter()
                .try_for_each(|diagnostic| writeln!(output, "{}", renderer.json(&analysis, diagnostic)))
        } else {
            renderer.write_all(&mut output, &analysis, &diagnostics)
        };
        even_if_unread(written.and_then(|()| output.flush()))?;
        if analysis.root().first_error().is_some() {
            exit = exit.max(Exit::Fault);
        }
    }
    Ok(exit)
}
