//! Whole projects: `rondeau check` with no file, modules above an error, and faults in `.agda-lib` files.

use crate::support::Project;
use expect_test::expect;

const BASE: &str = "
    data Bit : Set where off on : Bit
    flip : Bit → Bit
    flip off = on
    flip on  = Set
";

/// `Base` is rejected. `Middle` and `Top` are right, and `Wrong` has an error of its own.
fn with_an_error_at_the_base() -> Project {
    Project::new()
        .file("demo.agda-lib", "include: src")
        .file("src/Base.agda", BASE)
        .file("src/Middle.agda", "open import Base public\ntwice : Bit → Bit\ntwice b = flip (flip b)")
        .file("src/Top.agda", "open import Middle\nbit = twice off")
        .file("src/Wrong.agda", "open import Base\nbit : Bit\nbit = flip")
        .file("src/Apart.agda", "")
}

fn lines_that_begin_no_message(text: &str) -> String {
    let is_plain =
        |line: &&str| line.starts_with(['`', 'e', 'w']) || line.contains("files:") || line.contains("holds up");
    text.lines().filter(is_plain).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn with_no_file_the_nearest_library_is_checked_with_its_flags() {
    let project = Project::new()
        .file("demo.agda-lib", "include: src src/Deep empty\nflags: --safe")
        .file("src/Fine.agda", "")
        .file("src/Deep/Axiom.agda", "postulate A : Set")
        .file("empty/README", "")
        .file("notes/Outside.agda", "nonsense");
    for command in ["check", "--build-library"] {
        let run = project.run(&[command]);
        assert_eq!((run.status, run.codes()), (1, vec!["unsafe-declaration".into()]));
        assert!(run.stderr.ends_with("2 files: 1 ok, 1 rejected\n"), "{}", run.stderr);
    }
    let below = project.command(&["check"]).current_dir(project.path("notes")).output().unwrap();
    assert!(String::from_utf8(below.stderr).unwrap().ends_with("2 files: 1 ok, 1 rejected\n"));
}

#[test]
fn with_no_file_there_must_be_a_library_with_sources() {
    for project in [Project::of(""), Project::of("").file("a.agda-lib", "name: a")] {
        let run = project.run(&["check"]);
        assert_eq!((run.status, run.codes()), (2, vec!["bad-library-file".into()]));
    }
}

#[test]
fn modules_above_a_refused_definition_are_checked_against_its_type() {
    let project =
        with_an_error_at_the_base().file("src/Lost.agda", "import Absent").file("src/Over.agda", "import Lost");
    expect![[r#"
        error[type-mismatch]: this has the type `Set₁`, but `Bit` is expected
        error[module-not-found]: cannot find the module `Absent`
        `src/Middle.agda` rests on an error in `src/Base.agda`
        `src/Over.agda` is not checked, since it depends on `src/Lost.agda`
        `src/Top.agda` rests on an error in `src/Base.agda`
        error[type-mismatch]: this has the type `Bit → Bit`, but `Bit` is expected
        `src/Wrong.agda` rests on an error in `src/Base.agda`
        7 files: 1 ok, 3 rejected, 2 resting on an error, 1 blocked
          `src/Base.agda` holds up 2
          `src/Lost.agda` holds up 1
    "#]]
    .assert_eq(&lines_that_begin_no_message(&project.run(&["check"]).stderr));
    let run = project.run(&["check", "--format", "json"]);
    let lines = run.stdout.lines().filter(|line| !line.contains("diagnostic")).flat_map(|line| [line, "\n"]);
    expect![[r#"
        {"type":"result","file":"src/Apart.agda","status":"ok","exit":0}
        {"type":"result","file":"src/Base.agda","status":"rejected","exit":1}
        {"type":"result","file":"src/Lost.agda","status":"rejected","exit":1}
        {"type":"result","file":"src/Middle.agda","status":"rejected","exit":1,"blocked_by":"src/Base.agda","rests_on_error":true}
        {"type":"result","file":"src/Over.agda","status":"rejected","exit":1,"blocked_by":"src/Lost.agda"}
        {"type":"result","file":"src/Top.agda","status":"rejected","exit":1,"blocked_by":"src/Base.agda","rests_on_error":true}
        {"type":"result","file":"src/Wrong.agda","status":"rejected","exit":1,"blocked_by":"src/Base.agda","rests_on_error":true}
        {"type":"summary","passed":1,"refused":3,"rests_on_error":2,"blocked":1,"roots":[{"file":"src/Base.agda","holds_up":2},{"file":"src/Lost.agda","holds_up":1}]}
    "#]].assert_eq(&lines.collect::<String>());
}

#[test]
fn a_module_that_rests_on_an_error_is_never_cached_or_used() {
    let project = with_an_error_at_the_base().with_own_cache();
    let cached = || project.run(&["cache", "--format", "json"]).objects("cache")[0]["modules"].clone();
    assert_eq!(project.run(&["check", "--safe", "src/Apart.agda"]).status, 0);
    let before = cached();
    for _ in 0..2 {
        assert_eq!(project.run(&["check", "--safe", "src/Top.agda"]).status, 1);
    }
    assert_eq!(cached(), before);
    let run = project.run(&["eval", "src/Top.agda", "bit"]);
    assert_eq!((run.status, &*run.stdout), (1, ""));
    project.write("src/Base.agda", crate::support::unindent(&BASE.replace("= Set", "= off")));
    assert_eq!(project.run(&["check", "--safe", "src/Top.agda"]).status, 0);
}

#[test]
fn what_follows_from_an_error_in_an_import_is_not_reported() {
    for broken in [
        "f : Bit → Bit\nf b = = b",
        "open import Agda.Primitive using (module Absent)\nopen Absent",
        "f : Absent\nf = on",
    ] {
        let project = Project::of("open import Base\nbit : Bit\nbit = f on");
        let project = project.file("Base.agda", &format!("data Bit : Set where on : Bit\n{broken}"));
        let run = project.check(&["--format", "json"]);
        assert_eq!(run.status, 1);
        assert!(run.objects("diagnostic").iter().all(|it| it["file"] == "Base.agda"), "{}", run.text());
    }
}

#[test]
fn an_unknown_field_is_warned_of_once() {
    let project = Project::of("").file("Other.agda", "").file("a.agda-lib", "include: .\nflag: --safe");
    expect![[r#"
        warning[bad-library-file]: line 2 of `a.agda-lib` has the unknown field `flag:`
         = it is ignored: the fields are `name:`, `include:`, `depend:` and `flags:`

        2 files: 2 ok
    "#]]
    .assert_eq(&project.run(&["check"]).text());
    assert_eq!(project.run(&["check", "-Werror"]).status, 1);
    assert_eq!(project.run(&["check", "-WnoLibUnknownField"]).text(), "2 files: 2 ok\n");
}

/// It is a warning, and an error under `--agda`.
#[track_caller]
fn only_agda_refuses(project: &Project, arguments: &[&str]) {
    for (dialect, status) in [(&[][..], 0), (&["--agda"], 1)] {
        let run = project.run(&[&["check"], dialect, arguments].concat());
        assert_eq!((run.status, run.codes()), (status, vec!["bad-library-file".into()]), "{}", run.text());
    }
}

#[test]
fn library_files_of_a_form_that_agda_refuses() {
    for text in [
        "flags: --safe\nflags: --without-K",
        "name: a b",
        "name:",
        "my field: x",
        "--\nname: a",
        " name: a\ninclude: .",
    ] {
        only_agda_refuses(&Project::of("").file("a.agda-lib", text), &["Test.agda"]);
    }
    let project = Project::new().file("A/M.agda", "module A.M where").file("A/a.agda-lib", "flags: --safe");
    only_agda_refuses(&project, &["A/M.agda"]);
}

#[test]
fn several_library_files_in_a_folder_all_count() {
    let project = Project::of("postulate A : Set").file("a.agda-lib", "").file("b.agda-lib", "flags: --safe");
    assert_eq!(project.check(&["--agda"]).codes(), ["bad-library-file", "unsafe-declaration"]);
}

#[test]
fn two_installed_libraries_of_one_name_are_named() {
    let project = Project::of("").file("one/l.agda-lib", "name: l-1.2").file("two/l.agda-lib", "name: l-1.02");
    let project = project.file(".agda/libraries", "one/l.agda-lib\n./one/l.agda-lib");
    assert_eq!(project.check(&["-l", "l"]).text(), "");
    let project = project.file(".agda/libraries-2.8.0", "one/l.agda-lib\ntwo/l.agda-lib");
    only_agda_refuses(&project, &["-l", "l", "Test.agda"]);
}

#[test]
fn an_installed_library_that_cannot_be_read_is_named_with_its_line() {
    let project = Project::of("import L").file("l/l.agda-lib", "name: l\ninclude .");
    let project = project.file(".agda/libraries", "l/l.agda-lib").file("a.agda-lib", "depend: l");
    for flags in [&[][..], &["-l", "l"]] {
        assert!(project.check(flags).stderr.contains("line 2 of `l/l.agda-lib` belongs to no field"));
    }
}

#[test]
fn outside_a_project_the_working_folder_is_searched_last() {
    let project = Project::new().file("a/M.agda", "open import L\nT = Far").file("L.agda", "data Far : Set where");
    assert_eq!(project.run(&["check", "a/M.agda"]).status, 0);
    assert_eq!(project.run(&["check", "--no-default-libraries", "a/M.agda"]).codes(), ["module-not-found"]);
    assert_eq!(project.file("a/L.agda", "").run(&["check", "a/M.agda"]).codes(), ["unknown-name"]);
}
