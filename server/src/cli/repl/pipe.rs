//! Input from a pipe or a file.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use lh_syntax::MAX_FILE_BYTES;
use lh_tools::files::Decoded;

use super::inputs::needs_more;
use crate::desktop;

/// How long a line that could end an input waits for one that continues it. The writer may be waiting for the answer.
const LOOK_AHEAD: Duration = Duration::from_millis(100);

/// The lines that a thread has read, in the runs in which they arrived.
pub(super) struct Pipe(mpsc::Receiver<io::Result<Vec<u8>>>);

impl Pipe {
    pub(super) fn open() -> Pipe {
        let (sender, runs) = mpsc::sync_channel(64);
        std::thread::spawn(move || {
            let mut input = BufReader::with_capacity(64 << 10, io::stdin());
            std::iter::from_fn(|| read_run(&mut input).transpose()).try_for_each(|run| sender.send(run))
        });
        Pipe(runs)
    }

    /// Some whole inputs, or nothing at the end.
    pub(super) fn read(&self) -> Option<Result<String, String>> {
        let (mut next, mut bytes) = (Some(self.0.recv().ok()?), Vec::new());
        let mut deadline = Instant::now() + LOOK_AHEAD;
        while let Some(run) = next {
            match run {
                Ok(run) => bytes.extend(run),
                Err(error) => return Some(Err(error.to_string())),
            }
            if bytes.len() > MAX_FILE_BYTES {
                return Some(Err(desktop::too_large()));
            }
            next = self.0.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
            if next.is_none() && decode(&bytes).is_ok_and(|text| needs_more(&text) && !text.ends_with("\n\n"))
            {
                next = self.0.recv().ok();
                deadline = Instant::now() + LOOK_AHEAD;
            }
        }
        Some(decode(&bytes))
    }
}

/// Reads until a line ends and nothing more has arrived.
fn read_run(input: &mut BufReader<impl Read>) -> io::Result<Option<Vec<u8>>> {
    let mut run = Vec::new();
    while input.take((MAX_FILE_BYTES + 1 - run.len()) as u64).read_until(b'\n', &mut run)? > 0
        && !input.buffer().is_empty()
    {}
    Ok((!run.is_empty()).then_some(run))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    Ok(Decoded::new(bytes)?.text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
