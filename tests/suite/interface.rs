//! What scripts rely on: the commands, their options, and the fields of JSON lines. These may grow, and never shrink.

use crate::support::{Project, files_under, in_repository};
use expect_test::expect;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, Write};

fn manual() -> String {
    files_under(&in_repository("docs")).iter().map(|page| std::fs::read_to_string(page).unwrap()).collect()
}

fn commands() -> Vec<String> {
    let help = rondeau::capture(["--help"]).stdout;
    let lines = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    lines.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").map(String::from).collect()
}

fn options(command: &str) -> BTreeSet<String> {
    let help = rondeau::capture([command, "-h"]).stdout;
    let heads = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    let words = heads.flat_map(|line| line.split("  ").next().unwrap().split([' ', ',', '[']));
    words.filter(|word| word.starts_with('-') && !["-h", "--help"].contains(word)).map(String::from).collect()
}

#[test]
fn each_command_and_option_is_in_the_manual() {
    let manual = manual();
    let words: BTreeSet<&str> = manual.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
    let shared = &options("check") & &options("compare");
    let joined = |options: &BTreeSet<String>| options.iter().flat_map(|option| [" ", option]).collect::<String>();
    let mut listing = format!("SHARED:{}\n", joined(&shared));
    for command in commands() {
        assert!(manual.contains(&format!("`rondeau {command}")), "the manual leaves out `{command}`");
        let own = options(&command);
        assert_eq!(own.iter().find(|option| !words.contains(option.as_str())), None, "the manual leaves this out");
        let shown =
            if own.is_superset(&shared) { format!(" SHARED{}", joined(&(&own - &shared))) } else { joined(&own) };
        listing += &format!("{command}:{shown}\n");
    }
    expect![[r#"
        SHARED: --agda --color --format --include-path --jobs --library --library-file --max-file-size --max-memory --max-nesting --max-steps --max-tokens --no-cache --no-default-libraries --no-libraries --recheck --safe --warning -W -i -j -l
        check: SHARED --explain-productivity --profile --quiet --watch -q -w
        eval: SHARED --dot --emit --equations --fuel --memory
        solve: SHARED --free --fuel --limit --memory
        compare: SHARED --dot --evaluator --fuel --only --trace
        trust: SHARED
        export: SHARED --output -o
        verify: --color --format --max-memory --max-steps --safe
        repl: SHARED --fuel
        lsp: SHARED
        doc: SHARED --output -o
        explain: --color --format
        cache: --color --format
        completions: --color --format
    "#]].assert_eq(&listing);
}

#[test]
fn each_json_line_has_the_fields_that_the_manual_gives() {
    let source = "
        open import Rondeau.Prelude
        open import Rondeau.Search
        open import Rondeau.Stream
        corec[iterator false] never : Nat → Bool
        never n = never n
        rest : Stream Nat → Stream Nat
        rest s = s .tail
    ";
    let project = Project::of(source).file("Bad.agda", "T = Set\nT = Set").file("Blocked.agda", "import Bad");
    let project = project.file("lazy.lam", "(λx. 1) (1 1)").file("a.agda-lib", "include: .");
    let commands: [&[&str]; 12] = [
        &["check"],
        &["check", "Blocked.agda"],
        &["check", "Test.agda", "--profile", "--explain-productivity", "--guardedness"],
        &["eval", "Test.agda", "never 0", "--equations"],
        &["solve", "Test.agda", "x =:= 1", "--free", "x : Nat"],
        &["solve", "Test.agda", "fail {Nat}"],
        &["trust", "Test.agda", "never"],
        &["compare", "lazy.lam", "--only", "fuel,by-value", "--trace"],
        &["compare", "lazy.lam", "--dot"],
        &["explain"],
        &["explain", "hole"],
        &["completions", "bash"],
    ];
    let runs =
        commands.into_iter().chain([&["cache"][..]]).map(|words| project.run(&[words, &["--format=json"]].concat()));
    let mut lines: Vec<String> =
        runs.flat_map(|run| run.stdout.lines().map(String::from).collect::<Vec<_>>()).collect();
    let (mut prompt, answers) = project.start(&["repl", "Test.agda", "--format=json"]);
    writeln!(prompt.stdin.take().unwrap(), ":type 1\n:normalise 1").unwrap();
    lines.extend(answers.lines().map(Result::unwrap));
    prompt.wait().unwrap();

    let mut fields: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for line in lines {
        let Ok(Value::Object(mut object)) = serde_json::from_str(&line) else { panic!("no JSON object: {line}") };
        let of_type = object.remove("type").unwrap().as_str().unwrap().to_owned();
        fields.entry(of_type).or_default().extend(object.keys().cloned());
    }
    let (manual, mut listing) = (manual(), String::new());
    let table = manual.split_once("| `type` | Fields |").unwrap().1;
    for (of_type, fields) in fields {
        let row = table.lines().find(|row| row.starts_with(&format!("| `{of_type}` |"))).unwrap_or_default();
        assert!(!row.is_empty() && fields.iter().all(|it| row.contains(&format!("`{it}`"))), "{of_type}: {fields:?}");
        listing += &format!("{of_type}:{}\n", fields.iter().flat_map(|field| [" ", field]).collect::<String>());
    }
    expect![[r#"
        assumption: column file kind line name path what
        cache: bytes folder modules
        code: code
        completions: script
        depth: name text
        diagnostic: code column end_column end_line file kind labels line message notes severity
        equation: call right solution system unknown
        evaluator: name note outcome rests_on safe seconds steps strategy trace value
        explanation: code text
        graph: dot
        no-answer:
        result: blocked_by exit file rests_on_error status
        summary: blocked passed refused rests_on_error roots
        term: text
        timing: file line name seconds
        type: text
        value: bindings steps value
    "#]]
    .assert_eq(&listing);
}

#[test]
fn each_kind_of_error_has_its_exit_status() {
    let stream = "{-# OPTIONS --guardedness #-}\nrecord S : Set where\n  coinductive\n  field tail : S\n";
    let nat = "open import Agda.Builtin.Nat\n";
    let cases = [
        ("parse", 1, "T = (".to_owned()),
        ("scope", 1, "T = Absent".into()),
        ("type", 1, "T : Set\nT = Set".into()),
        ("unsolved", 1, "T : Set\nT = ?".into()),
        ("coverage", 1, format!("{nat}f : Nat → Nat\nf zero = 0")),
        ("positivity", 1, "data T : Set where\n  c : (T → T) → T".into()),
        ("termination", 1, "T : Set\nT = T".into()),
        ("productivity", 1, format!("{stream}s : S\ns .S.tail = s .S.tail")),
        ("unsafe", 1, "{-# OPTIONS --safe #-}\npostulate T : Set".into()),
        ("unsupported", 3, "{-# OPTIONS --cubical #-}".into()),
        ("solver", 1, format!("{nat}corec[iterator 0] f : Nat → Nat\nf n = 1 - f n\nmain = f 0")),
        ("limit", 4, format!("{nat}{{-# NON_TERMINATING #-}}\nf : Nat → Nat\nf n = f n\nmain = f 0")),
    ];
    for (kind, status, source) in cases {
        let run = Project::of(&source).run(&["eval", "Test.agda", "main", "--fuel", "10000", "--format", "json"]);
        let found = run.objects("diagnostic").into_iter().find(|line| line["severity"] == "error").unwrap();
        assert_eq!((found["kind"].as_str().unwrap(), run.status), (kind, status), "{}", run.text());
    }
}

#[test]
fn each_shell_completes_commands_and_options() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = rondeau::capture(["completions", shell]).stdout;
        assert!(commands().iter().all(|command| script.contains(command)) && script.contains("no-cache"), "{shell}");
    }
    assert!(rondeau::capture(["completions", "bash"]).stdout.contains("not-productive"));
}
