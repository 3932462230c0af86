//! Input from a terminal, through a line editor.

use std::borrow::Cow;

use anstream::{AutoStream, ColorChoice};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::MemHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, Config, Context, Editor, Helper, KeyCode, KeyEvent, Modifiers,
};

use super::highlight::{COMMAND, coloured};
use super::session::Session;
use super::{completion, history, inputs};
use crate::cli::exit::{Failure, complain};

const PROMPT: &str = "lh> ";

pub(super) struct Terminal(Editor<Assistant, MemHistory>);

/// What the line editor asks while the user types.
struct Assistant(Session);

impl Terminal {
    pub(super) fn open() -> Result<Terminal, Failure> {
        let has_colour = AutoStream::choice(&std::io::stderr()) != ColorChoice::Never;
        let config = (Config::builder().max_history_size(history::MOST_INPUTS).map_err(unusable)?)
            .behavior(Behavior::PreferTerm)
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .color_mode(if has_colour { ColorMode::Forced } else { ColorMode::Disabled })
            .build();
        let earlier = MemHistory::with_config(&config);
        let mut editor = Editor::with_history(config, earlier).map_err(unusable)?;
        editor.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        history::load().into_iter().for_each(|input| _ = editor.add_history_entry(input));
        Ok(Terminal(editor))
    }

    /// What the user enters, or nothing at Ctrl-D. Ctrl-C drops what has been typed.
    pub(super) fn read(&mut self, session: &Session) -> Result<Option<String>, Failure> {
        self.0.set_helper(Some(Assistant(session.clone())));
        let text = match self.0.readline(PROMPT) {
            Ok(text) => text,
            Err(ReadlineError::Eof) => return Ok(None),
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                complain("the terminal sent something that is not UTF-8");
                String::new()
            }
            Err(error) => return Err(unusable(error)),
        };
        if self.0.add_history_entry(text.trim_end()).is_ok_and(|is_new| is_new) {
            // The REPL works without a file for its history.
            _ = history::add(text.trim_end());
        }
        Ok(Some(text))
    }
}

fn unusable(error: ReadlineError) -> Failure {
    Failure::Misuse(format!("cannot use the terminal: {error}"))
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_last_line_empty =
            context.input().rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
        Ok(match !is_last_line_empty && inputs::needs_more(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, input: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(completion::candidates(&self.0, input, cursor))
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, input: &'a str, _: usize) -> Cow<'a, str> {
        coloured(input).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("{COMMAND}{prompt}{COMMAND:#}").into()
    }

    /// Any character can turn a name into a keyword, or back.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
