//! A trace as a derivation for a paper.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::fit::SEPARATOR_WIDTH;
use super::state::{Output, Room, State, View};
use crate::shorten::to_columns;
use crate::typeset::typeset;

/// TeX holds all of an `align` in memory, so a long derivation takes several.
const STATES_PER_DISPLAY: u64 = 200;

/// The lines that a term may take, about.
const LINES_PER_TERM: usize = 3;

pub struct Latex<W> {
    stream: W,
    /// That of a line, in characters.
    width: usize,
    states: u64,
    /// The steps that lead to the last state written, and the rule that was applied to it.
    last: Option<(u64, Option<&'static str>)>,
}

impl<W: Write> Latex<W> {
    pub fn new(stream: W, width: usize) -> Latex<W> {
        Latex { stream, width, states: 0, last: None }
    }

    fn state(&mut self, steps: u64, rule: Option<&'static str>, state: &dyn State) -> io::Result<()> {
        let (arrow, lines) = match state.view(Room::Each(self.width)) {
            View::Configuration { control, environment, continuation, store, .. } => {
                let components = [control, environment, continuation].into_iter().chain(store);
                let mut lines =
                    filled(components.enumerate().map(|(index, text)| barred(index > 0, &text)), self.width);
                lines[0].insert(0, '⟨');
                lines.last_mut().into_iter().for_each(|last| last.push('⟩'));
                (r"\longrightarrow", lines)
            }
            View::Term { .. } => (r"\rightsquigarrow", self.term_lines(state)),
        };
        let relation = match self.last.replace((steps, rule)) {
            Some((_, Some(rule))) => format!(r"\overset{{\textsc{{{rule}}}}}{{{arrow}}}"),
            None if steps == 0 => String::new(),
            earlier => format!("{arrow}^{{{}}}", steps - earlier.map_or(0, |(earlier, _)| earlier)),
        };
        let opening = match self.states {
            0 => "\\begingroup\\allowdisplaybreaks\\small\n\\begin{align*}\n",
            states if states.is_multiple_of(STATES_PER_DISPLAY) => "\n\\end{align*}\n\\begin{align*}\n",
            _ => " \\\\\n",
        };
        self.states += 1;
        let lines: Vec<_> = lines.iter().map(|line| typeset(line)).collect();
        write!(self.stream, "{opening}{relation}\\quad & {}", lines.join(" \\\\*\n  & \\quad "))?;
        self.stream.flush()
    }

    fn term_lines(&self, state: &dyn State) -> Vec<String> {
        let View::Term { term, store, .. } = state.view(Room::Together(self.width * LINES_PER_TERM)) else {
            return Vec::new();
        };
        filled(term.split(' ').map(String::from).chain(store.map(|store| barred(true, &store))), self.width)
    }
}

fn barred(has_bar: bool, text: &str) -> String {
    if has_bar { format!("| {text}") } else { text.into() }
}

/// Joins pieces into lines of about `width` characters.
fn filled(pieces: impl Iterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.width() + piece.width() < width + SEPARATOR_WIDTH => {
                *line += &format!(" {piece}")
            }
            _ => lines.push(piece),
        }
    }
    lines
}

impl<W: Write> Output for Latex<W> {
    fn begin(&mut self, heading: &str) -> io::Result<()> {
        writeln!(self.stream, "% {}", heading.trim().replace(char::is_control, " "))?;
        writeln!(self.stream, r"% Needs \usepackage{{amsmath,amssymb}}")
    }

    fn step(&mut self, number: u64, rule: &'static str, state: &dyn State) -> io::Result<()> {
        self.state(number - 1, Some(rule), state)
    }

    fn arrive(&mut self, steps: u64, state: &dyn State) -> io::Result<()> {
        self.state(steps, None, state)
    }

    fn end(&mut self, text: &str, _: &serde_json::Value) -> io::Result<()> {
        if self.states > 0 {
            writeln!(self.stream, "\n\\end{{align*}}\n\\endgroup")?;
        }
        // TeX gives up on a very long line, even in a comment.
        text.lines().try_for_each(|line| writeln!(self.stream, "% {}", to_columns(line, 200)))
    }
}
