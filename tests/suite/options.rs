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

#[test]
fn what_agda_refuses_for_its_form_alone_is_an_error_only_with_agda() {
    for options in [
        "--profile=feta",
        "-v a:b",
        "--syntactic-equality=some",
        "--no-flat-split",
        "--safe --type-in-type #-}\n{-# OPTIONS --no-type-in-type",
        "--level-universe",
    ] {
        let project = Project::of(&format!("{{-# OPTIONS {options} #-}}\nimport Helper\nimport Agda.Builtin.Nat"));
        let project = project.file("Helper.agda", "{-# OPTIONS --safe #-}");
        for (flags, status) in [(&[][..], 0), (&["--agda"], 1)] {
            let run = project.check(flags);
            assert_eq!((run.status, run.codes().len()), (status, 1), "{}", run.text());
        }
    }
}

#[test]
fn an_option_that_is_cut_short_is_obeyed_with_a_warning() {
    let run = Project::of("{-# OPTIONS --type-in #-}\nT : Set\nT = Set").check(&["--agda"]);
    assert_eq!((run.status, run.codes()), (0, vec!["bad-option".into()]));
}

#[test]
fn a_wrong_name_after_w_is_warned_of() {
    let project = Project::of("{-# OPTIONS -WnoTerminationIssue #-}");
    expect![[r#"
        warning[bad-option]: there is no warning called `UserWarnig`
         = help: did you mean `UserWarning`?

        warning[bad-option]: `TerminationIssue` is an error, and cannot be switched off
          ┌─ Test.agda:1:13
          │
        1 │ {-# OPTIONS -WnoTerminationIssue #-}
          │             ^^^^^^^^^^^^^^^^^^^^
    "#]]
    .assert_eq(&project.check(&["-W", "noUserWarnig", "-W", "nono-effect", "-W", "no-effect"]).text());
    assert_eq!(Project::of("").check(&["-Werror", "-WnoSuchThing"]).status, 2);
}

#[test]
fn an_inexact_split_is_warned_of_however_that_is_asked_for() {
    let project = Project::of("data B : Set where t f : B\nboth : B → B → B\nboth t t = t\nboth _ _ = f");
    for flag in ["--exact-split", "-WCoverageNoExactSplit", "-Winexact-split", "-Wall"] {
        assert_eq!(project.check(&[flag]).codes(), ["inexact-split"]);
    }
    assert_eq!(project.check(&[]).text(), "");
}

#[test]
fn the_command_line_of_agda_2_8_is_understood() {
    let project = Project::of("{-# OPTIONS --no-polarity --experimental-lazy-instances #-}");
    assert_eq!(project.run(&["--profile", "modules", "--compile-dir", "out", "Test.agda"]).text(), "Test.agda: ok\n");
    assert_eq!(project.run(&["--numeric-version"]).stdout.trim(), env!("CARGO_PKG_VERSION"));
    let project = project.file(".agda/defaults", "");
    assert_eq!(project.run(&["--print-agda-app-dir"]).stdout.trim(), project.path(".agda").to_str().unwrap());
}

#[test]
fn an_absurd_clause_must_be_written_if_it_may_not_be_inferred() {
    let source = "data B : Set where t f : B\ndata T : B → Set where yes : T t\ng : ∀ b → T b → B\ng t yes = t\n";
    assert_eq!(Project::of(source).check(&[]).text(), "");
    assert_eq!(Project::of(source).check(&["--no-infer-absurd-clauses"]).codes(), ["missing-case"]);
    assert_eq!(Project::of(&format!("{source}g f ()")).check(&["--no-infer-absurd-clauses"]).text(), "");
}

#[test]
fn a_large_index_must_be_forced() {
    let project = Project::of("{-# OPTIONS --large-indices #-}\ndata D : Set → Set where c : (A : Set) → D A");
    assert_eq!([project.check(&[]).status, project.check(&["--no-forcing"]).status], [0, 1]);
}
