//! A run's progress bar.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use crate::lsp::editor::Editor;

pub(super) struct Progress {
    pub(super) token: ProgressToken,
    title: String,
    stage: Stage,
}

enum Stage {
    /// A run that ends before the first report gets no bar.
    Unannounced,
    /// The flag rises when the client has agreed to the token.
    Requested(Arc<AtomicBool>),
    Begun,
}

impl Progress {
    /// A bar for the token that came with the request, or else for a new one.
    pub(super) fn new(given: Option<ProgressToken>, serial: u64, title: String, editor: &Editor) -> Progress {
        let is_given = given.is_some();
        let token = given.unwrap_or_else(|| ProgressToken::String(format!("lh run {serial}")));
        let mut progress = Progress { token, title, stage: Stage::Unannounced };
        if is_given {
            progress.begin(editor);
        }
        progress
    }

    pub(super) fn report(&mut self, message: Option<String>, editor: &Editor) {
        match &self.stage {
            Stage::Unannounced if editor.can.progress => {
                let agreed = Arc::new(AtomicBool::new(false));
                self.stage = Stage::Requested(agreed.clone());
                let params = WorkDoneProgressCreateParams { token: self.token.clone() };
                editor
                    .request::<WorkDoneProgressCreate>(params, move || agreed.store(true, Ordering::Relaxed));
            }
            Stage::Requested(agreed) if agreed.load(Ordering::Relaxed) => self.begin(editor),
            _ => {}
        }
        if let Stage::Begun = self.stage {
            let report = WorkDoneProgressReport { message, ..Default::default() };
            self.send(WorkDoneProgress::Report(report), editor);
        }
    }

    pub(super) fn end(mut self, message: Option<String>, editor: &Editor) {
        // A client holds on to a token that it has agreed to until its bar ends.
        if matches!(&self.stage, Stage::Requested(agreed) if agreed.load(Ordering::Relaxed)) {
            self.begin(editor);
        }
        if let Stage::Begun = self.stage {
            self.send(WorkDoneProgress::End(WorkDoneProgressEnd { message }), editor);
        }
    }

    fn begin(&mut self, editor: &Editor) {
        self.stage = Stage::Begun;
        let begin = WorkDoneProgressBegin {
            title: self.title.clone(),
            cancellable: Some(true),
            ..Default::default()
        };
        self.send(WorkDoneProgress::Begin(begin), editor);
    }

    fn send(&self, value: WorkDoneProgress, editor: &Editor) {
        let params =
            ProgressParams { token: self.token.clone(), value: ProgressParamsValue::WorkDone(value) };
        editor.notify::<notification::Progress>(params);
    }
}
