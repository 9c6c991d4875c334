//! Diagnostics follow the unsaved text, and the files that it imports.

use super::{Editor, string};
use crate::support::Project;
use serde_json::{Value, json};

const NONE: [&str; 0] = [];
const LIBRARY: &str = "module Lib where\ndata T : Set where\n  t : T";
const USER: &str = "open import Lib\nx : T\nx = ‸t";

#[test]
fn they_follow_the_text_and_not_the_disk() {
    let mut editor = Editor::within(Project::of("this is (not Agda"), "postulate 𝔹 : Set\nb : 𝔹\nb = 𝔹");
    assert_eq!(editor.problems(), ["type-mismatch: 𝔹"]);
    editor.replace("b = 𝔹", "b = b");
    assert_eq!(editor.problems().len(), 1);
    editor.replace("b : 𝔹\nb = b", "");
    assert_eq!(editor.problems(), NONE);
}

#[test]
fn closing_a_document_clears_them() {
    let mut editor = Editor::of("x = y");
    assert_eq!(editor.problems(), ["unknown-name: y"]);
    editor.client.notify("textDocument/didClose", editor.params());
    assert_eq!(editor.client.wait_for(|it| it["params"]["uri"].is_string())["params"]["diagnostics"], json!([]));
}

#[test]
fn a_literate_file_is_read_as_one() {
    let mut editor = Editor::start(Project::new(), &[], json!({}));
    editor.open("Test.lagda.md", "Some prose, with 𝔹.\n```agda\nx = y\n```");
    assert_eq!(editor.problems(), ["unknown-name: y"]);
}

#[test]
fn the_options_of_the_command_line_hold() {
    let mut editor = Editor::start(Project::new(), &["--safe", "--no-cache"], json!({}));
    editor.open("Test.agda", "postulate A : Set");
    assert_eq!(editor.client.diagnostics(&editor.uri, 1)[0]["severity"], 1);
}

#[test]
fn an_unsaved_edit_reaches_the_files_that_import_it() {
    let mut editor = Editor::within(Project::new().file("Lib.agda", LIBRARY), USER);
    let user = editor.uri.clone();
    assert_eq!(editor.problems(), NONE);
    editor.open("Lib.agda", &LIBRARY.replace("  t :", "  u :"));
    assert_eq!(editor.client.diagnostics(&user, 1)[0]["code"], "unknown-name");

    editor.replace("u : T", "t : U");
    let blocked = &editor.client.diagnostics(&user, 1)[0];
    assert_eq!(blocked["range"]["start"], json!({ "line": 0, "character": 12 }));
    assert!(string(&blocked["message"]).starts_with("`Lib` is refused: "), "{blocked}");
    assert_eq!(blocked["relatedInformation"][0]["location"]["uri"], editor.uri);

    editor.client.notify("textDocument/didClose", editor.params());
    assert_eq!(editor.client.diagnostics(&user, 1), [] as [Value; 0]);
}

#[test]
fn an_import_that_vanishes_is_an_error_until_it_is_back() {
    let mut editor = Editor::within(Project::new().file("Lib.agda", LIBRARY), &format!("{USER}\npostulate B : Set"));
    assert_eq!(editor.problems(), NONE);
    std::fs::remove_file(editor.project.path("Lib.agda")).unwrap();
    assert_eq!(editor.problems(), ["module-not-found: Lib"]);
    editor.move_to("B :");
    assert!(editor.hover().contains("B : Set"));

    editor.project.write("Lib.tmp", LIBRARY);
    std::fs::rename(editor.project.path("Lib.tmp"), editor.project.path("Lib.agda")).unwrap();
    assert_eq!(editor.problems(), NONE);
}

#[test]
fn a_file_that_is_not_open_is_read_while_it_lasts() {
    let mut editor = Editor::within(Project::new().file("Lib.agda", LIBRARY), "postulate ‸A : Set");
    let params = json!({ "textDocument": { "uri": editor.uri_of("Lib.agda") } });
    assert_eq!(editor.client.request("textDocument/documentSymbol", params.clone())["result"][0]["name"], "T");
    std::fs::remove_file(editor.project.path("Lib.agda")).unwrap();
    let error = &editor.client.request("textDocument/documentSymbol", params)["error"];
    assert!(error["code"] == -32803 && string(&error["message"]).contains("Lib.agda"), "{error}");
    assert!(editor.hover().contains("A : Set"));
}

/// With this limit the first check would not end.
#[test]
fn an_edit_cancels_the_check_and_the_questions_that_wait_for_it() {
    let mut editor = Editor::start(Project::new(), &["--max-steps", "1000000000000000"], json!({}));
    let source = "
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Equality
        count : Nat → Nat
        count zero = 0
        count (suc n) = count n
        _ : count 1 ≡ 0
        _ = refl
        -- \\to‸";
    editor.open("Test.agda", source);
    assert_eq!(editor.problems(), NONE);
    editor.replace("count 1", "count 100000000000000");
    let stale = editor.client.ask("textDocument/hover", editor.params());
    editor.cursor = editor.text.len() - 1;
    assert_eq!(editor.ask("completion")["items"][0]["textEdit"]["newText"], "→");
    std::thread::sleep(std::time::Duration::from_millis(300));
    editor.replace("count 100000000000000", "1");
    assert_eq!(editor.client.wait_for(|message| message["id"] == stale)["error"]["code"], -32801);
    assert_eq!(editor.problems(), ["type-mismatch: refl"]);
}
