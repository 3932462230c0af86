//! Running a directive or a definition, and reporting on it to the terminal or an editor.

mod job;

mod names;

mod quantities;

mod report;

mod single;

pub(crate) use job::Job;
pub(crate) use names::{Place, file_name, one_line};
pub(crate) use quantities::{counted, duration, grouped, parse_count, parse_size};
pub(crate) use report::Report;
pub(crate) use single::RunReport;
