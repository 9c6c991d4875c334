//! `corec[trace]`, and the analysis of what may be undetermined.

use super::properties::{ROWS, TYPES, definition, evaluate, random, random_graph};
use super::{project, run, values};
use crate::support::Project;
use expect_test::expect;

#[test]
fn a_suspended_call_sees_the_calls_that_were_active_where_it_was_written() {
    values(
        "
        corec[trace] marks : Colist Nat → Colist Nat × Colist Nat
        marks []       = [] , []
        marks (x ∷ xs) = x ∷ ♯ marks (♭ xs) .fst , 7 ∷ ♯ marks (♭ xs) .snd
        finally marks _ = [] , []

        corec[trace] upwards : Nat → Colist Nat
        upwards n = n ∷ ♯ upwards (suc n)

        second : Colist Nat → Nat
        second (_ ∷ xs) with ♭ xs
        ... | y ∷ _ = y
        ... | []    = 0
        second [] = 0

        corec[trace] later : Nat → Nat → Nat × (⊤ → Nat)
        later k n = n , λ _ → later k (suc n mod k) .fst
        finally later _ _ = 99 , λ _ → 99
        ",
        &[
            ("marks (counting 3 0)", "0 ∷ 1 ∷ 2 ∷ [] , 7 ∷ 7 ∷ 7 ∷ []"),
            ("second (upwards 4)", "5"),
            ("later 1 0 .snd tt", "99"),
            ("later 2 0 .snd tt", "1"),
        ],
    );
}

#[test]
fn finally_clauses_may_be_partial_and_see_both_calls() {
    values(
        "
        module _ (scale : Nat) where
          corec[trace ignoring depth] period : {A : Set} → (depth : Nat) → Colist A → Colist Nat
          period _     []       = []
          period depth (_ ∷ xs) = 0 ∷ ♯ period (suc depth) (♭ xs)
          finally period now _ after period (suc before) _ = scale * (now - suc before) ∷ ♯ []
        ",
        &[("period 10 0 (counting 2 5)", "0 ∷ 0 ∷ 0 ∷ 20 ∷ []"), ("period 10 0 (counting 2 0)", "s where s = 0 ∷ s")],
    );
}

#[test]
fn an_undetermined_value_is_warned_of_and_then_an_error_that_shows_the_calls() {
    let source = "
        corec[trace] noRep : Colist Nat → Colist Nat
        noRep []       = []
        noRep (x ∷ xs) with noRep (♭ xs)
        ... | []   = x ∷ ♯ []
        ... | rest = rest
        ";
    let run = run(source, "noRep (counting 2 5)", &[]);
    assert_eq!(run.status, 1);
    expect![[r#"
        warning[may-be-undetermined]: `noRep` may be undetermined
           ┌─ Test.agda:28:21
           │
        28 │ noRep (x ∷ xs) with noRep (♭ xs)
           │                     ^^^^^ this looks into a result that may not be built yet
           │
           = help: say what a repeated call gives: with `finally` clauses that do not use `res`, or by `constructor e`

        error[undetermined]: a call needs its own result before it has built a constructor, so it is undetermined
           ┌─ Test.agda:26:14
           │
        26 │ corec[trace] noRep : Colist Nat → Colist Nat
           │              ^^^^^
           │
           = each of these waits for the next, and the last for the first:
               noRep (s where s = 0 ∷ 1 ∷ s)
               noRep (s where s = 1 ∷ 0 ∷ s)
           = help: no solver makes an infinite `Nat`; to look at a result within its own cycle, use `iterator`
    "#]]
    .assert_eq(&run.text());
}

#[test]
fn the_pragma_refuses_what_the_analysis_warns_of() {
    let codes = |body: &str, pragma: &str| {
        let types = "record C : Set where\n  coinductive\n  constructor c\n  field f : C\n";
        let run = project(&format!("{types}corec[trace] m : C\nm = {body}\n{pragma}")).check(&[]);
        (run.status, run.codes().join(" "))
    };
    let (risk, pragma) = ("may-be-undetermined".to_owned(), "{-# DETERMINED m #-}");
    assert_eq!([codes("m", ""), codes("m", pragma)], [(0, risk.clone()), (1, risk.clone())]);
    assert_eq!([codes("c m", ""), codes("id (c (id m))", pragma)], [(0, String::new()), (0, String::new())]);
    assert_eq!(codes("c (m .C.f)", pragma), (1, risk));
}

#[test]
fn trace_makes_no_infinite_list_and_names_an_argument_that_never_repeats() {
    let source = "
        corec[trace] ones : List Nat
        ones = 1 ∷ id (2 ∷ ones)

        corec[trace] climb : (n : Nat) → Bool
        climb n = climb (suc n)
        finally climb _ = true
        ";
    assert_eq!(run(source, "ones", &[]).codes(), ["inductive-cycle"]);
    assert_eq!(run(source, "climb 0", &["--fuel=5000"]).codes(), ["endless-calls"]);
}

#[test]
fn trace_and_search_agree_with_the_iterator_on_conjunctions() {
    let predicate = |name: &str, solver: &str| {
        let finally = if name == "iterated" { String::new() } else { format!("finally {name} _ _ = true\n") };
        format!(
            "corec[{solver}] {name} : Nat → Tree → Bool\n{name} k (node n l r) = \
             not (n == k) ∧ {name} k (♭ l) ∧ {name} k (r .Delayed.force)\n{finally}"
        )
    };
    let mut below = random(1);
    let graphs: String = (0..20).map(|i| definition(&format!("g{i}"), &random_graph(&mut below))).collect();
    let predicates = [("iterated", "iterator true"), ("traced", "trace"), ("searched", "search")];
    let predicates: String = predicates.into_iter().map(|(name, solver)| predicate(name, solver)).collect();
    let project = Project::of(&format!("{TYPES}open import Rondeau.Search\n{ROWS}{predicates}{graphs}"));
    let answers = |before: &str, after: &str| {
        let questions: Vec<String> = (0..60).map(|it| format!("{before} {} (g{} 0){after}", it % 3, it / 3)).collect();
        evaluate(&project, &questions)
    };
    let expected = answers("iterated", "");
    assert!(expected.contains(&"true".into()) && expected.contains(&"false".into()));
    assert_eq!(answers("traced", ""), expected);
    let holds = answers("allValues (searched", " =:= true)").into_iter().map(|values| (values != "[]").to_string());
    assert_eq!(holds.collect::<Vec<_>>(), expected);
}

/// A right side of type `Colist Nat`, with `n` in scope.
fn random_side(below: &mut impl FnMut(usize) -> usize, leaf: &dyn Fn(usize) -> String, depth: usize) -> String {
    let choice = below(if depth == 0 { 3 } else { 10 });
    let number = below(6);
    let mut part = || random_side(below, leaf, depth.saturating_sub(1));
    match choice {
        0 => "[]".into(),
        1 | 2 => leaf(number),
        3 | 4 => format!("(n ∷ ♯ {})", part()),
        5 => format!("(cons {})", part()),
        6 => format!("(if isEven n then {} else {})", part(), part()),
        7 => format!("(let shared : Colist Nat ; shared = {} in choose n shared (cons shared))", part()),
        8 => format!("(const {{B = Colist Nat}} {} {})", part(), part()),
        _ => format!("(behead {})", part()),
    }
}

#[test]
fn a_definition_that_passes_the_analysis_is_never_undetermined() {
    const HELPERS: &str = "
        cons behead : Colist Nat → Colist Nat
        cons xs = 0 ∷ ♯ xs
        behead []       = []
        behead (_ ∷ xs) = ♭ xs
        choose : Nat → Colist Nat → Colist Nat → Colist Nat
        choose zero    xs _  = xs
        choose (suc n) xs ys = choose n ys xs
        ";
    let (mut below, mut source, mut lines) = (random(2), HELPERS.to_owned(), Vec::new());
    for i in 0..60 {
        let call = |number: usize| format!("(f{i}{} ((n + {}) mod 3))", ["a", "b"][number % 2], number / 2);
        let solver = ["trace", "trace", "constructor", "constructor []"][i % 4];
        let mut text = ["a", "b"].map(|it| format!("corec[{solver}] f{i}{it} : Nat → Colist Nat\n")).concat();
        for name in ["a", "b"] {
            text += &format!("f{i}{name} n = {}\n", random_side(&mut below, &call, 2));
            if i % 4 == 1 {
                text += &format!("finally f{i}{name} n = {}\n", random_side(&mut below, &|_| "res".into(), 1));
            }
        }
        source += &format!("{text}{{-# DETERMINED f{i}a #-}}\n{{-# DETERMINED f{i}b #-}}\n");
        lines.push(text);
    }
    let report = project(&source).check(&["--format=json"]).objects("diagnostic");
    let is_refused = |i: &usize| {
        let names = [format!("`f{i}a`"), format!("`f{i}b`")];
        report.iter().any(|it| names.iter().any(|name| it["message"].as_str().unwrap().starts_with(name)))
    };
    let (refused, passed): (Vec<usize>, Vec<usize>) = (0..lines.len()).partition(is_refused);
    assert!(refused.len() >= 10 && passed.len() >= 10, "{refused:?}");
    let source = HELPERS.to_owned() + &passed.iter().map(|&i| lines[i].as_str()).collect::<String>();
    let calls = passed.iter().flat_map(|i| (0..3).map(move |n| format!("bisimilar (f{i}a {n}) (f{i}b {n}) List.∷ ")));
    let run = run(&source, &(calls.collect::<String>() + "[]"), &[]);
    assert_eq!((run.status, run.stderr), (0, String::new()));
}
