//! A report that another instance of lh has made. Only its finished forms can travel.

use lh_machine::Status;
use lh_syntax::Location;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::SourceRange;

pub struct Received {
    pub(super) status: Status,
    pub(super) forms: Forms,
    /// Where it went wrong, as a location and as the forms have it, and how.
    pub(super) fault: Option<(Location, SourceRange, String)>,
}

/// What the methods of [`Report`](super::Report) with these names give.
#[derive(Serialize, Deserialize)]
pub(super) struct Forms {
    pub(super) json: Value,
    pub(super) summary: String,
    pub(super) verdict: String,
    pub(super) text: String,
    pub(super) details: String,
    pub(super) svg: Option<String>,
    pub(super) passed: Option<bool>,
    pub(super) has_succeeded: bool,
}

impl Received {
    pub(super) fn fault(&self) -> Option<(Location, &str)> {
        self.fault.as_ref().map(|(location, _, message)| (*location, message.as_str()))
    }

    pub(super) fn details(&self, moved_fault: Option<&SourceRange>) -> String {
        match (&self.fault, moved_fault) {
            (Some((_, old, _)), Some(new)) => {
                self.forms.details.replacen(&old.to_string(), &new.to_string(), 1)
            }
            _ => self.forms.details.clone(),
        }
    }
}
