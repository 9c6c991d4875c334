//! The solvers on the types of other libraries, and the limits of `Rondeau.Regular`.

use super::properties::random;
use super::{run, values};
use crate::support::Project;

/// Declared as the standard library declares it. A run computes the operators itself.
const RATIONAL: &str = "
    module Data.Rational.Base where
    open import Agda.Builtin.Int
    open import Rondeau.Prelude using (Nat; ⊤; _-_)
    record ℚ : Set where
      no-eta-equality; pattern
      constructor mkℚ
      field
        numerator     : Int
        denominator-1 : Nat
        .isCoprime    : ⊤
    normalize : Nat → Nat → ℚ
    normalize n d = mkℚ (pos n) (d - 1) _
    infixl 6 _+_
    infixl 7 _*_
    postulate
      _+_ _*_ : ℚ → ℚ → ℚ
      -_ : ℚ → ℚ";

/// Gives what `--emit` prints, which must check at the end of the file and have the same value.
fn emitted(project: &Project, expression: &str) -> String {
    let source = std::fs::read_to_string(project.path("Test.agda")).unwrap();
    let text = project.run(&["eval", "Test.agda", expression, "--emit", "out"]).text();
    project.write("Test.agda", format!("{source}{text}"));
    assert!(!text.starts_with("error"), "{text}");
    let [original, copy] = [expression, "out"].map(|it| project.run(&["eval", "Test.agda", it]).text());
    assert_eq!(original, copy, "\n{text}");
    project.write("Test.agda", source);
    text
}

#[test]
fn gaussian_works_on_the_standard_rationals() {
    let source = "
        open import Data.Rational.Base
        corec[gaussian] x y : ℚ
        x = normalize 1 3 + normalize 3 5 * x
        y = - (x + y)";
    let project = Project::of(source).file("Data/Rational/Base.agda", RATIONAL);
    assert_eq!(project.run(&["eval", "Test.agda", "x"]).text(), "5/6\n");
    assert!(emitted(&project, "y").ends_with("out = Data.Rational.Base.-_ (Data.Rational.Base.normalize 5 12)\n"));
}

#[test]
fn emitted_names_are_those_in_scope() {
    let source = "
        open import Agda.Builtin.Nat using () renaming (Nat to ℕ)
        open import Agda.Builtin.List using (List; []) renaming (_∷_ to cons)
        open import Rondeau.Prelude using (_==_)
        numbers : List ℕ
        numbers = cons 1 []";
    let project = Project::of(source);
    assert_eq!(emitted(&project, "numbers"), "out : List ℕ\nout = List._∷_ 1 []\n");
    assert!(emitted(&project, "1 == 1").starts_with("import Agda.Builtin.Bool\n"));
}

#[test]
fn sized_codata_is_like_any_other() {
    let source = "
        {-# OPTIONS --sized-types --guardedness #-}
        open import Agda.Builtin.Nat
        open import Agda.Builtin.Size
        record Thunk (F : Size → Set) (i : Size) : Set where
          coinductive
          field force : {j : Size< i} → F j
        open Thunk
        infixr 5 _∷_
        data Stream (i : Size) : Set where
          _∷_ : Nat → Thunk Stream i → Stream i
        swing : ∀ {i} → Nat → Stream i
        swing n = n ∷ λ where .force → swing (3 - n)
        again : Stream ∞ → Stream ∞
        again (_ ∷ xs) = 0 ∷ record { force = force xs }";
    let project = Project::of(source);
    assert_eq!(project.run(&["eval", "Test.agda", "again (swing 2)"]).text(), "0 ∷ s where s = 1 ∷ 2 ∷ s\n");
    assert!(emitted(&project, "swing {∞} 1").starts_with("out : ∀ {i} → Stream i\n"));
}

#[test]
fn a_result_that_does_not_exist_is_an_error() {
    let source = "
        import Rondeau.Regular.PAdic 5 as P
        import Rondeau.Regular.Decimal as D
        import Rondeau.Colist as C
        _over_ : Nat → Nat → ℚ
        m over n = P.toRational (P.quotient (P.fromRational (m / 1)) (P.fromRational (n / 1)))";
    values(source, &[("10 over 5", "2"), ("50 over 75", "2/3"), ("0 over 25", "0")]);
    let failures = [
        ("1 over 5", "notAnInteger"),
        ("1 over 0", "divisionByZero"),
        ("0 over 0", "divisionByZero"),
        ("P.fromRational (1 / 5)", "notAnInteger"),
        ("P.equal (C.repeat 5) (C.repeat 0)", "digitNotBelowBase"),
        ("D.complement (C.repeat 12)", "digitAboveNine"),
    ];
    for (expression, reason) in failures {
        let run = run(source, expression, &[]);
        assert!(run.status != 0 && run.stderr.contains(reason), "{expression}\n{}", run.text());
    }
}

#[test]
fn any_list_stands_for_the_set_of_its_elements() {
    let cases = [
        ("1 ∈ 3 ∷ 1 ∷ []", "true"),
        ("remove 1 (1 ∷ 2 ∷ 1 ∷ [])", "2 ∷ []"),
        ("setOf (5 ∷ 1 ∷ 4 ∷ 1 ∷ 3 ∷ 5 ∷ 2 ∷ [])", "1 ∷ 2 ∷ 3 ∷ 4 ∷ 5 ∷ []"),
    ];
    values("open import Rondeau.FiniteSet", &cases);
}

const GRAPHS: &str = "
        open import Rondeau.Regular.Graph
        import Rondeau.Regular.Colist as C
        below : Nat → List Nat
        below zero    = []
        below (suc n) = n ∷ below n
        row : List (List Nat) → Nat → List Nat
        row []       _       = []
        row (r ∷ _)  zero    = r
        row (_ ∷ rs) (suc n) = row rs n
        complete ladder : Nat → Vertex
        complete n = vertex (λ _ → below n) 0
        ladder n = vertex (λ i → (i + 1) mod n ∷ (i + 3) mod n ∷ []) 0
        around : Nat → Nat → C.Colist Nat
        around k n = n C.∷ ♯ around k (suc n mod k)
        length : List Nat → Nat
        length []       = 0
        length (_ ∷ xs) = suc (length xs)";

#[test]
fn a_graph_is_bipartite_unless_a_walk_of_odd_length_comes_back() {
    let (mut below, mut calls, mut expected) = (random(1), String::new(), String::new());
    for _ in 0..150 {
        let size = 1 + below(7);
        let rows: Vec<Vec<usize>> = (0..size).map(|_| (0..below(3)).map(|_| below(size)).collect()).collect();
        let after = |start: usize, steps: usize| {
            let step = |at: Vec<usize>| (0..size).filter(|to| at.iter().any(|&it| rows[it].contains(to))).collect();
            (0..steps).fold(vec![start], |at, _| step(at))
        };
        let mut reached = (0..size).flat_map(|steps| after(0, steps));
        let has_odd_cycle = reached.any(|it| (1..=size).step_by(2).any(|steps| after(it, steps).contains(&it)));
        let row = |row: &Vec<usize>| format!("({}[]) ∷ ", row.iter().map(|it| format!("{it} ∷ ")).collect::<String>());
        calls += &format!("isBipartite (vertex (row ({}[])) 0) ∷ ", rows.iter().map(row).collect::<String>());
        expected += &format!("{} ∷ ", !has_odd_cycle);
    }
    values(GRAPHS, &[(&format!("id {{A = List Bool}} ({calls}[])"), &(expected + "[]"))]);
}

#[test]
fn ten_times_the_edges_take_at_most_fifteen_times_the_steps() {
    let questions = [
        ("isConnected (complete N) 99", [12, 38]),
        ("isConnected (ladder N) (N - 1)", [200, 2000]),
        ("isBipartite (ladder N)", [200, 2000]),
        ("length (C.elements (around N 0))", [200, 2000]),
    ];
    for (question, sizes) in questions {
        let [few, many] = sizes.map(|size| {
            let run = run(GRAPHS, &question.replace('N', &size.to_string()), &["--format=json"]);
            run.objects("value").first().unwrap_or_else(|| panic!("{}", run.text()))["steps"].as_u64().unwrap()
        });
        assert!(many <= 15 * few, "{question}: {few} and {many}");
    }
}

#[test]
fn a_grid_stays_sparse() {
    let source = "
        corec[gaussian] exits : (n x y : Nat) → ℚ
        exits n x y = if x == 0 then 1 / 1 else if (y == 0) ∨ (x == n) ∨ (y == n) then 0 / 1 else
          1 / 4 ⊛ (exits n (x - 1) y ⊕ exits n (x + 1) y ⊕ exits n x (y - 1) ⊕ exits n x (y + 1))
        corec[gaussian] drift : Float
        drift = primFloatPlus 1.0 drift";
    assert_eq!(run(source, "exits 10 5 5", &["--fuel=2000000"]).text(), "1/4\n");
    assert!(run(source, "drift", &[]).stderr.contains("rounding may have caused this"));
}

#[test]
fn a_long_label_is_drawn_in_pieces() {
    let drawing = run("", &format!("\"{}\"", "é".repeat(20_000)), &["--dot"]).stdout;
    assert!(drawing.split("\" + \"").all(|piece| piece.len() < 16_384));
    assert_eq!(drawing.matches('é').count(), 20_000);
}
