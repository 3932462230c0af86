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
    let errors = faults.filter(|it| it.severity == Severity::Error && it.code != "syntax");
    errors.map(|error| error.location.span.start).filter(|&start| item.span_of(case).start < start).any(|start| {
        arms.iter().any(|&arm| {
            matches!(*item.node(arm), Node::Arm { pattern, .. } if item.span_of(pattern).range().contains(&(start as usize)))
        })
    })
}
