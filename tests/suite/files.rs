//! Finding and reading files: names, imports, folders and libraries.

use crate::support::{Project, check_files, refuses};
use expect_test::expect;

const UNIT: &str = "data Unit : Set where\n  tt : Unit\n";

#[test]
fn the_root_of_a_file_follows_from_its_module_name() {
    let project = Project::new()
        .file("my café/src/A/B.agda", "module A.B where\nimport C")
        .file("my café/src/C.lagda.md", "Text.\n```agda\nmodule C where\n```");
    assert_eq!(project.run(&["check", "my café/src/A/B.agda"]).status, 0);
    assert_eq!(project.run(&["check", "my café/src/A/../A/B.agda"]).status, 0);
}

#[test]
fn a_module_must_be_named_after_its_file() {
    check_files(
        &[("B.agda", "module A.B where")],
        expect![[r#"
        error[wrong-file-name]: the module's name does not match its file
          ┌─ B.agda:1:8
          │
        1 │ module A.B where
          │        ^^^ this belongs in `A/B.agda`
          │
          = help: rename the module or the file
    "#]],
    );
    check_files(
        &[("A.agda", "import Lib.B"), ("Lib/B.agda", "module B where")],
        expect![[r#"
        error[wrong-file-name]: `Lib/B.agda` holds the module `B`, not `Lib.B`
          ┌─ A.agda:1:8
          │
        1 │ import Lib.B
          │        ^^^^^
          │
          = help: give that file the header `module Lib.B where`
    "#]],
    );
    for name in ["_.agda", "a b.agda", "A.tex.agda", "where.agda"] {
        assert_eq!(Project::new().file(name, "").run(&["check", name]).codes(), ["wrong-file-name"], "{name}");
    }
}

#[test]
fn a_missing_module_gets_a_hint() {
    check_files(
        &[("A.agda", "import Data.Nat\nimport Agda.Builtin.bool\nimport Other")],
        expect![[r#"
        error[module-not-found]: cannot find the module `Data.Nat`
          ┌─ A.agda:1:8
          │
        1 │ import Data.Nat
          │        ^^^^^^^^
          │
          = there is no `Data/Nat.agda` in:
              .
          = help: this looks like a module of Agda's standard library. Install it (on Debian, `apt install agda-stdlib`), and then
              pass the folder that holds `Data/` with `-i`, or
              list its `standard-library.agda-lib` in `~/.config/agda/libraries`, and write `standard-library` in
              `~/.config/agda/defaults` or after `depend:` in your project's `.agda-lib` file

        error[module-not-found]: cannot find the module `Agda.Builtin.bool`
          ┌─ A.agda:2:8
          │
        2 │ import Agda.Builtin.bool
          │        ^^^^^^^^^^^^^^^^^
          │
          = there is no `Agda/Builtin/bool.agda` in:
              .
          = help: did you mean `Agda.Builtin.Bool`?

        error[module-not-found]: cannot find the module `Other`
          ┌─ A.agda:3:8
          │
        3 │ import Other
          │        ^^^^^
          │
          = there is no `Other.agda` in:
              .
          = help: add the folder that holds it with `-i`
    "#]],
    );
}

#[test]
fn a_cycle_is_shown_once() {
    check_files(
        &[("A.agda", "import B"), ("B.agda", "import C"), ("C.agda", "import B")],
        expect![[r#"
        error[import-cycle]: modules import each other in a cycle
          ┌─ C.agda:1:8
          │
        1 │ import B
          │        ^
          │
          = B → C → B

        `A.agda` is not checked, since it depends on `C.agda`
    "#]],
    );
}

#[test]
fn the_modules_of_missing_features_are_unsupported() {
    refuses("unsupported", "import Agda.Builtin.Reflection");
    refuses("unsupported", "import Agda.Primitive.Cubical");
}

#[test]
fn no_file_stands_in_for_a_builtin_module() {
    let forged = "{-# OPTIONS --safe #-}\nmodule Agda.Builtin.Bool where\ndata Forged : Set where";
    let project = Project::of("open import Agda.Builtin.Bool\nT = Forged").file("Agda/Builtin/Bool.agda", forged);
    assert_eq!(project.check(&[]).status, 1);
}

fn with_installed_library() -> Project {
    let project = Project::new()
        .file("shapes/shapes.agda-lib", "name: shapes-1.2\ninclude: src\ndepend: base")
        .file("shapes/src/Shapes.agda", "import Base")
        .file("base/base.agda-lib", "name: base\ninclude: .")
        .file("base/Base.agda", UNIT)
        .file("work/src/Main.agda", "import Shapes");
    let listed = ["shapes/shapes.agda-lib", "base/base.agda-lib"].map(|file| project.path(file).display().to_string());
    project.write(".agda/libraries", format!("-- Mine\n{}\n", listed.join("\n")));
    project
}

#[test]
fn libraries_come_from_the_project_the_defaults_or_the_command_line() {
    let status = |project: &Project, flags: &[&str]| project.run(&[flags, &["work/src/Main.agda"]].concat()).status;
    let project = with_installed_library();
    assert_eq!(status(&project, &[]), 1);
    assert_eq!(status(&project, &["--library=shapes"]), 0);
    assert_eq!(status(&project, &["-l", "shapes-1.3"]), 2);

    let project = project.file(".agda/defaults", "shapes");
    assert_eq!(status(&project, &[]), 0);
    assert_eq!(status(&project, &["--no-default-libraries"]), 1);

    let project = project.file("work/work.agda-lib", "include: src");
    assert_eq!(status(&project, &[]), 1);
    let project = project.file("work/work.agda-lib", "include: src\ndepend: shapes");
    assert_eq!(status(&project, &[]), 0);
    assert_eq!(status(&project, &["--no-libraries"]), 1);
}

#[test]
fn a_missing_library_matters_only_when_an_import_is_not_found() {
    let project = Project::of(UNIT).file("a.agda-lib", "depend: absent");
    assert_eq!(project.check(&[]).status, 0);
    expect![[r#"
        error[module-not-found]: cannot find the module `Shapes`
          ┌─ Test.agda:1:8
          │
        1 │ import Shapes
          │        ^^^^^^
          │
          = there is no `Shapes.agda` in:
              .
          = the library `absent` is asked for, and is not installed
          = help: add the folder that holds it with `-i`
    "#]]
    .assert_eq(&project.file("Test.agda", "import Shapes").check(&[]).text());
}

#[test]
fn the_flags_of_a_library_hold_for_its_own_files() {
    let project = with_installed_library().file("base/base.agda-lib", "name: base\ninclude: .\nflags: --guardedness");
    expect![[r#"
        error[infective-option]: `Base` uses `--guardedness`, so a module that imports it must too
          ┌─ shapes/src/Shapes.agda:1:8
          │
        1 │ import Base
          │        ^^^^
          │
          = help: write `{-# OPTIONS --guardedness #-}` at the top of this file

        `work/src/Main.agda` is not checked, since it depends on `shapes/src/Shapes.agda`
        work/src/Main.agda: rejected
    "#]]
    .assert_eq(&project.run(&["check", "-l", "shapes", "work/src/Main.agda"]).text());
}

#[test]
fn projects_in_one_run_keep_their_own_modules() {
    let project = Project::new()
        .file("one/Main.agda", "open import Lib\nT = One")
        .file("one/Lib.agda", "data One : Set where")
        .file("two/Main.agda", "open import Lib\nT = Two")
        .file("two/Lib.agda", "data Two : Set where");
    assert_eq!(project.run(&["check", "."]).text(), "4 files: 4 ok\n");
}
