//! Code actions: the edits that [`ide`] offers, and the commands of the lenses for the keyboard.

use lh_syntax::{Severity, Span};
use lh_tools::ide::{self, ActionKind, FileEdits};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionTriggerKind, Range, Url,
};

use super::diagnostics;
use super::lenses;
use super::workspace_edit;
use crate::lsp::client::refusal;
use crate::lsp::view::View;

/// The guard checks a copy of the file for each action. Past this many bytes in all, it waits until the user has
/// chosen one, if the client can ask again then.
const MOST_BYTES_GUARDED_AT_ONCE: usize = 64 << 10;

/// How to find an action again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) uri: Url,
    version: i32,
    range: Range,
    index: usize,
}

impl Origin {
    pub(crate) fn of(action: &CodeAction) -> Option<Origin> {
        Origin::deserialize(action.data.as_ref()?).ok()
    }
}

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
    let proposed = proposed(view, span, is_asked_for);
    let is_slow = proposed.len() * view.analysis.root().syntax().text().len() > MOST_BYTES_GUARDED_AT_ONCE;
    let edits = proposed.into_iter().enumerate().filter_map(|(index, action)| {
        // Mending an error may uncover a fault, which the title must tell. A title cannot change later.
        let mends_an_error = action.mends.as_ref().is_some_and(|it| it.severity == Severity::Error);
        if is_slow && view.can().resolve_edits && !mends_an_error {
            let origin = Origin { uri: view.uri.clone(), version: view.document.version, range, index };
            return Some(CodeAction { edit: None, data: Some(json!(origin)), ..convert(view, action) });
        }
        Some(convert(view, action.guarded(view.analysis, &mut &view.project).ok()?))
    });
    let (fixes, mut rewrites): (Vec<_>, Vec<_>) =
        edits.partition(|action| action.kind == Some(CodeActionKind::QUICKFIX));
    // Helix sorts by kind, and would put `refactor.rewrite` above running. The wider kind keeps its place.
    if commands.len() > 0 && context.only.is_none() {
        rewrites.iter_mut().for_each(|action| action.kind = Some(CodeActionKind::REFACTOR));
    }
    let is_wanted = |action: &CodeAction| {
        context.only.as_ref().is_none_or(|kinds| kinds.iter().any(|kind| is_of_kind(action, kind.as_str())))
    };
    fixes.into_iter().chain(commands).chain(rewrites).filter(is_wanted).map(Into::into).collect()
}

fn proposed(view: &View, span: Span, with_notations: bool) -> Vec<ide::Action> {
    let notations = with_notations.then(|| ide::notation_actions(view.analysis)).into_iter().flatten();
    ide::code_actions(view.analysis, span).into_iter().chain(notations).collect()
}

/// Guards an action that the user has chosen, and fills in its edit.
pub(crate) fn resolve(view: &View, chosen: CodeAction, origin: &Origin) -> Result<CodeAction> {
    let action = proposed(view, view.positions.span(origin.range), true).into_iter().nth(origin.index);
    let action =
        action.filter(|action| origin.version == view.document.version && action.title == chosen.title);
    let action = action.ok_or_else(|| refusal("The file has changed since this action was offered."))?;
    match action.guarded(view.analysis, &mut &view.project).map_err(refusal)? {
        action if action.title == chosen.title => {
            Ok(CodeAction { edit: convert(view, action).edit, ..chosen })
        }
        action => Err(refusal(format!("Mend this item's error first. {}", action.title))),
    }
}

fn convert(view: &View, action: ide::Action) -> CodeAction {
    let file = view.analysis.root().id();
    CodeAction {
        title: action.title,
        kind: Some(match action.kind {
            ActionKind::PreferredFix | ActionKind::Fix => CodeActionKind::QUICKFIX,
            ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        }),
        is_preferred: (action.kind == ActionKind::PreferredFix).then_some(true),
        diagnostics: action.mends.map(|diagnostic| vec![diagnostics::convert(view, &diagnostic)]),
        edit: workspace_edit(
            view.workspace,
            |place| view.location(place),
            [FileEdits { file, edits: action.edits }],
        ),
        ..CodeAction::default()
    }
}

/// Kinds nest at their dots, and the empty one covers all.
fn is_of_kind(action: &CodeAction, wanted: &str) -> bool {
    let rest = action.kind.as_ref().map_or("", CodeActionKind::as_str).strip_prefix(wanted);
    rest.is_some_and(|rest| wanted.is_empty() || rest.is_empty() || rest.starts_with('.'))
}
