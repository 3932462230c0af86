//! Adds the arms that a `case` lacks.

use lh_syntax::Severity;
use lh_syntax::tree::{Expr, Node, NodeId};

use super::{Action, ActionKind, Selection};
use crate::ide::helpers::alternatives::{add, missing_arms};

/// How many of the `case`s around the cursor are tried.
const MAX_CASES: usize = 8;

pub(super) fn add_missing(selection: &Selection) -> Option<Action> {
    let Selection { analysis, id, item, style, .. } = *selection;
    let cases =
        selection.around.iter().filter(|&&node| matches!(item.node(node), Node::Expr(Expr::Case { .. })));
    cases.take(MAX_CASES).filter(|&&case| !has_wrong_pattern(selection, case)).find_map(|&case| {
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

/// What is missing beside a wrong pattern is seldom what the user needs.
fn has_wrong_pattern(&Selection { analysis, item, .. }: &Selection, case: NodeId) -> bool {
    let Node::Expr(Expr::Case { arms, .. }) = item.node(case) else { return false };
    let faults = analysis.root().diagnostics().iter();
    let mut errors = faults.filter(|it| it.severity == Severity::Error && it.code != "syntax");
    let is_in_a_pattern = |offset: usize| {
        arms.iter().any(|&arm| match *item.node(arm) {
            Node::Arm { pattern, .. } => item.span_of(pattern).range().contains(&offset),
            _ => false,
        })
    };
    // Most errors lie in other items, and need no look at the arms.
    errors.any(|error| {
        let start = error.location.span.range().start;
        item.span_of(case).range().contains(&start) && is_in_a_pattern(start)
    })
}
