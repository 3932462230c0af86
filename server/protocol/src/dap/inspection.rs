//! The requests that look at a stopped run.

use serde_json::{Value, json};

use super::arguments::{Evaluate, Scopes, Source, StackTrace, Variables};
use super::{Answer, Session};
use lh_tools::debug::{Branch, Debugger, Entry, Variable};

/// The most frames in one response. `totalFrames` tells the editor that it can ask for more.
const MOST_FRAMES: usize = 1000;

/// What the editor can open, by its `variablesReference`. These last until the machine moves.
#[derive(Default)]
pub(super) struct Handles(Vec<Branch>);

impl Handles {
    fn add(&mut self, branch: Branch) -> usize {
        self.0.push(branch);
        self.0.len()
    }

    /// The protocol's fields for a variable, with its text under `text_field`.
    fn describe(&mut self, variable: Variable, text_field: &str) -> Value {
        let reference = variable.children.map_or(0, |branch| self.add(branch));
        let mut fields =
            json!({"name": variable.name, text_field: variable.text, "variablesReference": reference});
        if let Some(ty) = variable.ty {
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

impl Session {
    pub(super) fn stack_trace(&self, arguments: StackTrace) -> Answer {
        let debugger = self.stopped()?;
        let ((entries, height), debuggee) = (debugger.stack(), &debugger.debuggee);
        let levels =
            arguments.levels.filter(|&levels| levels > 0).map_or(MOST_FRAMES, |it| it.min(MOST_FRAMES));
        let frames =
            entries.zip(1..).skip(arguments.start_frame.unwrap_or(0)).take(levels).map(|(entry, id)| {
                let mut frame = json!({"id": id, "name": entry.name(debuggee), "line": 0, "column": 0});
                match entry.location(debuggee) {
                    Some(location) => {
                        let (line, column) = self.sources.start(debuggee, location);
                        (frame["line"], frame["column"]) = (line.into(), column.into());
                        frame["source"] = self.sources.describe(debuggee, location);
                    }
                    None => frame["presentationHint"] = "label".into(),
                }
                frame
            });
        Ok(json!({"stackFrames": Value::from_iter(frames), "totalFrames": height}))
    }

    pub(super) fn scopes(&mut self, arguments: Scopes) -> Answer {
        let debugger = self.stopped()?;
        let branches = [debugger.locals(entry(debugger, arguments.frame_id)?), debugger.machine()];
        let [locals, machine] = branches.map(|branch| self.handles.add(branch));
        Ok(json!({"scopes": [
            {"name": "Locals", "presentationHint": "locals", "variablesReference": locals, "expensive": false},
            {"name": "Machine", "presentationHint": "registers", "variablesReference": machine, "expensive": false},
        ]}))
    }

    pub(super) fn variables(&mut self, Variables { variables_reference: reference }: Variables) -> Answer {
        let branch = reference.checked_sub(1).and_then(|index| self.handles.0.get(index));
        let rows =
            branch.ok_or_else(|| format!("there are no variables with the reference {reference}"))?.open();
        Ok(
            json!({"variables": Value::from_iter(rows.into_iter().map(|row| self.handles.describe(row, "value")))}),
        )
    }

    pub(super) fn evaluate(&mut self, arguments: Evaluate) -> Answer {
        let debugger = self.stopped()?;
        let result =
            debugger.evaluate(&arguments.expression, entry(debugger, arguments.frame_id.unwrap_or(1))?)?;
        Ok(self.handles.describe(result, "result"))
    }

    pub(super) fn exception_info(&self) -> Answer {
        let debugger = self.stopped()?;
        match (debugger.failure(), &self.operation) {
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
    pub(super) fn source(&mut self, source: Source) -> Answer {
        let key = self.key_of(&source)?;
        let file =
            self.debugger.iter().flat_map(|it| it.debuggee.analysis.files()).find(|file| *file.key() == key);
        Ok(json!({"content": &**file.ok_or("this run does not use this file")?.syntax().text()}))
    }
}
