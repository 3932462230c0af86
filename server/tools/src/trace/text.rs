//! A trace for the terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::state::{Output, Room, State, View};

const DIM: Style = Style::new().dimmed();
const RULE: Style = AnsiColor::Cyan.on_default();
const FOCUS: Style = Style::new().bold();

pub struct Text<W> {
    pub stream: W,
    pub width: usize,
    /// Whether rules are left out. If so, there is no line but those of the others.
    pub is_filtered: bool,
}

impl<W: Write> Text<W> {
    fn line(&mut self, number: &str, rule: &str, state: &dyn State) -> io::Result<()> {
        let (number, rule) = (format!("{number:>4}"), format!("{rule:<10}"));
        let room = self.width.saturating_sub(number.len() + rule.len() + 2);
        let bar = format!(" {DIM}|{DIM:#} ");
        let text = match state.view(Room::Together(room)) {
            View::Configuration { control, environment, continuation, store, .. } => {
                let components: Vec<_> =
                    [control, environment, continuation].into_iter().chain(store).collect();
                format!("{DIM}⟨{DIM:#}{}{DIM}⟩{DIM:#}", components.join(&bar))
            }
            View::Term { term, focus, store } => {
                let store = store.map(|store| bar + &store).unwrap_or_default();
                let (before, after) = (&term[..focus.start], &term[focus.end..]);
                format!("{before}{FOCUS}{}{FOCUS:#}{after}{store}", &term[focus])
            }
        };
        self.stream.write_all(format!("{DIM}{number}{DIM:#} {RULE}{rule}{RULE:#} {text}\n").as_bytes())
    }
}

impl<W: Write> Output for Text<W> {
    fn begin(&mut self, heading: &str) -> io::Result<()> {
        writeln!(self.stream, "{heading}")
    }

    fn step(&mut self, number: u64, rule: &'static str, state: &dyn State) -> io::Result<()> {
        self.line(&number.to_string(), rule, state)
    }

    fn arrive(&mut self, _: u64, state: &dyn State) -> io::Result<()> {
        if self.is_filtered { Ok(()) } else { self.line("", "", state) }
    }

    fn end(&mut self, text: &str, _: &serde_json::Value) -> io::Result<()> {
        writeln!(self.stream, "{text}")
    }
}
