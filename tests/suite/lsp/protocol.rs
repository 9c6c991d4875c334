//! The life of a connection, bad messages, and how columns are counted.

use super::client::Client;
use super::{Editor, string};
use crate::support::Project;
use serde_json::{Value, json};

const FLAWED: &str = "data 𝔹 : Set where\n  é : 𝔹\nx : 𝔹 → 𝔹 → nope\nx = _\n";

#[test]
fn the_exit_status_tells_whether_shutdown_came_first() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut editor = Editor::of("postulate A : Set");
        if shuts_down {
            assert_eq!(editor.client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
            assert_eq!(editor.client.request("textDocument/hover", editor.params())["error"]["code"], -32600);
        }
        editor.client.notify("exit", Value::Null);
        assert_eq!(editor.client.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_end_of_the_input_ends_the_server_after_it_has_answered() {
    let mut editor = Editor::of("postulate ‸A : Set");
    let id = editor.client.ask("textDocument/hover", editor.params());
    drop(editor.client.server.stdin.take());
    assert!(string(&editor.client.wait_for(|it| it["id"] == id)["result"]["contents"]["value"]).contains("A : Set"));
    assert_eq!(editor.client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn initialize_comes_first_and_once() {
    let project = Project::new();
    let mut client = Client::start(project.command(&["lsp", "--stdio"]));
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(client.request("initialize", json!({}))["result"]["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::of("postulate ‸A : Set");
    let error = |client: &mut Client| {
        let response = client.wait_for(|message| message.get("error").is_some());
        (response["id"].clone(), response["error"]["code"].as_i64().unwrap())
    };
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        ("{ not json", Value::Null, -32700),
        (&deep, Value::Null, -32700),
        ("[1, 2]", Value::Null, -32600),
        (r#"{"id": 70}"#, json!(70), -32600),
        (r#"{"id": "x", "method": 3}"#, json!("x"), -32600),
        (r#"{"id": 71, "method": "textDocument/dance"}"#, json!(71), -32601),
        (r#"{"id": 72, "method": "textDocument/hover", "params": {"position": -1}}"#, json!(72), -32602),
    ] {
        editor.client.send(body);
        assert_eq!(error(&mut editor.client), (id, code), "{body:.40}");
    }
    for frame in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"Content-Length: 99999999999999\r\n\r\n",
        b"Content-Length: 1\r\n\r\n\xFF",
    ] {
        editor.client.write(frame);
        assert_eq!(error(&mut editor.client), (Value::Null, -32700));
    }
    editor.client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_eq!(editor.client.wait_for(|message| message["method"] == "window/logMessage")["params"]["type"], 1);
    assert!(editor.hover().contains("A : Set"));
}

#[test]
fn a_position_outside_the_text_has_no_answer() {
    let mut editor = Editor::of("postulate A : Set");
    let mut params = editor.params();
    params["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
    assert_eq!(editor.client.request("textDocument/hover", params).get("result"), Some(&Value::Null));
}

#[test]
fn columns_count_what_the_client_asks_for() {
    for (offered, column) in [(json!(null), 14), (json!(["utf-8", "utf-16"]), 22), (json!(["utf-7", "utf-32"]), 12)] {
        let mut editor = Editor::start(Project::new(), &[], json!({ "general": { "positionEncodings": offered } }));
        editor.open("Test.agda", FLAWED);
        let range =
            json!({ "start": { "line": 2, "character": column }, "end": { "line": 2, "character": column + 4 } });
        assert_eq!(editor.client.diagnostics(&editor.uri, 1)[0]["range"], range);

        let changes = json!([{ "range": range, "text": "𝔹" }, { "range": {
            "start": { "line": 3, "character": 4 }, "end": { "line": 3, "character": 5 } }, "text": "λ _ _ → é" }]);
        let document = json!({ "uri": editor.uri, "version": 2 });
        editor.client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        assert_eq!(editor.client.diagnostics(&editor.uri, 2), [] as [Value; 0]);
    }
}

#[test]
fn any_line_break_and_any_address_will_do() {
    let mut editor = Editor::start(Project::new(), &[], json!({}));
    let escaped = editor.uri_of("a%20b%C3%A9/Test.agda");
    for (uri, line_break) in [("untitled:Untitled-1", "\r\n"), (&escaped, "\r")] {
        let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": FLAWED.replace('\n', line_break) });
        editor.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        assert_eq!(editor.client.diagnostics(uri, 1)[0]["range"]["start"], json!({ "line": 2, "character": 14 }));
    }
}
