//! The requests that set breakpoints. They may come before `launch`, and then wait for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::arguments::{
    BreakpointLocations, SetBreakpoints, SetExceptionBreakpoints, SetFunctionBreakpoints,
};
use super::{Answer, Session};
use lh_tools::debug::{Breakpoint, Filters, Target};

/// What the editor has asked for.
#[derive(Default)]
pub(super) struct Requested {
    /// By the key of their file; under none, those that go by name. A request replaces a whole group.
    groups: FxHashMap<Option<Arc<str>>, Vec<Breakpoint>>,
    filters: Filters,
    last_id: u64,
}

impl Requested {
    pub(super) fn goes_by_name(&self, id: u64) -> bool {
        self.groups.get(&None).is_some_and(|group| group.iter().any(|breakpoint| breakpoint.id == id))
    }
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

impl Session {
    pub(super) fn set_breakpoints(&mut self, arguments: SetBreakpoints) -> Answer {
        let key = self.key_of(&arguments.source)?;
        let wanted = arguments.breakpoints.into_iter().flatten().map(|wanted| {
            let line = self.sources.line_from_1(wanted.line);
            let column = wanted.column.map(|column| self.sources.column_from_1(column));
            (Target::Line { key: key.clone(), line, column }, wanted.condition)
        });
        Ok(self.replace(Some(key.clone()), wanted.collect()))
    }

    pub(super) fn set_function_breakpoints(&mut self, arguments: SetFunctionBreakpoints) -> Answer {
        let wanted =
            arguments.breakpoints.into_iter().map(|wanted| (Target::Name(wanted.name), wanted.condition));
        Ok(self.replace(None, wanted.collect()))
    }

    pub(super) fn set_exception_breakpoints(&mut self, arguments: SetExceptionBreakpoints) -> Answer {
        let mut filters = Filters::default();
        for filter in &arguments.filters {
            match filter.as_str() {
                "operations" => filters.operations = true,
                "unhandled" => filters.failures = true,
                _ => return Err(format!("there is no filter `{filter}`, only `operations` and `unhandled`")),
            }
        }
        self.requested.filters = filters;
        if let Some(debugger) = self.debugger.as_mut().filter(|_| !self.ignores_breakpoints) {
            debugger.set_filters(filters);
        }
        Ok(json!({}))
    }

    pub(super) fn breakpoint_locations(&mut self, arguments: BreakpointLocations) -> Answer {
        let key = self.key_of(&arguments.source)?;
        let Some(debugger) = &self.debugger else { return Ok(json!({"breakpoints": []})) };
        let [first, last] = [arguments.line, arguments.end_line.unwrap_or(arguments.line)]
            .map(|line| self.sources.line_from_1(line));
        let places = debugger.debuggee.breakable(&key, first..=last).into_iter().map(|location| {
            let (line, column) = self.sources.start(&debugger.debuggee, location);
            json!({"line": line, "column": column})
        });
        Ok(json!({"breakpoints": Value::from_iter(places)}))
    }

    /// Hands the breakpoints so far to a debugger that has just been launched.
    pub(super) fn arm_all(&mut self) {
        let groups = std::mem::take(&mut self.requested.groups);
        for breakpoint in groups.values().flatten() {
            let breakpoint = self.arm(breakpoint);
            self.events.push("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
        }
        self.requested.groups = groups;
        if let Some(debugger) = self.debugger.as_mut().filter(|_| !self.ignores_breakpoints) {
            debugger.set_filters(self.requested.filters);
        }
    }

    fn replace(&mut self, group: Option<Arc<str>>, wanted: Vec<(Target, Option<String>)>) -> Value {
        let old = self.requested.groups.remove(&group).unwrap_or_default();
        if let Some(debugger) = &mut self.debugger {
            debugger
                .remove_breakpoints(|id| old.binary_search_by_key(&id, |breakpoint| breakpoint.id).is_ok());
        }
        let numbered = wanted.into_iter().zip(self.requested.last_id + 1..);
        let new: Vec<_> =
            numbered.map(|((target, condition), id)| Breakpoint { id, target, condition }).collect();
        self.requested.last_id += new.len() as u64;
        let breakpoints: Vec<_> = new.iter().map(|breakpoint| self.arm(breakpoint)).collect();
        self.requested.groups.insert(group, new);
        json!({"breakpoints": breakpoints})
    }

    /// Gives the protocol's `Breakpoint`.
    fn arm(&mut self, breakpoint: &Breakpoint) -> Value {
        let refusal = |reason, message: &str| json!({"id": breakpoint.id, "verified": false, "reason": reason, "message": message});
        let Some(debugger) = &mut self.debugger else { return refusal("pending", "no run is under way") };
        if self.ignores_breakpoints {
            return refusal("failed", "this run was started without debugging");
        }
        let (line, column) = match debugger.add_breakpoint(breakpoint) {
            Ok(location) => self.sources.start(&debugger.debuggee, location),
            Err(message) => return refusal("failed", &message),
        };
        match breakpoint.target {
            Target::Name(_) => json!({"id": breakpoint.id, "verified": true}),
            Target::Line { column: None, .. } => json!({"id": breakpoint.id, "verified": true, "line": line}),
            Target::Line { .. } => {
                json!({"id": breakpoint.id, "verified": true, "line": line, "column": column})
            }
        }
    }
}
