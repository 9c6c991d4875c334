//! `OPTIONS` pragmas, and the same options on the command line.

use crate::support::{Project, accepts, check, refuses};
use expect_test::expect;

#[test]
fn options_for_agdas_own_output_are_ignored() {
    accepts("{-# OPTIONS -v tc:20 --show-implicit --double-check --no-prop #-}");
}

#[test]
fn a_wrong_option_is_pointed_at() {
    check(
        "{-# OPTIONS --safe --guardednes --termination-depth=x --sized-types #-}",
        expect![[r#"
        error[bad-option]: unknown option `--guardednes`
          ┌─ Test.agda:1:20
          │
        1 │ {-# OPTIONS --safe --guardednes --termination-depth=x --sized-types #-}
          │                    ^^^^^^^^^^^^
          │
          = help: did you mean `--guardedness`?

        error[bad-option]: the option `--termination-depth` takes a number
          ┌─ Test.agda:1:33
          │
        1 │ {-# OPTIONS --safe --guardednes --termination-depth=x --sized-types #-}
          │                                 ^^^^^^^^^^^^^^^^^^^^^

        error[unsafe-option]: `--safe` refuses `--sized-types`
          ┌─ Test.agda:1:55
          │
        1 │ {-# OPTIONS --safe --guardednes --termination-depth=x --sized-types #-}
          │                                                       ^^^^^^^^^^^^^
    "#]],
    );
}

#[test]
fn a_missing_feature_is_unsupported_wherever_it_is_asked_for() {
    assert_eq!(Project::of("{-# OPTIONS --cubical #-}\nimport Cubical.Core").check(&[]).codes(), ["unsupported"]);
    assert_eq!(Project::of("").check(&["--prop"]).status, 3);
    assert_eq!(Project::of("").file("a.agda-lib", "flags: --erasure").check(&[]).status, 3);
}

#[test]
fn safe_on_the_command_line_holds_for_imports() {
    let project = Project::of("import Helper").file("Helper.agda", "{-# OPTIONS --type-in-type #-}");
    assert_eq!(project.check(&[]).status, 0);
    assert_eq!(project.check(&["--safe"]).codes(), ["unsafe-option"]);
    let project = project.file("Helper.agda", "");
    assert_eq!(project.check(&["--safe"]).status, 0);
    assert_eq!(project.check(&["--safe", "--type-in-type"]).status, 2);
}

#[test]
fn safe_refuses_the_unsafe_builtin_modules() {
    refuses("coinfective-option", "{-# OPTIONS --safe #-}\nimport Agda.Builtin.TrustMe");
    assert_eq!(Project::of("import Agda.Builtin.TrustMe").check(&["--safe"]).status, 1);
}

#[test]
fn a_module_without_k_imports_none_with_it() {
    let project = Project::of("{-# OPTIONS --without-K #-}\nimport Helper");
    let project = project.file("Helper.agda", "{-# OPTIONS --cubical-compatible #-}");
    assert_eq!(project.check(&[]).status, 0);
    assert_eq!(project.file("Helper.agda", "").check(&[]).codes(), ["coinfective-option"]);
}

#[test]
fn warnings_can_be_silenced_or_made_errors() {
    let project = Project::of("import Old\nT = Old.T");
    let project = project.file("Old.agda", "data T : Set where\n{-# WARNING_ON_USAGE T \"T is old.\" #-}");
    let outcome = |flags: &[&str]| {
        let run = project.check(flags);
        (run.status, run.codes().len())
    };
    assert_eq!(outcome(&[]), (0, 1));
    assert_eq!(outcome(&["-W", "error"]), (1, 1));
    assert_eq!(outcome(&["-Werror", "--warning=noUserWarning"]), (0, 0));
    assert_eq!(outcome(&["-W", "ignore"]), (0, 0));
}

#[test]
fn a_copy_of_an_unsafe_builtin_module_is_not_safe() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/library/Agda/Builtin/TrustMe.agda");
    assert_eq!(Project::new().run(&["check", file]).status, 0);
    assert_eq!(Project::new().run(&["check", "--safe", file]).status, 1);
}
