//! Measures going back in `lh dap` after a long run, from outside, and fails if a target is missed.
//!
//! Run it with `cargo bench -p lh --bench debugger`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/dap/client.rs"]
mod client;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/lsp/connection.rs"]
mod connection;
#[path = "server/table.rs"]
mod table;

use std::process::ExitCode;

use serde_json::json;

use client::{COUNT, Client};
use table::{Samples, Table, megabytes};

const STEPS: u64 = 10_000_000;

/// The longest that a step back may take, in milliseconds.
const TARGET: f64 = 200.0;

/// Far enough to cross several checkpoints.
const STEPS_BACK: usize = 5000;

/// Each has a function `turn`, which it calls once, about halfway.
const PROGRAMS: [(&str, &str); 3] = [
    ("handlers", "#run effcount (odd 17); turn (); effcount (odd 20)"),
    (
        "store",
        "def bump (r, n) = if n = 0 then () else (r := !r + n; bump (r, n - 1))
        #run letref r = 0 in bump (r, 250000); turn (); bump (r, 10 ^ 9)",
    ),
    (
        "deep stack",
        "def sum n = (if n = 400000 then turn () else ()); n + sum (n + 1)
        #run sum 0",
    ),
];

fn main() -> ExitCode {
    let mut table = Table::default();
    // `cargo test --all-targets` starts this too, with a debug build and without the flag.
    if std::env::args().any(|flag| flag == "--bench") {
        PROGRAMS.into_iter().for_each(|(name, program)| measure(&mut table, name, program));
        across_the_widest_gap(&mut table);
        history_is_bounded(&mut table);
    }
    if table.has_missed { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

/// Stopped after so many steps, with the time that those took.
fn after(program: &str, steps: u64) -> (Client, f64) {
    let mut client =
        Client::at_entry_with(&format!("{program}\ndef turn () = ()\n{COUNT}"), json!({"maxSteps": steps}));
    let mut time = Samples::default();
    assert_eq!(time.time(|| client.go("continue")).step, steps);
    (client, time.percentile(100))
}

fn measure(table: &mut Table, name: &str, program: &str) {
    let (mut client, forward) = after(program, STEPS);
    table.row(&format!("{name}: 10^7 steps forward"), forward, "ms", None);

    let [mut transitions, mut lines, mut reverse, mut landed] = [(); 4].map(|()| Samples::default());
    for undone in 1..=STEPS_BACK as u64 {
        assert_eq!(transitions.time(|| client.transition("stepBack")).step, STEPS - undone);
    }
    (0..STEPS_BACK).for_each(|_| _ = lines.time(|| client.go("stepBack")));
    table.row(&format!("{name}: one transition back, median"), transitions.percentile(50), "ms", None);
    table.row(&format!("{name}: one transition back, slowest"), transitions.percentile(100), "ms", TARGET);
    table.row(&format!("{name}: one line back, slowest"), lines.percentile(100), "ms", TARGET);

    client.break_on("turn");
    let turn = reverse.time(|| client.go("reverseContinue"));
    assert_eq!(turn.reason, "function breakpoint");
    let ratio = reverse.percentile(100) / (STEPS - turn.step) as f64 / (forward / STEPS as f64);
    table.row(&format!("{name}: reverse continue, time per step over forward's"), ratio, "×", None);
    (0..STEPS_BACK).for_each(|_| _ = landed.time(|| client.transition("stepBack")));
    table.row(
        &format!("{name}: one transition back from there, slowest"),
        landed.percentile(100),
        "ms",
        TARGET,
    );
}

/// The worst case: to land just after an old checkpoint, and then go back across it.
fn across_the_widest_gap(table: &mut Table) {
    const OLD_CHECKPOINT: u64 = 1 << 22;
    // A round of `spin` takes 8 steps.
    let spin = "def spin n = if n = 0 then () else spin (n - 1)";
    let (mut client, _) =
        after(&format!("{spin}\n#run spin {}; turn (); spin (10 ^ 9)", OLD_CHECKPOINT / 8), STEPS);
    client.break_on("turn");
    let (turn, mut times) = (client.go("reverseContinue").step, Samples::default());
    assert!((OLD_CHECKPOINT..OLD_CHECKPOINT + 100).contains(&turn), "{turn}");
    (0..100).for_each(|_| _ = times.time(|| client.transition("stepBack")));
    table.row(
        "one transition back, across the widest gap between checkpoints",
        times.percentile(100),
        "ms",
        TARGET,
    );
}

fn history_is_bounded(table: &mut Table) {
    let peak = |steps| megabytes(&after("#run effcount (odd 24)", steps).0.connection.process, "VmHWM");
    if let (Some(short), Some(long)) = (peak(STEPS / 10), peak(10 * STEPS)) {
        table.row("peak memory after 10^6 steps", short, "MB", None);
        table.row("peak memory after 10^8 steps, over that", long / short, "×", 1.5);
    }
}
