//! Does what each input says.

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use anstream::{stderr, stdout};
use lh_machine::{Monitor, Status};
use lh_syntax::tree::ItemKind;
use lh_syntax::{Diagnostic, ItemId, Location, Namespace, Severity, TokenKind, normalise_name};
use lh_tools::run::Report;
use rustc_hash::FxHashSet;

use super::commands::{self, Command};
use super::inputs;
use super::session::Session;
use crate::cli::diagnostics::Renderer;
use crate::cli::exit::{Exit, Failure, Verdict, remark};
use crate::cli::flags::Running;
use crate::cli::input::{self, EXPRESSION, Selected, is_program};
use crate::cli::progress::with_cell_progress;
use crate::cli::run::show_fault;
use crate::cli::trace;
use crate::desktop;

pub(super) struct Interpreter<'a> {
    pub(super) session: Session,
    pub(super) has_quit: bool,
    running: &'a Running,
    /// How many inputs have had items. Messages name them by their numbers.
    count: usize,
    /// That of the present input, which Ctrl-C cancels.
    monitor: Arc<Mutex<Monitor>>,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(running: &'a Running) -> Interpreter<'a> {
        let monitor = Arc::new(Mutex::new(Monitor::default()));
        let watched = monitor.clone();
        // Without a handler, Ctrl-C ends the process.
        _ = ctrlc::set_handler(move || watched.lock().unwrap_or_else(PoisonError::into_inner).cancel());
        Interpreter {
            session: Session::new(&desktop::world(), None),
            has_quit: false,
            running,
            count: 0,
            monitor,
        }
    }

    /// Takes the inputs of a text in turn. If they were `pasted`, Ctrl-C drops those that are left.
    pub(super) fn take(&mut self, text: &str, pasted: bool) -> Verdict {
        let (inputs, mut exit) = (inputs::split(text), Exit::Success);
        let mut rest = &inputs[..];
        while !self.has_quit
            && let Some(first) = rest.split_off_first()
        {
            let monitor = Monitor::default();
            *self.monitor.lock().unwrap_or_else(PoisonError::into_inner) = monitor.clone();
            let verdict = match commands::split(first) {
                Some((name, operand)) => self.command(name, operand, &monitor),
                None if inputs::code(first)[0].kind.starts_item() => self.items(first, &mut rest, &monitor),
                None => self.expression(first).and_then(|selected| self.run(&selected, &monitor)),
            };
            exit = exit.max(match verdict {
                Err(Failure::Output(error)) => return Err(error.into()),
                verdict => verdict.unwrap_or_else(Failure::report),
            });
            if pasted && monitor.is_cancelled() {
                break;
            }
        }
        Ok(exit)
    }

    pub(super) fn load(&mut self, path: &Path) -> Verdict {
        self.session = Session::new(&desktop::world(), Some((path, &input::read(path)?.text)));
        Ok(show(&self.session, self.session.diagnostics()))
    }

    fn command(&mut self, name: &str, operand: &str, monitor: &Monitor) -> Verdict {
        let operand = operand.trim();
        match Command::parse(name, operand).map_err(Failure::Misuse)? {
            Command::Type => writeln!(stdout(), "{operand} : {}", self.type_of(operand)?)?,
            command @ (Command::Trace | Command::Reduce) => {
                let selected = self.expression(operand)?;
                let job = selected.job(selected.items[0])?;
                return trace::plainly(&selected, &job, command == Command::Reduce, self.running, monitor);
            }
            Command::Load => {
                let path = commands::path(operand);
                if input::is_standard_input(&path) {
                    return Err(Failure::Misuse(
                        "`:load` takes a file, and standard input is being read already".into(),
                    ));
                }
                return self.load(&path).inspect(|_| remark(format_args!("loaded `{}`", path.display())));
            }
            Command::Reload => return self.reload(),
            Command::List => self.session.entered().try_for_each(|item| writeln!(stdout(), "{item}"))?,
            Command::Help => writeln!(stdout(), "{}", commands::help())?,
            Command::Quit => self.has_quit = true,
        }
        Ok(Exit::Success)
    }

    fn reload(&mut self) -> Verdict {
        let text = self.session.file.as_deref().map(input::read).transpose()?.map(|decoded| decoded.text);
        self.session = self.session.reloaded(&text.unwrap_or_default());
        let exit = show(&self.session, self.session.diagnostics());
        match &self.session.file {
            Some(path) => remark(format_args!("reloaded `{}`", path.display())),
            None => remark("no file is loaded, so only the imports were read again"),
        }
        Ok(exit)
    }

    /// Adds items to the session unless they have an error, and runs the directives among them.
    fn items(&mut self, text: &str, later: &mut &[&str], monitor: &Monitor) -> Verdict {
        self.count += 1;
        let with = |text: &str| self.session.with(format!("<input {}>", self.count), text);
        let is_wrong = |new: &Session| new.diagnostics().any(|it| is_error(it) && new.is_newest(it.location));
        let mut new = with(text);
        // In a text that was written as a file, a definition may need those that follow it.
        let following = later.iter().take_while(|input| is_program(input)).count();
        if following > 0 && is_wrong(&new) {
            let together = with(&[&[text], &later[..following]].concat().join("\n"));
            if !is_wrong(&together) {
                (new, *later) = (together, &later[following..]);
            }
        }
        if is_wrong(&new) {
            return Ok(show(
                &new,
                new.diagnostics()
                    .filter(|it| new.is_newest(it.location) || it.location.file != new.analysis.root().id()),
            ));
        }
        let known: FxHashSet<_> = self.session.diagnostics().map(|it| identity(&self.session, it)).collect();
        let exit = show(&new, new.diagnostics().filter(|it| !known.contains(&identity(&new, it))));
        if exit != Exit::Success {
            remark("the new item stands, and what reaches these errors cannot run until they are mended");
        }
        let (root, mut directives) = (new.analysis.root(), Vec::new());
        for (id, item) in
            root.items().filter(|(id, item)| new.is_newest(Location { file: id.file, span: item.span() }))
        {
            directives.extend(item.is_directive().then_some(id));
            if let Some(line) = signature(&new, id) {
                writeln!(stdout(), "{line}")?;
            }
        }
        self.session = new;
        let (analysis, renderer) = (self.session.analysis.clone(), renderer(&self.session));
        Ok(exit.max(self.run(&Selected { analysis, items: directives, renderer }, monitor)?))
    }

    /// Checks an expression, and shows its errors and warnings.
    fn expression(&self, text: &str) -> Result<Selected, Failure> {
        self.checked(text, Severity::Warning)
    }

    fn checked(&self, text: &str, least_shown: Severity) -> Result<Selected, Failure> {
        let (analysis, renderer) =
            (self.session.analysis.with_expression(EXPRESSION, text, None), renderer(&self.session));
        // Each expression has the same file id, and the map still knows the last one's lines.
        renderer.sources.name(analysis.root(), EXPRESSION.into());
        let shown: Vec<_> =
            analysis.root().diagnostics().iter().filter(|it| it.severity <= least_shown).collect();
        _ = renderer.write_all(&mut stderr(), &analysis, &shown);
        let tokens = inputs::code(text);
        let has = |kind| tokens.iter().any(|token| token.kind == kind);
        if tokens.first().is_some_and(|first| first.kind == TokenKind::Let) && !has(TokenKind::In) {
            remark("to keep a name for later inputs, write `def` in place of `let`");
        }
        if analysis.root().first_error().is_some_and(|error| error.code == "unknown-name") {
            if matches!(text.trim(), "quit" | "exit" | "help") {
                remark("commands begin with `:`, as in `:help` and `:quit`");
            } else if matches!(tokens[..], [name, next, ..] if name.kind == TokenKind::Lower && &text[next.span.range()] == "=")
            {
                remark("to keep a name for later inputs, write `def` before it");
            }
        }
        let items: Vec<_> = analysis.root().items().map(|(id, _)| id).collect();
        match items.is_empty() || analysis.root().first_error().is_some() {
            true => Err(Failure::Reported),
            false => Ok(Selected { analysis, items, renderer }),
        }
    }

    fn type_of(&self, text: &str) -> Result<String, Failure> {
        // These names are no expressions by themselves.
        let (analysis, name) = (&self.session.analysis, normalise_name(text));
        let spaces = [Namespace::Constructor, Namespace::Operation, Namespace::Exception];
        let symbol = spaces.into_iter().find_map(|namespace| analysis.root().lookup(namespace, &name));
        if let Some(ty) = symbol.and_then(|symbol| analysis.type_of_symbol(symbol)) {
            return Ok(ty.to_string());
        }
        let selected = self.checked(text, Severity::Error)?;
        Ok(selected.job(selected.items[0])?.task().entry.ty.to_string())
    }

    fn run(&self, selected: &Selected, monitor: &Monitor) -> Verdict {
        let mut exit = Exit::Success;
        for &item in &selected.items {
            let job = selected.job(item)?;
            let report = match job.tasks().find_map(|task| self.running.refusal(task)) {
                Some(reason) => Report::Refused(reason),
                None => with_cell_progress(monitor, &job.cells, || job.run(&self.running.options(), monitor)),
            };
            report.write_text(&mut stdout())?;
            // A warning has shown the way to the `do` already.
            if report.status() != Status::Unhandled {
                show_fault(selected, &job, &report);
            }
            if !report.has_succeeded() {
                exit = Exit::Fault;
            }
            if monitor.is_cancelled() {
                break;
            }
        }
        Ok(exit)
    }
}

/// What the REPL answers to a declaration or a definition.
fn signature(Session { analysis, .. }: &Session, id: ItemId) -> Option<String> {
    let (item, name) = (analysis.item(id), analysis.item(id).name()?);
    Some(match item.kind() {
        ItemKind::Alias { .. } => format!("type {name}"),
        ItemKind::Data { .. } => format!("data {name}"),
        ItemKind::Effect { .. } => format!("effect {name} : {}", analysis.type_of_item(id)?),
        ItemKind::Exception { .. } => format!("exception {name} : {}", analysis.type_of_item(id)?),
        _ => format!("{name} : {}", analysis.type_of_item(id)?),
    })
}

fn renderer(session: &Session) -> Renderer {
    Renderer { sources: session.sources.clone() }
}

fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error
}

/// What stays the same of a diagnostic while the session around it changes.
fn identity<'a>(session: &Session, diagnostic: &'a Diagnostic) -> (String, &'a str) {
    (session.sources.range(&session.analysis, diagnostic.location).to_string(), &diagnostic.message)
}

fn show<'a>(session: &Session, diagnostics: impl Iterator<Item = &'a Diagnostic>) -> Exit {
    let diagnostics: Vec<_> = diagnostics.collect();
    _ = renderer(session).write_all(&mut stderr(), &session.analysis, &diagnostics);
    if diagnostics.into_iter().any(is_error) { Exit::Fault } else { Exit::Success }
}
