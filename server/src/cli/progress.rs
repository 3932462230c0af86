//! Progress on a terminal, and Ctrl-C.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use lh_machine::Monitor;

use lh_tools::run::{CellCount, counted};

/// A short run is over before its progress would show.
const QUIET_TIME: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// A monitor that Ctrl-C cancels. A second Ctrl-C ends the process.
pub(super) fn interruptible() -> Monitor {
    let monitor = Monitor::default();
    let watched = monitor.clone();
    // Without a handler, Ctrl-C still ends the process.
    _ = ctrlc::set_handler(
        move || if watched.is_cancelled() { std::process::exit(130) } else { watched.cancel() },
    );
    monitor
}

/// Does `work`, and meanwhile shows the steps that it takes, if standard error is a terminal.
pub(super) fn with_progress<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    with_cell_progress(monitor, &CellCount::default(), work)
}

/// The same, with the cells of a `#compare`.
pub(super) fn with_cell_progress<T>(monitor: &Monitor, cells: &CellCount, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let (start, earlier_steps) = (Instant::now(), monitor.steps());
    std::thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (mut pause, mut line) = (QUIET_TIME, StatusLine::default());
            while done.recv_timeout(std::mem::replace(&mut pause, TICK)) == Err(RecvTimeoutError::Timeout) {
                let (steps, seconds) =
                    (counted(monitor.steps() - earlier_steps, "step"), start.elapsed().as_secs());
                let cells = cells.progress().map(|cells| cells + " · ").unwrap_or_default();
                line.show(&format!("{cells}{steps} · {seconds} s · Ctrl-C stops it"));
            }
        });
        work()
    })
}

/// The terminal's last line, written over and over. It is blank again once this is dropped.
#[derive(Default)]
struct StatusLine {
    width: usize,
}

impl StatusLine {
    /// The terminal echoes Ctrl-C as `^C`. If that wrapped, the line above would stay.
    const ECHO: usize = 2;

    fn show(&mut self, text: &str) {
        let columns = terminal_size::terminal_size_of(stderr()).map_or(80, |(width, _)| usize::from(width.0));
        let width = self.width.max(text.chars().count()).min(columns.saturating_sub(Self::ECHO + 1));
        self.width = width;
        _ = stderr().write_all(format!("\r{text:width$.width$}").as_bytes());
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if self.width > 0 {
            _ = write!(stderr(), "\r{}\r", " ".repeat(self.width + Self::ECHO));
        }
    }
}
