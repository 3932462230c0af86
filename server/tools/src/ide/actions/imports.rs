//! Adds the imports that an action's new text needs.

use lh_syntax::{Namespace, TokenKind, lex};

use super::{Action, Selection};
use crate::ide::helpers::library::import;

/// `action` was written at `wide`, where the names of indirect imports are in scope too.
pub(super) fn with_imports(mut action: Action, selection: &Selection, wide: &Selection) -> Action {
    let (root, wide_root) = (selection.analysis.root(), wide.analysis.root());
    let mut needed = Vec::new();
    for text in action.edits.iter().map(|edit| &edit.text) {
        for token in lex(text).into_iter().filter(|token| token.kind == TokenKind::Upper) {
            let name = &text[token.span.range()];
            let namespaces = [Namespace::Type, Namespace::Constructor, Namespace::Operation].into_iter();
            let unseen = namespaces.filter(|&namespace| root.lookup(namespace, name).is_none());
            needed
                .extend(unseen.filter_map(|namespace| Some(wide_root.lookup(namespace, name)?.item()?.file)));
        }
    }
    needed.sort();
    needed.dedup();
    let imports = needed.iter().map(|&file| root.import_name(wide.analysis.file(file)));
    // One edit, since clients differ on the order of two insertions at one place.
    let imports = imports.map(|name| import(root, &name, selection.style)).reduce(|mut first, next| {
        first.text = format!("{}{}{}", first.text.trim_end(), selection.style.line_end, next.text);
        first
    });
    action.edits.splice(..0, imports);
    action
}
