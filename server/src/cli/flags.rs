//! The flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use lh_machine::{Options, Task};

use lh_tools::run::{parse_count, parse_size};

/// A file, and what of it to use.
#[derive(Args, Default)]
pub(super) struct Selection {
    /// A .lh file, or - for standard input; -e works without one
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "expression")]
    pub(super) file: Option<PathBuf>,
    /// Only the directive or definition on this line
    #[arg(long, value_name = "N", group = "picked")]
    pub(super) line: Option<usize>,
    /// This expression or directive, in the file's scope, instead of its directives; without a file, also a whole program
    #[arg(short, long, value_name = "EXPR", group = "picked", allow_hyphen_values = true)]
    pub(super) expression: Option<String>,
}

/// The machine and its limits.
#[derive(Args, Clone, Default)]
pub(super) struct Running {
    /// The machine [default: handler for a program with handlers, else base]
    #[arg(long)]
    machine: Option<Machine>,
    /// Stop a run that needs more steps, such as 5000 or 1e9 [default: no limit]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_steps: Option<u64>,
    /// Stop a run that needs more memory, such as 500MB [default: 2GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Machine {
    /// Figure 4 of the paper; refuses a program with handlers
    Base,
    /// Figure 5; the initial handler costs one step
    Handler,
}

impl Running {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.always_handler_machine = self.machine == Some(Machine::Handler);
        options.limits.steps = self.max_steps;
        options.limits.memory = self.max_memory.unwrap_or(options.limits.memory);
        options
    }

    /// Why the chosen machine cannot run a task.
    pub(super) fn refusal(&self, task: Task) -> Option<String> {
        (self.machine == Some(Machine::Base) && task.entry.calculus.handlers)
            .then(|| "the base machine cannot run this, which reaches `do` or `handle`".into())
    }
}
