//! Takes the fix that a diagnostic suggests.

use lh_syntax::{Analysis, Diagnostic, Severity, Span};

use super::{Action, ActionKind};
use crate::ide::Edit;
use crate::ide::helpers::cursor::meet;
use crate::shorten::shortened;

/// The most fixes for one selection.
const MAX_FIXES: usize = 16;

pub(super) fn suggested(analysis: &Analysis, range: Span) -> impl Iterator<Item = Action> {
    let root = analysis.root();
    let touched = root.diagnostics().iter().filter(move |diagnostic| meet(diagnostic.location.span, range));
    let actions = touched.filter_map(|diagnostic| {
        let Some(fix) = &diagnostic.fix else { return delaying(analysis, diagnostic) };
        let mut title = match (shown(&root.syntax().text()[fix.span.range()]), shown(&fix.text)) {
            (old, new) if new.is_empty() => format!("Remove `{old}`"),
            (old, new) if old.is_empty() => format!("Insert `{new}`"),
            (old, new) => format!("Change `{old}` to `{new}`"),
        };
        // `[1; 2]` is a valid program, whose value is `[2]`.
        if diagnostic.code == "list-separator" && diagnostic.severity != Severity::Error {
            title += " (changes the value)";
        }
        let kind =
            if diagnostic.severity == Severity::Error { ActionKind::PreferredFix } else { ActionKind::Fix };
        Some(Action {
            title,
            kind,
            mends: Some(diagnostic.clone()),
            edits: vec![Edit::replace(fix.span, &fix.text)],
        })
    });
    actions.take(MAX_FIXES)
}

/// Puts off a computation that runs before its handler is there.
fn delaying(analysis: &Analysis, diagnostic: &Diagnostic) -> Option<Action> {
    let (title, fixes) = analysis.delaying_edits(diagnostic)?;
    let edits = fixes.iter().map(|fix| Edit::replace(fix.span, &fix.text)).collect();
    Some(Action { title, kind: ActionKind::Fix, mends: Some(diagnostic.clone()), edits })
}

fn shown(code: &str) -> String {
    shortened(code.trim().chars().map(|c| if c.is_control() { ' ' } else { c }), 30)
}
