//! Serves an editor on the standard streams, with the threads and timers that the protocols need.

use std::cell::Cell;
use std::io::{self, BufReader};
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use futures::{Stream, StreamExt};
use lh_protocol::frames::{BadFrame, read_frame, write_frame};
use lh_protocol::{dap, lsp};
use serde_json::Value;

use crate::desktop;

/// How long the end waits for the answers that are under way, and again for the client to read them.
const GRACE_PERIOD: Duration = Duration::from_millis(500);

/// How long the end waits for answers if the client has asked for an orderly one, by `shutdown`.
const SHUTDOWN_PERIOD: Duration = Duration::from_secs(5);

/// How often the editor's process is looked for.
const EDITOR_POLL: Duration = Duration::from_millis(500);

/// Serves until `disconnect`, or until the input has ended and its requests are answered.
pub(crate) fn debug_adapter() -> ExitCode {
    let ((mut connection, worker), (running, ended)) =
        (dap::start(desktop::world(), io::stdout()), mpsc::channel::<()>());
    let work = move || {
        worker.run();
        drop(running);
    };
    desktop::thread("debugger").spawn(work).expect("a thread can start");
    if connection.read(io::stdin()) {
        _ = ended.recv_timeout(GRACE_PERIOD);
    } else {
        _ = ended.recv();
    }
    connection.close();
    ExitCode::SUCCESS
}

/// Serves until `exit`, the end of the input, or the editor's death.
pub(crate) fn language_server(editor_process: Option<i32>) -> ExitCode {
    let ((outgoing, all_written), (bell, rings)) = (write_in_background(), mpsc::sync_channel(1));
    let end_of_output = outgoing.clone();
    let send = move |message| _ = outgoing.send(Some(message));
    let (mut connection, mut worker) = lsp::start(desktop::world(), send, move || _ = bell.try_send(()));
    let work = move || {
        loop {
            _ = rings.recv_timeout(worker.step());
        }
    };
    desktop::thread("workspace").spawn(work).expect("a thread can start");

    // In a container the editor's process is out of sight from the start, and is not watched.
    let editor = Cell::new(editor_process.filter(|&id| is_alive(id)));
    let frames = read_in_background().inspect(|frame| {
        let initialize = frame.as_ref().ok().filter(|message| message["method"] == "initialize");
        let id = initialize.and_then(|message| message["params"]["processId"].as_i64()?.try_into().ok());
        editor.set(editor.get().or(id.filter(|&id| is_alive(id))));
    });
    let editor_has_died = async {
        while editor.get().is_none_or(is_alive) {
            tokio::time::sleep(EDITOR_POLL).await;
        }
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
    runtime.expect("a runtime without threads or I/O can start").block_on(async {
        tokio::select! {
            () = connection.serve(frames) => {}
            () = editor_has_died => {}
        }
        let period = if connection.was_shut_down() { SHUTDOWN_PERIOD } else { GRACE_PERIOD };
        _ = tokio::time::timeout(period, connection.finish()).await;
    });
    _ = end_of_output.send(None);
    _ = all_written.recv_timeout(GRACE_PERIOD);
    if connection.was_shut_down() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Reads on a thread that nothing waits for, since a read cannot be interrupted.
fn read_in_background() -> impl Stream<Item = Result<Value, BadFrame>> + Unpin {
    let (sender, mut frames) = tokio::sync::mpsc::channel(256);
    thread::spawn(move || {
        let mut input = BufReader::with_capacity(64 << 10, io::stdin());
        std::iter::from_fn(|| read_frame(&mut input)).try_for_each(|frame| sender.blocking_send(frame))
    });
    futures::stream::poll_fn(move |context| frames.poll_recv(context))
}

/// Writes on a thread, so that no sender waits for a client that has stopped reading. It ends at a `None`, and then
/// closes the second channel.
fn write_in_background() -> (mpsc::Sender<Option<Value>>, mpsc::Receiver<()>) {
    let ((sender, messages), (running, ended)) = (mpsc::channel::<Option<Value>>(), mpsc::channel());
    thread::spawn(move || {
        _ = messages
            .iter()
            .map_while(|message| message)
            .try_for_each(|it| write_frame(&mut io::stdout(), &it));
        drop(running);
    });
    (sender, ended)
}

#[cfg(unix)]
fn is_alive(process: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    process > 0
        && Pid::from_raw(process).is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere only the end of the input tells of the editor's death.
#[cfg(not(unix))]
fn is_alive(_: i32) -> bool {
    false
}
