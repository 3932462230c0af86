//! Code actions: the edits that [`ide`] offers, and the commands of the lenses for the keyboard.

use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionTriggerKind, Range,
};

use super::diagnostics;
use super::lenses;
use super::workspace_edit;
use crate::lsp::view::View;
use lh_tools::ide::{self, ActionKind};

pub(crate) fn all(view: &View, range: Range, context: CodeActionContext) -> Vec<CodeActionOrCommand> {
    let span = view.positions.span(range);
    let is_asked_for = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    let commands = lenses::actions(view, view.positions.line(span.start), is_asked_for).into_iter();
    if !view.can().action_literals {
        return commands.filter(|_| context.only.is_none()).map(Into::into).collect();
    }
    let commands = commands.map(|command| CodeAction {
        title: command.title.clone(),
        command: Some(command),
        ..CodeAction::default()
    });
    let notations = is_asked_for.then(|| ide::notation_actions(view.analysis)).into_iter().flatten();
    let edits =
        ide::code_actions(view.analysis, span).into_iter().chain(notations).map(|action| edit(view, action));
    let (fixes, rewrites): (Vec<_>, Vec<_>) =
        edits.partition(|action| action.kind == Some(CodeActionKind::QUICKFIX));
    let is_wanted = |action: &CodeAction| {
        context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| is_of_kind(action, kind.as_str())))
    };
    fixes.into_iter().chain(commands).chain(rewrites).filter(is_wanted).map(Into::into).collect()
}

fn edit(view: &View, action: ide::Action) -> CodeAction {
    CodeAction {
        title: action.title,
        kind: Some(match action.kind {
            ActionKind::PreferredFix | ActionKind::Fix => CodeActionKind::QUICKFIX,
            ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        }),
        is_preferred: (action.kind == ActionKind::PreferredFix).then_some(true),
        diagnostics: action.mends.map(|diagnostic| vec![diagnostics::convert(view, &diagnostic)]),
        edit: workspace_edit(view, [(view.analysis.root().id(), action.edits)]),
        ..CodeAction::default()
    }
}

/// Kinds nest at their dots, and the empty one covers all.
fn is_of_kind(action: &CodeAction, wanted: &str) -> bool {
    let rest = action.kind.as_ref().map_or("", CodeActionKind::as_str).strip_prefix(wanted);
    rest.is_some_and(|rest| wanted.is_empty() || rest.is_empty() || rest.starts_with('.'))
}
