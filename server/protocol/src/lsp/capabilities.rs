//! What the server tells the client that it can do.

use tower_lsp::lsp_types::*;

use super::commands;
use super::features::annotations;
use crate::lsp::client::Capabilities;
use lh_tools::ide;

pub(crate) fn announce(can: &Capabilities) -> InitializeResult {
    let capabilities = ServerCapabilities {
        position_encoding: Some(can.encoding.kind()),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        })),
        workspace: Some(workspace()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::ALL.map(String::from).into(),
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        type_definition_provider: Some(true.into()),
        implementation_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(DocumentOnTypeFormattingOptions {
            first_trigger_character: ide::INDENT_TRIGGERS[0].into(),
            more_trigger_character: Some(ide::INDENT_TRIGGERS[1..].iter().map(|&key| key.into()).collect()),
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(actions(can)),
        rename_provider: Some(match can.prepare_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(ide::COMPLETION_TRIGGERS.map(String::from).into()),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some([" ", "("].map(String::from).into()),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(SemanticTokensServerCapabilities::from(SemanticTokensOptions {
            legend: annotations::legend(can),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            range: Some(true),
            ..Default::default()
        })),
        ..Default::default()
    };
    let server_info = ServerInfo { name: "lh".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult { capabilities, server_info: Some(server_info) }
}

fn actions(can: &Capabilities) -> CodeActionProviderCapability {
    let kinds = vec![
        CodeActionKind::EMPTY,
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR,
        CodeActionKind::REFACTOR_REWRITE,
    ];
    let resolve_provider = can.resolve_edits.then_some(true);
    let options =
        CodeActionOptions { code_action_kinds: Some(kinds), resolve_provider, ..Default::default() };
    if can.action_literals { options.into() } else { true.into() }
}

fn workspace() -> WorkspaceServerCapabilities {
    let filter = |glob: &str, matches| {
        let pattern = FileOperationPattern { glob: glob.into(), matches, options: None };
        FileOperationFilter { scheme: Some("file".into()), pattern }
    };
    let moved = vec![filter("**/*.lh", None), filter("**", Some(FileOperationPatternKind::Folder))];
    WorkspaceServerCapabilities {
        workspace_folders: Some(WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        }),
        file_operations: Some(WorkspaceFileOperationsServerCapabilities {
            // Watchers tell nothing of the files in a folder that goes as a whole.
            did_delete: Some(FileOperationRegistrationOptions { filters: vec![filter("**", None)] }),
            will_rename: Some(FileOperationRegistrationOptions { filters: moved }),
            ..Default::default()
        }),
    }
}
