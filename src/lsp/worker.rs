//! Does the tasks in order. When there are none, it checks the documents that have changed, the latest first.

use super::answers::{Answerer, Question};
use super::capabilities::Client;
use super::transport::{self, Failure};
use super::uri;
use crate::driver::guarded;
use crate::editor::{Analysis, Cancelled, Documents, Draft, Workspace};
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
    Edit { uri: Uri, version: i32, draft: Draft },
    Close(Uri),
    Answer { id: RequestId, uri: Uri, question: Question, ticket: Arc<()> },
    Shutdown(RequestId),
}

struct Worker {
    client: Client,
    documents: Documents<Uri>,
}

pub(super) fn run(workspace: Workspace, queue: &Receiver<Task>) {
    let mut worker = Worker { client: Client::default(), documents: Documents::new(workspace) };
    loop {
        let unchecked = worker.documents.unchecked().cloned();
        match (queue.recv_timeout(if unchecked.is_some() { Duration::ZERO } else { PAUSE }), unchecked) {
            (Ok(task), _) => worker.perform(task),
            (Err(RecvTimeoutError::Disconnected), _) => return,
            (Err(RecvTimeoutError::Timeout), Some(uri)) => {
                if let Err(error) = guarded("", || worker.check(&uri)) {
                    transport::log_error(report::driver::diagnostic(&error).message);
                }
            }
            (Err(RecvTimeoutError::Timeout), None) => worker.documents.look_at_disk(),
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
            Task::Edit { uri, version, draft } => self.documents.edit(uri, version, draft),
            Task::Close(uri) => {
                self.documents.close(&uri);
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

    fn check(&mut self, uri: &Uri) {
        self.documents.check(uri);
        if let Some(document) = self.documents.get(uri)
            && let Some(analysis) = document.analysis()
        {
            let diagnostics = self.answerer(analysis, uri).diagnostics();
            let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(document.version));
            transport::notify::<PublishDiagnostics>(params);
        }
    }

    fn answer(&mut self, uri: &Uri, question: Question) -> Result<Value, Failure> {
        let Some(document) = self.documents.get(uri) else {
            let analysis = self.documents.workspace().analyse(&self.read(uri)?)?;
            return Ok(self.answerer(&analysis, uri).answer(question)?);
        };
        if !document.is_current() {
            self.check(uri);
        }
        let analysis = self.documents.get(uri).and_then(|document| document.analysis()).ok_or(Cancelled)?;
        Ok(self.answerer(analysis, uri).answer(question)?)
    }

    fn answerer<'a>(&'a self, analysis: &'a Analysis, uri: &'a Uri) -> Answerer<'a> {
        Answerer { workspace: self.documents.workspace(), analysis, uri, client: self.client }
    }

    fn read(&self, uri: &Uri) -> Result<Draft, Failure> {
        let failure = |message| Failure::new(ErrorCode::RequestFailed, message);
        let path = uri::to_path(uri).ok_or_else(|| failure(format!("`{}` is not open", uri.as_str())))?;
        self.documents.workspace().read(path).map_err(|error| failure(error.message))
    }
}
