//! Modules and paths after `import`.

use lh_syntax::{Analysis, Span, TokenKind};

use super::offers::{Offers, Origin};
use super::{Completion, Completions};
use crate::ide::helpers::describe::{file_name, header};
use crate::ide::helpers::draft::word_at;
use crate::ide::helpers::library::{is_inner_part, unimported};
use crate::ide::helpers::types::Fit;
use crate::ide::{Kind, Markup, Project};

/// Nothing unless the cursor is where an import's target goes, or in a path.
pub(super) fn complete(analysis: &Analysis, offset: u32, project: &mut dyn Project) -> Option<Completions> {
    let (syntax, word) = (analysis.root().syntax(), word_at(analysis, offset));
    let spelling = |span: Span| &syntax.text()[span.range()];
    let mut offers = Offers::new(analysis, Span::new(word.start, offset));
    match syntax.tokens_in(Span::new(0, word.start)) {
        [.., import, path] if import.kind == TokenKind::Import && spelling(path.span).starts_with('"') => {
            let is_closed = path.kind == TokenKind::Path;
            if offset + u32::from(is_closed) > path.span.end {
                return None;
            }
            let typed = spelling(Span::new(path.span.start + 1, offset));
            let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
            offers = Offers::new(analysis, Span::new(path.span.start + 1 + folder.len() as u32, offset));
            paths(&mut offers, project, folder, ["", if is_closed { "" } else { "\"" }]);
        }
        [.., import] if import.kind == TokenKind::Import && import.span.end < word.start => {
            modules(&mut offers, "");
            paths(&mut offers, project, "", ["\"", "\""]);
        }
        [.., import, std, dot]
            if (import.kind, spelling(std.span), dot.kind) == (TokenKind::Import, "std", TokenKind::Dot) =>
        {
            modules(&mut offers, "std.")
        }
        // These characters make editors ask, for the sake of imports; elsewhere they begin nothing.
        _ if spelling(Span::new(0, offset)).ends_with(['.', '"', '/']) => {}
        _ => return None,
    }
    Some(offers.finish())
}

fn modules(offers: &mut Offers, written: &str) {
    for module in unimported(offers.analysis).map(Analysis::root) {
        let completion = Completion::new(module.key().trim_start_matches(written), Kind::Module);
        let documentation = Markup::default().prose(header(module));
        let fit = if is_inner_part(module) { Fit::Perhaps } else { Fit::AsItIs };
        offers.add(Completion { documentation, ..completion }, fit, Origin::Library);
    }
}

/// A folder's `.lh` files and its folders. `quotes` are those that a file's name still needs around it.
fn paths(offers: &mut Offers, project: &mut dyn Project, folder: &str, quotes: [&str; 2]) {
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
        offers.add(Completion { text, ..Completion::new(name, kind) }, Fit::AsItIs, Origin::File);
    }
}
