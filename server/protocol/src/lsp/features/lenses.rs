//! Where runs show in the text: the lenses, and their like among hints, hovers and actions.

use lh_syntax::ItemId;
use lh_syntax::tree::ItemKind;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{CodeLens, Command, Range};

use crate::lsp::runs::{Finished, Key, count_runnable, runnable};
use crate::lsp::view::View;

pub(crate) const RUN: &str = "lh.run";
pub(crate) const MEASURE: &str = "lh.measure";
pub(crate) const STOP: &str = "lh.stop";
pub(crate) const SHOW_RESULT: &str = "lh.showResult";
pub(crate) const SHOW_CORE: &str = "lh.showCore";
/// The client's own.
const DEBUG: &str = "lh.debug";

/// The editor asks for all of them after each edit.
const MOST_LENSES: usize = 5_000;

const READY: &str = "▶ Run and count steps";

pub(crate) fn all(view: &View) -> Vec<CodeLens> {
    let (results, mut lenses) = (view.runs.results.valid(view.uri), Vec::new());
    let among = count_runnable(view.analysis.root());
    for (index, (key, id)) in runnable(view.analysis.root()).enumerate() {
        let (item, finished, range) = (view.analysis.item(id), results.get(&key), keyword(view, id));
        let target = json!({"uri": view.uri, "line": range.start.line, "key": key, "among": among});
        let mut add = |command| lenses.push(CodeLens { range, command: Some(command), data: None });
        if index == MOST_LENSES {
            let title = format!("{READY} · below this, use the code action: lenses end here");
            add(run_or_stop(view, &key, target, title));
            break;
        }
        let title = finished.map_or_else(|| READY.into(), |finished| finished.report.summary());
        add(run_or_stop(view, &key, target.clone(), title));
        if finished.is_some_and(|finished| finished.has_picture()) {
            add(command("Show", SHOW_RESULT, json!({"uri": view.uri, "key": key})));
        }
        if view.can().debug && matches!(item.kind(), ItemKind::Run(_) | ItemKind::Expect { .. }) {
            add(command("Debug", DEBUG, target));
        }
    }
    lenses
}

/// A lens's range is to lie on one line.
fn keyword(view: &View, id: ItemId) -> Range {
    let tokens = view.analysis.root().syntax().tokens_in(view.analysis.item(id).span());
    view.positions.range(tokens[0].span)
}

fn run_or_stop(view: &View, key: &Key, target: Value, title: String) -> Command {
    let (title, name) = match view.runs.progress_of(view.uri, key) {
        None => (title, RUN),
        Some(None) => ("■ Stop".into(), STOP),
        Some(Some(how_far)) => (format!("■ Stop · {how_far}"), STOP),
    };
    command(title, name, target)
}

fn command(title: impl Into<String>, name: &str, argument: Value) -> Command {
    Command::new(title.into(), name.into(), Some(vec![argument]))
}

/// The commands for the item on a line. Its core is offered only on demand, or every line would have a light bulb.
pub(crate) fn actions(view: &View, line: u32, on_demand: bool) -> Vec<Command> {
    let mut commands = Vec::new();
    if let Some((key, id)) = runnable(view.analysis.root()).find(|&(_, id)| view.is_on_line(id, line)) {
        let target = json!({"uri": view.uri, "line": keyword(view, id).start.line, "key": key});
        commands.push(run_or_stop(view, &key, target.clone(), READY.into()));
        let is_idle = view.runs.progress_of(view.uri, &key).is_none();
        if is_idle && !matches!(view.analysis.item(id).kind(), ItemKind::Tree(_)) {
            commands.push(command("Measure space, depth and copying", MEASURE, target));
        }
        if view.runs.results.valid(view.uri).get(&key).is_some_and(|finished| finished.has_picture()) {
            commands.push(command("Show the result", SHOW_RESULT, json!({"uri": view.uri, "key": key})));
        }
    }
    if on_demand && code_on_line(view, line).is_some() {
        commands.push(command("Show the fine-grain core", SHOW_CORE, json!({"uri": view.uri, "line": line})));
    }
    commands
}

/// The items that have a valid result.
pub(crate) fn results<'a>(view: &View<'a>) -> Vec<(ItemId, &'a Finished)> {
    let results = view.runs.results.valid(view.uri);
    if results.is_empty() {
        return Vec::new();
    }
    runnable(view.analysis.root()).filter_map(|(key, id)| Some((id, *results.get(&key)?))).collect()
}

/// The first definition or directive that is on a line.
pub(crate) fn code_on_line(view: &View, line: u32) -> Option<ItemId> {
    let code = view
        .analysis
        .root()
        .items()
        .filter(|(_, item)| item.is_directive() || matches!(item.kind(), ItemKind::Def { .. }));
    code.map(|(id, _)| id).find(|&id| view.is_on_line(id, line))
}
