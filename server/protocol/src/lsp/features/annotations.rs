//! What is drawn over the text: the colours of names, and inlay hints.

use lh_syntax::Span;
use tower_lsp::lsp_types::{
    InlayHint, InlayHintKind, InlayHintLabel, Position, Range, SemanticToken, SemanticTokens,
    SemanticTokensLegend,
};

use super::lenses;
use crate::lsp::client::Capabilities;
use crate::lsp::view::View;
use lh_tools::ide;
use lh_tools::run::Report;
use lh_tools::shorten::one_line;

/// Standard token types that lh has no other use for, to stand in for its own.
const STAND_INS: [(&str, &str); 3] =
    [("operation", "event"), ("resumption", "method"), ("exception", "macro")];

const RESULT_WIDTH: usize = 60;

pub(crate) fn legend(can: &Capabilities) -> SemanticTokensLegend {
    let lists = |name: &str| can.token_types.iter().any(|listed| listed == name);
    // An extension for VS Code declares its token types in its manifest, not in the capabilities.
    let token_types = ide::TOKEN_TYPES.map(|name| match STAND_INS.iter().find(|&&(own, _)| own == name) {
        Some(&(_, standard)) if !can.knows_lh && !lists(name) && lists(standard) => standard.into(),
        _ => name.into(),
    });
    SemanticTokensLegend {
        token_types: token_types.into(),
        token_modifiers: ide::TOKEN_MODIFIERS.map(Into::into).into(),
    }
}

pub(crate) fn tokens(view: &View, range: Option<Range>) -> SemanticTokens {
    let whole = Span::new(0, view.analysis.root().syntax().text().len() as u32);
    let span = range.map_or(whole, |range| view.positions.span(range));
    let mut previous = Position::default();
    let tokens = ide::semantic_tokens(view.analysis, span).into_iter().map(|token| {
        let Range { start, end } = view.positions.range(token.span);
        let before = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type: token.token_type,
            token_modifiers_bitset: token.modifiers,
        }
    });
    SemanticTokens { result_id: None, data: tokens.collect() }
}

pub(crate) fn hints(view: &View, range: Range) -> Vec<InlayHint> {
    let (span, settings, mut hints) = (view.positions.span(range), &view.workspace.settings, Vec::new());
    let hint = |offset, label, kind: Option<InlayHintKind>| InlayHint {
        position: view.positions.position(offset),
        label: InlayHintLabel::String(label),
        padding_left: kind.is_none().then_some(true),
        kind,
        padding_right: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    if settings.type_hints {
        let types = ide::inlay_hints(view.analysis, span).into_iter();
        hints.extend(types.map(|found| hint(found.offset, found.label, Some(InlayHintKind::TYPE))));
    }
    if settings.effect_hints {
        let effects = ide::effect_hints(view.analysis, span).into_iter();
        hints.extend(effects.map(|found| hint(found.offset, found.label, Some(InlayHintKind::TYPE))));
    }
    if settings.result_hints {
        for (id, finished) in lenses::results(view) {
            let end = view.analysis.item(id).span().end;
            hints.extend(span.touches(end).then(|| hint(end, result(view, &finished.report), None)));
        }
    }
    hints.sort_by_key(|hint| hint.position);
    hints
}

/// Beside a lens the value or the verdict is enough. Without one, the hint has all that the lens would.
fn result(view: &View, report: &Report) -> String {
    match view.workspace.client.keeps_lenses_current() {
        true => format!("⇒ {}", one_line(&report.verdict(), RESULT_WIDTH)),
        false => format!("⇒ {}", report.summary()),
    }
}
