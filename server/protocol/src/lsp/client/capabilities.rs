//! What the client has said that it can do.

use serde_json::{Value, json};
use tower_lsp::lsp_types::ClientCapabilities;

use super::positions::Encoding;

/// The default is a client with no optional capability.
#[derive(Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    pub(super) related_information: bool,
    pub(super) unnecessary_tag: bool,
    pub(super) hover_markdown: bool,
    pub(super) completion_markdown: bool,
    pub(super) signature_markdown: bool,
    pub(super) snippets: bool,
    pub(super) replace_word: bool,
    pub(super) parameter_offsets: bool,
    pub(super) nested_symbols: bool,
    pub(super) all_symbol_kinds: bool,
    pub(super) all_search_kinds: bool,
    pub(super) all_completion_kinds: bool,
    pub(super) action_literals: bool,
    pub(super) versioned_edits: bool,
    pub(super) prepare_rename: bool,
    pub(super) folding_limit: Option<usize>,
    pub(super) token_types: Vec<String>,
    pub(super) lens_refresh: bool,
    pub(super) hint_refresh: bool,
    pub(super) token_refresh: bool,
    pub(super) watch_files: bool,
    pub(super) progress: bool,
    pub(super) show_document: bool,
    /// The additions that docs/editors.md describes.
    pub(super) knows_lh: bool,
    pub(super) show: bool,
    pub(super) debug: bool,
}

impl Abilities {
    pub(super) fn new(capabilities: &ClientCapabilities) -> Abilities {
        let all = json!(capabilities);
        let get = |path: &str| all.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let list = |path: &str| get(path).as_array().into_iter().flatten();
        let names = |path: &str| list(path).filter_map(Value::as_str);
        let prefers_markdown = |path: &str| names(path).next() == Some("markdown");
        Abilities {
            encoding: names("/general/positionEncodings").find_map(Encoding::named).unwrap_or_default(),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: list("/textDocument/publishDiagnostics/tagSupport/valueSet").any(|tag| tag == 1),
            hover_markdown: prefers_markdown("/textDocument/hover/contentFormat"),
            completion_markdown: prefers_markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
            signature_markdown: prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            replace_word: has("/textDocument/completion/completionItem/insertReplaceSupport"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            all_symbol_kinds: get("/textDocument/documentSymbol/symbolKind/valueSet").is_array(),
            all_search_kinds: get("/workspace/symbol/symbolKind/valueSet").is_array(),
            all_completion_kinds: get("/textDocument/completion/completionItemKind/valueSet").is_array(),
            action_literals: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            folding_limit: get("/textDocument/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
            token_types: names("/textDocument/semanticTokens/tokenTypes").map(String::from).collect(),
            lens_refresh: has("/workspace/codeLens/refreshSupport"),
            hint_refresh: has("/workspace/inlayHint/refreshSupport"),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
            watch_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            show_document: has("/window/showDocument/support"),
            knows_lh: get("/experimental/lh").is_object(),
            show: has("/experimental/lh/show"),
            debug: has("/experimental/lh/debug"),
        }
    }
}
