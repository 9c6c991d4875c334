//! The life of a connection, and the texts of the open documents. Nothing here waits for a check.

use super::answers::{self, Question};
use super::capabilities::{self, Client};
use super::transport::{self, Failure};
use super::uri;
use super::worker::Task;
use crate::base::Cancellation;
use crate::driver::Status;
use crate::driver::text::with_plain_breaks;
use crate::editor::Draft;
use crate::report::Source;
use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit, Notification as _,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, TextDocumentContentChangeEvent,
    Uri,
};
use rustc_hash::FxHashMap;
use serde_json::{Value, from_value, json};
use std::io::BufRead;
use std::sync::Arc;
use std::sync::mpsc::Sender;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Session {
    stage: Stage,
    client: Client,
    /// By their address as text.
    documents: FxHashMap<String, Draft>,
    tasks: Sender<Task>,
    /// Each question holds a clone until it is answered.
    unanswered: Arc<()>,
}

pub(super) fn run(input: &mut impl BufRead, tasks: Sender<Task>) -> Status {
    let (client, documents, unanswered) = Default::default();
    let mut session = Session { stage: Stage::Starting, client, documents, tasks, unanswered };
    while let Some(message) = transport::receive(input) {
        match message {
            Message::Request(request) => session.request(request),
            Message::Notification(notification) if notification.method == Exit::METHOD => break,
            Message::Notification(Notification { method, params }) if session.stage == Stage::Serving => {
                if let Err(error) = session.notification(&method, params) {
                    transport::log_error(format!("`{method}` is ignored: {error}"));
                }
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
    }
    session.stop_checks();
    if session.stage == Stage::ShutDown { Status::Ok } else { Status::Rejected }
}

impl Session {
    fn assign(&self, task: Task) {
        let _ = self.tasks.send(task);
    }

    /// Unless a question still waits for one.
    fn stop_checks(&self) {
        if Arc::strong_count(&self.unanswered) == 1 {
            self.documents.values().for_each(|draft| draft.cancellation.cancel());
        }
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let outcome = match (self.stage, &*method) {
            (Stage::Starting, Initialize::METHOD) => {
                (self.stage, self.client) = (Stage::Serving, Client::of(&params));
                self.assign(Task::Start(self.client));
                Ok(json!(capabilities::of_server(self.client)))
            }
            (Stage::Starting, _) => Err(Failure::new(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Stage::ShutDown, _) => Err(Failure::new(ErrorCode::InvalidRequest, "the server is shut down")),
            (_, Initialize::METHOD) => Err(Failure::new(ErrorCode::InvalidRequest, "the server is initialised")),
            (_, Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.stop_checks();
                return self.assign(Task::Shutdown(id));
            }
            _ => match Question::read(&method, params) {
                Ok((uri, question)) => match self.abbreviations(&uri, &question) {
                    Some(answer) => Ok(answer),
                    None => return self.assign(Task::Answer { id, uri, question, ticket: self.unanswered.clone() }),
                },
                Err(failure) => Err(failure),
            },
        };
        transport::respond(id, outcome);
    }

    /// Unicode input needs only the text.
    fn abbreviations(&self, uri: &Uri, question: &Question) -> Option<Value> {
        let Question::Completion(position) = question else { return None };
        let source = Source::new("", &*self.documents.get(uri.as_str())?.text);
        answers::abbreviations(&source, self.client.encoding, *position).map(|list| json!(list))
    }

    fn notification(&mut self, method: &str, params: Value) -> Result<(), Box<dyn std::error::Error>> {
        match method {
            DidOpenTextDocument::METHOD => {
                let document = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
                self.edit(document.uri, document.version, with_plain_breaks(document.text));
            }
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } = from_value(params)?;
                let draft = self.documents.get(text_document.uri.as_str()).ok_or("the document is not open")?;
                let text = content_changes.into_iter().fold(draft.text.to_string(), |text, it| self.changed(text, it));
                self.edit(text_document.uri, text_document.version, text);
            }
            DidCloseTextDocument::METHOD => {
                let uri = from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.documents.remove(uri.as_str()).ok_or("the document is not open")?.cancellation.cancel();
                self.assign(Task::Close(uri));
            }
            _ => {}
        }
        Ok(())
    }

    fn changed(&self, text: String, change: TextDocumentContentChangeEvent) -> String {
        let inserted = with_plain_breaks(change.text);
        let Some(range) = change.range else { return inserted };
        let source = Source::new("", text);
        let [start, end] = [range.start, range.end].map(|at| self.client.encoding.offset(&source, at) as usize);
        let mut text = source.text;
        text.replace_range(start.min(end)..start.max(end), &inserted);
        text
    }

    fn edit(&mut self, uri: Uri, version: i32, text: String) {
        let draft = Draft { path: uri::to_path(&uri), text: text.into(), cancellation: Cancellation::default() };
        if let Some(earlier) = self.documents.insert(uri.as_str().into(), draft.clone()) {
            earlier.cancellation.cancel();
        }
        self.assign(Task::Edit { uri, version, draft });
    }
}
