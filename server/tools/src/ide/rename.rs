//! Renaming, which either keeps the meaning of every name in the project or says why it cannot.

use lh_syntax::tree::{Item, Node, NodeId};
use lh_syntax::{
    Analysis, File, FileId, ItemId, Local, Namespace, Span, Symbol, TokenKind, lex, normalise_name,
};
use rustc_hash::FxHashSet;

use super::helpers::cursor::{Cursor, is_name};
use super::helpers::describe::file_name;
use super::helpers::guard::{Change, Purpose, guard};
use super::helpers::library::{is_import, is_library};
use super::helpers::lines::line_breaks;
use super::helpers::names::{namespace, uses};
use super::helpers::project::distinct_files;
use super::references::{occurrences, reach};
use super::{Edit, FileEdits, Project};
use crate::shorten::shortened;

/// The name that a rename at the cursor would change, or a sentence that says why there is none.
pub fn prepare_rename(analysis: &Analysis, offset: u32) -> Result<Span, String> {
    target(analysis, offset).map(|(span, _)| span)
}

/// The edits that give the name at the cursor a new spelling, or a sentence that says why not.
pub fn rename(
    analysis: &Analysis,
    offset: u32,
    new_name: &str,
    project: &mut dyn Project,
) -> Result<Vec<FileEdits>, String> {
    let (span, symbol) = target(analysis, offset)?;
    let (old, spelling) = (normalise_name(&analysis.root().syntax().text()[span.range()]), new_name.trim());
    check_spelling(&old, spelling)?;
    let new = normalise_name(spelling);
    if new == old {
        return Ok(Vec::new());
    }
    let others = if symbol.item().is_some() { project.analyses() } else { Vec::new() };
    let home = symbol.item().map_or(analysis.root(), |declared| analysis.file(declared.file));
    let mut files: Vec<_> = distinct_files([analysis].into_iter().chain(&others)).collect();
    // A clash in the declaring file is the cause of any that its importers would have.
    files.sort_by_key(|(_, file)| file.id() != home.id());
    let mut all = Vec::new();
    for (analysis, file) in files {
        let renaming = Renaming { analysis, file, symbol, old: &old, new: &new };
        if file.id() != home.id() && imports(file).all(|import| import != home.id()) {
            renaming.check_no_import_failed(home)?;
            continue;
        }
        renaming.check()?;
        let places = occurrences(analysis, file, symbol).into_iter();
        let edits: Vec<_> = places.map(|place| respelled(file, place.location.span, spelling)).collect();
        all.extend((!edits.is_empty()).then_some((analysis, file, edits)));
    }
    // The checks above word the usual refusals better. The guard catches what they miss.
    let changes: Vec<_> =
        all.iter().map(|(analysis, file, edits)| Change { analysis, file, edits }).collect();
    guard(&changes, Purpose::Rename, project)?;
    Ok(all.into_iter().map(|(_, file, edits)| FileEdits { file: file.id(), edits }).collect())
}

fn target(analysis: &Analysis, offset: u32) -> Result<(Span, Symbol), String> {
    let cursor = Cursor::at(analysis, offset).filter(|cursor| is_name(cursor.token.kind));
    let cursor = cursor.ok_or("There is no name here to rename.")?;
    let name = &analysis.root().syntax().text()[cursor.token.span.range()];
    let Some(symbol) = cursor.symbol() else {
        return Err(match cursor.imported() {
            Some(_) => "The modules of the library cannot be renamed.".into(),
            None => format!("`{name}` has no definition to rename."),
        });
    };
    let definition = analysis
        .definition(symbol)
        .ok_or_else(|| format!("`{name}` is built in, so it cannot be renamed."))?;
    match analysis.file(definition.file) {
        file if is_library(file) => {
            Err(format!("`{name}` belongs to `{}`, and the library cannot be changed.", file.key()))
        }
        _ => Ok((cursor.token.span, symbol)),
    }
}

fn check_spelling(old: &str, new: &str) -> Result<(), String> {
    let kind = match lex(new)[..] {
        [only] if only.span.range() == (0..new.len()) => only.kind,
        _ => TokenKind::Invalid,
    };
    let shown = shortened(new.chars(), 40);
    match (kind, old.starts_with(char::is_uppercase)) {
        (TokenKind::Upper, true) | (TokenKind::Lower, false) => Ok(()),
        (TokenKind::Lower, true) => {
            Err(format!("`{shown}` would be a variable: begin it with an upper-case letter."))
        }
        (TokenKind::Upper, false) => {
            Err(format!("`{shown}` would not be a variable: begin it with a lower-case letter."))
        }
        _ if new.is_empty() => Err("The new name is empty.".into()),
        _ if kind.spelling().is_some() && new.starts_with(char::is_alphabetic) => {
            Err(format!("`{new}` is a keyword."))
        }
        _ => Err(format!("`{shown}` is not a name. A name has a letter, then letters, digits, `_` and `'`.")),
    }
}

/// In `f 1x`, a new name that begins with `_` would join the numeral.
fn respelled(file: &File, span: Span, spelling: &str) -> Edit {
    let before = file.syntax().tokens_in(Span::new(0, span.start)).last();
    let follows_numeral =
        before.is_some_and(|token| token.kind == TokenKind::Numeral && token.span.end == span.start);
    Edit::replace(
        span,
        format!("{}{spelling}", if follows_numeral && spelling.starts_with('_') { " " } else { "" }),
    )
}

fn imports(file: &File) -> impl Iterator<Item = FileId> {
    file.items().filter_map(|(id, _)| file.import_target(id))
}

/// A rename, as it bears on one file.
struct Renaming<'a> {
    analysis: &'a Analysis,
    file: &'a File,
    symbol: Symbol,
    old: &'a str,
    new: &'a str,
}

impl Renaming<'_> {
    fn check(&self) -> Result<(), String> {
        let items = reach(self.analysis, self.file, self.symbol);
        items.iter().try_for_each(|&id| self.check_nothing_is_unread(self.analysis.item(id)))?;
        match (self.symbol, namespace(self.symbol)) {
            (Symbol::Local(id, binder), _) => self.check_pattern(id, binder)?,
            (_, Some(namespace)) => self.check_top_level(namespace)?,
            (_, None) => items.iter().try_for_each(|&id| self.check_type_variables(id))?,
        }
        match namespace(self.symbol) {
            Some(Namespace::Variable) => items.iter().try_for_each(|&id| self.check_local_scopes(id)),
            _ => Ok(()),
        }
    }

    /// The parser skips some text after an error, and a use in that text would keep the old name.
    fn check_nothing_is_unread(&self, item: &Item) -> Result<(), String> {
        if item.parses() {
            return Ok(());
        }
        let names = item.nodes().filter(|&node| item.name_of(node).is_some());
        let read: FxHashSet<_> = names.map(|node| item.span_of(node)).collect();
        let syntax = self.file.syntax();
        let unread = syntax.tokens_in(item.span()).iter().find(|token| {
            !read.contains(&token.span) && normalise_name(&syntax.text()[token.span.range()]) == self.old
        });
        unread.map_or(Ok(()), |token| {
            Err(format!(
                "A syntax error hides what `{}` means {}. Mend that first.",
                self.old,
                self.place(token.span)
            ))
        })
    }

    /// A file whose import of `home` is half typed, or has the wrong folder, would keep the old name.
    fn check_no_import_failed(&self, home: &File) -> Result<(), String> {
        let text = self.file.syntax().text();
        let has_failed = |(id, item): (ItemId, &Item)| {
            is_import(item)
                && self.file.import_target(id).is_none()
                && text[item.span().range()].contains(file_name(home))
        };
        if !self.file.items().any(has_failed) {
            return Ok(());
        }
        for (id, item) in self.file.items() {
            let is_hidden = |&(node, used): &(NodeId, Namespace)| {
                namespace(self.symbol) == Some(used)
                    && item.name_of(node).is_some_and(|name| name == self.old)
                    && self.analysis.meaning(id, node).is_none()
            };
            if let Some((node, _)) = uses(item).find(is_hidden) {
                let (old, place) = (self.old, self.place(item.span_of(node)));
                return Err(format!("A failed import hides what `{old}` means {place}. Mend that first."));
            }
        }
        Ok(())
    }

    fn check_pattern(&self, id: ItemId, binder: NodeId) -> Result<(), String> {
        let item = self.analysis.item(id);
        let mut whole = item.span_of(binder);
        for node in item.ancestors(binder) {
            match *item.node(node) {
                Node::Pat(_) => whole = item.span_of(node),
                Node::OpClause { payload, resumption, .. } => {
                    whole = item.span_of(payload).to(item.span_of(resumption));
                    break;
                }
                _ => break,
            }
        }
        let is_twin = |local: &Local| local.name == self.new && whole.covers(item.span_of(local.binder));
        match self.analysis.locals(id).iter().any(is_twin) {
            true => Err(format!("This pattern already binds `{}`.", self.new)),
            false => Ok(()),
        }
    }

    fn check_type_variables(&self, id: ItemId) -> Result<(), String> {
        let item = self.analysis.item(id);
        let is_rival =
            |&node: &NodeId| matches!(item.node(node), Node::Type(_)) && self.has_new_name(item, node);
        item.nodes().find(is_rival).map_or(Ok(()), |node| {
            Err(format!(
                "There is already a type variable `{}` {}.",
                self.new,
                self.place(item.span_of(node))
            ))
        })
    }

    fn check_top_level(&self, namespace: Namespace) -> Result<(), String> {
        let rival = self.file.lookup(namespace, self.new).and_then(|rival| self.analysis.definition(rival));
        let is_at_home = self.symbol.item().is_some_and(|declared| declared.file == self.file.id());
        let own_rival = rival.filter(|rival| rival.file == self.file.id());
        if let Some(rival) = own_rival.filter(|_| is_at_home) {
            return Err(format!("`{}` is already defined {}.", self.new, self.place(rival.span)));
        }
        let imported_rival =
            rival.filter(|rival| !is_at_home && imports(self.file).any(|file| file == rival.file));
        for (id, item) in self.file.items() {
            for (node, _) in uses(item).filter(|&(_, used)| used == namespace) {
                let (meaning, span) = (self.analysis.meaning(id, node), item.span_of(node));
                if meaning == Some(self.symbol) {
                    if let Some(rival) = own_rival {
                        return Err(self.would_be_hidden(span, rival.span));
                    } else if let Some(rival) = imported_rival {
                        let (other, place) = (file_name(self.analysis.file(rival.file)), self.place(span));
                        return Err(format!(
                            "`{other}` also defines `{}`, so it would be ambiguous {place}.",
                            self.new
                        ));
                    }
                } else if self.has_new_name(item, node)
                    && own_rival.is_none()
                    && !matches!(meaning, Some(Symbol::Local(..)))
                {
                    return Err(self.would_capture(span));
                }
            }
        }
        Ok(())
    }

    /// Resolves again, in one sweep, the variables of an item that would have the new name.
    fn check_local_scopes(&self, id: ItemId) -> Result<(), String> {
        let item = self.analysis.item(id);
        let is_renamed = |node| self.analysis.meaning(id, node) == Some(self.symbol);
        let is_affected = |&node: &NodeId| is_renamed(node) || self.has_new_name(item, node);
        let mut variables: Vec<_> = uses(item).map(|(node, _)| node).filter(is_affected).collect();
        variables.sort_by_key(|&node| item.span_of(node));
        let mut locals: Vec<_> =
            self.analysis.locals(id).iter().filter(|local| is_affected(&local.binder)).collect();
        locals.sort_by_key(|local| local.scope.start);
        let (mut to_come, mut in_scope) = (locals.into_iter().peekable(), Vec::new());
        for node in variables {
            let span = item.span_of(node);
            in_scope.extend(std::iter::from_fn(|| to_come.next_if(|local| local.scope.start <= span.start)));
            while in_scope.pop_if(|local| local.scope.end < span.end).is_some() {}
            match in_scope.last().filter(|local| is_renamed(local.binder) != is_renamed(node)) {
                Some(local) if is_renamed(node) => {
                    return Err(self.would_be_hidden(span, item.span_of(local.binder)));
                }
                Some(_) => return Err(self.would_capture(span)),
                None => {}
            }
        }
        Ok(())
    }

    fn has_new_name(&self, item: &Item, node: NodeId) -> bool {
        item.name_of(node).is_some_and(|name| name == self.new)
    }

    fn would_capture(&self, span: Span) -> String {
        format!(
            "The `{}` {} would change its meaning to what is now `{}`.",
            self.new,
            self.place(span),
            self.old
        )
    }

    fn would_be_hidden(&self, span: Span, rival: Span) -> String {
        let (old, new) = (self.old, self.new);
        format!(
            "The `{old}` {} would come to mean the `{new}` of line {}.",
            self.place(span),
            self.line(rival)
        )
    }

    fn place(&self, span: Span) -> String {
        format!("on line {} of `{}`", self.line(span), file_name(self.file))
    }

    fn line(&self, span: Span) -> usize {
        1 + line_breaks(&self.file.syntax().text()[..span.start as usize])
    }
}
