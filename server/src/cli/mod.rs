//! The command line. Each command is a module, with its flags and an `execute`.

mod check;
mod core;
mod diagnostics;
mod exit;
mod flags;
mod fmt;
mod input;
mod pictures;
mod profile;
mod progress;
mod repl;
mod run;
mod test;
mod trace;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use exit::{Exit, Verdict};

const EXAMPLES: &str = "\
Examples:
  lh run count.lh                         run every directive
  lh run count.lh -e 'effcount (odd 20)'  run an expression in the file's scope
  lh trace count.lh --line 31             watch the machine
  lh repl count.lh                        try things at a prompt
  lh test exercises                       run every #expect in a folder

Exit code 0: all is well. 1: an error in the program, a directive without a value, or
a failed expectation. 2: a wrong call or an unreadable file.";

/// Checks and runs .lh programs, the calculi of "Effects for Efficiency", and counts their steps.
#[derive(Parser)]
#[command(name = "lh", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Report the errors, warnings and hints in files
    Check(check::Arguments),
    /// Run a file's directives, and count their steps
    Run(run::Arguments),
    /// Run the expectations of files and folders
    Test(test::Arguments),
    /// Define and run at a prompt
    Repl(repl::Arguments),
    /// Show a run, one transition a line
    Trace(trace::Arguments),
    /// Show where the steps of a run go
    Profile(profile::Arguments),
    /// Format files in place
    Fmt(fmt::Arguments),
    /// Print the fine-grain program that the machines run
    Core(core::Arguments),
    /// Serve an editor, on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// End when the process with this id does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process_id: Option<i32>,
    },
    /// Debug for an editor, on standard input and output
    Dap,
    /// Print a script that completes lh's commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

pub(crate) fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(message) => return exit::conclude(show(&message)),
    };
    exit::conclude(match command {
        Command::Check(arguments) => check::execute(&arguments),
        Command::Run(arguments) => run::execute(&arguments),
        Command::Test(arguments) => test::execute(&arguments),
        Command::Repl(arguments) => repl::execute(&arguments),
        Command::Trace(arguments) => trace::execute(&arguments),
        Command::Profile(arguments) => profile::execute(&arguments),
        Command::Fmt(arguments) => fmt::execute(&arguments),
        Command::Core(arguments) => core::execute(&arguments),
        Command::Lsp { client_process_id, .. } => return crate::serve::language_server(client_process_id),
        Command::Dap => return crate::serve::debug_adapter(),
        Command::Completions { shell } => completions(shell),
        Command::Man => man_page(),
    })
}

/// Prints the help, the version or what is wrong with the call. Left to itself, clap ignores a failed write.
fn show(message: &clap::Error) -> Verdict {
    match message.print() {
        _ if message.use_stderr() => Ok(Exit::Misuse),
        printed => Ok(printed.map(|()| Exit::Success)?),
    }
}

fn completions(shell: clap_complete::Shell) -> Verdict {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lh", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}

/// One page for all the commands, since a page for each would have to be installed to be found.
fn man_page() -> Verdict {
    let (mut lh, output) = (Arguments::command().disable_help_subcommand(true), &mut std::io::stdout());
    lh.build();
    let page = clap_mangen::Man::new(lh.clone());
    page.render_title(output)?;
    page.render_name_section(output)?;
    page.render_synopsis_section(output)?;
    for command in lh.get_subcommands() {
        let mut section = Vec::new();
        let part = clap_mangen::Man::new(command.clone());
        part.render_description_section(&mut section)?;
        part.render_synopsis_section(&mut section)?;
        part.render_options_section(&mut section)?;
        writeln!(output, ".SH \"LH {}\"", command.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&section).lines() {
            writeln!(output, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    page.render_extra_section(output)?;
    Ok(Exit::Success)
}
