//! `rondeau lsp`, driven over standard input and output. In a source, `‸` marks the cursor.

mod client;
mod diagnostics;
mod holes;
mod names;
mod protocol;

use crate::support::{Project, unindent};
use client::Client;
use serde_json::{Value, json};

const CURSOR: char = '‸';

/// An editor that counts columns in UTF-16, with one document in front.
struct Editor {
    client: Client,
    project: Project,
    uri: String,
    text: String,
    version: u64,
    cursor: usize,
}

impl Editor {
    fn start(project: Project, arguments: &[&str], capabilities: Value) -> Editor {
        let mut client = Client::start(project.command(&[&["lsp"], arguments].concat()));
        client.request("initialize", json!({ "capabilities": capabilities }));
        client.notify("initialized", json!({}));
        Editor { client, project, uri: String::new(), text: String::new(), version: 0, cursor: 0 }
    }

    /// With `Test.agda` open, which is not on disk.
    fn of(source: &str) -> Editor {
        Editor::within(Project::new(), source)
    }

    fn within(project: Project, source: &str) -> Editor {
        let mut editor = Editor::start(project, &[], json!({}));
        editor.open("Test.agda", source);
        editor
    }

    fn uri_of(&self, name: &str) -> String {
        format!("file://{}/{name}", self.project.path("").canonicalize().unwrap().display())
    }

    fn open(&mut self, name: &str, source: &str) {
        let source = unindent(source);
        (self.uri, self.cursor, self.text) =
            (self.uri_of(name), source.find(CURSOR).unwrap_or(0), source.replace(CURSOR, ""));
        self.version += 1;
        let document = json!({ "uri": self.uri, "languageId": "agda", "version": self.version, "text": self.text });
        self.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count() })
    }

    fn span(&self, range: &Value) -> std::ops::Range<usize> {
        let offset = |end: &str| {
            (0..=self.text.len()).find(|&at| self.text.is_char_boundary(at) && self.position(at) == range[end]).unwrap()
        };
        offset("start")..offset("end")
    }

    fn edit(&mut self, span: std::ops::Range<usize>, text: &str) {
        let range = json!({ "start": self.position(span.start), "end": self.position(span.end) });
        self.text.replace_range(span, text);
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        let changes = json!([{ "range": range, "text": text }]);
        self.client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    /// Replaces the first `old`, and leaves the cursor at its start.
    fn replace(&mut self, old: &str, new: &str) {
        self.move_to(old);
        self.edit(self.cursor..self.cursor + old.len(), new);
    }

    #[track_caller]
    fn move_to(&mut self, first: &str) {
        self.cursor = self.text.find(first).unwrap();
    }

    fn params(&self) -> Value {
        let at = self.position(self.cursor);
        let range = json!({ "start": at, "end": at });
        json!({ "textDocument": { "uri": self.uri }, "position": at, "range": range, "context": { "diagnostics": [] } })
    }

    /// The result of a request at the cursor.
    #[track_caller]
    fn ask(&mut self, method: &str) -> Value {
        let response = self.client.request(&format!("textDocument/{method}"), self.params());
        assert_eq!(response["error"], Value::Null);
        response["result"].clone()
    }

    #[track_caller]
    fn list(&mut self, method: &str) -> Vec<Value> {
        self.ask(method).as_array().unwrap().clone()
    }

    fn hover(&mut self) -> String {
        self.ask("hover")["contents"]["value"].as_str().map_or(String::new(), |text| format!("{text}\n"))
    }

    /// Each as its code, and the text that it marks.
    #[track_caller]
    fn problems(&mut self) -> Vec<String> {
        let diagnostics = self.client.diagnostics(&self.uri, self.version);
        diagnostics
            .iter()
            .map(|it| format!("{}: {}", string(&it["code"]), &self.text[self.span(&it["range"])]))
            .collect()
    }

    /// The text edit of a code action.
    fn change_of(&self, action: &Value) -> (std::ops::Range<usize>, String) {
        let edit = &action["edit"]["changes"][&self.uri][0];
        (self.span(&edit["range"]), string(&edit["newText"]).into())
    }

    /// Applies the action at the cursor that has this title.
    #[track_caller]
    fn act(&mut self, title: &str) {
        let actions = self.list("codeAction");
        let action = actions.iter().find(|action| action["title"] == title);
        let (span, text) = self.change_of(action.unwrap_or_else(|| panic!("no `{title}` in {actions:#?}")));
        self.edit(span, &text);
    }
}

fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

const STREAMS: &str = "
    {-# OPTIONS --guardedness #-}
    open import Agda.Builtin.Nat
    open import Agda.Builtin.Bool
    open import Agda.Builtin.List
    open import Agda.Builtin.Sigma
    open import Agda.Builtin.Equality

    -- An infinite list.
    record Stream (A : Set) : Set where
      coinductive
      field
        head : A -- The first element.
        tail : Stream A
    open Stream

    data ⊥ : Set where

    data Vec (A : Set) : Nat → Set where
      []  : Vec A 0
      _∷_ : ∀ {n} → A → Vec A n → Vec A (suc n)
";

/// The source after some common definitions.
fn with_streams(source: &str) -> String {
    format!("{}\n{}", unindent(STREAMS), unindent(source))
}
