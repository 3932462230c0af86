//! The reductions of the small-step semantics, and how much of each term to show.

use std::ops::ControlFlow;

use lh_machine::reduce::{Reducer, Reduction, Term};
use lh_machine::{Printed, Stop};
use lh_syntax::core::Program;
use unicode_width::UnicodeWidthStr;

use super::fit::{Listing, SEPARATOR_WIDTH, greatest};
use super::term::{Detail, MOST_DEPTH, Writer};
use super::{EMPTY, Room, Semantics, State, View};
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
        let (term, focus) = term.finish();
        View::Term { term, focus, store }
    }
}

impl Snapshot<'_> {
    /// Gives the room first to the focus, then to the frames around it, and then to their bodies.
    fn fitted(&self, width: usize) -> Writer<'_> {
        let written = |detail: Detail, width| {
            let hidden = self.frames.len() - detail.frames;
            let mut writer = Writer::new(self.program, width);
            writer.in_context((self.outer + hidden, &self.frames[hidden..]), &self.focus, detail);
            writer
        };
        let fits = |detail, width| written(detail, width).is_whole();
        let whole = Detail { focus: MOST_DEPTH, frames: self.frames.len(), bodies: MOST_DEPTH };
        if fits(whole, width) {
            return written(whole, width);
        }
        let mut detail = Detail { focus: 0, frames: 0, bodies: 0 };
        let focus_within = |most, width| greatest(most, |focus| fits(Detail { focus, ..detail }, width));
        detail.focus = focus_within(2, width * 2 / 3).max(focus_within(MOST_DEPTH, width / 3)).max(1);
        detail.frames = greatest(self.frames.len(), |frames| fits(Detail { frames, ..detail }, width));
        let least = detail.focus;
        let evenly = |depth: usize| Detail { focus: depth.max(least), bodies: depth, ..detail };
        detail = evenly(greatest(MOST_DEPTH, |depth| fits(evenly(depth), width)));
        detail.focus =
            greatest(MOST_DEPTH, |focus| fits(Detail { focus, ..detail }, width)).max(detail.focus);
        written(detail, width)
    }

    /// The places that a term mentions.
    fn store(&self, term: &Writer, width: usize) -> Option<String> {
        let cells = Listing::new(term.places.iter().filter_map(|place| self.cell(place, width)), None, width);
        (!cells.is_empty()).then(|| cells.text(width))
    }

    fn cell(&self, (place, name): &(usize, String), width: usize) -> Option<[String; 2]> {
        let full =
            self.cells.get(place.checked_sub(self.older)?)?.as_ref().map_or(EMPTY.into(), |contents| {
                let mut writer = Writer::new(self.program, width);
                writer.term(contents, MOST_DEPTH);
                writer.finish().0
            });
        Some([to_columns(&full, width / 2), full].map(|contents| format!("{name} ↦ {contents}")))
    }
}
