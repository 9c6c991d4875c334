//! Functions inside cyclic values.

use super::{run, values};

const LANGUAGES: &str = "
        open import Rondeau.Vec using (Fin; zero; suc)
        record Lang (A : Set) : Set where
          coinductive
          field accepts : Bool
                next    : A → Lang A
        open Lang

        -- The words with a multiple of `k` letters that pass the test. It counts up to `m`.
        counter : {A : Set} → (A → Bool) → (k m n : Nat) → Lang A
        counter _ k _ n .accepts = n mod k == 0
        counter p k m n .next a  = counter p k m (if p a then suc n mod m else n)

        isLast : Fin 3 → Bool
        isLast (suc (suc _)) = true
        isLast _             = false

        same : {A : Set} → A → A → Bool
        same x y = bisimilar x y
        record Switch : Set where
          field turn : Bool → Bool
        ";

#[test]
fn a_function_on_a_finite_type_is_compared_by_its_values() {
    let cases = [
        ("bisimilar (counter id 2 2 0) (counter (not ∘ not) 2 4 0)", "true\n"),
        ("bisimilar (counter id 2 4 0) (counter id 4 4 0)", "false\n"),
        ("bisimilar (counter isLast 3 3 0) (counter isLast 3 6 3)", "true\n"),
        ("bisimilar (counter isLast 3 3 0) (counter (const false) 3 3 0)", "false\n"),
        ("bisimilar {Bool × Bool → Bool} (λ (a , b) → a ∧ b) (λ (a , b) → b ∧ a)", "true\n"),
        ("bisimilar {Bool → Bool → Bool} _∧_ _∨_", "false\n"),
        ("bisimilar {Maybe Bool → Maybe Bool} id (const nothing)", "false\n"),
        ("bisimilar {⊥ → Nat} (const 1) (const 2)", "true\n"),
        ("bisimilar {(b : Bool) → b ≡ true → Bool} (λ b _ → b) (λ _ _ → true)", "true\n"),
        ("same {Switch} (record { turn = id }) (record { turn = not ∘ not })", "true\n"),
        ("bisimilar {Nat × (Nat → Nat)} (1 , suc) (2 , id)", "false\n"),
    ];
    for (expression, value) in cases {
        assert_eq!(run(LANGUAGES, expression, &[]).text(), value, "{expression}");
    }
}

#[test]
fn a_difference_of_code_alone_gets_a_warning() {
    for expression in ["bisimilar (counter isEven 2 2 0) (counter isEven 2 4 0)", "same not (not ∘ id)"] {
        let run = run(LANGUAGES, expression, &[]);
        assert_eq!((run.status, &*run.stdout), (0, "false\n"));
        assert_eq!(run.codes(), ["compared-by-code"]);
    }
    assert_eq!(run(LANGUAGES, "same not (not ∘ id)", &["-W", "ignore"]).text(), "false\n");
}

#[test]
fn a_constant_function_closes_its_cycle() {
    let source = "
        tabulate : {A : Set} → (Nat → A) → Stream A
        tabulate f .head = f 0
        tabulate f .tail = tabulate (f ∘ suc)
        flip : Bool → Stream Nat → Stream Nat
        flip b s .head = if b then s .head else 0
        flip b s .tail = flip (not b) (s .tail)
        corec[iterator true] every : (Nat → Bool) → Stream Nat → Bool
        every p s = p (s .head) ∧ every p (s .tail)";
    let cases =
        [("every (_< 2) (tabulate (const 1))", "true"), ("every (_< 2) (flip true (tabulate (const 1)))", "true")];
    values(source, &cases);
    assert_eq!(run(source, "every (_< 2) (tabulate (_div 200))", &["--fuel=1000000"]).codes(), ["not-regular"]);
}
