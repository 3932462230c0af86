//! The commands that begin with `:`.

use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    Type,
    Trace,
    Reduce,
    Load,
    Reload,
    List,
    Help,
    Quit,
}

/// With their names, operands and help. A start of a name means the first command that has it.
pub(super) const COMMANDS: [(Command, &str, &str, &str); 8] = [
    (Command::Type, ":type", "EXPR", "show its type, without running it"),
    (Command::Trace, ":trace", "EXPR", "run it, and show each transition of the machine"),
    (Command::Load, ":load", "FILE", "start afresh, in the scope of that file"),
    (Command::Reload, ":reload", "", "read the file and its imports again"),
    (Command::Reduce, ":reduce", "EXPR", "run it, and show each reduction of the small-step semantics"),
    (Command::List, ":list", "", "show what you have defined here, to paste into a file"),
    (Command::Help, ":help", "", "show this"),
    (Command::Quit, ":quit", "", "leave, as Ctrl-D does"),
];

/// The name of the command that an input begins with, and the rest. `::` and `:=` are operators.
pub(super) fn split(input: &str) -> Option<(&str, &str)> {
    let input = input.trim_start();
    let is_command = input.strip_prefix(':').is_some_and(|rest| !rest.starts_with([':', '=']));
    is_command.then(|| input.split_at(input.find(char::is_whitespace).unwrap_or(input.len())))
}

impl Command {
    pub(super) fn named(name: &str) -> Option<Command> {
        let name = if matches!(name, ":" | ":?") { ":help" } else { name };
        COMMANDS.iter().find(|command| command.1.starts_with(name)).map(|command| command.0)
    }

    /// The command with this name, or else what is wrong with it or with its operand.
    pub(super) fn parse(name: &str, operand: &str) -> Result<Command, String> {
        let command =
            Command::named(name).ok_or(format!("there is no command `{name}`; `:help` lists them"))?;
        match (command.row(), operand.trim().is_empty()) {
            ((name, ""), false) => Err(format!("`{name}` takes nothing after it")),
            ((name, wanted @ ("EXPR" | "FILE")), true) => Err(format!("it is `{name} {wanted}`")),
            _ => Ok(command),
        }
    }

    pub(super) fn takes_expression(self) -> bool {
        self.row().1 == "EXPR"
    }

    fn row(self) -> (&'static str, &'static str) {
        COMMANDS.iter().find(|row| row.0 == self).map_or(("", ""), |row| (row.1, row.2))
    }
}

/// The operand of `:load`, which may be quoted or begin with `~/`, as in a shell.
pub(super) fn path(operand: &str) -> PathBuf {
    let unquoted = ['"', '\''].into_iter().find_map(|quote| operand.strip_prefix(quote)?.strip_suffix(quote));
    let path = unquoted.unwrap_or(operand);
    path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(path.into())
}

pub(super) fn help() -> String {
    let rows =
        COMMANDS.map(|(_, name, operand, help)| format!("  {:<14}{help}\n", format!("{name} {operand}")));
    format!(
        "Enter an expression, or an item: `def`, `effect`, `import`, `#tree`, `#expect` …\n\
         An item replaces the one of the same name, also for those that use it.\n\n{}\n\
         Tab completes, ↑ and Ctrl-R find earlier inputs, and Ctrl-C stops a run.\n\
         An unfinished input goes on in the next line, and an empty line ends it.\n\
         Alt-Enter always adds a line.",
        rows.concat()
    )
}
