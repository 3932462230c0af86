//! Measures `lh lsp` from outside, as an editor meets it, and fails if a target is missed.
//!
//! `cargo bench -p lh --bench server` runs both parts; add `-- latency` or `-- soak` for one.

#[path = "../../../tests/lsp/connection.rs"]
mod connection;
mod latency;
mod program;
mod session;
mod soak;
mod table;

use std::process::ExitCode;

use table::Table;

fn main() -> ExitCode {
    let (flags, names): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let mut table = Table::default();
    // `cargo test --all-targets` starts this too, with a debug build and without the flag.
    if flags.iter().any(|flag| flag == "--bench") {
        let is_wanted = |part: &str| names.is_empty() || names.iter().any(|name| name == part);
        if is_wanted("latency") {
            latency::measure(&mut table);
        }
        if is_wanted("soak") {
            soak::measure(&mut table);
        }
    }
    if table.has_missed { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
