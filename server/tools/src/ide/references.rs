//! The occurrences of a name: in the project, or in one file.

use lh_syntax::tree::{Expr, Item, Node, NodeId};
use lh_syntax::{Analysis, File, ItemId, Location, Operator, Span, Symbol, TokenKind};

use super::Project;
use super::helpers::cursor::Cursor;
use super::helpers::project::distinct_files;

/// A place where a name is written.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub location: Location,
    pub is_definition: bool,
}

/// Every occurrence of the name at the cursor, the root's first. A `++` is one of the prelude's `append`.
pub fn references(analysis: &Analysis, offset: u32, project: &mut dyn Project) -> Vec<Occurrence> {
    let Some(symbol) = Cursor::at(analysis, offset).and_then(|cursor| cursor.symbol()) else {
        return Vec::new();
    };
    if matches!(symbol, Symbol::Local(..) | Symbol::TypeVariable(..)) {
        return occurrences(analysis, analysis.root(), symbol);
    }
    let others = project.analyses();
    let files = distinct_files([analysis].into_iter().chain(&others));
    files.flat_map(|(analysis, file)| occurrences(analysis, file, symbol)).collect()
}

/// The root's occurrences of the name at the cursor.
pub fn highlights(analysis: &Analysis, offset: u32) -> Vec<Occurrence> {
    let symbol = Cursor::at(analysis, offset).and_then(|cursor| cursor.symbol());
    symbol.map(|symbol| occurrences(analysis, analysis.root(), symbol)).unwrap_or_default()
}

/// The items of a file in which a symbol can occur.
pub(super) fn reach(analysis: &Analysis, file: &File, symbol: Symbol) -> Vec<ItemId> {
    match symbol {
        Symbol::Local(id, _) => vec![id],
        Symbol::TypeVariable(id, _) => analysis.recursive_group(id),
        _ => file.items().map(|(id, _)| id).collect(),
    }
}

/// A symbol's occurrences in one file, in order.
pub(super) fn occurrences(analysis: &Analysis, file: &File, symbol: Symbol) -> Vec<Occurrence> {
    // A file that does not import the symbol's has no place for its definition.
    let is_at_home = symbol.item().is_none_or(|declared| declared.file == file.id());
    let definition = is_at_home.then(|| analysis.definition(symbol)).flatten();
    let mut found = Vec::new();
    for id in reach(analysis, file, symbol) {
        let item = analysis.item(id);
        let means_it = |&node: &NodeId| match (analysis.meaning(id, node), symbol) {
            // A recursive group shares its type variables, by name.
            (Some(Symbol::TypeVariable(..)), Symbol::TypeVariable(home, first)) => {
                item.name_of(node) == analysis.item(home).name_of(first)
            }
            (meaning, _) => meaning == Some(symbol),
        };
        found.extend(item.nodes().filter(means_it).filter_map(|node| {
            let location = Location { file: id.file, span: written_span(file, item, node)? };
            Some(Occurrence { location, is_definition: Some(location) == definition })
        }));
    }
    found.sort_by_key(|occurrence| occurrence.location);
    found
}

fn written_span(file: &File, item: &Item, node: NodeId) -> Option<Span> {
    let Node::Expr(Expr::Binary { left, right, .. }) = *item.node(node) else {
        return Some(item.span_of(node));
    };
    let between = file.syntax().tokens_in(Span::new(item.span_of(left).end, item.span_of(right).start));
    between.iter().find(|token| token.kind == TokenKind::Operator(Operator::Append)).map(|token| token.span)
}
