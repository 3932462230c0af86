//! The requests that look at a stopped run.

use lh_tools::debug::{Branch, Debugger, Entry, Variable};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::arguments::{Evaluate, Scopes, Source, StackTrace, Variables};
use super::sources::Sources;
use super::wire::Answer;

/// The most frames in one response, which then takes some 40 MB. An endless recursion has millions.
/// `totalFrames` tells the editor that it can ask for more.
const MOST_FRAMES: usize = 200_000;

/// What the editor can open, by its `variablesReference`.
#[derive(Default)]
pub(super) struct Handles {
    /// These last until the machine moves.
    pub(super) branches: Vec<Branch>,
    pub(super) omits_types: bool,
}

impl Handles {
    pub(super) fn scopes(&mut self, debugger: &Debugger, arguments: Scopes) -> Answer {
        let branches = [debugger.locals(entry(debugger, arguments.frame_id)?), debugger.machine()];
        let [locals, machine] = branches.map(|branch| self.add(branch));
        Ok(json!({"scopes": [
            {"name": "Locals", "presentationHint": "locals", "variablesReference": locals, "expensive": false},
            {"name": "Machine", "presentationHint": "registers", "variablesReference": machine, "expensive": false},
        ]}))
    }

    pub(super) fn variables(&mut self, Variables { variables_reference, start, count }: Variables) -> Answer {
        let branch = variables_reference.checked_sub(1).and_then(|index| self.branches.get(index));
        let branch =
            branch.ok_or(format!("there are no variables with the reference {variables_reference}"))?;
        let rows = branch.open().into_iter().skip(start.unwrap_or(0)).take(all_if_zero(count));
        Ok(json!({"variables": Value::from_iter(rows.map(|row| self.describe(row, "value")))}))
    }

    pub(super) fn evaluate(
        &mut self,
        debugger: &Debugger,
        arguments: Evaluate,
        gives_up: &dyn Fn() -> bool,
    ) -> Answer {
        let entry = arguments.frame_id.map(|id| entry(debugger, id)).transpose()?;
        Ok(self.describe(debugger.evaluate(&arguments.expression, entry, gives_up)?, "result"))
    }

    fn add(&mut self, branch: Branch) -> usize {
        self.branches.push(branch);
        self.branches.len()
    }

    /// The protocol's fields for a variable, with its text under `text_field`.
    fn describe(&mut self, variable: Variable, text_field: &str) -> Value {
        let reference = variable.children.map_or(0, |branch| self.add(branch));
        let mut fields = json!({text_field: variable.text, "variablesReference": reference});
        // A result has no name. nvim-dap would take it for a variable, and fail.
        if text_field == "value" {
            fields["name"] = variable.name.into();
        }
        if let Some(ty) = variable.ty.filter(|_| !self.omits_types) {
            fields["type"] = ty.into();
        }
        fields
    }
}

/// A frame's id is its place in the stack, from 1.
fn entry(debugger: &Debugger, id: usize) -> Result<Entry<'_>, String> {
    id.checked_sub(1)
        .and_then(|index| debugger.stack().0.nth(index))
        .ok_or_else(|| format!("there is no frame {id}"))
}

fn all_if_zero(count: Option<usize>) -> usize {
    count.filter(|&count| count > 0).unwrap_or(usize::MAX)
}

/// The body, as JSON text.
pub(super) fn stack_trace(debugger: &Debugger, arguments: StackTrace, sources: &Sources) -> String {
    let ((entries, height), debuggee) = (debugger.stack(), &debugger.debuggee);
    let levels = all_if_zero(arguments.levels).min(MOST_FRAMES);
    // A deep stack has few different places, in few files.
    let (mut places, mut files) = (FxHashMap::default(), FxHashMap::default());
    let frames = entries.zip(1..).skip(arguments.start_frame.unwrap_or(0)).take(levels).map(|(entry, id)| {
        let place = places.entry(entry.location(debuggee)).or_insert_with_key(|&location| match location {
            Some(location) => {
                let (line, column) = sources.start(debuggee, location);
                let source =
                    files.entry(location.file).or_insert_with_key(|&id| sources.describe(debuggee, id));
                format!(r#""line":{line},"column":{column},"source":{source}"#)
            }
            None => r#""line":0,"column":0,"presentationHint":"label""#.into(),
        });
        format!(r#"{{"id":{id},"name":{},{place}}}"#, Value::from(entry.name(debuggee)))
    });
    format!(r#"{{"stackFrames":[{}],"totalFrames":{height}}}"#, frames.collect::<Vec<_>>().join(","))
}

/// `operation` is the one that the filter `operations` has stopped at.
pub(super) fn exception_info(debugger: &Debugger, operation: Option<&str>) -> Answer {
    match (debugger.failure(), operation) {
        (Some((status, message)), _) => {
            Ok(json!({"exceptionId": status, "description": message, "breakMode": "unhandled"}))
        }
        (None, Some(name)) => {
            let description = format!("the next step performs `{name}`");
            Ok(json!({"exceptionId": name, "description": description, "breakMode": "always"}))
        }
        (None, None) => Err("the run has not stopped at an operation or a failure".into()),
    }
}

/// The text of a file, as the run has it.
pub(super) fn source(source: Source, debugger: Option<&Debugger>, sources: &mut Sources) -> Answer {
    let key = sources.key_of_source(&source, debugger)?;
    let file = debugger.iter().flat_map(|it| it.debuggee.analysis.files()).find(|file| *file.key() == key);
    Ok(json!({"content": &**file.ok_or("this run does not use this file")?.syntax().text()}))
}
