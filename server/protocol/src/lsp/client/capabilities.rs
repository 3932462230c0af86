//! What the client has said that it can do.

use serde_json::Value;

use super::positions::Encoding;

/// The default is a client with no optional capability.
#[derive(Default)]
pub(crate) struct Capabilities {
    pub(crate) encoding: Encoding,
    pub(crate) related_information: bool,
    pub(crate) unnecessary_tag: bool,
    pub(crate) hover_markdown: bool,
    pub(crate) completion_markdown: bool,
    pub(crate) signature_markdown: bool,
    pub(crate) snippets: bool,
    pub(crate) replace_word: bool,
    pub(crate) parameter_offsets: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) all_symbol_kinds: bool,
    pub(crate) all_search_kinds: bool,
    pub(crate) all_completion_kinds: bool,
    pub(crate) action_literals: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) prepare_rename: bool,
    pub(crate) folding_limit: Option<usize>,
    pub(crate) token_types: Vec<String>,
    pub(crate) lens_refresh: bool,
    pub(crate) hint_refresh: bool,
    pub(crate) token_refresh: bool,
    pub(crate) watch_files: bool,
    pub(crate) progress: bool,
    pub(crate) show_document: bool,
    pub(crate) resolve_edits: bool,
    pub(crate) configuration: bool,
    /// The protocol has no capabilities for these two, so they go by the client's name.
    pub(crate) long_messages: bool,
    pub(crate) may_read_offsets_as_bytes: bool,
    /// The additions that docs/editors.md describes.
    pub(crate) knows_lh: bool,
    pub(crate) show: bool,
    pub(crate) debug: bool,
}

impl Capabilities {
    /// Reads the parameters of `initialize`.
    pub(crate) fn new(params: &Value) -> Capabilities {
        let all = &params["capabilities"];
        let name = params["clientInfo"]["name"].as_str().unwrap_or_default().to_lowercase();
        let get = |path: &str| all.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let list = |path: &str| get(path).as_array().into_iter().flatten();
        let names = |path: &str| list(path).filter_map(Value::as_str);
        let prefers_markdown = |path: &str| {
            names(path).find(|kind| ["markdown", "plaintext"].contains(kind)) == Some("markdown")
        };
        Capabilities {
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
            resolve_edits: has("/textDocument/codeAction/dataSupport")
                && names("/textDocument/codeAction/resolveSupport/properties").any(|it| it == "edit"),
            configuration: has("/workspace/configuration"),
            long_messages: ["eglot", "emacs", "neovim"].iter().any(|known| name.contains(known)),
            may_read_offsets_as_bytes: name.contains("neovim"),
            knows_lh: get("/experimental/lh").is_object(),
            show: has("/experimental/lh/show"),
            debug: has("/experimental/lh/debug"),
        }
    }
}
