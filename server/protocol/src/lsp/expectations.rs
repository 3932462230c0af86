//! The commands by which an editor lists and runs the expectations of a buffer.

use futures::{StreamExt, TryStreamExt, stream};
use lh_tools::run::{Case, SourceMap};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::runs::{Key, Ticket, runnable};
use super::state::State;
use super::view::View;
use super::worker::Queue;

/// Each run has a thread, so a long file must not start them all. A few let short ones pass a long one.
const MOST_AT_ONCE: usize = 4;

/// Starts the run of an item, or joins the one under way.
pub(crate) type Start = fn(&mut State, &Queue, Url, Key) -> Result<Ticket>;

#[derive(Deserialize)]
pub(crate) struct Tests {
    uri: Url,
    /// All of the buffer's, if there are none.
    keys: Option<FxHashSet<Key>>,
}

/// The answer to `lh.expectations`.
pub(crate) fn list(state: &mut State, Tests { uri, .. }: Tests) -> Result<Value> {
    let view = state.view(&uri)?;
    let (sources, results) = (SourceMap::new(&view.workspace.world), view.runs.results.valid(&uri));
    let entry = |(key, case): (Key, Case)| {
        let range = view.positions.range(view.analysis.item(case.item).span());
        let passed = results.get(&key).and_then(|finished| finished.report.passed());
        json!({"key": key, "label": case.label(), "line": range.start.line, "range": range, "passed": passed})
    };
    Ok(cases(&view, &sources).map(entry).collect())
}

/// The answer to `lh.test`. It leaves out an expectation that is edited before its turn.
pub(crate) async fn test(queue: &Queue, Tests { uri, keys }: Tests, start: Start) -> Result<Value> {
    let file = uri.clone();
    let choose = move |state: &mut State| {
        let view = state.view(&file)?;
        let sources = SourceMap::new(&view.workspace.world);
        let all = cases(&view, &sources).map(|(key, _)| key);
        let chosen: Vec<_> = all.filter(|key| keys.as_ref().is_none_or(|keys| keys.contains(key))).collect();
        Ok((chosen, view.runs.stops_in(&file)))
    };
    let (keys, stops) = queue.ask(choose).await?;
    let runs = stream::iter(keys.into_iter().enumerate()).map(|(index, key)| {
        let run = run_one(queue, (uri.clone(), key), stops, start);
        async move { Result::Ok((index, run.await?)) }
    });
    let mut results: Vec<_> = runs.buffer_unordered(MOST_AT_ONCE).try_collect().await?;
    results.sort_by_key(|&(index, _)| index);
    Ok(results.into_iter().filter_map(|(_, result)| result).collect())
}

/// It does not start if the buffer's runs have been stopped more than `stops` times by then.
async fn run_one(queue: &Queue, (uri, key): (Url, Key), stops: u64, start: Start) -> Result<Option<Value>> {
    let background = queue.clone();
    let begin = move |state: &mut State| {
        let view = state.view(&uri)?;
        let sources = SourceMap::new(&view.workspace.world);
        let Some((_, case)) = cases(&view, &sources).find(|(other, _)| *other == key) else {
            return Ok(None);
        };
        let unstarted = match view.runs.stops_in(&uri) > stops {
            true => Some(case.skipped().1),
            false => case.job().err().map(|error| case.blocked(&error).1),
        };
        let range = view.positions.range(view.analysis.item(case.item).span());
        let fields = [("label", json!(case.label())), ("key", json!(key)), ("range", json!(range))];
        let begun = match unstarted {
            Some(object) => Begun::Never(object),
            None => Begun::Running(start(state, &background, uri, key)?),
        };
        Ok(Some((begun, fields)))
    };
    let Some((begun, fields)) = queue.ask(begin).await? else { return Ok(None) };
    let mut object = match begun {
        Begun::Never(object) => object,
        Begun::Running(mut ticket) => (&mut ticket.answer).await.map_err(|_| Error::internal_error())??,
    };
    fields.into_iter().for_each(|(name, value)| object[name] = value);
    Ok(Some(object))
}

enum Begun {
    Running(Ticket),
    Never(Value),
}

fn cases<'a>(view: &View<'a>, sources: &'a SourceMap) -> impl Iterator<Item = (Key, Case<'a>)> + use<'a> {
    let mut keys: FxHashMap<_, _> = runnable(view.analysis.root()).map(|(key, id)| (id, key)).collect();
    Case::all(view.analysis, sources).filter_map(move |case| Some((keys.remove(&case.item)?, case)))
}
