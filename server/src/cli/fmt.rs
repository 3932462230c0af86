//! `lh fmt`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use lh_syntax::{MAX_FILE_BYTES, Syntax};

use super::exit::{Exit, Failure, Verdict, complain, even_if_unread};
use super::input;
use crate::desktop;
use lh_tools::files::Lines;

/// How many items that do not parse are named.
const MOST_NAMED: usize = 10;

#[derive(Args)]
pub(super) struct Arguments {
    /// .lh files, or - to format standard input to standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let exit = |path: &PathBuf| format(path, arguments.check).unwrap_or_else(Failure::report);
    Ok(arguments.files.iter().map(exit).max().unwrap_or(Exit::Success))
}

fn format(path: &Path, only_check: bool) -> Verdict {
    let (name, decoded) = (input::name(path), input::read(path)?);
    let refusal = |cause: &str| Failure::Misuse(format!("cannot format `{name}`: {cause}"));
    if decoded.text.len() > MAX_FILE_BYTES {
        return Err(refusal(&desktop::too_large()));
    }
    let syntax = Syntax::parse(decoded.text.as_str().into());
    // `lh fmt *` must not tidy what looks like items in a file of another kind.
    let is_meant = input::is_standard_input(path) || input::has_extension(path, "lh");
    if !is_meant && !syntax.items().iter().all(|item| item.parses()) {
        return Err(refusal("it is not a `.lh` file, and does not parse as one"));
    }
    let formatted = lh_syntax::format(&syntax);
    let is_changed = formatted != decoded.text;
    if only_check {
        if is_changed {
            even_if_unread(writeln!(io::stdout(), "{name}"))?;
        }
        return Ok(report_unparsed(&name, &syntax).max(if is_changed { Exit::Fault } else { Exit::Success }));
    }
    let bytes =
        decoded.encode(&formatted).ok_or_else(|| refusal("bytes that are not UTF-8 would be lost"))?;
    if input::is_standard_input(path) {
        io::stdout().write_all(&bytes)?;
    } else if is_changed {
        desktop::replace(path, &bytes).map_err(|cause| refusal(&cause))?;
    }
    Ok(report_unparsed(&name, &Syntax::parse(formatted.into())))
}

fn report_unparsed(name: &str, syntax: &Syntax) -> Exit {
    let lines = Lines::new(syntax.text());
    let unparsed: Vec<_> = syntax.items().iter().filter(|item| !item.parses()).take(MOST_NAMED).collect();
    for line in unparsed.iter().map(|item| lines.line(item.span().start)) {
        complain(format_args!(
            "{name}:{line}: this item does not parse, so it stays as it is; `lh check` says why"
        ));
    }
    if unparsed.is_empty() { Exit::Success } else { Exit::Fault }
}
