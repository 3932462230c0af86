//! Modules and paths after `import`, and the imports that other completions bring.

use lh_syntax::{Analysis, Span, TokenKind};
use rustc_hash::FxHashMap;

use super::offers::{Offers, Origin};
use super::{Completion, Completions};
use crate::ide::helpers::describe::{file_name, header};
use crate::ide::helpers::draft::word_at;
use crate::ide::helpers::guard::{Change, Purpose, guard};
use crate::ide::helpers::library::{is_inner_part, unimported};
use crate::ide::helpers::lines::LINE_ENDS;
use crate::ide::helpers::names::{declared, namespace};
use crate::ide::helpers::types::Fit;
use crate::ide::{Kind, Markup, Project};

/// Nothing unless the cursor is where an import's target goes, or in a path.
pub(super) fn complete(analysis: &Analysis, offset: u32, project: &mut dyn Project) -> Option<Completions> {
    let (syntax, word) = (analysis.root().syntax(), word_at(analysis, offset));
    let spelling = |span: Span| &syntax.text()[span.range()];
    let mut offers = Offers::new(analysis, Span::new(word.start, offset));
    // A target is replaced as a whole, with what is left of the old one after the cursor.
    let item_end = offset
        .checked_sub(1)
        .and_then(|at| analysis.root().item_at(at))
        .map(|id| analysis.item(id).span().end);
    let rest = spelling(Span::new(offset, item_end.unwrap_or(0).max(offset)));
    let tail = rest.split(LINE_ENDS).next().unwrap_or_default();
    let first_word =
        tail.split(|c: char| c.is_whitespace() && !tail.starts_with('"')).next().unwrap_or_default();
    match syntax.tokens_in(Span::new(0, word.start)) {
        [.., import, path] if import.kind == TokenKind::Import && spelling(path.span).starts_with('"') => {
            let is_closed = path.kind == TokenKind::Path;
            if offset + u32::from(is_closed) > path.span.end {
                return None;
            }
            let typed = spelling(Span::new(path.span.start + 1, offset));
            let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
            offers = Offers::new(analysis, Span::new(path.span.start + 1 + folder.len() as u32, offset));
            let tail = spelling(Span::new(offset, path.span.end - u32::from(is_closed)));
            paths(&mut offers, project, (folder, tail), ["", if is_closed { "" } else { "\"" }]);
        }
        [.., import] if import.kind == TokenKind::Import && import.span.end < word.start => {
            modules(&mut offers, "", first_word);
            paths(&mut offers, project, ("", first_word), ["\"", "\""]);
        }
        [.., import, std, dot]
            if (import.kind, spelling(std.span), dot.kind) == (TokenKind::Import, "std", TokenKind::Dot) =>
        {
            modules(&mut offers, "std.", first_word)
        }
        // These characters make editors ask, for the sake of imports; elsewhere they begin nothing.
        _ if spelling(Span::new(0, offset)).ends_with(['.', '"', '/']) => {}
        _ => return None,
    }
    Some(offers.finish())
}

fn modules(offers: &mut Offers, written: &str, tail: &str) {
    let end = Some(offers.span.end + tail.len() as u32);
    for module in unimported(offers.analysis).map(Analysis::root) {
        let completion = Completion::new(module.key().trim_start_matches(written), Kind::Module);
        let documentation = Markup::default().prose(header(module));
        let fit = if is_inner_part(module) { Fit::Perhaps } else { Fit::AsItIs };
        offers.add(Completion { documentation, end, ..completion }, fit, Origin::Library);
    }
}

/// A folder's `.lh` files and its folders. `quotes` are those that a file's name still needs around it.
fn paths(offers: &mut Offers, project: &mut dyn Project, (folder, tail): (&str, &str), quotes: [&str; 2]) {
    let importer = offers.analysis.root();
    let entries = project.entries(importer.key(), folder).into_iter();
    let mut entries: Vec<_> =
        entries.filter_map(|it| Some((it.is_folder, it.name.into_string().ok()?))).collect();
    entries.retain(|(_, name)| !name.starts_with('.') && !name.contains(['"', '\n', '\r']));
    entries.sort();
    for (is_folder, name) in entries {
        let is_importer = folder.is_empty() && name == file_name(importer);
        let (kind, ending) = match is_folder {
            true => (Kind::Folder, "/"),
            false if name.ends_with(".lh") && !is_importer => (Kind::File, quotes[1]),
            false => continue,
        };
        let text = format!("{}{name}{ending}", quotes[0]);
        let replaced = tail.find('/').filter(|_| is_folder).map_or(tail.len(), |slash| slash + 1);
        let end = Some(offers.span.end + replaced as u32);
        offers.add(Completion { text, end, ..Completion::new(name, kind) }, Fit::AsItIs, Origin::File);
    }
}

/// Leaves out the names whose import would make another name ambiguous, or change its meaning.
pub(super) fn drop_harmful(items: &mut Vec<Completion>, analysis: &Analysis, project: &mut dyn Project) {
    let root = analysis.root();
    // The guard checks the whole file, so it is asked only about a module that shares a name with another.
    let shares_a_name = |module: &Analysis| {
        let names = module.root().items().flat_map(|(id, item)| {
            declared(module, id).filter_map(|(node, symbol)| Some((namespace(symbol)?, item.name_of(node)?)))
        });
        let mut rivals = names.filter_map(|(namespace, name)| root.lookup(namespace, name));
        rivals.any(|rival| rival.item().is_none_or(|item| item.file != root.id()))
    };
    let mut verdicts = FxHashMap::default();
    items.retain(|item| {
        let Some(import) = &item.import else { return true };
        *verdicts.entry(import.text.clone()).or_insert_with(|| {
            let change = Change { analysis, file: root, edits: std::slice::from_ref(import) };
            let module = unimported(analysis).find(|it| item.module.as_ref() == Some(it.root().key()));
            !module.is_some_and(shares_a_name) || guard(&[change], Purpose::Write(None), project) == Ok(None)
        })
    });
}
