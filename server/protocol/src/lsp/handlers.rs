//! The handlers. Each queues its work before it first waits, which keeps the client's order.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{GotoImplementationParams, GotoTypeDefinitionParams};
use tower_lsp::lsp_types::*;
use tower_lsp::{LanguageServer, LspService};

use super::client::{Capabilities, Client};
use super::features::{
    actions, annotations, completion, formatting, hover, lenses, navigation, rename, signature, structure,
};
use super::state::State;
use super::view::View;
use super::worker::Queue;
use super::workspace::Workspace;
use super::{capabilities, commands};
use crate::uris;

pub(crate) struct Handlers {
    queue: Queue,
}

pub(crate) fn service(queue: Queue) -> LspService<Handlers> {
    let service = LspService::build(|_| Handlers { queue });
    service.custom_method("window/workDoneProgress/cancel", Handlers::cancel_progress).finish().0
}

impl Handlers {
    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.queue.tell(move |state| state.runs.stop_by_token(&params.token));
    }

    /// Answers what the user asked about a buffer.
    async fn about<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        feature: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<T> {
        self.queue.ask(move |state| Ok(feature(&state.view(&document.uri)?))).await
    }

    /// Answers what the user asked about a place.
    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl FnOnce(&View, u32) -> T + Send + 'static,
    ) -> Result<T> {
        self.about(place.text_document, move |view| feature(view, view.positions.offset(place.position)))
            .await
    }
}

/// Some clients only say that the settings have changed, and wait to be asked for them.
fn ask_for_settings(client: &Client, queue: Queue) {
    if client.can.configuration {
        client.outbox.request(
            "workspace/configuration",
            json!({"items": [{"section": "lh"}]}),
            move |answer| {
                queue.tell(move |state| reconfigure(&mut state.workspace, &answer.unwrap_or_default()[0]));
            },
        );
    }
}

fn reconfigure(workspace: &mut Workspace, settings: &Value) {
    workspace.configure(settings);
    workspace.client.refresh_hints();
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `tolerance` has put the client's own parameters here.
        let params = params.initialization_options.unwrap_or_default();
        let initialize = move |State { workspace, .. }: &mut State| {
            workspace.client.can = Capabilities::new(&params);
            let path = |uri: &Value| uris::path_of(&uri.as_str()?.parse().ok()?);
            let folders = params["workspaceFolders"].as_array().into_iter().flatten();
            workspace.folders = folders.filter_map(|folder| path(&folder["uri"])).collect();
            if workspace.folders.is_empty() {
                workspace.folders.extend(path(&params["rootUri"]));
            }
            workspace.configure(&params["initializationOptions"]);
            Ok(capabilities::announce(&workspace.client.can))
        };
        self.queue.ask(initialize).await
    }

    async fn initialized(&self, _: InitializedParams) {
        let queue = self.queue.clone();
        self.queue.tell(move |State { workspace, .. }| {
            workspace.client.watch_files();
            if !workspace.is_configured {
                ask_for_settings(&workspace.client, queue);
            }
        });
    }

    async fn shutdown(&self) -> Result<()> {
        self.queue.ask(State::wind_down).await
    }

    async fn did_change_configuration(
        &self,
        DidChangeConfigurationParams { settings }: DidChangeConfigurationParams,
    ) {
        let queue = self.queue.clone();
        self.queue.tell(move |State { workspace, .. }| {
            match settings.as_object().is_some_and(|it| !it.is_empty()) {
                true => reconfigure(workspace, &settings),
                false => ask_for_settings(&workspace.client, queue),
            }
        });
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.queue.tell(|state| state.workspace.change_folders(params.event));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let changes =
            params.changes.into_iter().map(|event| (event.uri, event.typ == FileChangeType::DELETED));
        self.queue.tell(|state| state.workspace.changed_on_disk(changes));
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        let changes = params.files.into_iter().filter_map(|file| Some((file.uri.parse().ok()?, true)));
        self.queue.tell(|state| state.workspace.changed_on_disk(changes));
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.queue.ask(move |state| Ok(rename::files(&state.workspace, &params.files))).await
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.queue.tell(|state| state.workspace.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.queue.tell(|state| state.workspace.edit(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.queue.tell(|state| state.close(params.text_document.uri));
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document, lenses::all).await.map(Some)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.queue, params).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::hover).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoTypeDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::type_definition).await.map(Some)
    }

    async fn goto_implementation(
        &self,
        params: GotoImplementationParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::implementations).await.map(Some)
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let feature = move |view: &View, offset| navigation::references(view, offset, params.context);
        self.at(params.text_document_position, feature).await.map(Some)
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.about(text_document, move |view| navigation::highlights(view, view.positions.offset(position)))
            .await
            .map(Some)
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document, structure::outline).await.map(Some)
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.queue.ask(move |state| Ok(Some(structure::search(&state.workspace, &params.query)))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document, structure::folds).await.map(Some)
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.about(params.text_document, |view| structure::selections(view, params.positions)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document, |view| annotations::tokens(view, None).into()).await.map(Some)
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(params.text_document, move |view| annotations::tokens(view, Some(params.range)).into())
            .await
            .map(Some)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document, move |view| annotations::hints(view, params.range)).await.map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, rename::prepare).await?.map(Some)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let feature = move |view: &View, offset| rename::rename(view, offset, &params.new_name);
        self.at(params.text_document_position, feature).await?.map(Some)
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature::help).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let feature = move |view: &View, offset| completion::list(view, offset, params.context);
        Ok(Some(self.at(params.text_document_position, feature).await?.into()))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(params.text_document, |view| formatting::edits(view, None)).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(params.text_document, move |view| formatting::edits(view, Some(params.range))).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.at(params.text_document_position, move |view, offset| {
            formatting::on_typing(view, offset, &params.ch)
        })
        .await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(origin) = actions::Origin::of(&action) else { return Ok(action) };
        let document = TextDocumentIdentifier::new(origin.uri.clone());
        self.about(document, move |view| actions::resolve(view, action, &origin)).await?
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.about(params.text_document, move |view| actions::all(view, params.range, params.context))
            .await
            .map(Some)
    }
}
