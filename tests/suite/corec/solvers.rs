//! What each solver answers.

use super::{project, run, values};
use expect_test::expect;

const EXISTS: &str = "
        corec[iterator false] exists : {A : Set} → (A → Bool) → Colist A → Bool
        exists p []       = false
        exists p (x ∷ xs) = p x ∨ exists p (♭ xs)
";

#[test]
fn a_function_argument_may_ask_the_same_definition_a_question_of_its_own() {
    let everyone_is_beaten = "not (exists (λ x → not (exists (x <_) (counting 4 0))) (counting 3 0))";
    values(EXISTS, &[(everyone_is_beaten, "true"), (&everyone_is_beaten.replace("3 0", "4 0"), "false")]);
}

#[test]
fn the_start_of_an_iteration_sees_the_parameters() {
    values(
        "
        module _ (scale : Nat) where
          corec[iterator (scale * bound)] least : (bound : Nat) → Colist Nat → Nat
          least bound []       = scale * bound
          least bound (x ∷ xs) with least bound (♭ xs)
          ... | rest = if x < rest then x else rest

        fives : Colist Nat
        fives = 5 ∷ ♯ fives
        ",
        &[("least 2 2 fives", "4"), ("least 2 9 fives", "5")],
    );
}

#[test]
fn mutual_definitions_share_a_system_and_others_nest() {
    values(
        &format!(
            "{EXISTS}
        mutual
          corec[iterator true] evenPlaces : Colist Nat → Bool
          evenPlaces []       = true
          evenPlaces (x ∷ xs) = isEven x ∧ oddPlaces (♭ xs)

          corec[iterator true] oddPlaces : Colist Nat → Bool
          oddPlaces []       = true
          oddPlaces (_ ∷ xs) = evenPlaces (♭ xs)

        corec[iterator true] recurs : Nat → Colist Nat → Bool
        recurs n []       = false
        recurs n (_ ∷ xs) = exists (_== n) (♭ xs) ∧ recurs n (♭ xs)
        "
        ),
        &[
            ("evenPlaces (counting 4 0)", "true"),
            ("evenPlaces (counting 3 0)", "false"),
            ("recurs 2 (counting 3 7)", "true"),
            ("recurs 7 (counting 3 7)", "false"),
        ],
    );
}

#[test]
fn well_founded_recursion_has_its_usual_result_under_each_solver() {
    let clauses = "mcCarthy : Nat → Nat
        mcCarthy n = if 100 < n then n - 10 else mcCarthy (mcCarthy (n + 11))";
    for solver in ["iterator 0", "constructor"] {
        values(&format!("corec[{solver}] {clauses}"), &[("mcCarthy 1", "91")]);
    }
    values(
        "
        corec[gaussian] power : Nat → ℚ
        power zero    = 1 / 2
        power (suc n) = if power n Fraction.< 1 / 10 then power n else power n ⊛ power n
        ",
        &[("power 5", "1/16")],
    );
}

#[test]
fn branching_on_a_result_solves_only_the_calls_that_it_leads_to() {
    values(
        "
        corec[iterator false] reached : Nat → Bool
        reached zero    = true
        reached (suc n) = if reached n then true else reached (suc (suc n))
        ",
        &[("reached 30", "true")],
    );
}

#[test]
fn the_constructor_solver_builds_records_by_copatterns() {
    values(
        "
        zeros : Stream Nat
        zeros .head = 0
        zeros .tail = zeros

        toStream : Colist Nat → Stream Nat
        toStream []       = zeros
        toStream (x ∷ xs) .head = x
        toStream (x ∷ xs) .tail = toStream (♭ xs)

        corec[constructor zeros] above : Nat → Stream Nat → Stream Nat
        above n s .head = if n < s .head then s .head else above n (s .tail) .head
        above n s .tail = if n < s .head then above n (s .tail) else above n (s .tail) .tail
        ",
        &[
            (
                "above 1 (toStream (counting 4 0))",
                "s where s = record { head = 2 ; tail = record { head = 3 ; tail = s } }",
            ),
            (
                "above 5 (toStream (counting 3 8))",
                "record { head = 8 ; tail = s } where s = record { head = 0 ; tail = s }",
            ),
        ],
    );
}

#[test]
fn a_constructor_definition_may_look_at_what_is_already_built() {
    values(
        "
        first : Colist Nat → Nat
        first []      = 0
        first (x ∷ _) = x

        corec[constructor] echo : Nat → Colist Nat
        echo n = n ∷ ♯ (suc (first (echo n)) ∷ ♯ echo (1 - n))
        ",
        &[("echo 0", "s where s = 0 ∷ 1 ∷ 1 ∷ 2 ∷ s")],
    );
}

const WALK: &str = "
        corec[gaussian] wins : (goal n : Nat) → ℚ
        wins _    zero    = 0 / 1
        wins goal (suc n) = if suc n == goal then 1 / 1 else (wins goal n ⊕ wins goal (2 + n)) ÷ 2 / 1
";

#[test]
fn gaussian_is_exact_and_sparse() {
    assert_eq!(run(WALK, "wins 300 100", &["--fuel", "300000"]).text(), "1/3\n");
}

#[test]
fn gaussian_solves_floats_and_gives_free_unknowns_their_default() {
    values(
        "
        corec[gaussian] discounted : Colist Nat → Float
        discounted []       = 0.0
        discounted (x ∷ xs) = primFloatPlus (primNatToFloat x) (primFloatDiv (discounted (♭ xs)) 2.0)

        corec[gaussian 1 / 5] stuck : Nat → ℚ
        stuck zero    = stuck zero
        stuck (suc n) = 0 / 1 ⊖ stuck n ⊖ stuck (suc n)
        ",
        &[("discounted (counting 1 3)", "3.0"), ("stuck 0", "1/5"), ("stuck 1", "-1/10")],
    );
}

#[test]
fn the_checker_and_the_machine_agree_on_rationals() {
    let expression =
        "(7 / 6 ⊖ 9 / 4) ÷ (1 / 3 ⊖ 1 / 1) ⊛ 6 / 0 ⊕ (1 / 6 ⊖ 2 / 3) ⊛ 10 / 4 ÷ (3 / 1 ⊖ 1 / 1) ⊕ 1 / 1 ÷ 0 / 1";
    values(&format!("_ : {expression} ≡ Fraction.negate (5 / 8)\n_ = refl"), &[(expression, "-5/8")]);
}

#[test]
fn functions_on_numbers_are_compared_by_code_and_captured_values() {
    values(
        "
        starting : Colist Nat → Nat → Bool
        starting []      _ = false
        starting (x ∷ _) n = x == n

        twice : Colist Nat
        twice = 0 ∷ ♯ (0 ∷ ♯ twice)
        ",
        &[
            ("bisimilar (starting twice) (starting (counting 1 0))", "true"),
            ("bisimilar (starting twice) (starting (counting 2 0))", "false"),
            ("bisimilar isEven (λ n → not (not (isEven n)))", "false"),
        ],
    );
}

#[test]
fn a_pass_that_asks_about_each_suffix_is_linear() {
    let source = format!(
        "{EXISTS}
        corec[iterator true] recurs : Nat → Colist Nat → Bool
        recurs n []       = false
        recurs n (_ ∷ xs) = exists (_== n) (♭ xs) ∧ recurs n (♭ xs)
        "
    );
    assert_eq!(run(&source, "recurs 7 (counting 2000 0)", &["--fuel", "600000"]).text(), "true\n");
}

#[test]
fn equations_are_printed_before_the_value() {
    let source = format!(
        "{EXISTS}{WALK}
        corec[constructor] doubled : Colist Nat → Colist Nat
        doubled []       = []
        doubled (x ∷ xs) = x + x ∷ ♯ doubled (♭ xs)
        "
    );
    let equations = |expression| run(&source, expression, &["--equations"]).text();
    expect![[r#"
        x₀ = wins 3 1
           = 1/2 * x₁ + 1/2 * x₂
           = 1/3
        x₁ = wins 3 0
           = 0
        x₂ = wins 3 2
           = 1/2 * x₀ + 1/2 * x₃
           = 2/3
        x₃ = wins 3 3
           = 1

        1/3
    "#]]
    .assert_eq(&equations("wins 3 1"));
    expect![[r#"
        x₀ = doubled (s where s = 0 ∷ 1 ∷ s)
           = 0 ∷ x₁
        x₁ = doubled (s where s = 1 ∷ 0 ∷ s)
           = 2 ∷ x₀

        x₀ = exists (λ _ → _) (s where s = 0 ∷ 2 ∷ s)
           = its clause, which reads x₁
           = false
        x₁ = exists (λ _ → _) (s where s = 2 ∷ 0 ∷ s)
           = its clause, which reads x₀
           = false

        false
    "#]]
    .assert_eq(&equations("exists (2 <_) (doubled (counting 2 0))"));
}

#[test]
fn emitted_definitions_cover_mixed_types() {
    let source = "
        record Labelled : Set where
          field label : String
                weight : ℚ

        data Tree : Set where
          node : {size : Nat} → Labelled → ∞ (Stream Tree) → Tree

        corec[constructor] forest : Stream Tree
        forest .head = node {2} (record { label = \"a\" ; weight = 0 / 1 ⊖ 1 / 2 }) (♯ forest)
        forest .tail = forest
        ";
    let emitted = run(source, "forest", &["--emit", "answer"]).stdout;
    expect![[r#"
        import Rondeau.Rational

        answer : Stream Tree
        answer .Stream.head = node {size = 2} record { label = "a" ; weight = Rondeau.Rational.Fraction.negate (Rondeau.Rational._/_ 1 2) } (♯ answer)
        answer .Stream.tail = answer
    "#]].assert_eq(&emitted);
    let both = project(&format!("{}\n{emitted}", source.trim_end()));
    assert_eq!(both.run(&["eval", "Test.agda", "bisimilar answer forest"]).text(), "true\n");
}
