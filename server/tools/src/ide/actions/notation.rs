//! Switches a file between ASCII and the paper's symbols.

use lh_syntax::{Analysis, Notation, respell};

use super::{Action, ActionKind};
use crate::ide::Edit;

/// An action for each notation that the root is not wholly in. They apply anywhere and edit the whole file,
/// so they are worth offering only when the user asks.
pub fn notation_actions(analysis: &Analysis) -> impl Iterator<Item = Action> {
    let choices = [(Notation::Paper, "the paper's symbols"), (Notation::Ascii, "ASCII")];
    choices.into_iter().filter_map(|(notation, name)| {
        let changes = respell(analysis.root().syntax(), notation).into_iter();
        let edits: Vec<_> = changes.map(|(span, text)| Edit::replace(span, text)).collect();
        let title = format!("Switch the file to {name}");
        (!edits.is_empty()).then_some(Action { title, kind: ActionKind::Rewrite, mends: None, edits })
    })
}
