//! Files as people save them give the result of a clean file, or a message that names the cause.

use crate::support::{Project, check};
use expect_test::expect;

const CODE: &str = "-- 𝔹\nopen import Agda.Builtin.Nat\ncafé = one\n  where\n    one = 1\n𝔹 = café + absent\n";

fn ways_to_save(text: &str) -> [Vec<u8>; 8] {
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    [
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(' ', "\u{A0}").into(),
        text.replace('\n', " \n").into(),
    ]
}

/// The only error is at this line and column, however `file` is saved.
#[track_caller]
fn saving_makes_no_difference(project: &Project, file: &str, text: &str, command: [&str; 2], place: [u64; 2]) {
    let messages = |bytes: &[u8]| {
        project.write(file, bytes);
        project.run(&[command[0], command[1], "--format", "json"]).objects("diagnostic")
    };
    let clean = messages(text.as_bytes());
    assert_eq!(
        Vec::from_iter(clean.iter().flat_map(|error| [&error["line"], &error["column"]].map(Clone::clone))),
        place
    );
    for (way, bytes) in ways_to_save(text).iter().enumerate() {
        assert_eq!(messages(bytes), clean, "{file}, saved in way {way}");
    }
}

#[test]
fn source_files_and_literate_ones() {
    let indented: String = CODE.lines().flat_map(|line| ["  ", line, "\n"]).collect();
    for (extension, text, place) in [
        ("agda", CODE.to_owned(), [6, 12]),
        ("lagda.md", format!("É\n```agda\n{CODE}```\n"), [8, 12]),
        ("lagda.tex", format!("É\n\\begin{{code}}\n{CODE}\\end{{code}}\n"), [8, 12]),
        ("lagda.org", format!("É\n#+begin_src agda2\n{CODE}#+end_src\n"), [8, 12]),
        ("lagda.rst", format!("É ::\n\n{indented}"), [8, 14]),
    ] {
        let file = format!("mon café/Test.{extension}");
        saving_makes_no_difference(&Project::new(), &file, &text, ["check", &file], place);
    }
}

#[test]
fn lambda_programs() {
    let text = "-- 𝔹\nlet café = λx. x\n  in cafe\u{301} absent\n";
    saving_makes_no_difference(&Project::new(), "mon café/a.lam", text, ["compare", "mon café/a.lam"], [3, 12]);
}

#[test]
fn library_files() {
    let project = Project::new().file("é é/src/A.agda", "import B\npostulate T : Set").file("é é/lib/B.agda", "");
    let text = "-- 𝔹\nname: a\ninclude: src\n  lib\nflags: --safe\n";
    saving_makes_no_difference(&project, "é é/a.agda-lib", text, ["check", "é é/src/A.agda"], [2, 11]);
}

#[test]
fn a_legacy_code_page_is_named() {
    let project = Project::new();
    project.write("Test.agda", b"\n-- caf\xE9 noir\n");
    expect![[r#"
        error[wrong-encoding]: `Test.agda` is not UTF-8: line 2, column 7 has the byte 0xE9
          ┌─ Test.agda:2:7
          │
        2 │ -- caf� noir
          │       ^
          │
          = it may be saved in a legacy code page, such as Windows-1252
          = help: save it as UTF-8
    "#]]
    .assert_eq(&project.check(&[]).text());
}

#[test]
fn a_name_in_another_normalisation_is_named() {
    check(
        "café : Set₁\ncafé = Set\nA = cafe\u{301}",
        expect![[r#"
        error[unknown-name]: `café` is not in scope
          ┌─ Test.agda:3:5
          │
        3 │ A = café
          │     ^^^^
          │
          = help: did you mean `café`?
          = `café` and `café` differ only in Unicode normalisation: the first has U+0065 U+0301 where the second has U+00E9
    "#]],
    );
    check(
        "café : Set → Set\ncafe\u{301} A = A",
        expect![[r#"
        error[missing-definition]: `café` has a signature and no definition
          ┌─ Test.agda:1:1
          │
        1 │ café : Set → Set
          │ ^^^^
          │
          = help: define it in the same block, or assume it with `postulate`
          = `café` and `café` differ only in Unicode normalisation: the first has U+00E9 where the second has U+0065 U+0301

        error[missing-signature]: this clause belongs to no signature
          ┌─ Test.agda:2:1
          │
        2 │ café A = A
          │ ^^^^^^
          │
          = a function's signature comes first, and its clauses stand together
          = `café` and `café` differ only in Unicode normalisation: the first has U+0065 U+0301 where the second has U+00E9
    "#]],
    );
}

#[test]
fn a_file_name_in_another_normalisation_is_named() {
    let project = Project::of("import Café").file("Cafe\u{301}.agda", "module Café where");
    for file in ["Test.agda", "Cafe\u{301}.agda"] {
        let text = project.run(&["check", file]).text();
        assert!(text.contains("Unicode normalisation"), "{text}");
    }
}

#[test]
fn look_alikes_are_named() {
    check(
        "open import Agda.Builtin.List\npostulate a : Set\nb = \u{430} :: []",
        expect![[r#"
        error[unknown-name]: `а` is not in scope
          ┌─ Test.agda:3:5
          │
        3 │ b = а :: []
          │     ^
          │
          = help: did you mean `a`?
          = `а` and `a` only look alike: the first has U+0430 where the second has U+0061

        error[unknown-name]: `::` is not in scope
          ┌─ Test.agda:3:7
          │
        3 │ b = а :: []
          │       ^^
          │
          = help: did you mean `_∷_`?
          = `::` and `∷` only look alike: the first has U+003A U+003A where the second has U+2237
    "#]],
    );
    check(
        "open import Agda.Builtin.List\nf : List Set → Set\nf (x :: _) = x",
        expect![[r#"
        error[bad-pattern]: this pattern needs a constructor, and `::` is not one
          ┌─ Test.agda:3:6
          │
        3 │ f (x :: _) = x
          │      ^^
          │
          = help: did you mean `_∷_`?
          = `::` and `∷` only look alike: the first has U+003A U+003A where the second has U+2237
    "#]],
    );
    check(
        "A ∶ Set₁\nA = Set",
        expect![[r#"
        error[missing-signature]: this clause belongs to no signature
          ┌─ Test.agda:1:1
          │
        1 │ A ∶ Set₁
          │ ^^^^^^^^
          │
          = a function's signature comes first, and its clauses stand together
          = `∶` (U+2236) only looks like `:`, and is read as part of a name
    "#]],
    );
}
