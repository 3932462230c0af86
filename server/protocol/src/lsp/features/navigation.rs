//! From a name to other places.

use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, GotoDefinitionResponse, Location, ReferenceContext,
};

use crate::lsp::view::View;
use lh_tools::ide;

pub(crate) fn definition(view: &View, offset: u32) -> Option<GotoDefinitionResponse> {
    Some(view.location(ide::definition(view.analysis, offset)?)?.into())
}

pub(crate) fn type_definition(view: &View, offset: u32) -> GotoDefinitionResponse {
    view.locations(ide::type_definition(view.analysis, offset)).into()
}

pub(crate) fn implementations(view: &View, offset: u32) -> GotoDefinitionResponse {
    view.locations(ide::implementations(view.analysis, offset, &mut &view.project)).into()
}

pub(crate) fn references(view: &View, offset: u32, context: ReferenceContext) -> Vec<Location> {
    let found = ide::references(view.analysis, offset, &mut &view.project).into_iter();
    let wanted = found.filter(|occurrence| context.include_declaration || !occurrence.is_definition);
    view.locations(wanted.map(|occurrence| occurrence.location))
}

pub(crate) fn highlights(view: &View, offset: u32) -> Vec<DocumentHighlight> {
    let highlights = ide::highlights(view.analysis, offset).into_iter().map(|occurrence| DocumentHighlight {
        range: view.positions.range(occurrence.location.span),
        kind: Some(match occurrence.is_definition {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    });
    highlights.collect()
}
