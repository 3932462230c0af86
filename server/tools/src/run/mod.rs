//! Running a directive or a definition, and reporting on it to the terminal or an editor.

mod compare;
mod job;
mod picture;
mod profile;
mod quantities;
mod report;
mod single;
mod source_map;
mod tree;

pub(crate) use compare::{CSV_HEADER, CellCount, parse_column};
pub(crate) use job::{Job, Kind};
pub(crate) use picture::Picture;
pub(crate) use quantities::{counted, duration, grouped, parse_count, parse_size};
pub(crate) use report::Report;
pub(crate) use single::{RunReport, unstarted_json};
pub(crate) use source_map::{NamedFile, SourceMap, SourceRange};
