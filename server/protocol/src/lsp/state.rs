//! All that the server knows, and what it does when no request is waiting.

use std::time::Duration;

use lh_tools::files::World;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::client::{Outbox, refusal};
use super::features::diagnostics;
use super::runs::Runs;
use super::view::View;
use super::workspace::Workspace;

/// How often progress is shown while something runs.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// How often imports are compared with the disk. Not every editor watches files, and none watches them all.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct State {
    pub(crate) workspace: Workspace,
    pub(crate) runs: Runs,
}

impl State {
    pub(crate) fn new(world: World, outbox: Outbox) -> State {
        State { workspace: Workspace::new(world, outbox), runs: Runs::default() }
    }

    /// A buffer, or else a file, checked as it stands.
    pub(crate) fn view<'a>(&'a mut self, uri: &'a Url) -> Result<View<'a>> {
        self.workspace
            .visit(uri)
            .map_err(|cause| refusal(format!("{uri} is not open, and cannot be read: {cause}")))?;
        if let Some(analysis) = self.workspace.bring_up_to_date(uri) {
            self.runs.review(uri, &analysis, &self.workspace.client);
        }
        View::new(&self.workspace, &self.runs, uri).ok_or_else(|| refusal(format!("{uri} is not open")))
    }

    /// The same, with its imports read anew. A file can be replaced without a trace in its size or its times.
    pub(crate) fn fresh_view<'a>(&'a mut self, uri: &'a Url) -> Result<View<'a>> {
        let earlier = self.view(uri)?.analysis.clone();
        self.workspace.documents.open.entry(uri.clone()).and_modify(|document| document.is_current = false);
        let has_changed = !std::ptr::eq(self.view(uri)?.analysis.root(), earlier.root());
        self.workspace.documents.open.entry(uri.clone()).and_modify(|it| it.is_published &= !has_changed);
        self.view(uri)
    }

    pub(crate) fn close(&mut self, uri: Url) {
        self.workspace.documents.remove(&uri);
        self.runs.forget(&uri);
        self.workspace.client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
            uri,
            Vec::new(),
            None,
        ));
        self.workspace.forget_unused_files();
    }

    pub(crate) fn tick_interval(&self) -> Duration {
        if self.runs.are_under_way() { PROGRESS_INTERVAL } else { DISK_INTERVAL }
    }

    pub(crate) fn tick(&mut self) {
        self.runs.show_progress(&self.workspace.client);
        self.workspace.compare_with_disk();
    }

    /// Publishes the diagnostics of one buffer, and tells whether any was due.
    pub(crate) fn catch_up(&mut self) -> bool {
        let Some(uri) = self.workspace.documents.next_to_publish() else { return false };
        // Marked first, so that a text that makes the checker panic is not tried for ever.
        self.workspace.documents.open.entry(uri.clone()).and_modify(|document| document.is_published = true);
        if let Ok(view) = self.view(&uri) {
            let found = if view.document.deleted { Vec::new() } else { diagnostics::all(&view) };
            let params = PublishDiagnosticsParams::new(uri.clone(), found, Some(view.document.version));
            self.workspace.client.notify::<PublishDiagnostics>(params);
        }
        self.workspace.forget_unused_files();
        true
    }

    /// Stops the runs, and publishes what a client that sends its last messages at once still expects.
    pub(crate) fn wind_down(&mut self) -> Result<()> {
        self.runs.stop(None, None);
        while self.catch_up() {}
        Ok(())
    }
}
