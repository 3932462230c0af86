//! The checker's diagnostics, as the protocol's.

use lh_syntax::{Diagnostic, Severity};
use tower_lsp::lsp_types as lsp;

use crate::lsp::view::View;

/// More than anyone reads, and few enough to send at each keystroke.
const MOST: usize = 1000;

/// The codes of what editors fade out.
const UNNECESSARY: [&str; 2] = ["unused", "unreachable-arm"];

pub(crate) fn all(view: &View) -> Vec<lsp::Diagnostic> {
    let mut found: Vec<_> = view.analysis.root().diagnostics().iter().collect();
    if found.len() <= MOST {
        return found.into_iter().map(|diagnostic| convert(view, diagnostic)).collect();
    }
    found.sort_by_key(|diagnostic| diagnostic.severity);
    let rest = lsp::Diagnostic {
        range: view.positions.range(found[MOST].location.span),
        severity: Some(lsp::DiagnosticSeverity::INFORMATION),
        source: Some("lh".into()),
        message: format!("{} more diagnostics are not shown\n`lh check` lists them all.", found.len() - MOST),
        ..lsp::Diagnostic::default()
    };
    found[..MOST].iter().map(|diagnostic| convert(view, diagnostic)).chain([rest]).collect()
}

pub(crate) fn convert(view: &View, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let can = view.can();
    let related = diagnostic.related.iter().filter_map(|(location, message)| {
        Some(lsp::DiagnosticRelatedInformation {
            location: view.location(*location)?,
            message: message.clone(),
        })
    });
    let is_faded = can.unnecessary_tag && UNNECESSARY.contains(&diagnostic.code);
    lsp::Diagnostic {
        range: view.positions.range(diagnostic.location.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.into())),
        source: Some("lh".into()),
        message: diagnostic.message.clone(),
        related_information: (can.related_information && !diagnostic.related.is_empty())
            .then(|| related.collect()),
        tags: is_faded.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..lsp::Diagnostic::default()
    }
}
