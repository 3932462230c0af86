//! What is in scope at the prompt: one text, made of the file and then of the items that were entered.
//!
//! So items see each other as in any file, and one that is replaced is replaced for its users too.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Analysis, Checker, Diagnostic, Location, Namespace, Severity, Source, Syntax};
use lh_tools::files::World;
use lh_tools::run::SourceMap;

use crate::cli::input::{self, STANDARD_INPUT};

/// A change gives a new session, so one that turns out wrong is simply dropped.
#[derive(Clone)]
pub(super) struct Session {
    pub(super) analysis: Analysis,
    pub(super) sources: SourceMap,
    pub(super) file: Option<PathBuf>,
    /// The file's text or an empty one, and then the inputs.
    parts: Vec<Arc<Part>>,
    checker: Checker,
}

struct Part {
    name: String,
    syntax: Syntax,
    identities: Vec<Identity>,
}

/// What an item shares with those that it replaces.
#[derive(PartialEq)]
enum Identity {
    Name(Namespace, String),
    Import {
        library: bool,
        target: String,
    },
    /// It is needed only until it has run.
    Directive,
    None,
}

impl Identity {
    fn of(item: &Item) -> Identity {
        let namespace = match *item.kind() {
            ItemKind::Def { .. } => Namespace::Variable,
            ItemKind::Alias { .. } | ItemKind::Data { .. } => Namespace::Type,
            ItemKind::Effect { .. } => Namespace::Operation,
            ItemKind::Exception { .. } => Namespace::Exception,
            ItemKind::Import { library, target } => {
                return item
                    .name_of(target)
                    .map_or(Identity::None, |it| Identity::Import { library, target: it.to_string() });
            }
            _ => return if item.is_directive() { Identity::Directive } else { Identity::None },
        };
        item.name().map_or(Identity::None, |name| Identity::Name(namespace, name.to_string()))
    }
}

impl Part {
    fn new(name: String, text: &str) -> Arc<Part> {
        let syntax = Syntax::parse(text.into());
        Arc::new(Part { name, identities: syntax.items().iter().map(Identity::of).collect(), syntax })
    }

    /// With spaces in place of its directives and of what `newer` defines, so that the rest keeps its place.
    fn under(self: &Arc<Part>, newer: &[Identity]) -> Arc<Part> {
        let is_gone =
            |it: &Identity| *it == Identity::Directive || *it != Identity::None && newer.contains(it);
        if !self.identities.iter().any(is_gone) {
            return self.clone();
        }
        let (old, mut text, mut from) = (self.syntax.text(), String::new(), 0);
        for (item, _) in self.syntax.items().iter().zip(&self.identities).filter(|(_, it)| is_gone(it)) {
            let range = item.span().range();
            text += &old[from..range.start];
            from = range.end;
            text.extend(old[range].chars().map(|it| if matches!(it, '\n' | '\r') { it } else { ' ' }));
        }
        Part::new(self.name.clone(), &(text + &old[from..]))
    }
}

impl Session {
    /// A session with nothing entered, in the scope of a file with this text or else of the prelude.
    pub(super) fn new(world: &World, file: Option<(&Path, &str)>) -> Session {
        let part = Part::new(
            file.map(|(path, _)| input::name(path)).unwrap_or_default(),
            file.map_or("", |it| it.1),
        );
        Session::check(world, file.map(|(path, _)| path.into()), vec![part.under(&[])], Checker::default())
    }

    /// The same with these items after the others, in place of those with their names.
    pub(super) fn with(&self, name: String, text: &str) -> Session {
        let new = Part::new(name, text);
        let parts = self.parts.iter().map(|part| part.under(&new.identities));
        self.with_parts(parts.chain([new.clone()]))
    }

    /// The same with a new text of the file, which takes the place of entered items with its names.
    pub(super) fn reloaded(&self, text: &str) -> Session {
        let file = Part::new(self.parts[0].name.clone(), text).under(&[]);
        let entered = self.parts[1..].iter().map(|part| part.under(&file.identities));
        self.with_parts([file.clone()].into_iter().chain(entered))
    }

    /// The texts of the items that were entered and have not been replaced.
    pub(super) fn entered(&self) -> impl Iterator<Item = &str> {
        self.parts[1..].iter().map(|part| &part.syntax).flat_map(|syntax| {
            let items = syntax.items().iter().filter(|item| !item.is_directive());
            items.map(|item| &syntax.text()[item.span().range()])
        })
    }

    /// Whether a place is in the last input.
    pub(super) fn is_newest(&self, Location { file, span }: Location) -> bool {
        let (root, last) = (self.analysis.root(), &self.parts[self.parts.len() - 1]);
        file == root.id() && span.start as usize >= root.syntax().text().len() - last.syntax.text().len()
    }

    /// The errors and warnings of all its files.
    pub(super) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis.files().flat_map(|file| file.diagnostics()).filter(|it| it.severity != Severity::Hint)
    }

    fn with_parts(&self, parts: impl Iterator<Item = Arc<Part>>) -> Session {
        let needed = parts.enumerate().filter(|(index, part)| *index == 0 || !part.identities.is_empty());
        Session::check(
            &self.sources.world,
            self.file.clone(),
            needed.map(|(_, part)| part).collect(),
            self.checker.clone(),
        )
    }

    fn check(world: &World, file: Option<PathBuf>, parts: Vec<Arc<Part>>, mut checker: Checker) -> Session {
        let (mut text, mut names) = (String::new(), Vec::new());
        for part in &parts {
            text += if names.is_empty() { "" } else { "\n" };
            names.push((text.len() as u32, part.name.clone()));
            text += part.syntax.text();
        }
        let key = file.as_deref().map_or(STANDARD_INPUT.into(), |path| world.key_of(path));
        let analysis = checker.check(Source { key, text: text.into() }, &mut world.clone());
        let sources = SourceMap::new(world);
        sources.name_parts(analysis.root(), parts[0].name.clone(), names);
        Session { analysis, sources, file, parts, checker }
    }
}
