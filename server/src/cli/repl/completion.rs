//! What Tab offers: commands, files, and all that an editor would offer at the end of the session's text.

use lh_syntax::{Analysis, Source};
use lh_tools::files::World;
use lh_tools::host::FolderEntry;
use lh_tools::ide::{self, CompletionRequest, Kind, Project};

use super::commands::{self, COMMANDS, Command};
use super::inputs;
use super::session::Session;

/// The texts that can take the place of `input[start..cursor]`, and that `start`.
pub(super) fn candidates(session: &Session, input: &str, cursor: usize) -> (usize, Vec<String>) {
    let (before, after) = input.split_at(cursor);
    let (typed, mut texts) = match commands::split(before) {
        Some((name, "")) => (name, COMMANDS.iter().map(|command| command.1.into()).collect()),
        Some((name, operand)) => match Command::named(name) {
            Some(Command::Load) => files(&session.sources.world, operand.trim_start()),
            Some(command) if command.takes_expression() => code(session, operand, after),
            _ => ("", Vec::new()),
        },
        None => code(session, before, after),
    };
    texts.retain(|text| text.starts_with(typed));
    texts.sort();
    texts.dedup();
    (cursor - typed.len(), texts)
}

/// What has been typed of a file's name, and the folders and `.lh` files beside it.
fn files<'a>(world: &World, path: &'a str) -> (&'a str, Vec<String>) {
    let path = path.trim_start_matches(['"', '\'']);
    let (folder, typed) = path.split_at(path.rfind(std::path::is_separator).map_or(0, |slash| slash + 1));
    let entries = world.host.entries(&commands::path(if folder.is_empty() { "." } else { folder }));
    let names = entries.into_iter().filter_map(|FolderEntry { name, is_folder }| {
        let name = name.into_string().ok().filter(|name| typed.starts_with('.') || !name.starts_with('.'))?;
        if is_folder { Some(name + "/") } else { name.ends_with(".lh").then_some(name) }
    });
    (typed, names.collect())
}

/// What has been typed of a word, and the words that can stand there.
fn code<'a>(session: &Session, before: &'a str, after: &str) -> (&'a str, Vec<String>) {
    let tokens = inputs::code(before);
    let is_item =
        before.trim_start().starts_with('#') || tokens.first().is_some_and(|it| it.kind.starts_item());
    let as_items = |directive| {
        let draft = session.with(String::new(), &format!("{directive}{before}{after}"));
        let offset = draft.analysis.root().syntax().text().len().saturating_sub(after.len());
        let found = ide::completions(
            &draft.analysis,
            offset as u32,
            CompletionRequest::Invoked,
            &mut Folders(&session.sources.world),
        );
        // A skeleton of several lines is of no use at a prompt, so only its keyword is offered.
        let texts = found.items.into_iter().filter(|it| it.import.is_none()).map(|it| match it.kind {
            Kind::File | Kind::Folder => it.text,
            _ => it.filter,
        });
        (&before[before.len().saturating_sub(found.span.range().len())..], texts.collect::<Vec<_>>())
    };
    let (typed, mut texts) = as_items(if is_item { "" } else { "#run " });
    if !is_item && typed == before.trim_start() {
        texts.extend(["data", "def", "effect", "exception", "import", "type"].map(String::from));
    }
    (typed, texts)
}

/// The session is no workspace, and Tab edits no file, so of a project there are only the folders.
struct Folders<'a>(&'a World);

impl Project for Folders<'_> {
    fn analyses(&mut self) -> Vec<Analysis> {
        Vec::new()
    }

    fn check_copies(&mut self, _: &[Source]) -> Vec<Analysis> {
        Vec::new()
    }

    fn entries(&mut self, importer: &str, folder: &str) -> Vec<FolderEntry> {
        self.0.host.entries(&self.0.resolve(importer, folder))
    }
}
