//! Whether memory stays flat over a long day of editing and running.

use serde_json::json;

use crate::program;
use crate::session::Session;
use crate::table::Table;

const LINES: usize = 1_000;
const ROUNDS: usize = 1_000;
const EDITS_PER_ROUND: usize = 10;
const ROUNDS_PER_FILE: usize = 25;

pub(crate) fn measure(table: &mut Table) {
    let mut session = Session::start();
    let (folder, line) = (session.uri.clone(), program::typing_line(LINES));
    let text = program::of_lines(LINES) + "#run length (range 0 20000)\n#run ⊥\n";
    let mut memory = Vec::new();
    for round in 0..ROUNDS {
        if round % ROUNDS_PER_FILE == 0 {
            session.close();
            session.uri = folder.replace("a.lh", &format!("{round}.lh"));
            session.open(&text);
        }
        for _ in 0..EDITS_PER_ROUND {
            let column = session.press_key(line);
            session.diagnostics();
            session.ask_at("completion", line, column);
        }
        let (endless, finite) = (session.run(LINES + 1), session.run(LINES));
        assert_eq!(session.connection.response(finite)["result"]["value"], "20000");
        match round % 2 {
            0 => session.stop(),
            _ => session.connection.notify("$/cancelRequest", json!({"id": endless})),
        }
        let cancelled = session.connection.response(endless);
        assert!(cancelled["result"]["status"] == "cancelled" || cancelled["error"]["code"] == -32800);
        session.decorate(line);
        session.connection.inbox.clear();
        memory.extend(session.memory("VmRSS"));
    }
    if memory.is_empty() {
        return println!("Memory is measured only on Linux.");
    }
    let fifths: Vec<f64> =
        memory.chunks(ROUNDS / 5).map(|fifth| fifth.iter().sum::<f64>() / fifth.len() as f64).collect();
    for (index, mean) in fifths.iter().enumerate() {
        let edits = (index + 1) * ROUNDS * EDITS_PER_ROUND / 5;
        table.row(&format!("soak: mean memory up to edit {edits}"), *mean, "MB", None);
    }
    // The first fifth is the allocator's warm-up.
    table.row("soak: last fifth over second fifth", fifths[4] / fifths[1], "×", 1.1);
}
