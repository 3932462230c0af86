//! Completion.

use tower_lsp::lsp_types::{
    CompletionContext, CompletionItem, CompletionItemKind, CompletionList, CompletionTriggerKind,
    InsertReplaceEdit, InsertTextFormat, Range, TextEdit,
};

use super::documentation;
use crate::lsp::view::View;
use lh_tools::ide::{self, CompletionRequest, Kind};

pub(crate) fn list(view: &View, offset: u32, context: Option<CompletionContext>) -> CompletionList {
    let request = match context.map(|context| context.trigger_kind) {
        None | Some(CompletionTriggerKind::INVOKED) => CompletionRequest::Invoked,
        Some(_) => CompletionRequest::Typing,
    };
    let (found, can) = (ide::completions(view.analysis, offset, request, &mut &view.project), view.can());
    let digits = found.items.len().to_string().len();
    let (insert, word_end) = (view.positions.range(found.span), found.word_end.filter(|_| can.replace_word));
    let up_to = |end| Range::new(insert.start, view.positions.position(end));
    let edit = |new_text, end: Option<u32>| match (end, word_end.filter(|&end| end > found.span.end)) {
        (None, Some(end)) => InsertReplaceEdit { new_text, insert, replace: up_to(end) }.into(),
        _ => TextEdit::new(end.map_or(insert, up_to), new_text).into(),
    };
    let items = found.items.into_iter().enumerate().map(|(rank, item)| {
        let snippet = item.snippet.filter(|_| can.snippets);
        CompletionItem {
            kind: Some(item_kind(item.kind, can.all_completion_kinds)),
            detail: item.detail,
            documentation: documentation(&item.documentation, can.completion_markdown),
            sort_text: Some(format!("{rank:0digits$}")),
            filter_text: (item.filter != item.label).then_some(item.filter),
            label: item.label,
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(edit(snippet.unwrap_or(item.text), item.end)),
            additional_text_edits: item
                .import
                .map(|import| vec![view.positions.edit(import.span, import.text)]),
            ..CompletionItem::default()
        }
    });
    CompletionList { is_incomplete: found.is_incomplete, items: items.collect() }
}

/// A client that lists no kinds knows only those of the protocol's first version.
fn item_kind(kind: Kind, knows_all: bool) -> CompletionItemKind {
    match kind {
        Kind::Constant if knows_all => CompletionItemKind::CONSTANT,
        Kind::TypeVariable if knows_all => CompletionItemKind::TYPE_PARAMETER,
        Kind::Constructor if knows_all => CompletionItemKind::ENUM_MEMBER,
        Kind::Operation | Kind::Exception if knows_all => CompletionItemKind::EVENT,
        Kind::Folder if knows_all => CompletionItemKind::FOLDER,
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Constant => CompletionItemKind::VALUE,
        Kind::Variable | Kind::Parameter | Kind::TypeVariable => CompletionItemKind::VARIABLE,
        Kind::Resumption | Kind::Operation | Kind::Exception => CompletionItemKind::METHOD,
        Kind::Type => CompletionItemKind::ENUM,
        Kind::Alias => CompletionItemKind::INTERFACE,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Module => CompletionItemKind::MODULE,
        Kind::File | Kind::Folder => CompletionItemKind::FILE,
        Kind::Directive | Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Skeleton => CompletionItemKind::SNIPPET,
    }
}
