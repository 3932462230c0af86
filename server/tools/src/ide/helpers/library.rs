//! The bundled library, also the modules that a file has not imported.

use std::sync::{Arc, LazyLock};

use lh_syntax::tree::{Item, ItemKind};
use lh_syntax::{Analysis, Checker, File, NoFiles, library};

use super::edit::Edit;
use super::lines::start_with_comments;
use super::style::Style;

/// Whether a file is a module of the bundled library.
pub(crate) fn is_library(file: &File) -> bool {
    static KEYS: LazyLock<Vec<Arc<str>>> = LazyLock::new(|| library().map(|module| module.key).collect());
    KEYS.contains(file.key())
}

/// The modules whose names the root does not see. Their ids mean nothing in any other analysis.
pub(crate) fn unimported(analysis: &Analysis) -> impl Iterator<Item = &'static Analysis> {
    static MODULES: LazyLock<Vec<Analysis>> = LazyLock::new(|| {
        let mut checker = Checker::default();
        library().map(|module| checker.check(module, &mut NoFiles)).collect()
    });
    let root = analysis.root();
    let imported = root.items().filter_map(|(id, item)| match item.kind() {
        ItemKind::Import { library: true, .. } => root.import_target(id),
        _ => None,
    });
    let seen: Vec<&str> =
        imported.map(|file| &**analysis.file(file).key()).chain(["std.prelude", root.key()]).collect();
    MODULES.iter().filter(move |module| !seen.contains(&&**module.root().key()))
}

/// Whether a module only holds the inner workings of others, so that its names are seldom wanted.
pub(crate) fn is_inner_part(module: &File) -> bool {
    ["std.berger", "std.fan", "std.path"].contains(&&**module.key())
}

pub(crate) fn is_import(item: &Item) -> bool {
    matches!(item.kind(), ItemKind::Import { .. })
}

/// Imports a module at the top of the file, so that it hides no name of the other imports.
pub(crate) fn import(file: &File, module: &str, style: Style) -> Edit {
    let (syntax, line_end) = (file.syntax(), style.line_end);
    match syntax.items().first() {
        Some(first) if is_import(first) => {
            Edit::insert(first.span().start, format!("import {module}{line_end}"))
        }
        first => {
            let start = first.map_or(0, |first| start_with_comments(syntax, first.span().start));
            Edit::insert(start, format!("import {module}{line_end}{line_end}"))
        }
    }
}
