//! The requests that set breakpoints. They may come before `launch`, and they outlast a `restart`.

use std::collections::BTreeMap;
use std::sync::Arc;

use lh_tools::debug::{Breakpoint, Debugger, Filters, Target};
use serde_json::{Value, json};

use super::arguments::{
    BreakpointLocations, SetBreakpoints, SetExceptionBreakpoints, SetFunctionBreakpoints,
};
use super::sources::Sources;
use super::wire::{Answer, Events};

/// What the editor has asked for.
#[derive(Default)]
pub(super) struct Requested {
    /// By the key of their file; under none, those that go by name. A request replaces a whole group.
    groups: BTreeMap<Option<Arc<str>>, Vec<Breakpoint>>,
    filters: Filters,
    last_id: u64,
    /// Whether the run was started without debugging.
    pub(super) are_ignored: bool,
}

pub(super) fn exception_filters() -> Value {
    json!([
        {"filter": "operations", "label": "Every operation", "description": "Stop before each `do`"},
        {
            "filter": "unhandled",
            "label": "Unhandled operations and errors",
            "description": "Stop where a run fails: an unhandled operation, an uncaught exception, \
                a division by zero, a hole or a limit",
            "default": true,
        },
    ])
}

impl Requested {
    pub(super) fn goes_by_name(&self, id: u64) -> bool {
        self.groups.get(&None).is_some_and(|group| group.iter().any(|breakpoint| breakpoint.id == id))
    }

    pub(super) fn set_lines(
        &mut self,
        arguments: SetBreakpoints,
        debugger: Option<&mut Debugger>,
        sources: &mut Sources,
    ) -> Answer {
        let key = sources.key_of_source(&arguments.source, debugger.as_deref())?;
        let target = |line, column: Option<usize>| Target::Line {
            key: key.clone(),
            line: sources.line_from_1(line),
            column: column.map(|column| sources.column_from_1(column)),
        };
        let wanted = match arguments.breakpoints {
            Some(all) => all.into_iter().map(|it| (target(it.line, it.column), it.condition)).collect(),
            None => arguments.lines.into_iter().flatten().map(|line| (target(line, None), None)).collect(),
        };
        Ok(self.replace(Some(key), wanted, debugger, sources))
    }

    pub(super) fn set_names(
        &mut self,
        arguments: SetFunctionBreakpoints,
        debugger: Option<&mut Debugger>,
        sources: &Sources,
    ) -> Value {
        let wanted = arguments.breakpoints.into_iter().map(|it| (Target::Name(it.name), it.condition));
        self.replace(None, wanted.collect(), debugger, sources)
    }

    pub(super) fn set_filters(
        &mut self,
        arguments: SetExceptionBreakpoints,
        debugger: Option<&mut Debugger>,
    ) -> Value {
        let has = |name| arguments.filters.iter().any(|filter| filter == name);
        self.filters = Filters { operations: has("operations"), failures: has("unhandled") };
        if let Some(debugger) = debugger.filter(|_| !self.are_ignored) {
            debugger.set_filters(self.filters);
        }
        let verdicts = arguments.filters.iter().map(|filter| match filter.as_str() {
            "operations" | "unhandled" => json!({"verified": true}),
            _ => {
                let message = format!("there is no filter `{filter}`, only `operations` and `unhandled`");
                json!({"verified": false, "reason": "failed", "message": message})
            }
        });
        json!({"breakpoints": Value::from_iter(verdicts)})
    }

    /// Sets them all anew, in a debugger that has just been launched or has entered a constant.
    pub(super) fn arm_all(&self, debugger: &mut Debugger, sources: &Sources, events: &mut Events) {
        debugger.remove_breakpoints(|_| true);
        debugger.set_filters(if self.are_ignored { Filters::default() } else { self.filters });
        for breakpoint in self.groups.values().flatten() {
            let breakpoint = self.arm(breakpoint, Some(debugger), sources);
            events.push("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
        }
    }

    fn replace(
        &mut self,
        group: Option<Arc<str>>,
        wanted: Vec<(Target, Option<String>)>,
        mut debugger: Option<&mut Debugger>,
        sources: &Sources,
    ) -> Value {
        let old = self.groups.remove(&group).unwrap_or_default();
        if let Some(debugger) = &mut debugger {
            debugger
                .remove_breakpoints(|id| old.binary_search_by_key(&id, |breakpoint| breakpoint.id).is_ok());
        }
        let numbered = wanted.into_iter().zip(self.last_id + 1..);
        let new: Vec<_> =
            numbered.map(|((target, condition), id)| Breakpoint { id, target, condition }).collect();
        self.last_id += new.len() as u64;
        let answers = Value::from_iter(new.iter().map(|it| self.arm(it, debugger.as_deref_mut(), sources)));
        self.groups.insert(group, new);
        json!({"breakpoints": answers})
    }

    /// Gives the protocol's `Breakpoint`.
    fn arm(&self, breakpoint: &Breakpoint, debugger: Option<&mut Debugger>, sources: &Sources) -> Value {
        let place = match debugger {
            None => Err(("pending", "no run is under way".into())),
            Some(_) if self.are_ignored => Err(("failed", "this run was started without debugging".into())),
            Some(debugger) => match debugger.add_breakpoint(breakpoint) {
                Ok(location) => Ok(sources.start(&debugger.debuggee, location)),
                Err(message) => Err(("failed", message)),
            },
        };
        let mut answer = json!({"id": breakpoint.id, "verified": place.is_ok()});
        // Editors find a breakpoint by its line, so one that is refused keeps the line that was asked for.
        if let Target::Line { line, column, .. } = breakpoint.target {
            let place =
                place.as_ref().map_or_else(|_| sources.as_counted(line, column.unwrap_or(1)), |&it| it);
            answer["line"] = place.0.into();
            if column.is_some() {
                answer["column"] = place.1.into();
            }
        }
        if let Err((reason, message)) = place {
            (answer["reason"], answer["message"]) = (reason.into(), message.into());
        }
        answer
    }
}

pub(super) fn locations(
    arguments: BreakpointLocations,
    debugger: Option<&Debugger>,
    sources: &mut Sources,
) -> Answer {
    let key = sources.key_of_source(&arguments.source, debugger)?;
    let Some(Debugger { debuggee, .. }) = debugger else { return Ok(json!({"breakpoints": []})) };
    let from_1 = |line, column| (sources.line_from_1(line), sources.column_from_1(column));
    let first = from_1(arguments.line, arguments.column.unwrap_or(0));
    let last =
        from_1(arguments.end_line.unwrap_or(arguments.line), arguments.end_column.unwrap_or(usize::MAX));
    let places = debuggee.breakable(&key, first..=last).into_iter().map(|location| {
        let (line, column) = sources.start(debuggee, location);
        json!({"line": line, "column": column})
    });
    Ok(json!({"breakpoints": Value::from_iter(places)}))
}
