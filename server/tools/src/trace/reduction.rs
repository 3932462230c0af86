//! The reductions of the small-step semantics, and how much of each term to show.

use std::ops::ControlFlow;

use lh_machine::reduce::{Reducer, Reduction, Term};
use lh_machine::{Printed, Stop};
use lh_syntax::core::Program;
use unicode_width::UnicodeWidthStr;

use super::fit::{Listing, SEPARATOR_WIDTH, greatest};
use super::follow::Semantics;
use super::state::{EMPTY, Room, State, View};
use super::term::{InContext, MOST_DEPTH, Written};
use crate::shorten::to_columns;

/// The most frames of a context that are shown.
const MOST_FRAMES: usize = 64;

/// The most places of a store that are shown. A larger store shows only among its newest.
const MOST_CELLS: usize = 64;

pub struct Reductions<'a> {
    pub program: &'a Program,
    pub reducer: Reducer<'a>,
}

impl<'a> Semantics for Reductions<'a> {
    type State = Snapshot<'a>;
    type Ending = Result<Printed, Stop>;

    fn state(&self) -> Snapshot<'a> {
        let (context, store) = (self.reducer.context(), self.reducer.store());
        let (outer, older) =
            (context.len().saturating_sub(MOST_FRAMES), store.len().saturating_sub(MOST_CELLS));
        let (frames, cells) = (context[outer..].to_vec(), store[older..].to_vec());
        Snapshot { program: self.program, focus: self.reducer.focus().clone(), frames, outer, cells, older }
    }

    fn step(&mut self) -> ControlFlow<Self::Ending, &'static str> {
        self.reducer.step().map_continue(Reduction::name)
    }
}

pub struct Snapshot<'a> {
    program: &'a Program,
    focus: Term,
    /// The innermost frames, and how many others there are.
    frames: Vec<Term>,
    outer: usize,
    /// The newest places of the store, and how many others there are.
    cells: Vec<Option<Term>>,
    older: usize,
}

impl State for Snapshot<'_> {
    fn view(&self, room: Room) -> View {
        let (Room::Together(width) | Room::Each(width)) = room;
        let mut term = self.fitted(width);
        let mut store = self.store(&term, if let Room::Each(_) = room { width } else { width / 4 });
        if let (Room::Together(_), Some(taken)) = (room, store.as_deref().map(str::width)) {
            term = self.fitted(width.saturating_sub(taken + SEPARATOR_WIDTH));
            store = self.store(&term, taken);
        }
        View::Term { term: term.text, focus: term.focus, store }
    }
}

impl Snapshot<'_> {
    /// Gives the room first to the focus, then to the frames around it, and then to their bodies.
    fn fitted(&self, width: usize) -> Written {
        let all = self.frames.len();
        let part = |focus_depth, frames, body_depth| InContext {
            program: self.program,
            hidden: self.outer + all - frames,
            frames: &self.frames[all - frames..],
            focus: &self.focus,
            focus_depth,
            body_depth,
        };
        let whole = part(MOST_DEPTH, all, MOST_DEPTH).write(width);
        if whole.is_whole {
            return whole;
        }
        let focus_within = |most, width| greatest(most, |focus| part(focus, 0, 0).write(width).is_whole);
        let least = focus_within(2, width * 2 / 3).max(focus_within(MOST_DEPTH, width / 3)).max(1);
        let fits = |focus, frames, bodies| part(focus, frames, bodies).write(width).is_whole;
        let frames = greatest(all, |frames| fits(least, frames, 0));
        let bodies = greatest(MOST_DEPTH, |depth| fits(depth.max(least), frames, depth));
        let focus = greatest(MOST_DEPTH, |focus| fits(focus, frames, bodies));
        part(focus.max(bodies).max(least), frames, bodies).write(width)
    }

    /// The places that a term mentions.
    fn store(&self, term: &Written, width: usize) -> Option<String> {
        let cells = Listing::new(term.places.iter().filter_map(|place| self.cell(place, width)), None, width);
        (!cells.is_empty()).then(|| cells.text(width))
    }

    fn cell(&self, (place, name): &(usize, String), width: usize) -> Option<[String; 2]> {
        let full = self.cells.get(place.checked_sub(self.older)?)?.as_ref().map_or(EMPTY.into(), |focus| {
            let (program, focus_depth) = (self.program, MOST_DEPTH);
            InContext { program, hidden: 0, frames: &[], focus, focus_depth, body_depth: 0 }.write(width).text
        });
        Some([to_columns(&full, width / 2), full].map(|contents| format!("{name} ↦ {contents}")))
    }
}
