//! The arguments of requests, as far as the adapter reads them. The names are the protocol's.

use std::collections::BTreeMap;

use lh_machine::Options;
use serde::Deserialize;
use serde_json::Value;

use lh_tools::run::parse_size;

pub(super) fn parse<'a, T: Deserialize<'a>>(arguments: &'a Value) -> Result<T, String> {
    T::deserialize(arguments).map_err(|cause| format!("the request's arguments are wrong: {cause}"))
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Initialize {
    pub(super) lines_start_at1: Option<bool>,
    pub(super) columns_start_at1: Option<bool>,
    pub(super) path_format: Option<String>,
    pub(super) supports_variable_type: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Launch {
    pub(super) program: String,
    /// The text of `program`.
    pub(super) source: Option<String>,
    /// The texts of the open buffers, by their paths.
    sources: Option<Texts>,
    pub(super) folder: Option<String>,
    pub(super) line: Option<usize>,
    pub(super) column: Option<usize>,
    pub(super) size: Option<u64>,
    pub(super) stop_on_entry: Option<bool>,
    pub(super) no_debug: Option<bool>,
    /// Lua and JavaScript write large numbers with an exponent.
    max_steps: Option<f64>,
    max_memory: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`sources` must be an object from paths to texts")]
enum Texts {
    ByPath(BTreeMap<String, String>),
    /// Lua writes an empty table as an array.
    None([(); 0]),
}

impl Launch {
    pub(super) fn sources(&self) -> impl Iterator<Item = (&String, &String)> {
        let texts = if let Some(Texts::ByPath(texts)) = &self.sources { Some(texts) } else { None };
        texts.into_iter().flatten()
    }

    pub(super) fn options(&self) -> Result<Options, String> {
        let mut options = Options::default();
        options.limits.steps = match self.max_steps {
            None | Some(0.0) => None,
            Some(steps) if steps > 0.0 && steps.fract() == 0.0 => Some(steps as u64),
            Some(steps) => {
                return Err(format!("`maxSteps` must be a whole number, or 0 for no limit, not {steps}"));
            }
        };
        if let Some(size) = &self.max_memory {
            options.limits.memory = parse_size(size).map_err(|cause| format!("`maxMemory`: {cause}"))?;
        }
        Ok(options)
    }
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Source {
    pub(super) path: Option<String>,
    pub(super) source_reference: Option<usize>,
}

#[derive(Deserialize)]
pub(super) struct SetBreakpoints {
    pub(super) source: Source,
    pub(super) breakpoints: Option<Vec<SourceBreakpoint>>,
    /// The older form of `breakpoints`.
    pub(super) lines: Option<Vec<usize>>,
}

#[derive(Deserialize)]
pub(super) struct SourceBreakpoint {
    pub(super) line: usize,
    pub(super) column: Option<usize>,
    pub(super) condition: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct SetFunctionBreakpoints {
    pub(super) breakpoints: Vec<FunctionBreakpoint>,
}

#[derive(Deserialize)]
pub(super) struct FunctionBreakpoint {
    pub(super) name: String,
    pub(super) condition: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct SetExceptionBreakpoints {
    pub(super) filters: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BreakpointLocations {
    pub(super) source: Source,
    pub(super) line: usize,
    pub(super) column: Option<usize>,
    pub(super) end_line: Option<usize>,
    pub(super) end_column: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StackTrace {
    pub(super) start_frame: Option<usize>,
    pub(super) levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scopes {
    pub(super) frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Variables {
    pub(super) variables_reference: usize,
    pub(super) start: Option<usize>,
    pub(super) count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Evaluate {
    pub(super) expression: String,
    pub(super) frame_id: Option<usize>,
}
