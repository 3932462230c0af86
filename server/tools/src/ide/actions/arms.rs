//! Adds the arms that a `case` lacks.

use lh_syntax::tree::{Expr, Node};

use super::{Action, ActionKind, Selection};
use crate::ide::helpers::alternatives::{add, missing_arms};

/// How many of the `case`s around the cursor are tried.
const MAX_CASES: usize = 8;

pub(super) fn add_missing(selection: &Selection) -> Option<Action> {
    let Selection { analysis, id, item, style, .. } = *selection;
    let cases =
        selection.around.iter().filter(|&&node| matches!(item.node(node), Node::Expr(Expr::Case { .. })));
    cases.take(MAX_CASES).find_map(|&case| {
        let arms = missing_arms(analysis, id, case, style);
        let title = match arms.len() {
            0 => return None,
            1 => "Add the missing arm".into(),
            count => format!("Add the {count} missing arms"),
        };
        let edits = vec![add(analysis.root(), item, case, &arms, style)?];
        let mends = selection.diagnostic("not-covered", item.span_of(case).start);
        Some(Action { title, kind: ActionKind::PreferredFix, mends, edits })
    })
}
