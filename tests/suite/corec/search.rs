//! `Rondeau.Search`, `corec[search]` and `rondeau solve`.

use super::project;
use super::properties::random;
use crate::support::Run;
use expect_test::expect;

const PROGRAM: &str = "
        open import Rondeau.Search

        coin : Nat
        coin = 0 ⁇ 1

        double : Nat → Nat
        double n = n + n

        _++_ : {A : Set} → List A → List A → List A
        []       ++ ys = ys
        (x ∷ xs) ++ ys = x ∷ (xs ++ ys)

        append : Colist Nat → Colist Nat → Colist Nat
        append []       ys = ys
        append (x ∷ xs) ys = x ∷ ♯ append (♭ xs) ys

        insert : Nat → List Nat → List Nat
        insert x []       = x ∷ []
        insert x (y ∷ ys) = x ∷ y ∷ ys ⁇ y ∷ insert x ys

        {-# NON_TERMINATING #-}
        anyNumber : Nat
        anyNumber = suc anyNumber ⁇ 0

        {-# NON_TERMINATING #-}
        spin : Nat → Nat
        spin n = if n == 0 then 0 else spin (suc n)

        flips : Stream Nat
        flips .head = coin
        flips .tail = flips

        data Vec : Nat → Set where
          nil  : Vec 0
          cons : {n : Nat} → Bool → Vec n → Vec (suc n)

        first : {n : Nat} → Vec (suc n) → Bool
        first (cons b _) = b

        corec[search] alternates : Colist Bool → Bool
        alternates [] = true
        alternates (x ∷ xs) with ♭ xs
        ... | []     = true
        ... | y ∷ ys = (y =:= not x) ∧ alternates (y ∷ ys)
        finally alternates _ = true

        corec[search] zip : Colist Nat → Colist Nat → Colist Nat
        zip []       ys = ys
        zip (x ∷ xs) ys = x ∷ ♯ zip ys (♭ xs)
";

fn solve(expression: &str, flags: &[&str]) -> Run {
    project(PROGRAM).run(&[&["solve", "Test.agda", expression], flags].concat())
}

#[track_caller]
fn answers(expression: &str, flags: &[&str], expected: &[&str]) {
    let run = solve(expression, flags);
    let (mut found, mut expected): (Vec<_>, _) = (run.stdout.lines().collect(), expected.to_vec());
    found.sort_unstable();
    expected.sort_unstable();
    assert_eq!(found, expected, "{expression}\n{}", run.stderr);
    assert_eq!(run.status, i32::from(expected == ["no answer"]), "{}", run.stderr);
}

#[test]
fn a_variable_has_one_value_and_a_definition_chooses_at_each_use() {
    answers("double coin", &[], &["0", "2"]);
    answers("let c = coin in c + c", &[], &["0", "2"]);
    answers("let c = coin in c Colist.∷ ♯ (c ∷ ♯ [])", &[], &["0 ∷ 0 ∷ []", "1 ∷ 1 ∷ []"]);
    answers("let a , b = (0 , 1) ⁇ id {A = Nat × Nat} (2 , 3) in a + b", &[], &["1", "5"]);
    answers("coin + coin", &[], &["0", "1", "2"]);
    answers("const 5 (fail {Nat}) ⁇ fail", &[], &["5"]);
    answers("flips .head + flips .tail .head", &[], &["0", "1", "2"]);
}

#[test]
fn ordinary_functions_and_arithmetic_run_backwards() {
    let splits =
        ["[], y = 1 ∷ 2 ∷ []", "1 ∷ [], y = 2 ∷ []", "1 ∷ 2 ∷ [], y = []"].map(|it| format!("true  with x = {it}"));
    let splits = splits.each_ref().map(String::as_str);
    answers("x ++ y =:= 1 ∷ 2 ∷ []", &["--free", "x y : List Nat"], &splits);
    answers("append x y =:= 1 ∷ ♯ (2 ∷ ♯ [])", &["--free", "x y : Colist Nat"], &splits);
    answers(
        "x + y =:= 1",
        &["--free=x : Nat", "--free=y : Nat"],
        &["true  with x = 0, y = 1", "true  with x = 1, y = 0"],
    );
    answers("double x =:= 5", &["--free=x : Nat"], &["no answer"]);
    answers("x < 1", &["--free=x : Nat"], &["true  with x = 0", "false  with x = suc _a"]);
    answers("first v =:= true", &["--free=v : Vec 1"], &["true  with v = cons true _a"]);
}

#[test]
fn a_variable_may_occur_in_itself_only_under_something_coinductive() {
    answers("x =:= 1 ∷ ♯ x", &["--free=x : Colist Nat"], &["true  with x = s where s = 1 ∷ s"]);
    answers("x =:= 1 ∷ x", &["--free=x : List Nat"], &["no answer"]);
    answers("x =:= suc x", &["--free=x : Nat"], &["no answer"]);
    answers(
        "y ∷ ♯ (1 ∷ ♯ x) =:= counting 2 0",
        &["--free=x : Colist Nat", "--free=y : Nat"],
        &["true  with x = s where s = 0 ∷ 1 ∷ s, y = 0"],
    );
}

#[test]
fn the_search_is_fair_and_keeps_its_answers_when_the_fuel_ends() {
    answers("anyNumber", &["--limit=3"], &["0", "1", "2"]);
    answers("spin 1 ⁇ 7", &["--limit=1"], &["7"]);
    let run = solve("1 ⁇ spin 1 ⁇ 2", &["--fuel=200000"]);
    assert_eq!((run.status, run.stdout.as_str(), run.codes()), (4, "1\n2\n", vec!["out-of-fuel".into()]));
}

#[test]
fn bisimilar_answers_are_printed_once() {
    answers("counting 1 0 ⁇ 0 ∷ ♯ counting 1 0", &[], &["s where s = 0 ∷ s"]);
    answers("just (free {Nat}) ⁇ just free", &[], &["just _a"]);
}

#[test]
fn all_values_collects_answers_also_under_eval() {
    let eval = |expression| project(PROGRAM).run(&["eval", "Test.agda", expression]);
    assert_eq!(eval("allValues (insert 1 (2 ∷ []))").text(), "(1 ∷ 2 ∷ []) ∷ (2 ∷ 1 ∷ []) ∷ []\n");
    assert_eq!(eval("allValues (allValues (coin + coin) ⁇ fail)").text(), "(0 ∷ 1 ∷ 2 ∷ []) ∷ []\n");
    assert_eq!(eval("free {Nat}").codes(), ["needs-solve"]);
    expect![[r#"
        error[needs-solve]: the expression makes a choice or a free variable, so it may have several values
         = help: `rondeau solve` prints all its answers, and `allValues` collects them in a list
    "#]]
    .assert_eq(&eval("coin").text());
}

#[test]
fn what_is_not_regular_is_named() {
    let run = solve("zip (counting 1 0) (from 1)", &["--fuel=20000"]);
    assert_eq!(run.status, 4);
    expect![[r#"
        error[not-regular]: argument 2 (`ys`) of `zip`, which `from` makes, is not regular, or is too large: out of fuel after 20000 steps
           ┌─ Test.agda:72:15
           │
        72 │ corec[search] zip : Colist Nat → Colist Nat → Colist Nat
           │               ^^^
           │
           = it kept changing, with no end and no cycle; it begins
               1 ∷ 2 ∷ 3 ∷ 4 ∷ 5 ∷ 6 ∷ 7 ∷ …
           = help: if the run does end, give it more fuel, as in `--fuel 200000`
    "#]].assert_eq(&run.text());
}

#[test]
fn json_gives_the_bindings_and_bad_declarations_are_wrong_usage() {
    let answers = solve("not b =:= true", &["--free=b : Bool", "--format=json"]).objects("value");
    assert_eq!(
        (answers.len(), &answers[0]["value"], &answers[0]["bindings"]["b"]),
        (1, &"true".into(), &"false".into())
    );
    assert_eq!(["b", ": Bool", "(b : Bool"].map(|it| solve("true", &["--free", it]).status), [2; 3]);
}

/// Defines a name as a binding that was printed, with some element in place of each variable.
fn as_definition(name: &str, ty: &str, binding: &str) -> String {
    let musical = |text: &str| {
        let cells: Vec<&str> = text
            .split(" ∷ ")
            .map(|it| if it.starts_with('_') { if ty == "Bool" { "true" } else { "0" } } else { it })
            .collect();
        let last = cells[cells.len() - 1].replace('s', &format!("{name}-loop"));
        cells[..cells.len() - 1].iter().rev().fold(last, |rest, cell| format!("{cell} ∷ ♯ ({rest})"))
    };
    let (value, cycle) = binding.split_once(" where s = ").unwrap_or((binding, "[]"));
    format!("{name} {name}-loop : Colist {ty}\n{name}-loop = {}\n{name} = {}\n", musical(cycle), musical(value))
}

#[test]
fn every_answer_holds_when_it_is_put_back() {
    let mut below = random(3);
    let mut queries = vec![("Bool", "alternates X".to_owned())];
    for _ in 0..8 {
        let (period, start) = (1 + below(3), below(4));
        let known = format!("(counting {period} {start})");
        queries.push((
            "Nat",
            format!(
                "zip {} =:= zip {known} (counting {} 0)",
                [format!("{known} X"), format!("X {known}")][below(2)],
                1 + below(2)
            ),
        ));
    }
    let (mut source, mut claims) = (PROGRAM.to_owned(), Vec::new());
    for (ty, query) in &queries {
        let run = solve(&query.replace('X', "x"), &["--free", &format!("x : Colist {ty}"), "--fuel=300000"]);
        for line in run.stdout.lines().filter(|line| *line != "no answer") {
            let name = format!("found{}", claims.len());
            source += &as_definition(&name, ty, line.strip_prefix("true  with x = ").unwrap());
            claims.push(format!("({})", query.replace('X', &name)));
        }
    }
    assert!(claims.len() >= 8, "{claims:?}");
    let run = project(&source).run(&["solve", "Test.agda", &claims.join(" ∧ ")]);
    assert_eq!(run.text(), "true\n", "{source}");
}
