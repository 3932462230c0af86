//! Code actions: edits that mend or add to the code at the cursor.

mod arms;
mod clauses;
mod declare;
mod fixes;
mod holes;
mod imports;
mod notation;
mod signature;

use lh_syntax::tree::{Item, NodeId};
use lh_syntax::{Analysis, Diagnostic, ItemId, Span};

use super::helpers::cursor::{items_in, meet, node_around, token_at};
use super::helpers::guard::{Change, Purpose, fault_kind, guard};
use super::helpers::lines::{LINE_ENDS, begins_line, is_blank};
use super::helpers::style::Style;
use super::{Edit, Project};
use crate::shorten::one_line;
pub use notation::notation_actions;

/// How many of the items in a selection get actions.
const MAX_ITEMS: usize = 4;

/// A change to the root.
#[derive(Debug)]
pub struct Action {
    /// Plain text.
    pub title: String,
    pub kind: ActionKind,
    /// The diagnostic that it mends.
    pub mends: Option<Diagnostic>,
    pub edits: Vec<Edit>,
}

impl Action {
    /// The action, with any fault that it uncovers in its title; or a sentence that says why it must not be taken.
    pub fn guarded(mut self, analysis: &Analysis, project: &mut dyn Project) -> Result<Action, String> {
        let change = Change { analysis, file: analysis.root(), edits: &self.edits };
        if let Some(fault) = guard(&[change], Purpose::Write(self.mends.as_ref()), project)? {
            self.title += &format!(" (leaves {}: {})", fault_kind(&fault), one_line(fault.headline(), 60));
        }
        Ok(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// The one fix that is most likely meant.
    PreferredFix,
    Fix,
    Rewrite,
}

/// The actions for a cursor or a selection, fixes first. They have yet to be [guarded](Action::guarded).
pub fn code_actions(analysis: &Analysis, range: Span) -> Vec<Action> {
    let (root, mut actions) = (analysis.root(), Vec::new());
    let range = if range.start == range.end { last_typed(root.syntax().text(), range) } else { range };
    actions.extend(fixes::suggested(analysis, range));
    let widened = analysis.with_indirect_imports();
    for (id, item) in items_in(root, range).take(MAX_ITEMS) {
        let start = range.start.max(item.span().start);
        let token =
            token_at(root.syntax(), start).map(|token| token.span).filter(|&span| item.span().covers(span));
        let node = node_around(item, token.unwrap_or(Span::new(start, start)));
        let around =
            node.into_iter().flat_map(|node| [node].into_iter().chain(item.ancestors(node))).collect();
        let selection = Selection { analysis, id, item, range, around, style: Style::of(root) };
        let wide = Selection { analysis: widened.as_ref().unwrap_or(analysis), ..selection.clone() };
        let importing = |action| imports::with_imports(action, &selection, &wide);
        actions.extend(declare::unknown_names(&selection, wide.analysis));
        actions.extend(arms::add_missing(&wide).map(importing));
        actions.extend(holes::fill(&selection));
        actions.extend(clauses::add(&wide, root).into_iter().map(importing));
        actions.extend(clauses::handle_directive(&wide).map(importing));
        // An alias that the file lacks is written out, which is better than a new import.
        let after_imports = || widened.as_ref().and_then(|_| signature::write(&wide)).map(importing);
        actions.extend(signature::write(&selection).or_else(after_imports));
    }
    actions.sort_by_key(|action| action.kind == ActionKind::Rewrite);
    actions
}

/// A cursor in the white space that ends a line counts as one at the line's last token.
fn last_typed(text: &str, cursor: Span) -> Span {
    let (before, after) = text.split_at(cursor.start as usize);
    let rest = after.trim_start_matches(is_blank);
    if begins_line(text, cursor.start) || !(rest.is_empty() || rest.starts_with(LINE_ENDS)) {
        return cursor;
    }
    let end = before.trim_end().len() as u32;
    Span::new(end, end)
}

/// The part of a selection that is in one item.
#[derive(Clone)]
struct Selection<'a> {
    analysis: &'a Analysis,
    id: ItemId,
    item: &'a Item,
    range: Span,
    /// The nodes around the selection's start, innermost first.
    around: Vec<NodeId>,
    style: Style<'a>,
}

impl Selection<'_> {
    fn touches(&self, node: NodeId) -> bool {
        meet(self.item.span_of(node), self.range)
    }

    /// The diagnostic with this code that starts at an offset.
    fn diagnostic(&self, code: &str, start: u32) -> Option<Diagnostic> {
        let mut all = self.analysis.root().diagnostics().iter();
        all.find(|diagnostic| diagnostic.code == code && diagnostic.location.span.start == start).cloned()
    }
}
