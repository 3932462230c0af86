//! `lh repl`
//!
//! Text comes from a [`terminal`] or a [`pipe`], is cut into [`inputs`], and goes to the [`interpreter`], which keeps
//! a [`session`].

mod commands;
mod completion;
mod highlight;
mod history;
mod inputs;
mod interpreter;
mod pipe;
mod session;
mod terminal;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::exit::{Exit, Failure, Verdict};
use super::flags::Running;
use super::input::is_standard_input;
use interpreter::Interpreter;
use pipe::Pipe;
use terminal::Terminal;

#[derive(Args)]
pub(super) struct Arguments {
    /// A .lh file, whose definitions and imports are in scope
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    // The line editor sets a handler for Ctrl-C, so it comes first and the interpreter takes that over.
    let terminal = io::stdin().is_terminal().then(Terminal::open).transpose()?;
    let mut interpreter = Interpreter::new(&arguments.running);
    // Standard input is read anyway.
    let mut exit = match arguments.file.as_deref().filter(|path| !is_standard_input(path)) {
        Some(path) => interpreter.load(path)?,
        None => Exit::Success,
    };
    if let Some(mut terminal) = terminal {
        writeln!(
            anstream::stderr(),
            "lh {}. Enter an expression, a definition or :help.",
            env!("CARGO_PKG_VERSION")
        )?;
        while !interpreter.has_quit
            && let Some(text) = terminal.read(&interpreter.session)?
        {
            interpreter.take(&text, true)?;
        }
        return Ok(Exit::Success);
    }
    let pipe = Pipe::open();
    while !interpreter.has_quit
        && let Some(text) = pipe.read()
    {
        let text = text.map_err(|cause| Failure::Misuse(format!("cannot read the input: {cause}")))?;
        exit = exit.max(interpreter.take(&text, false)?);
    }
    Ok(exit)
}
