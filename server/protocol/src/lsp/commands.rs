//! The commands of `workspace/executeCommand`.

use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Diagnostic, ItemId};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, ProgressToken, Url};

use super::line_steps;
use super::runs::Ticket;
use super::targets::{Key, Subject, Targets, runnable};
use crate::lsp::editor::Shown;
use crate::lsp::refusal;
use crate::lsp::view::View;
use crate::lsp::worker::Worker;
use crate::lsp::workspace::Workspace;
use crate::run::{self, Job};

pub(super) const RUN: &str = "lh.run";
pub(super) const STOP: &str = "lh.stop";
pub(super) const SHOW_RESULT: &str = "lh.showResult";
pub(super) const SHOW_CORE: &str = "lh.showCore";
const LINE_STEPS: &str = "lh.lineSteps";
const FIND_RUN: &str = "lh.findRun";
/// The client's own.
pub(super) const DEBUG: &str = "lh.debug";

pub(in crate::lsp) const ALL: [&str; 6] = [RUN, STOP, LINE_STEPS, SHOW_RESULT, SHOW_CORE, FIND_RUN];

/// A buffer, or an item in it.
#[derive(Deserialize)]
struct Place {
    uri: Url,
    line: Option<u32>,
    key: Option<Key>,
}

#[derive(Deserialize)]
struct Selection {
    uri: Option<Url>,
    key: Option<Key>,
}

pub(in crate::lsp) async fn execute(worker: &Worker, params: ExecuteCommandParams) -> Result<Value> {
    match params.command.as_str() {
        RUN => {
            let (place, token) = (argument(&params)?, params.work_done_progress_params.work_done_token);
            let mut ticket = worker.ask(|workspace| run(workspace, place, token)).await?;
            (&mut ticket.answer).await.map_err(|_| Error::internal_error())?
        }
        LINE_STEPS => line_steps::answer(worker, argument::<Place>(&params)?.uri).await,
        STOP => at_once(worker, &params, stop).await,
        SHOW_RESULT => at_once(worker, &params, show_result).await,
        SHOW_CORE => at_once(worker, &params, show_core).await,
        FIND_RUN => at_once(worker, &params, find_run).await,
        unknown => Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
    }
}

async fn at_once<T: DeserializeOwned + Send + 'static>(
    worker: &Worker,
    params: &ExecuteCommandParams,
    command: fn(&mut Workspace, T) -> Result<Value>,
) -> Result<Value> {
    let argument = argument(params)?;
    worker.ask(move |workspace| command(workspace, argument)).await
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let given = params.arguments.first().cloned().unwrap_or_else(|| json!({}));
    serde_json::from_value(given)
        .map_err(|cause| Error::invalid_params(format!("wrong argument for `{}`: {cause}", params.command)))
}

fn run(workspace: &mut Workspace, place: Place, token: Option<ProgressToken>) -> Result<Ticket> {
    let view = workspace.view(&place.uri)?;
    let (key, id) = find(&view, &place)?;
    let job = Job::new(view.analysis, id).map_err(|error| blocked(&view, &error))?;
    let subject = Subject::new(&job, key);
    let options = workspace.settings.options_for(subject.kind);
    workspace.runs.start((place.uri, subject, job), options, token, &workspace.editor)
}

fn stop(workspace: &mut Workspace, Selection { uri, key }: Selection) -> Result<Value> {
    workspace.runs.stop(uri.as_ref(), key.as_ref());
    Ok(Value::Null)
}

fn show_result(workspace: &mut Workspace, place: Place) -> Result<Value> {
    let view = workspace.view(&place.uri)?;
    let (key, _) = find(&view, &place)?;
    let shown = view.workspace.runs.results.valid(view.uri).get(&key).and_then(|finished| finished.shown());
    let shown = shown.ok_or_else(|| refusal("There is no tree or comparison to show. Run it again."))?;
    view.workspace.editor.show(view.uri, shown);
    Ok(Value::Null)
}

/// Shows the core of what is on the line and of all that it reaches, or else of the whole file.
fn show_core(workspace: &mut Workspace, place: Place) -> Result<Value> {
    let view = workspace.view(&place.uri)?;
    let (title, program) = match place.line.and_then(|line| code_on_line(&view, line)) {
        Some(id) => {
            let line = view.positions.line(view.analysis.item(id).span().start) + 1;
            let title = view.analysis.item(id).name().map_or(format!("line {line}"), ToString::to_string);
            (title, view.analysis.elaborate(&[id]))
        }
        None => ("the file".into(), view.analysis.elaborate_root()),
    };
    let program = program.map_err(|error| blocked(&view, &error))?;
    let text = program.source().ok_or_else(|| refusal("The core program is too large to write out."))?;
    let shown = Shown { title: format!("Core of {title}"), is_code: true, text, svg: None };
    view.workspace.editor.show(view.uri, shown);
    Ok(Value::Null)
}

/// Where to start a debugger: at the `#run` with the key, or else at the one nearest the line.
fn find_run(workspace: &mut Workspace, place: Place) -> Result<Value> {
    let view = workspace.view(&place.uri)?;
    let lines = |item: &Item| [item.span().start, item.span().end].map(|offset| view.positions.line(offset));
    let item = match place.key {
        Some(_) => view.analysis.item(find(&view, &place)?.1),
        None => {
            let line = place.line.unwrap_or(0);
            let distance = |[first, last]: [u32; 2]| line.clamp(first, last).abs_diff(line);
            let items = view.analysis.root().syntax().items().iter();
            let runs = items.filter(|item| matches!(item.kind(), ItemKind::Run(_)));
            runs.min_by_key(|item| distance(lines(item)))
                .ok_or_else(|| refusal("This file has no #run to debug. Add one, such as `#run 1 + 1`."))?
        }
    };
    Ok(json!({"uri": view.uri, "line": lines(item)[0]}))
}

/// The item with the key, wherever it has moved; without a key, the first that is on the line.
fn find(view: &View, place: &Place) -> Result<(Key, ItemId)> {
    if let Some(key) = &place.key {
        let id = Targets::new(view.analysis).get(key);
        return Ok((key.clone(), id.ok_or_else(|| refusal("That directive has changed or is gone."))?));
    }
    let line = place.line.ok_or_else(|| Error::invalid_params("the argument needs a `line` or a `key`"))?;
    runnable(view.analysis.root()).find(|&(_, id)| view.is_on_line(id, line)).ok_or_else(|| {
        let line = u64::from(line) + 1;
        refusal(format!("There is no directive or constant on line {line}. Write `#run` and an expression."))
    })
}

/// The first definition or directive that is on a line.
pub(super) fn code_on_line(view: &View, line: u32) -> Option<ItemId> {
    let code = view
        .analysis
        .root()
        .items()
        .filter(|(_, item)| item.is_directive() || matches!(item.kind(), ItemKind::Def { .. }));
    code.map(|(id, _)| id).find(|&id| view.is_on_line(id, line))
}

fn blocked(view: &View, error: &Diagnostic) -> Error {
    let run::Place { file, line, .. } = run::Place::new(view.analysis, error.location);
    let is_here = error.location.file == view.analysis.root().id();
    let place = if is_here { format!("line {line}") } else { format!("line {line} of {file}") };
    refusal(format!("An error on {place} is in the way: {}", error.headline()))
}
