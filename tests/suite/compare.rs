//! `rondeau compare`.

use crate::support::{Project, Run};
use expect_test::{Expect, expect};
use serde_json::Value;

const BY_NAME: [&str; 7] = ["inductive", "fuel", "delay", "musical", "references", "hybrid", "cycle"];
/// Enough for the programs here that end, and quick to use up.
const FUEL: &str = "--fuel=300000";

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/examples/lambda/{name}.lam", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn compare(project: Project, program: &str, flags: &[&str]) -> Run {
    project.file("p.lam", program).run(&[&["compare", "p.lam"], flags].concat())
}

/// Each evaluator with its value, or with its outcome if it has none. The status must be 0.
#[track_caller]
fn outcomes(program: &str, flags: &[&str]) -> Vec<(String, String)> {
    let run = compare(Project::new(), program, &[&["--format=json"], flags].concat());
    assert_eq!(run.status, 0, "{}", run.text());
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let rows = run.objects("evaluator");
    rows.iter().map(|row| (text(&row["name"]), text(row.get("value").unwrap_or(&row["outcome"])))).collect()
}

#[track_caller]
fn gives(program: &str, by_name: &str, by_value: &str, by_need: &str) {
    let others = [("by-value", by_value), ("by-need", by_need)];
    let expected = BY_NAME.map(|name| (name, by_name)).into_iter().chain(others);
    let expected: Vec<(String, String)> = expected.map(|(name, outcome)| (name.into(), outcome.into())).collect();
    assert_eq!(outcomes(program, &[FUEL]), expected, "{program}");
}

#[track_caller]
fn all_give(program: &str, outcome: &str) {
    gives(program, outcome, outcome, outcome);
}

/// What a person sees and the status, without the columns of steps and time.
#[track_caller]
fn shows(run: &Run, expected: Expect) {
    let heading = run.stdout.lines().find(|line| line.starts_with("evaluator ")).unwrap_or_default();
    let columns = heading.find("outcome").zip(heading.find("rests on"));
    let line = |line: &str| match columns.filter(|_| line == heading || line.contains(" ms  ")) {
        Some((outcome, rest)) => {
            let word = line[outcome..].split(' ').next().unwrap();
            format!("{}{word:11}  {}\n", &line[..outcome], &line[rest..])
        }
        None => format!("{line}\n"),
    };
    expected.assert_eq(&format!("{}status {}", run.text().lines().map(line).collect::<String>(), run.status));
}

#[test]
fn the_examples_have_their_values() {
    let values =
        [("factorial", "120"), ("even-odd", "7"), ("nested-letrec", "121"), ("church", "13"), ("scoping", "0")];
    for (name, value) in values {
        all_give(&example(name), value);
    }
    gives(&example("lazy-list"), "55", "out-of-fuel", "55");
}

#[test]
fn stuck_and_out_of_fuel_are_outcomes_of_their_own() {
    all_give(&example("stuck"), "stuck");
    all_give("letrec up = λn. up (n + 1) in up 0", "out-of-fuel");
    all_give("1 + λx. x", "stuck");
    all_give("ifz λx. x then 1 else 2", "stuck");
    gives("(λx. 5) (1 2)", "5", "stuck", "5");
}

#[test]
fn only_cycle_knows_that_a_repeating_program_diverges() {
    for program in [&example("omega"), "letrec r = r in r", "(letrec r = r r in λy. r y) 0", "letrec n = 1 + n in n"] {
        for (name, outcome) in outcomes(program, &["--fuel=30000"]) {
            assert_eq!(outcome, if name == "cycle" { "diverges" } else { "out-of-fuel" }, "{name} on {program}");
        }
    }
}

#[test]
fn numbers_are_unbounded_and_subtraction_stops_at_zero() {
    all_give("18446744073709551616 * 18446744073709551616 + (2 - 5)", "340282366920938463463374607431768211456");
}

#[test]
fn a_number_that_grows_without_end_runs_out_of_fuel() {
    let squaring = "letrec f = λx. ifz x then 0 else f (x * x) in f 2";
    assert_eq!(outcomes(squaring, &[FUEL, "--only=by-need"]), [("by-need".into(), "out-of-fuel".into())]);
}

#[test]
fn a_function_prints_as_a_closed_term() {
    all_give(&example("function"), "λy. (letrec r = r r in r) y");
    all_give("(λx y. x) 10", "λy. 10");
    gives("(λx y. x) (1 + 2)", "λy. 1 + 2", "λy. 3", "λy. 1 + 2");
}

#[test]
fn a_printed_function_captures_no_variable() {
    let printed = outcomes("λx. letrec f = x in λx. f", &["--only=delay"]);
    assert_eq!(printed[0].1, "λx x′. letrec f = x in x");
}

#[test]
fn a_function_of_exponential_size_is_cut_off() {
    let program = format!("let a = λx. x in {} a", "let a = λx. a (a x) in ".repeat(60));
    for (name, value) in outcomes(&program, &[]) {
        assert!(value.starts_with("λx. ") && value.contains('…'), "{name}: {value}");
    }
}

#[test]
fn sharing_makes_repeated_doubling_cheap() {
    gives(&example("doubling"), "out-of-fuel", "1073741824", "1073741824");
}

#[test]
fn a_long_count_down_fits_in_the_default_fuel() {
    let expected = [("by-value".into(), "0".into()), ("by-need".into(), "0".into())];
    assert_eq!(outcomes(&example("countdown"), &["--only=by-value,by-need"]), expected);
}

#[test]
fn the_table_says_what_each_rests_on_and_why_strategies_differ() {
    shows(
        &compare(Project::new(), &example("strategies"), &[FUEL]),
        expect![[r#"
            evaluator   outcome      rests on         value
            inductive   value        NON_TERMINATING  1024
            fuel        value        safe             1024
            delay       value        safe             1024
            musical     value        safe             1024
            references  value        safe             1024
            hybrid      value        safe             1024
            cycle       value        corec            1024
            by-value    out-of-fuel  safe
            by-need     value        safe             1024

            by-value: call by value evaluates every argument, even one that is never used, so this is no disagreement
            status 0"#]],
    );
    shows(
        &compare(Project::new(), &example("doubling"), &[FUEL, "--only=fuel", "--only=by-need"]),
        expect![[r#"
        evaluator  outcome      rests on  value
        fuel       out-of-fuel  safe
        by-need    value        safe      1073741824

        fuel: call by name evaluates an argument again at each use; `--fuel N` gives more steps
        status 0"#]],
    );
}

#[test]
fn the_strategies_differ_in_their_steps() {
    let run = compare(Project::new(), &example("strategies"), &["--format=json", "--only=hybrid,by-need"]);
    let steps: Vec<u64> = run.objects("evaluator").iter().map(|row| row["steps"].as_u64().unwrap()).collect();
    assert!(steps[0] > 10 * steps[1], "{steps:?}");
}

#[test]
fn safe_leaves_out_what_is_not_unless_it_is_asked_for() {
    shows(
        &compare(Project::new(), "1", &["--safe"]),
        expect![[r#"
            `inductive` is left out, since `--safe` refuses it
            `cycle` is left out, since `--safe` refuses it
            evaluator   outcome      rests on  value
            fuel        value        safe      1
            delay       value        safe      1
            musical     value        safe      1
            references  value        safe      1
            hybrid      value        safe      1
            by-value    value        safe      1
            by-need     value        safe      1
            status 0"#]],
    );
    assert_eq!(compare(Project::new(), "1", &["--safe", "--only=inductive"]).status, 1);
}

#[test]
fn a_trace_shows_the_first_terms() {
    let flags = ["--trace=9", "--only=musical,references,by-value,by-need"];
    shows(
        &compare(Project::new(), "letrec d = λx. x + x in d (1 + 2)", &flags),
        expect![[r#"
        musical:
            1  eval  d (1 + 2)
            2  eval  d
            3  eval  λx. x + x
            4  eval  x + x
            5  eval  x
            6  eval  1 + 2
            7  eval  1
            8  eval  2
            9  eval  x

        references:
            1  eval  letrec d = λx. x + x in d (1 + 2)
            2  eval  d (1 + 2)
            3  eval  d
            4  eval  letrec d = λx. x + x in d
            5  eval  λx. x + x
            6  eval  x + x
            7  eval  x
            8  eval  1 + 2
            9  eval  1

        by-value:
            1  eval  letrec d = λx. x + x in d (1 + 2)
            2  eval  d (1 + 2)
            3  eval  d
            4  eval  letrec d = λx. x + x in d
            5  eval  λx. x + x
            6  eval  1 + 2
            7  eval  1
            8  eval  2
            9  eval  x + x

        by-need:
            1  eval  letrec d = λx. x + x in d (1 + 2)
            2  eval  d (1 + 2)
            3  eval  d
            4  eval  λx. x + x
            5  eval  x + x
            6  eval  x
            7  eval  1 + 2
            8  eval  1
            9  eval  2

        evaluator   outcome      rests on  value
        musical     value        safe      6
        references  value        safe      6
        by-value    value        safe      6
        by-need     value        safe      6
        status 0"#]],
    );
    let run = compare(Project::new(), &example("factorial"), &["--fuel=9999", "--trace", "--format=json"]);
    assert_eq!(run.objects("evaluator").len(), 9);
    for row in run.objects("evaluator") {
        assert_eq!(row["trace"].as_array().unwrap().len(), 12, "{row}");
        assert!(row["trace"][0]["term"].as_str().unwrap().ends_with("factorial 5"), "{row}");
    }
}

#[test]
fn dot_draws_the_encodings_that_are_asked_for() {
    let back_edges = |flags: &[&str]| {
        let run = compare(Project::new(), &example("factorial"), flags);
        assert!(run.status == 0 && run.stdout.starts_with("digraph"), "{}", run.text());
        run.stdout.matches("dashed").count()
    };
    assert_eq!(back_edges(&["--dot", "--only=delay"]), 2);
    assert_eq!(back_edges(&["--dot", "--only=references"]), 5);
    assert_eq!(back_edges(&["--dot"]), 7);
}

#[test]
fn an_error_in_the_program_has_its_place() {
    let run = compare(Project::new(), "let f = λx. x\nin f (λy. z)", &["--format=json"]);
    let error = &run.objects("diagnostic")[0];
    assert_eq!(
        (run.status, &error["kind"], &error["line"], &error["column"]),
        (1, &"scope".into(), &2.into(), &11.into())
    );
    assert_eq!(compare(Project::new(), "(1", &[]).codes(), ["lambda-syntax"]);
    assert_eq!(compare(Project::new(), &"(".repeat(100_000), &[]).status, 4);
}

#[test]
fn wrong_usage_has_status_2() {
    assert_eq!(Project::new().run(&["compare", "missing.lam"]).status, 2);
    for flag in ["--only=nobody", "--evaluator=Mine.agda", "--evaluator=Missing.agda:mine", "--trace=0"] {
        assert_eq!(compare(Project::new(), "1", &[flag]).status, 2, "{flag}");
    }
}

fn with_own_evaluators() -> Project {
    let source = r#"
        {-# OPTIONS --guardedness #-}
        module Mine where
        open import Rondeau.Lambda.Evaluator
        import Rondeau.Lambda.Hybrid as Hybrid
        open import Rondeau.Lambda.Term
        open import Rondeau.Prelude
        open import Rondeau.Vec

        always : Outcome → Evaluator
        always o = record { strategy = by-name ; run = λ _ _ → o }

        {-# TERMINATING #-}
        spin : Nat → Outcome
        spin n = spin (suc n)

        postulate oracle : Outcome

        borrowed identity spinning guessing pessimist : Evaluator
        borrowed  = Hybrid.evaluator
        identity  = always (function (lam "z" (var "z" zero)))
        spinning  = always (spin 0)
        guessing  = always oracle
        pessimist = always stuck
    "#;
    Project::new().file("Mine.agda", source)
}

#[test]
fn a_users_evaluator_joins_the_table() {
    let own = ["borrowed", "identity", "spinning", "pessimist"].map(|name| format!("--evaluator=Mine.agda:{name}"));
    let flags: Vec<&str> = own.iter().map(String::as_str).chain([FUEL, "--only=fuel"]).collect();
    shows(
        &compare(with_own_evaluators(), "λx. (λy. y) x", &flags),
        expect![[r#"
            evaluator  outcome      rests on     value
            fuel       value        safe         λx. (λy. y) x
            borrowed   value        safe         λx. (λy. y) x
            identity   value        safe         λz. z
            spinning   out-of-fuel  TERMINATING
            pessimist  stuck        safe

            spinning: this program takes more steps here than elsewhere; `--fuel N` gives more
            pessimist: another evaluator has a value, so one of the two is wrong
            status 0"#]],
    );
}

#[test]
fn values_that_differ_are_a_disagreement() {
    let flags = ["--only=fuel", "--evaluator=Mine.agda:identity"];
    shows(
        &compare(with_own_evaluators(), "7", &flags),
        expect![[r#"
            error[evaluators-disagree]: `fuel` and `identity` disagree
             = `fuel` gives 7
             = `identity` gives λz. z

            evaluator  outcome      rests on  value
            fuel       value        safe      7
            identity   value        safe      λz. z
            status 1"#]],
    );
    shows(
        &compare(with_own_evaluators(), "λx. x * x", &flags),
        expect![[r#"
            error[evaluators-disagree]: `fuel` and `identity` disagree
             = `fuel` gives λx. x * x
             = `identity` gives λz. z
             = they differ when applied to `3`

            evaluator  outcome      rests on  value
            fuel       value        safe      λx. x * x
            identity   value        safe      λz. z
            status 1"#]],
    );
}

#[test]
fn a_faulty_evaluator_is_an_error() {
    let run = compare(with_own_evaluators(), "7", &["--only=fuel", "--evaluator=Mine.agda:guessing", "--format=json"]);
    assert_eq!((run.status, run.objects("diagnostic").len(), run.objects("evaluator").len()), (1, 1, 1));
    shows(
        &compare(with_own_evaluators(), "7", &["--evaluator=Mine.agda:always"]),
        expect![[r#"
        error[not-an-evaluator]: `Mine.always` is not an evaluator
          ┌─ Mine.agda:9:1
          │
        9 │ always : Outcome → Evaluator
          │ ^^^^^^ this must be a record of type `Evaluator`, from `Rondeau.Lambda.Evaluator`
          │
          = help: write `record { strategy = by-name ; run = λ fuel term → … }`
        status 1"#]],
    );
    assert_eq!(compare(with_own_evaluators(), "7", &["--evaluator=Mine.agda:absent"]).status, 1);
}
