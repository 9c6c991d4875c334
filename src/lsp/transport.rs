//! Messages in and out. `lsp-server` stops reading at the first bad message, so the frames are read here.

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::notification::LogMessage;
use lsp_types::{LogMessageParams, MessageType};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";
const LONGEST_HEADER: u64 = 64 << 10;
const LARGEST_MESSAGE: u64 = 256 << 20;

/// Why a request has no result.
pub(super) struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl ToString) -> Failure {
        Failure { code, message: message.to_string() }
    }
}

/// The next message that can be understood. Each before it gets an error. `None` at the end of the input.
pub(super) fn receive(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let frame = frame(input).ok()?;
        let value = frame.and_then(|body| {
            serde_json::from_slice::<Value>(&body).map_err(|error| Failure::new(ErrorCode::ParseError, error))
        });
        let id = value.as_ref().ok().and_then(|value| value.get("id")).cloned().unwrap_or_default();
        match value.and_then(message) {
            Ok(message) => return Some(message),
            Err(failure) => refuse(&id, &failure),
        }
    }
}

fn frame(input: &mut impl BufRead) -> io::Result<Result<Vec<u8>, Failure>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // What is left of a bad frame may stand before the header.
        length = line.rsplit_once(LENGTH_HEADER).map_or(length, |(_, number)| number.trim().parse::<u64>().ok());
    }
    let Some(length) = length.filter(|length| *length <= LARGEST_MESSAGE) else {
        let message = format!("a message needs a `Content-Length` of at most {LARGEST_MESSAGE}");
        return Ok(Err(Failure::new(ErrorCode::ParseError, message)));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Ok(body))
}

fn message(value: Value) -> Result<Message, Failure> {
    let has = |field| value.get(field).is_some();
    let message = match (has("id"), has("method")) {
        (true, false) if has("result") || has("error") => serde_json::from_value(value).map(Message::Response),
        (false, true) => serde_json::from_value(value).map(Message::Notification),
        _ => serde_json::from_value(value).map(Message::Request),
    };
    message.map_err(|error| Failure::new(ErrorCode::InvalidRequest, error))
}

/// The identity may be `null`, which a `Response` cannot hold.
fn refuse(id: &Value, Failure { code, message }: &Failure) {
    let id = Some(id).filter(|id| id.is_number() || id.is_string());
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": *code as i32, "message": message } }).to_string();
    let mut out = io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

/// A client that no longer listens also ends the input, which ends the server.
fn send(message: Message) {
    let _ = message.write(&mut io::stdout().lock());
}

pub(super) fn respond(id: RequestId, outcome: Result<Value, Failure>) {
    send(Message::Response(match outcome {
        Ok(result) => Response::new_ok(id, result),
        Err(Failure { code, message }) => Response::new_err(id, code as i32, message),
    }));
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Message::Notification(Notification::new(N::METHOD.into(), params)));
}

/// For what goes wrong where no response is due.
pub(super) fn log_error(message: String) {
    notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
}
