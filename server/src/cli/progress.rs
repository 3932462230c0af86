//! Progress on a terminal, and Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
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
    let spinner = ProgressBar::new_spinner();
    if spinner.is_hidden() {
        return work();
    }
    let (start, earlier_steps) = (Instant::now(), monitor.steps());
    std::thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut pause = QUIET_TIME;
            while done.recv_timeout(std::mem::replace(&mut pause, TICK)) == Err(RecvTimeoutError::Timeout) {
                let (steps, seconds) =
                    (counted(monitor.steps() - earlier_steps, "step"), start.elapsed().as_secs());
                let cells = cells.progress().map(|cells| cells + " · ").unwrap_or_default();
                spinner.set_message(format!("{cells}{steps} · {seconds} s · Ctrl-C stops it"));
                spinner.tick();
            }
            spinner.finish_and_clear();
        });
        work()
    })
}
