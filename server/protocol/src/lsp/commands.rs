//! The commands of `workspace/executeCommand`.

use futures::channel::oneshot;
use lh_machine::Monitor;
use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Diagnostic, ItemId};
use lh_tools::run::{Job, Kind, SourceMap, SourceRange, Work};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use super::client::{Shown, refusal};
use super::expectations;
use super::features::lenses::{MEASURE, RUN, SHOW_CORE, SHOW_RESULT, STOP, code_on_line};
use super::runs::{EndOnDrop, Key, Progress, StopOnDrop, Subject, Targets, Ticket, count_runnable, runnable};
use super::state::State;
use super::view::View;
use super::worker::Queue;

const LINE_STEPS: &str = "lh.lineSteps";
const FIND_RUN: &str = "lh.findRun";
const EXPECTATIONS: &str = "lh.expectations";
const TEST: &str = "lh.test";

pub(crate) const ALL: [&str; 9] =
    [RUN, MEASURE, STOP, LINE_STEPS, SHOW_RESULT, SHOW_CORE, FIND_RUN, EXPECTATIONS, TEST];

/// A buffer, or an item in it.
#[derive(Deserialize)]
struct Target {
    uri: Url,
    line: Option<u32>,
    key: Option<Key>,
    /// How many directives and constants the buffer had when the lens was made.
    among: Option<usize>,
}

#[derive(Deserialize)]
struct Selection {
    uri: Option<Url>,
    key: Option<Key>,
}

pub(crate) async fn execute(queue: &Queue, params: ExecuteCommandParams) -> Result<Value> {
    match params.command.as_str() {
        RUN | MEASURE => {
            let measure = params.command == MEASURE;
            let (target, token) = (argument(&params)?, params.work_done_progress_params.work_done_token);
            let (background, bar) = (queue.clone(), token.map(|token| Progress::new(token, &queue.outbox)));
            let _end = bar.clone().map(EndOnDrop);
            let mut ticket = queue.ask(move |state| run(state, &background, target, bar, measure)).await?;
            (&mut ticket.answer).await.map_err(|_| Error::internal_error())?
        }
        LINE_STEPS => line_steps(queue, argument::<Target>(&params)?.uri).await,
        STOP => at_once(queue, &params, stop).await,
        SHOW_RESULT => at_once(queue, &params, show_result).await,
        SHOW_CORE => at_once(queue, &params, show_core).await,
        FIND_RUN => at_once(queue, &params, find_run).await,
        EXPECTATIONS => at_once(queue, &params, expectations::list).await,
        TEST => expectations::test(queue, argument(&params)?, run_by_key).await,
        unknown => Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
    }
}

async fn at_once<T: DeserializeOwned + Send + 'static>(
    queue: &Queue,
    params: &ExecuteCommandParams,
    command: fn(&mut State, T) -> Result<Value>,
) -> Result<Value> {
    let argument = argument(params)?;
    queue.ask(move |state| command(state, argument)).await
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let given = params.arguments.first().cloned().unwrap_or_else(|| json!({}));
    serde_json::from_value(given)
        .map_err(|cause| Error::invalid_params(format!("wrong argument for `{}`: {cause}", params.command)))
}

fn run(
    state: &mut State,
    queue: &Queue,
    target: Target,
    bar: Option<Progress>,
    measure: bool,
) -> Result<Ticket> {
    let view = state.fresh_view(&target.uri)?;
    let (key, id) = find(&view, &target)?;
    let job = job_for(&view, id)?;
    let (subject, cells) = (Subject::new(&job, key), job.cells.clone());
    if measure && subject.kind == Kind::Tree {
        return Err(refusal("A #tree is many runs, and has no measures. Measure a #run or a #compare."));
    }
    let mut options = state.workspace.settings.options_for(subject.kind);
    options.measure = measure;
    state.runs.start(
        (target.uri, subject, cells),
        (options, bar),
        &state.workspace.client,
        |serial, monitor| {
            queue.start(
                Work::run(job, options, monitor),
                |job, report| (report.json(&job), report, job.analysis),
                move |state, outcome| state.runs.finish(serial, outcome, &state.workspace.client),
            )
        },
    )
}

fn run_by_key(state: &mut State, queue: &Queue, uri: Url, key: Key) -> Result<Ticket> {
    run(state, queue, Target { uri, line: None, key: Some(key), among: None }, None, false)
}

fn job_for(view: &View, id: ItemId) -> Result<Job> {
    Job::new(view.analysis, id, SourceMap::new(&view.workspace.world)).map_err(|error| blocked(view, &error))
}

async fn line_steps(queue: &Queue, uri: Url) -> Result<Value> {
    let (background, file) = (queue.clone(), uri.clone());
    if let Some((ended, _stop)) = queue.ask(move |state| profile(state, &background, &file)).await? {
        _ = ended.await;
    }
    let lines = move |state: &mut State| {
        let view = state.view(&uri)?;
        let latest = view.runs.results.latest_profile(&uri);
        Ok(latest.and_then(|(key, it)| it.lines(key, view.analysis, view.positions)).unwrap_or(json!([])))
    };
    queue.ask(lines).await
}

/// Starts to profile, unless there is no run or its steps are known.
fn profile(
    state: &mut State,
    queue: &Queue,
    uri: &Url,
) -> Result<Option<(oneshot::Receiver<()>, StopOnDrop)>> {
    let view = state.view(uri)?;
    let unknown = view.runs.results.latest_profile(uri).filter(|(_, profile)| !profile.is_known());
    let job = unknown.and_then(|(key, _)| job_for(&view, Targets::new(view.analysis).get(key)?).ok());
    let (Some(job), Some(profile)) = (job, state.runs.results.latest_profile_mut(uri)) else {
        return Ok(None);
    };
    let (monitor, (end, ended)) = (Monitor::default(), oneshot::channel());
    let (work, keep) = profile.measure(job, monitor.clone());
    queue.start(work, keep, |_, _| _ = end.send(()))?;
    Ok(Some((ended, StopOnDrop(monitor))))
}

fn stop(state: &mut State, Selection { uri, key }: Selection) -> Result<Value> {
    state.runs.stop(uri.as_ref(), key.as_ref());
    Ok(Value::Null)
}

fn show_result(state: &mut State, target: Target) -> Result<Value> {
    let view = state.view(&target.uri)?;
    let (key, _) = find(&view, &target)?;
    let shown = view.runs.results.valid(view.uri).get(&key).and_then(|finished| finished.shown());
    let shown = shown.ok_or_else(|| refusal("There is no tree or comparison to show. Run it again."))?;
    view.workspace.client.show(view.uri, shown);
    Ok(Value::Null)
}

/// Shows the core of what is on the line and of all that it reaches, or else of the whole file.
fn show_core(state: &mut State, target: Target) -> Result<Value> {
    let view = state.view(&target.uri)?;
    let (title, program) = match target.line.and_then(|line| code_on_line(&view, line)) {
        Some(id) => {
            let line = view.positions.line(view.analysis.item(id).span().start) + 1;
            let title = view.analysis.item(id).name().map_or(format!("line {line}"), ToString::to_string);
            (title, view.analysis.elaborate(&[id]))
        }
        None => ("the file".into(), view.analysis.elaborate_root()),
    };
    let program = program.map_err(|error| blocked(&view, &error))?;
    let text =
        program.source().ok_or_else(|| refusal("The core program is too large or too deep to write out."))?;
    let summary = lh_tools::run::counted(text.lines().count() as u64, "line");
    let shown = Shown { title: format!("Core of {title}"), summary, is_code: true, text, svg: None };
    view.workspace.client.show(view.uri, shown);
    Ok(Value::Null)
}

/// Where to start a debugger: at the `#run` with the key, or else at the one nearest the line.
fn find_run(state: &mut State, target: Target) -> Result<Value> {
    let view = state.view(&target.uri)?;
    let lines = |item: &Item| [item.span().start, item.span().end].map(|offset| view.positions.line(offset));
    let item = match target.key {
        Some(_) => view.analysis.item(find(&view, &target)?.1),
        None => {
            let line = target.line.unwrap_or(0);
            let distance = |[first, last]: [u32; 2]| line.clamp(first, last).abs_diff(line);
            let items = view.analysis.root().syntax().items().iter();
            let runs = items.filter(|item| matches!(item.kind(), ItemKind::Run(_) | ItemKind::Expect { .. }));
            runs.min_by_key(|item| distance(lines(item)))
                .ok_or_else(|| refusal("This file has no #run to debug. Add one, such as `#run 1 + 1`."))?
        }
    };
    Ok(json!({"uri": view.uri, "line": lines(item)[0]}))
}

/// The item with the key, wherever it has moved; without a key, the first that is on the line.
fn find(view: &View, target: &Target) -> Result<(Key, ItemId)> {
    if let Some(key) = &target.key {
        if let Some(id) = Targets::new(view.analysis).get(key) {
            return Ok((key.clone(), id));
        }
        // Editors renew their lenses a moment after an edit. If no item came or went, this one was only edited.
        if target.among != Some(count_runnable(view.analysis.root())) {
            return Err(refusal("That directive has changed or is gone."));
        }
    }
    let line = target.line.ok_or_else(|| Error::invalid_params("the argument needs a `line` or a `key`"))?;
    runnable(view.analysis.root()).find(|&(_, id)| view.is_on_line(id, line)).ok_or_else(|| {
        let line = u64::from(line) + 1;
        refusal(format!("There is no directive or constant on line {line}. Write `#run` and an expression."))
    })
}

fn blocked(view: &View, error: &Diagnostic) -> Error {
    let SourceRange { file, line, .. } =
        SourceMap::new(&view.workspace.world).range(view.analysis, error.location);
    let is_here = error.location.file == view.analysis.root().id();
    let origin = if is_here { format!("line {line}") } else { format!("line {line} of {file}") };
    refusal(format!("An error on {origin} is in the way: {}", error.headline()))
}
