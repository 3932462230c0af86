//! The outline, the search for declarations, folding and selection.

use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Position,
    SelectionRange, SymbolInformation, SymbolKind,
};

use crate::lsp::project::Project;
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;
use lh_tools::ide::{self, FoldKind, Kind};

/// The editor asks for the outline after each edit.
const MOST_OUTLINE_ENTRIES: usize = 10_000;

pub(crate) fn outline(view: &View) -> DocumentSymbolResponse {
    let mut symbols = ide::document_symbols(view.analysis);
    if let Some(left_out @ 2..) = symbols.len().checked_sub(MOST_OUTLINE_ENTRIES) {
        symbols.truncate(MOST_OUTLINE_ENTRIES + 1);
        symbols[MOST_OUTLINE_ENTRIES].name += &format!(", and {} more that are not listed", left_out - 1);
    }
    if view.can().nested_symbols {
        return symbols.into_iter().map(|symbol| nested(view, symbol)).collect::<Vec<_>>().into();
    }
    let flat = |symbol: &ide::DocumentSymbol, container: Option<&ide::DocumentSymbol>| {
        let location = Location::new(view.uri.clone(), view.positions.range(symbol.span));
        let kind = symbol_kind(symbol.kind, view.can().all_symbol_kinds);
        information(symbol.name.clone(), kind, location, container.map(|parent| parent.name.clone()))
    };
    let families = symbols.iter().flat_map(|parent| {
        [flat(parent, None)].into_iter().chain(parent.children.iter().map(|child| flat(child, Some(parent))))
    });
    families.collect::<Vec<_>>().into()
}

pub(crate) fn search(workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
    let project = Project::new(workspace, None);
    let found = ide::workspace_symbols(query, &mut &project).into_iter().filter_map(|symbol| {
        let kind = symbol_kind(symbol.kind, workspace.client.can.all_search_kinds);
        Some(information(symbol.name, kind, project.location(symbol.location)?, Some(symbol.container)))
    });
    found.collect()
}

#[allow(deprecated, reason = "the field must be filled in")]
fn nested(view: &View, symbol: ide::DocumentSymbol) -> DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|child| nested(view, child)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: symbol.detail,
        kind: symbol_kind(symbol.kind, view.can().all_symbol_kinds),
        range: view.positions.range(symbol.span),
        selection_range: view.positions.range(symbol.name_span),
        children: (!children.is_empty()).then_some(children),
        tags: None,
        deprecated: None,
    }
}

#[allow(deprecated, reason = "the field must be filled in")]
fn information(
    name: String,
    kind: SymbolKind,
    location: Location,
    within: Option<String>,
) -> SymbolInformation {
    SymbolInformation { name, kind, location, container_name: within, tags: None, deprecated: None }
}

/// A client that lists no kinds knows only those of the protocol's first version.
fn symbol_kind(kind: Kind, knows_all: bool) -> SymbolKind {
    match kind {
        Kind::Function => SymbolKind::FUNCTION,
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Type => SymbolKind::ENUM,
        Kind::Alias | Kind::TypeVariable => SymbolKind::INTERFACE,
        Kind::Constructor if knows_all => SymbolKind::ENUM_MEMBER,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Operation | Kind::Exception if knows_all => SymbolKind::EVENT,
        Kind::Operation | Kind::Exception => SymbolKind::METHOD,
        Kind::Module | Kind::File | Kind::Folder => SymbolKind::MODULE,
        Kind::Directive => SymbolKind::PROPERTY,
        Kind::Variable | Kind::Parameter | Kind::Resumption | Kind::Keyword | Kind::Skeleton => {
            SymbolKind::VARIABLE
        }
    }
}

pub(crate) fn folds(view: &View) -> Vec<FoldingRange> {
    let folds = ide::folds(view.analysis).into_iter().map(|fold| FoldingRange {
        start_line: view.positions.line(fold.span.start),
        end_line: view.positions.line(fold.span.end),
        kind: match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
        },
        ..FoldingRange::default()
    });
    let mut folds: Vec<_> = folds.collect();
    if let Some(limit) = view.can().folding_limit.filter(|&limit| limit < folds.len()) {
        folds.sort_by_key(|fold| std::cmp::Reverse(fold.end_line - fold.start_line));
        folds.truncate(limit);
        folds.sort_by_key(|fold| fold.start_line);
    }
    folds
}

pub(crate) fn selections(view: &View, cursors: Vec<Position>) -> Option<Vec<SelectionRange>> {
    let around = |cursor| {
        let spans = ide::selection_ranges(view.analysis, view.positions.offset(cursor));
        spans.into_iter().rfold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: view.positions.range(span), parent: parent.map(Box::new) })
        })
    };
    cursors.into_iter().map(around).collect()
}
