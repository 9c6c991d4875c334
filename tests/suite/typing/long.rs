//! Computations in types that are long enough for the compiled machine.

use super::{accepted, accepted_with};

const TIMES: &str = "
times : {A : Set} → Nat → (A → A) → A → A
times zero    f x = x
times (suc n) f x = f (times n f x)
";

#[test]
fn comparisons() {
    accepted(&format!(
        "{TIMES}_ : times 20000 not true ≡ true\n_ = refl
_ : (f : Nat → Nat) → times 100 (times 200 f) ≡ times 200 (times 100 f)\n_ = λ f → refl"
    ))
    .refuses("type-mismatch", "_ : times 20001 not true ≡ true\n_ = refl")
    .refuses("type-mismatch", "_ : (f : Nat → Nat) → times 100 (times 200 f) ≡ times 20001 f\n_ = λ f → refl");
}

#[test]
fn a_type_that_is_computed() {
    accepted(&format!("{TIMES}T : Bool → Set\nT true = ⊤\nT false = ⊥\n_ : T (times 20000 not true)\n_ = _"))
        .refuses("type-mismatch", "_ : T (times 20001 not true)\n_ = tt");
}

#[test]
fn a_meta_is_solved_after_a_long_way() {
    accepted(&format!(
        "{TIMES}_ : (f : Nat → Nat) → Σ Nat λ n → times 100 (times 200 f) n ≡ times 20000 f 7\n_ = λ f → _ , refl"
    ));
}

#[test]
fn folded_forms_decide_what_could_never_be_computed() {
    let source = format!(
        "{TIMES}huge : Bool\nhuge = times 1000000 (times 1000000 not) true
_ : (f : Bool → Bool) → times 10 (times 100 f) (f huge) ≡ times 1000 f (f huge)\n_ = λ f → refl"
    );
    accepted_with(&["--max-steps", "100000"], &source);
    accepted_with(&["--max-steps", "1000000000000000"], &source);
}

#[test]
fn an_open_number_is_walked_once() {
    accepted_with(&["--max-steps", "5000000"], "_ : ∀ n → 20000 + n - 20000 ≡ n\n_ = λ n → refl");
}
