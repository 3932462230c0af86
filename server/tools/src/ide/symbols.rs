//! The outline of a file, and the search for a name in the project.

use lh_syntax::tree::{Expr, Item, ItemKind, Node, NodeId};
use lh_syntax::{Analysis, ItemId, Location, Span, Symbol};

use super::Project;
use super::helpers::describe::{excerpt, file_name};
use super::helpers::kind::Kind;
use super::helpers::library::is_library;
use super::helpers::names::declared;
use super::helpers::project::distinct_files;
use super::helpers::search::Query;
use super::helpers::types::TypeReader;

/// The most results of a search. Editors ask again as the query grows.
const MAX_RESULTS: usize = 256;

/// An entry of the outline.
#[derive(Debug)]
pub struct DocumentSymbol {
    /// Never empty.
    pub name: String,
    pub kind: Kind,
    /// Its type, if it has one.
    pub detail: Option<String>,
    pub span: Span,
    /// The part of `span` to select.
    pub name_span: Span,
    /// Constructors, or local functions. They have no children.
    pub children: Vec<DocumentSymbol>,
}

/// A declaration that a search found.
#[derive(Debug)]
pub struct WorkspaceSymbol {
    pub name: String,
    pub kind: Kind,
    /// The name of its file or library module.
    pub container: String,
    pub location: Location,
}

/// The root's declarations and directives, in order.
pub fn document_symbols(analysis: &Analysis) -> Vec<DocumentSymbol> {
    let mut types = TypeReader::new(analysis);
    let entries = analysis.root().items().filter_map(|(id, item)| {
        let (name, kind, name_span) = match declared(analysis, id).next() {
            Some((node, symbol)) if Some(node) == item.name_node() => {
                (item.name()?.to_string(), Kind::of(analysis, symbol), item.span_of(node))
            }
            _ if item.is_directive() => {
                let keyword = analysis.root().syntax().tokens_in(item.span()).first()?;
                (excerpt(analysis.root(), item.span(), 60), Kind::Directive, keyword.span)
            }
            _ => return None,
        };
        let ty = analysis.type_of_item(id).filter(|_| !matches!(item.kind(), ItemKind::Data { .. }));
        let children = children(analysis, id, item, &mut types);
        Some(DocumentSymbol {
            name,
            kind,
            detail: ty.map(|ty| ty.brief()),
            span: item.span(),
            name_span,
            children,
        })
    });
    entries.collect()
}

fn children(analysis: &Analysis, id: ItemId, item: &Item, types: &mut TypeReader) -> Vec<DocumentSymbol> {
    let child = |node: NodeId| {
        let (name, kind, ty, end) = match *item.node(node) {
            Node::Variant { name, .. } => {
                (name, Kind::Constructor, analysis.type_of_symbol(analysis.meaning(id, name)?), node)
            }
            Node::Expr(Expr::Let { pattern, ref parameters, bound, .. }) if !parameters.is_empty() => {
                (pattern, Kind::Function, types.of(id, pattern), bound)
            }
            _ => return None,
        };
        Some(DocumentSymbol {
            name: item.name_of(name)?.to_string(),
            kind,
            detail: ty.map(|ty| ty.brief()),
            span: Span::new(item.span_of(node).start, item.span_of(end).end.min(item.span().end)),
            name_span: item.span_of(name),
            children: Vec::new(),
        })
    };
    let mut children: Vec<_> = item.nodes().filter_map(child).collect();
    children.sort_by_key(|child| child.span);
    children
}

/// The declarations whose names have the query's letters in order, best first. Those of the library
/// modules that the project imports follow the project's own, and need a query.
pub fn workspace_symbols(query: &str, project: &mut dyn Project) -> Vec<WorkspaceSymbol> {
    let (analyses, wanted) = (project.analyses(), Query::new(query.trim()));
    let mut found: Vec<(_, &Analysis, Symbol, Location)> = Vec::new();
    for (analysis, file) in
        distinct_files(&analyses).filter(|(_, file)| !query.is_empty() || !is_library(file))
    {
        for (id, item) in file.items() {
            found.extend(declared(analysis, id).filter_map(|(node, symbol)| {
                let name = item.name_of(node)?.as_str();
                let rank = (wanted.closeness(name)?, is_library(file), name, file.key());
                Some((rank, analysis, symbol, Location { file: id.file, span: item.span_of(node) }))
            }));
        }
    }
    found.sort_by_key(|entry| entry.0);
    let best = found.into_iter().take(MAX_RESULTS);
    best.map(|((_, _, name, _), analysis, symbol, location)| WorkspaceSymbol {
        name: name.into(),
        kind: Kind::of(analysis, symbol),
        container: file_name(analysis.file(location.file)).into(),
        location,
    })
    .collect()
}
