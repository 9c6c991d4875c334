//! Hover, definitions, symbols, colours and completion.

use super::{Editor, string, with_streams};
use crate::support::Project;
use expect_test::{Expect, expect};
use serde_json::{Value, json};

#[track_caller]
fn hover(source: &str, expected: Expect) {
    expected.assert_eq(&Editor::of(&with_streams(source)).hover());
}

/// The name of each file, and the line with the name in brackets.
fn definitions(editor: &mut Editor) -> Vec<String> {
    let places = editor.list("definition");
    let show = |place: &Value| {
        let (uri, range) = (string(&place["uri"]), &place["range"]);
        let text = if uri == editor.uri { editor.text.clone() } else { std::fs::read_to_string(&uri[7..]).unwrap() };
        let mut line: Vec<u16> =
            text.lines().nth(range["start"]["line"].as_u64().unwrap() as usize).unwrap().encode_utf16().collect();
        line.insert(range["end"]["character"].as_u64().unwrap() as usize, b']'.into());
        line.insert(range["start"]["character"].as_u64().unwrap() as usize, b'['.into());
        format!("{}: {}", uri.rsplit('/').next().unwrap(), String::from_utf16(&line).unwrap().trim())
    };
    places.iter().map(show).collect()
}

#[track_caller]
fn completions(source: &str, expected: Expect) {
    let mut editor = Editor::of(&with_streams(source));
    let list = editor.ask("completion");
    let show = |item: &Value| {
        let (old, new) = (&editor.text[editor.span(&item["textEdit"]["range"])], string(&item["textEdit"]["newText"]));
        format!("{old} ⇒ {new}  {}", string(&item["detail"])).trim().to_owned() + "\n"
    };
    expected.assert_eq(&list["items"].as_array().unwrap().iter().take(4).map(show).collect::<String>());
}

#[test]
fn hover_gives_the_type_the_comment_and_the_depth_signature() {
    hover(
        "
        -- Not about it.

        -- Every other element,
        -- from the first.
        infix 5 evens
        evens : Stream Nat → Stream Nat
        evens s .head = s .head
        ‸evens s .tail = evens (s .tail .tail)",
        expect![[r#"
            ```agda
            evens : Stream Nat → Stream Nat
            ```

            Every other element,
            from the first.

            Productivity: `evens s: may read all of s`
        "#]],
    );
    hover(
        "f : Stream Nat → Nat\nf s = s .‸head",
        expect![[r#"
        ```agda
        head : {A : Set} → Stream A → A
        ```

        The first element.
    "#]],
    );
}

#[test]
fn hover_gives_the_type_of_a_variable() {
    hover(
        "f : ∀ {n} → Vec Bool (suc n) → Nat\nf (b ∷ ‸rest) = 0",
        expect![[r#"
        ```agda
        rest : Vec Bool n
        ```
    "#]],
    );
    hover(
        "f : Nat → Nat\nf = λ n → let m = n == n in ‸m",
        expect![[r#"
        ```agda
        m : Bool
        ```
    "#]],
    );
    hover(
        "variable A : Set\npostulate f : (xs : List A) → ‸xs ≡ xs",
        expect![[r#"
        ```agda
        xs : List A
        ```
    "#]],
    );
}

#[test]
fn hover_tells_overloaded_names_apart() {
    hover(
        "f : Vec Nat 1\nf = 1 ‸∷ []",
        expect![[r#"
        ```agda
        _∷_ : {A : Set} {n : Nat} → A → Vec A n → Vec A (suc n)
        ```
    "#]],
    );
    hover(
        "f : List Nat → Nat\nf (x ‸∷ _) = x\nf [] = 0",
        expect![[r#"
        ```agda
        _∷_ : {a : Level} {A : Set a} → A → List A → List A
        ```

        From `Agda.Builtin.List`
    "#]],
    );
}

#[test]
fn hover_works_in_a_declaration_that_does_not_parse() {
    hover(
        "f : Nat\nf = (1 + ‸suc\ng : Nat\ng = 2",
        expect![[r#"
        ```agda
        suc : Nat → Nat
        ```

        From `Agda.Builtin.Nat`
    "#]],
    );
    hover(
        "f : Nat → Nat\nf n = nope (‸n + 1)",
        expect![[r#"
        ```agda
        n : Nat
        ```
    "#]],
    );
}

#[test]
fn definitions_are_found_here_in_imports_and_in_the_embedded_library() {
    let library = "module Lib where\nmodule Inner where\n  postulate 𝔸 𝔹 : Set\n  postulate if_then_ : 𝔸 → 𝔸 → 𝔹";
    let source = "
        open import Agda.Builtin.Nat using (Nat)
        open import Lib
        open Inner renaming (𝔸 to A)
        f : A → Nat → Inner.𝔹
        f a n = if a then a
        pattern one = Nat.suc 0
        g = one";
    let mut editor = Editor::within(Project::new().file("Lib.agda", library), source);
    let mut shown = String::new();
    for place in ["Agda.B", "Nat)", "Lib", "Inner r", "A →", "Inner.𝔹", "f a n", "then", "a then", "one\n"] {
        editor.move_to(place);
        shown.push_str(&format!("{}\n", definitions(&mut editor).join(", ")));
    }
    expect![[r#"
        Nat.agda: module [Agda.Builtin.Nat] where
        Nat.agda: data [Nat] : Set where
        Lib.agda: module [Lib] where
        Lib.agda: module [Inner] where
        Lib.agda: postulate [𝔸] 𝔹 : Set
        Lib.agda: postulate 𝔸 [𝔹] : Set
        Test.agda: [f] : A → Nat → Inner.𝔹
        Lib.agda: postulate [if_then_] : 𝔸 → 𝔸 → 𝔹
        Test.agda: f [a] n = if a then a
        Test.agda: pattern [one] = Nat.suc 0
    "#]]
    .assert_eq(&shown);
}

#[test]
fn a_module_of_the_embedded_library_can_be_opened_in_turn() {
    let mut editor = Editor::of("open import ‸Rondeau.Rational");
    let uri = editor.list("definition")[0]["uri"].clone();
    let text = std::fs::read_to_string(&string(&uri)[7..]).unwrap();
    let document = json!({ "uri": uri, "languageId": "agda", "version": 1, "text": text });
    editor.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(editor.client.diagnostics(string(&uri), 1), [] as [Value; 0]);
}

#[test]
fn occurrences_are_those_of_one_binding() {
    let mut editor = Editor::of(&with_streams("f : Nat → Nat → Nat\nf ‸n with 0\n... | _ = λ m → n + (λ n → n) m"));
    let starts: Vec<Value> =
        editor.list("documentHighlight").iter().map(|it| it["range"]["start"]["character"].clone()).collect();
    assert_eq!(starts, [2, 16]);
}

#[test]
fn symbols_are_nested_and_survive_errors() {
    let capabilities = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut editor = Editor::start(Project::new(), &[], capabilities);
    editor.open("Test.agda", &with_streams("broken = (\nmodule M where\n  f : Nat\n  f = g\n    where g = nope"));
    fn show(symbols: &Value, margin: &str) -> String {
        let line = |it: &Value| {
            let (range, members) = (&it["range"], show(&it["children"], &format!("{margin}  ")));
            let text =
                format!("{} {}-{} {}", it["kind"], range["start"]["line"], range["end"]["line"], string(&it["detail"]));
            format!("{margin}{} {}\n{members}", string(&it["name"]), text.trim_end())
        };
        symbols.as_array().unwrap().iter().map(line).collect()
    }
    expect![[r#"
        Stream 23 8-12 Set
          head 8 11-11 A
          tail 8 12-12 Stream A
        ⊥ 10 15-15 Set
        Vec 10 17-19 Nat → Set
          [] 9 18-18 Vec A 0
          _∷_ 9 19-19 ∀ {n} → A → Vec A n → Vec A (suc n)
        M 2 22-25
          f 12 23-25 Nat
            g 12 25-25
    "#]]
    .assert_eq(&show(&editor.ask("documentSymbol"), ""));
}

#[test]
fn colours_tell_the_kinds_of_names() {
    let project = Project::new();
    let legend = super::Client::start(project.command(&["lsp"])).request("initialize", json!({}));
    let types = &legend["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let mut editor = Editor::of(
        "
        data 𝔹 : Set where {- two
          lines -}
          t : 𝔹
        record R : Set where field 𝕩 : 𝔹
        if_then_ : 𝔹 → R → 𝔹
        if t then r = r .R.𝕩 nope ? \"s\"",
    );
    let data: Vec<usize> = serde_json::from_value(editor.ask("semanticTokens/full")["data"].clone()).unwrap();
    let (mut line, mut column, mut shown) = (0, 0, String::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let at = |column| json!({ "line": line, "character": column });
        let span = editor.span(&json!({ "start": at(column), "end": at(column + token[2]) }));
        shown.push_str(&format!(
            "{}{}/{}",
            if token[0] == 0 { " " } else { "\n" },
            &editor.text[span],
            string(&types[token[3]])
        ));
    }
    expect![[r#"
        data/keyword 𝔹/type :/operator Set/type where/keyword {- two/comment
          lines -}/comment
        t/enumMember :/operator 𝔹/type
        record/keyword R/struct :/operator Set/type where/keyword field/keyword 𝕩/property :/operator 𝔹/type
        if_then_/function :/operator 𝔹/type →/operator R/struct →/operator 𝔹/type
        if/function t/enumMember then/function r/variable =/operator r/variable R.𝕩/property ?/macro "s"/string"#]]
    .assert_eq(shown.trim());
}

#[test]
fn completion_offers_what_is_in_scope_at_the_cursor() {
    completions(
        "f : Nat → Nat\nf sum = su‸\nsubsequent = 0",
        expect![[r#"
        su ⇒ sum  Nat
        su ⇒ suc  Nat → Nat
    "#]],
    );
    completions(
        "f : Nat → Nat\nf total = {! t‸ !}",
        expect![[r#"
        t ⇒ total  Nat
        t ⇒ tail  {A : Set} → Stream A → Stream A
        t ⇒ true  Bool
        t ⇒ Agda.Builtin.Bool
    "#]],
    );
    completions(
        "f = Stream.‸",
        expect![[r#"
            ⇒ head  {A : Set} → Stream A → A
            ⇒ tail  {A : Set} → Stream A → Stream A
        "#]],
    );
    completions(
        "f : Stream Nat\nf .he‸",
        expect![[r#"
        he ⇒ head  {A : Set} → Stream A → A
        he ⇒ div-helper  Nat → Nat → Nat → Nat → Nat
        he ⇒ mod-helper  Nat → Nat → Nat → Nat → Nat
    "#]],
    );
}

#[test]
fn completion_turns_abbreviations_into_characters() {
    completions(
        "f : Nat \\to‸",
        expect![[r#"
        \to ⇒ →
        \to ⇒ ⊤
    "#]],
    );
    completions(
        "x\\_1‸",
        expect![[r#"
        \_1 ⇒ ₁
    "#]],
    );
    completions(
        "\\bN‸",
        expect![[r#"
        \bN ⇒ ℕ
    "#]],
    );
    completions(
        "𝔸\\bB‸",
        expect![[r#"
        \bB ⇒ 𝔹
    "#]],
    );
}

#[test]
fn an_action_replaces_an_abbreviation() {
    let mut editor = Editor::of("postulate f : (Set \\t‸o Set)");
    editor.act("Replace \\to by →");
    assert_eq!(editor.text, "postulate f : (Set → Set)\n");
}

#[test]
fn completion_offers_modules_after_import() {
    let project = Project::new().file("Lib/Deep.lagda.md", "").file("Lib/notes.txt", "").file("Lib/More/A.agda", "");
    let mut editor = Editor::within(project, "open import Lib.‸\nimport Agda.Builtin.Bo");
    let labels = |editor: &mut Editor| -> Vec<Value> {
        editor.ask("completion")["items"].as_array().unwrap().iter().map(|item| item["label"].clone()).collect()
    };
    assert_eq!(labels(&mut editor), ["Deep", "More"]);
    editor.cursor = editor.text.len() - 1;
    assert_eq!(labels(&mut editor), ["Bool"]);
}

#[test]
fn labels_aliases_and_separate_definitions_lead_to_their_declarations() {
    let source = "
        import Agda.Builtin.Unit as U
        record R : Set
        record R where field unit : U.⊤
        r : R
        r = record { unit = _ }";
    let mut editor = Editor::of(source);
    for (place, expected) in [
        ("U\n", "Unit.agda: module [Agda.Builtin.Unit] where"),
        ("R where", "Test.agda: record [R] : Set"),
        ("unit =", "Test.agda: record R where field [unit] : U.⊤"),
    ] {
        editor.move_to(place);
        assert_eq!(definitions(&mut editor), [expected]);
    }
}

#[test]
fn hover_infers_a_type_in_a_signature_that_is_generalised() {
    let source = with_streams("variable A : Set\npostulate f : ∀ {‸n} → Vec A n");
    assert_eq!(Editor::of(&source).hover(), "```agda\nn : Nat\n```\n");
}
