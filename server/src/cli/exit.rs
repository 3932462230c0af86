//! How a command ends.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anstream::stderr;
use anstyle::AnsiColor;

/// The exit codes, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Success = 0,
    /// An error in the program, a directive without a value, or a failed expectation.
    Fault = 1,
    /// A wrong call or an unreadable file.
    Misuse = 2,
}

/// Why a command cannot go on.
pub(super) enum Failure {
    /// The program has errors, which have been shown.
    Reported,
    Misuse(String),
    Output(io::Error),
}

pub(super) type Verdict = Result<Exit, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl Failure {
    /// Tells the user, if there is something to tell.
    pub(super) fn report(self) -> Exit {
        match self {
            Failure::Reported => return Exit::Fault,
            // The reader has seen enough, as `head` does.
            Failure::Output(error) if is_closed_pipe(&error) => return Exit::Success,
            Failure::Output(error) => complain(format_args!("cannot write the output: {error}")),
            Failure::Misuse(message) => complain(message),
        }
        Exit::Misuse
    }
}

fn is_closed_pipe(error: &io::Error) -> bool {
    // Windows has a third code for it, which the standard library does not class as a broken pipe.
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == ErrorKind::BrokenPipe
        || (cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED))
}

/// For a command whose exit code or files matter even when the reader has left.
pub(super) fn even_if_unread(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

/// A stream that goes on taking text after its reader has left.
pub(super) struct EvenIfUnread<W>(pub(super) W);

impl<W: Write> Write for EvenIfUnread<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        even_if_unread(self.0.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        even_if_unread(self.0.flush())
    }
}

pub(super) fn conclude(verdict: Verdict) -> ExitCode {
    // The end of the process would flush too, but would hide a failure.
    let verdict = verdict.and_then(|exit| Ok(even_if_unread(io::stdout().flush()).map(|()| exit)?));
    ExitCode::from(verdict.unwrap_or_else(Failure::report) as u8)
}

pub(super) fn complain(message: impl Display) {
    say(AnsiColor::BrightRed, "error", message);
}

pub(super) fn remark(message: impl Display) {
    say(AnsiColor::BrightCyan, "note", message);
}

fn say(colour: AnsiColor, label: &str, message: impl Display) {
    let style = colour.on_default().bold();
    _ = writeln!(stderr(), "{style}{label}{style:#}: {message}");
}
