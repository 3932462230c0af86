//! `lh test`

mod files;
mod output;
mod runner;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint};
use lh_syntax::Checker;
use lh_tools::run::{SourceMap, Suite, junit, parse_count};

use super::diagnostics::Renderer;
use super::exit::{Exit, Failure, Verdict, complain, even_if_unread};
use super::flags::Running;
use super::input::{has_extension, is_standard_input};
use super::pictures::{check_writable, unwritable};
use super::progress::interruptible;
use crate::desktop;
use output::{Format, Output};
use runner::Runner;

/// As in the editors, so that an endless loop ends and an expectation passes in both or in neither.
const DEFAULT_MAX_STEPS: u64 = 10_000_000_000;

#[derive(Args)]
#[command(mut_arg("max_steps", |flag| flag.help("Fail an expectation that needs more steps [default: 1e10]")))]
pub(super) struct Arguments {
    /// .lh files, folders to search for them, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Make it an error to import this module of the library, directly or not; may be repeated
    #[arg(long, value_name = "std.NAME", value_delimiter = ',')]
    without: Vec<String>,
    /// Print one JSON object for each expectation
    #[arg(long)]
    json: bool,
    /// Write a JUnit XML report too, or with - print it alone
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    junit: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
    /// Fail an expectation that takes longer; 0 for no limit
    #[arg(long, value_name = "N", value_parser = parse_count, default_value = "60")]
    max_seconds: u64,
}

pub(super) fn execute(arguments: &Arguments) -> Verdict {
    let (format, mut checker) = (arguments.format()?, Checker::default());
    for module in &arguments.without {
        checker.without(module).map_err(Failure::Misuse)?;
    }
    let renderer = Renderer { sources: SourceMap::new(&desktop::world()) };
    let files = files::load(&arguments.paths, &mut checker, &renderer.sources);
    let mut options = arguments.running.options();
    options.limits.steps.get_or_insert(DEFAULT_MAX_STEPS);
    let runner = Runner {
        sources: &renderer.sources,
        running: &arguments.running,
        options,
        time_limit: (arguments.max_seconds > 0).then(|| Duration::from_secs(arguments.max_seconds)),
        interrupt: interruptible(),
    };
    let mut output = Output::new(format, &files, &renderer);
    runner.run_in_order(output.cases(), |index, result| output.add(index, result));
    let (suites, written) = output.finish();
    let saved = arguments.junit.as_deref().map_or(Ok(()), |path| save(path, &suites));
    let failures = [written.map_err(Failure::from), saved].into_iter().filter_map(Result::err);
    Ok(failures.map(Failure::report).fold(exit_for(&suites), Exit::max))
}

impl Arguments {
    /// Finds what is wrong with the call before any run, which may take long.
    fn format(&self) -> Result<Format, Failure> {
        match self.junit.as_deref() {
            Some(path) if is_standard_input(path) && self.json => {
                return Err(Failure::Misuse(
                    "only one of `--json` and `--junit -` can have standard output".into(),
                ));
            }
            Some(path) if is_standard_input(path) => return Ok(Format::Nothing),
            Some(path) if has_extension(path, "lh") || self.names(path) => {
                return Err(unwritable(path, "a report must not take the place of a program"));
            }
            Some(path) => check_writable(path)?,
            None => {}
        }
        Ok(if self.json { Format::Json } else { Format::Text })
    }

    fn names(&self, file: &Path) -> bool {
        let host = desktop::world().host;
        file.is_file() && self.paths.iter().any(|path| host.real_path(path) == host.real_path(file))
    }
}

fn save(path: &Path, suites: &[Suite]) -> Result<(), Failure> {
    let xml = junit(suites);
    match is_standard_input(path) {
        true => Ok(even_if_unread(io::stdout().write_all(xml.as_bytes()))?),
        false => desktop::write(path, xml.as_bytes()).map_err(|cause| unwritable(path, &cause)),
    }
}

fn exit_for(suites: &[Suite]) -> Exit {
    let exit = |suite: &Suite| match &suite.results {
        Err(_) => Exit::Misuse,
        Ok(results) if results.iter().any(|result| result.failure.is_some()) => Exit::Fault,
        Ok(_) => Exit::Success,
    };
    suites.iter().map(exit).max().unwrap_or_else(|| {
        complain("there is no expectation to run; write one such as `#expect 1 + 1 => 2`");
        Exit::Fault
    })
}
