//! Does the tasks in order. When there are none, it checks the documents that have changed, the latest first.

use super::answers::{Answerer, Question};
use super::capabilities::Client;
use super::transport::{self, Failure};
use super::uri;
use crate::driver::editor::{Analysis, Cancelled, Draft, Workspace};
use crate::driver::guarded;
use crate::report;
use lsp_server::{ErrorCode, RequestId};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{PublishDiagnosticsParams, Uri};
use serde_json::Value;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// After so long with nothing to do, the files on disk are looked at again. That needs no help from the editor.
const PAUSE: Duration = Duration::from_millis(500);

pub(super) enum Task {
    Start(Client),
    Edit(Document),
    Close(Uri),
    Answer { id: RequestId, uri: Uri, question: Question, ticket: Arc<()> },
    Shutdown(RequestId),
}

pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub draft: Draft,
}

enum State {
    Unchecked,
    Checked(Box<Analysis>),
    /// Its check was cancelled or has failed, and is not started again for this version.
    Abandoned,
}

struct Worker {
    workspace: Workspace,
    client: Client,
    /// The one that was edited last is the last.
    documents: Vec<(Document, State)>,
}

pub(super) fn run(workspace: Workspace, queue: &Receiver<Task>) {
    let mut worker = Worker { workspace, client: Client::default(), documents: Vec::new() };
    loop {
        let unchecked = worker.documents.iter().rposition(|(_, state)| matches!(state, State::Unchecked));
        match (queue.recv_timeout(if unchecked.is_some() { Duration::ZERO } else { PAUSE }), unchecked) {
            (Ok(task), _) => worker.perform(task),
            (Err(RecvTimeoutError::Disconnected), _) => return,
            (Err(RecvTimeoutError::Timeout), Some(index)) => {
                if let Err(error) = guarded("", || worker.check(index)) {
                    transport::log_error(report::driver::diagnostic(&error).message);
                }
            }
            (Err(RecvTimeoutError::Timeout), None) => worker.forget_checks(Analysis::is_outdated),
        }
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Failure {
        Failure::new(ErrorCode::ContentModified, "the document has changed")
    }
}

impl Worker {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Start(client) => self.client = client,
            Task::Edit(document) => {
                self.remove(&document.uri);
                document.draft.path.iter().for_each(|path| self.workspace.open(path, document.draft.text.clone()));
                self.documents.push((document, State::Unchecked));
            }
            Task::Close(uri) => {
                self.remove(&uri);
                transport::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            Task::Answer { id, uri, question, ticket } => {
                let outcome = guarded(uri.as_str(), || self.answer(&uri, question)).unwrap_or_else(|error| {
                    Err(Failure::new(ErrorCode::InternalError, report::driver::diagnostic(&error).message))
                });
                drop(ticket);
                transport::respond(id, outcome);
            }
            Task::Shutdown(id) => {
                self.documents.clear();
                transport::respond(id, Ok(Value::Null));
            }
        }
    }

    /// Those that import it are to be checked again.
    fn remove(&mut self, uri: &Uri) {
        self.documents.retain(|(document, _)| document.uri != *uri);
        if let Some(path) = uri::to_path(uri) {
            self.workspace.close(&path);
            self.forget_checks(|analysis| analysis.imports(&path));
        }
    }

    fn forget_checks(&mut self, is_stale: impl Fn(&Analysis) -> bool) {
        for (_, state) in &mut self.documents {
            if matches!(state, State::Checked(analysis) if is_stale(analysis)) {
                *state = State::Unchecked;
            }
        }
    }

    fn check(&mut self, index: usize) {
        let (Document { uri, version, draft }, state) = &mut self.documents[index];
        *state = State::Abandoned;
        if let Ok(analysis) = self.workspace.analyse(draft) {
            let answerer = Answerer { workspace: &self.workspace, analysis: &analysis, uri, client: self.client };
            let params = PublishDiagnosticsParams::new(uri.clone(), answerer.diagnostics(), Some(*version));
            transport::notify::<PublishDiagnostics>(params);
            *state = State::Checked(Box::new(analysis));
        }
    }

    fn answer(&mut self, uri: &Uri, question: Question) -> Result<Value, Failure> {
        let Some(index) = self.documents.iter().position(|(document, _)| document.uri == *uri) else {
            return self.answer_from(&self.workspace.analyse(&self.read(uri)?)?, uri, question);
        };
        if !matches!(&self.documents[index].1, State::Checked(analysis) if !analysis.is_outdated()) {
            self.check(index);
        }
        let State::Checked(analysis) = &self.documents[index].1 else { return Err(Cancelled.into()) };
        self.answer_from(analysis, uri, question)
    }

    fn answer_from(&self, analysis: &Analysis, uri: &Uri, question: Question) -> Result<Value, Failure> {
        Ok(Answerer { workspace: &self.workspace, analysis, uri, client: self.client }.answer(question)?)
    }

    fn read(&self, uri: &Uri) -> Result<Draft, Failure> {
        let failure = |message| Failure::new(ErrorCode::RequestFailed, message);
        let path = uri::to_path(uri).ok_or_else(|| failure(format!("`{}` is not open", uri.as_str())))?;
        self.workspace.read(path).map_err(|error| failure(error.message))
    }
}
