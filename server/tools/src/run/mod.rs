//! Running a directive or a definition, and reporting on it to the terminal or an editor.

mod compare;
mod expect;
mod job;
mod latex;
mod measures;
mod picture;
mod profile;
mod quantities;
mod received;
mod report;
mod single;
mod source_map;
mod tree;
mod work;

pub use compare::{CellCount, Csv, parse_column};
pub use expect::{Case, Suite, TestResult, junit};
pub use job::{Job, Kind};
pub use latex::latex_document;
pub use picture::Picture;
pub use quantities::{counted, duration, grouped, parse_count, parse_size};
pub use report::Report;
pub use single::{RunReport, unstarted_json};
pub use source_map::{NamedFile, SourceMap, SourceRange};
pub use work::{Places, Work, fill_order};
