//! How long an editor waits.

use crate::program::{self, BLOCK_LINES, TYPED};
use crate::session::Session;
use crate::table::{Samples, Table};

/// How often the line is typed and deleted.
const ROUNDS: usize = 4;

/// One size of program, open in a server of its own.
struct Trial {
    lines: usize,
    typing_line: usize,
    session: Session,
    keystroke: Samples,
}

pub(crate) fn measure(table: &mut Table) {
    launch(table);
    let mut trials = [1_000, 10_000].map(|lines| {
        let mut session = Session::start();
        session.open(&program::of_lines(lines));
        Trial { lines, typing_line: program::typing_line(lines), session, keystroke: Samples::default() }
    });
    // The sizes take turns, so that a busy moment does not skew their ratio.
    for _ in 0..ROUNDS {
        trials.iter_mut().for_each(type_and_delete);
    }
    for (trial, (name, target)) in trials.iter_mut().zip([("1,000 lines", 10.0), ("10,000 lines", 50.0)]) {
        let keystroke = &mut trial.keystroke;
        table.row(&format!("{name}: keystroke to diagnostics, median"), keystroke.percentile(50), "ms", None);
        table.row(&format!("{name}: keystroke to diagnostics, p95"), keystroke.percentile(95), "ms", target);
        requests(trial, name, table);
    }
    let [small, large] = &mut trials;
    let ratio = large.keystroke.percentile(50) / small.keystroke.percentile(50);
    table.row("ten times the lines: keystroke to diagnostics, ratio of medians", ratio, "×", 12.0);
    table.row("ten times the lines: opening, ratio of medians", opening_ratio(program::of_lines), "×", 12.0);
    burst(large, table);
    if let Some(peak) = large.session.memory("VmHWM") {
        table.row("10,000 lines: peak memory after all of the above", peak, "MB", 100.0);
    }
    chains(table);
    during_runs(table);
}

/// Effect inference must stay linear where each definition depends on all before it.
fn chains(table: &mut Table) {
    let mut trials = [500, 5_000].map(|lines| {
        let mut session = Session::start();
        session.open(&program::chain(lines));
        Trial { lines, typing_line: program::CHAIN_TYPING_LINE, session, keystroke: Samples::default() }
    });
    for _ in 0..ROUNDS {
        trials.iter_mut().for_each(type_and_delete);
    }
    // The slow keystrokes are those that mend the first definition, after which the whole chain is checked again.
    let [short, long] = trials.map(|mut trial| trial.keystroke.percentile(95));
    table.row("a chain of 5,000 higher-order definitions: keystroke, p95", long, "ms", None);
    table.row("ten times the chain: keystroke, ratio of p95s", long / short, "×", 15.0);
    table.row("ten times the chain: opening, ratio of medians", opening_ratio(program::chain), "×", 15.0);
}

fn launch(table: &mut Table) {
    let (text, mut launch) = (program::of_lines(1_000), Samples::default());
    for _ in 0..40 {
        launch.time(|| {
            let mut session = Session::start();
            session.open(&text);
            session
        });
    }
    table.row("1,000 lines: launch to first diagnostics, p95", launch.percentile(95), "ms", 50.0);
}

fn opening_ratio(of_lines: fn(usize) -> String) -> f64 {
    let mut sizes = [1_000, 10_000].map(|lines| (of_lines(lines), Samples::default()));
    for _ in 0..20 {
        for (text, opening) in &mut sizes {
            let mut session = Session::start();
            opening.time(|| session.open(text));
        }
    }
    let [small, large] = sizes.map(|(_, mut opening)| opening.percentile(50));
    large / small
}

fn type_and_delete(Trial { typing_line, session, keystroke, .. }: &mut Trial) {
    let mut with_errors = 0;
    for key in 1..=2 * TYPED.len() {
        let found = keystroke.time(|| {
            session.press_key(*typing_line);
            session.diagnostics()
        });
        let is_clean = found.as_array().unwrap().is_empty();
        assert!(is_clean || key % TYPED.len() != 0, "the whole line has a fault: {found}");
        with_errors += usize::from(!is_clean);
    }
    assert!(with_errors > TYPED.len(), "the half-typed lines have no faults");
}

fn requests(Trial { lines, session, .. }: &mut Trial, name: &str, table: &mut Table) {
    let [mut hover, mut completion, mut both, mut decoration] = <[Samples; 4]>::default();
    let line = program::typing_line(*lines);
    for round in 0..200 {
        // The name `score…`, in one block after another.
        let definition = (round * BLOCK_LINES + 17) % *lines;
        assert!(hover.time(|| session.ask_at("hover", definition, 6)).is_object());
    }
    let mut offered = 0;
    for _ in 0..2 * TYPED.len() {
        let column = both.time(|| {
            let column = session.press_key(line);
            session.ask_at("completion", line, column);
            column
        });
        let list = completion.time(|| session.ask_at("completion", line, column));
        offered += list["items"].as_array().map_or(0, Vec::len);
        decoration.time(|| session.decorate(line));
    }
    assert!(offered > 0);
    table.row(&format!("{name}: hover, p95"), hover.percentile(95), "ms", 10.0);
    table.row(&format!("{name}: completion, p95"), completion.percentile(95), "ms", 10.0);
    table.row(&format!("{name}: keystroke to completion, p95"), both.percentile(95), "ms", None);
    table.row(
        &format!("{name}: lenses, tokens, symbols, folds and hints, p95"),
        decoration.percentile(95),
        "ms",
        None,
    );
}

fn burst(Trial { lines, session, .. }: &mut Trial, table: &mut Table) {
    let mut burst = Samples::default();
    for _ in 0..10 {
        session.connection.inbox.clear();
        burst.time(|| {
            (0..1_000).for_each(|_| _ = session.press_key(program::typing_line(*lines)));
            session.diagnostics()
        });
    }
    table.row(
        "10,000 lines: 1,000 edits at once to the last diagnostics, median",
        burst.percentile(50),
        "ms",
        None,
    );
}

/// With an endless `#run`, and an endless `#compare` on every core.
fn during_runs(table: &mut Table) {
    const LINES: usize = 1_000;
    let mut session = Session::start();
    session.open(&(program::of_lines(LINES) + "#run ⊥\n#compare n = 1..256 { n + ⊥ }\n"));
    let runs = [session.run(LINES), session.run(LINES + 1)];
    let (mut answer, mut stop, line) = (Samples::default(), Samples::default(), program::typing_line(LINES));
    for _ in 0..ROUNDS * 2 * TYPED.len() {
        answer.time(|| {
            session.press_key(line);
            session.diagnostics()
        });
        assert!(answer.time(|| session.ask_at("hover", 17, 6)).is_object());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let is_answer = |message: &serde_json::Value| message.get("method").is_none();
    assert!(!session.connection.inbox.iter().any(is_answer), "a run has ended too soon");
    stop.time(|| {
        session.stop();
        runs.map(|run| assert!(session.connection.response(run).to_string().contains("cancelled")))
    });
    table.row("runs on every core: slowest diagnostics or hover", answer.percentile(100), "ms", 100.0);
    table.row("runs on every core: stopping them", stop.percentile(100), "ms", 100.0);
}
