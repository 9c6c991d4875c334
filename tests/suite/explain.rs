//! `rondeau explain`, and the examples of every code. `src/report/explain.rs` describes their format.

use crate::support::{Project, in_repository};
use expect_test::expect;

/// What is wrong with the examples of one entry.
fn faults(code: &str, text: &str) -> Vec<String> {
    let project = Project::new();
    let mut faults = Vec::new();
    for block in text.split("\n```").skip(1).step_by(2) {
        let (fence, source) = block.split_once('\n').unwrap_or((block, ""));
        let words = shlex::split(fence).unwrap();
        let (language, role, arguments) = match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [_, "file", name] => {
                project.write(name, format!("{source}\n"));
                continue;
            }
            [language, role @ ("refused" | "repaired"), arguments @ ..] => (*language, *role, arguments.to_vec()),
            _ => continue,
        };
        let file = format!("Example.{language}");
        project.write(&file, format!("{source}\n"));
        let run = project.run(&match arguments.split_first() {
            Some((command, rest)) if !command.starts_with('-') => [&[*command, &file], rest].concat(),
            _ => [&[if language == "lam" { "compare" } else { "check" }, &file], &arguments[..]].concat(),
        });
        let is_right = match role {
            "refused" => run.codes().iter().any(|found| found == code),
            _ => run.status == 0 && run.codes().is_empty(),
        };
        if !is_right {
            faults.push(format!("the {role} example of `{code}` gives status {}:\n{}", run.status, run.text()));
        }
    }
    faults
}

fn run_examples(page: &str) {
    let path = in_repository(&format!("src/report/codes/{page}.md"));
    let page = std::fs::read_to_string(path).unwrap();
    let entries = page.split("\n## ").skip(1).filter_map(|entry| entry.split_once('\n'));
    let faults: Vec<String> = entries.flat_map(|(code, text)| faults(code.trim(), text)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! pages {
    ($($page:ident),*) => {
        $(#[test] fn $page() { super::run_examples(stringify!($page)); })*
    };
}

mod examples {
    pages!(driver, syntax, scope, elab, totality, run, lambda);
}

#[test]
fn an_explanation_shows_an_example_and_its_repair() {
    expect![[r#"
        unsafe-option

        `--safe` refuses each option with which something false could be proved, whether the option comes from the file, from
        its library or from the command line.

            -- Reported
            {-# OPTIONS --safe --type-in-type #-}
            Universe : Set
            Universe = Set

        Do without the option, or without `--safe`:

            -- Repaired
            {-# OPTIONS --safe #-}
            Universe : Set₁
            Universe = Set
    "#]].assert_eq(&Project::new().run(&["explain", "unsafe-option"]).text());
}

#[test]
fn a_mistyped_code_gets_a_suggestion() {
    let run = Project::new().run(&["explain", "import-cicle"]);
    assert_eq!(run.status, 2);
    expect![[r#"
        error: there is no code `import-cicle`; did you mean `import-cycle`?
    "#]]
    .assert_eq(&run.text());
}
