//! `let`, `where` and pattern λs.

use super::accepted;

#[test]
fn a_let_is_transparent() {
    accepted(
        "
        a : let n = 2 in Vec Nat n
        a = let double : Nat → Nat
                double n = n + n
                A = Nat
            in double 1 ∷ (λ (x : A) → x) 0 ∷ []",
    )
    .refuses(
        "type-mismatch",
        "
        b = let n : Bool
                n = 1
            in n",
    );
}

#[test]
fn a_let_takes_only_records_apart() {
    accepted(
        "
        f : Nat × Nat × Nat → Nat
        f p = let a , _ , c = p in a + c
        _ : f (1 , 2 , 3) ≡ 4
        _ = refl",
    )
    .refuses(
        "bad-pattern",
        "
        g : Nat → Nat
        g n = let suc m = n in m",
    );
}

#[test]
fn a_where_block_sees_the_refined_context() {
    accepted(
        "
        f : ∀ n → Vec Nat n → Nat
        f _ [] = 0
        f n (x ∷ xs) = size (x ∷ xs)
          where size : Vec Nat n → Nat
                size _ = n
        _ : f _ (7 ∷ []) ≡ 1
        _ = refl",
    );
}

#[test]
fn a_named_where_block_takes_the_variables_of_its_clause() {
    accepted(
        "
        f : Nat → Nat
        f n = next
          module F where
            next = suc n
        _ : F.next 2 ≡ 3
        _ = refl",
    );
}

#[test]
fn a_pattern_lambda_is_a_function_by_clauses() {
    accepted(
        "
        f : Nat → Bool → Nat
        f n = λ { true → n ; false → 0 }
        p : Nat × Bool
        p = λ where .fst → f 3 true
                    .snd → true
        _ : fst p ≡ 3
        _ = refl
        absurd : ⊥ → Nat
        absurd = λ ()",
    )
    .refuses(
        "missing-case",
        "
        g : Bool → Nat
        g = λ { true → 0 }",
    )
    .refuses(
        "not-empty",
        "
        g : Bool → Nat
        g = λ ()",
    );
}

#[test]
fn a_pattern_lambda_waits_for_its_type() {
    accepted(
        "
        case : {A B : Set} → (A → B) → A → B
        case f x = f x
        _ : case {B = Nat} (λ { zero → 1 ; (suc n) → n }) 5 ≡ 4
        _ = refl",
    );
}

#[test]
fn a_function_computes_only_by_the_clauses_above_the_use() {
    accepted(
        "
        Early : Set
        early : Early
        Early = Nat
        early = 0",
    )
    .refuses(
        "type-mismatch",
        "
        Late : Set
        wrong : Late
        wrong = 0
        Late = Nat",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : Σ Set λ A → A
        wrong .snd = 0
        wrong .fst = Nat",
    );
}

#[test]
fn agda_infers_no_type_from_an_opaque_body() {
    let unsigned = "\nopaque\n  secret = 1";
    accepted(unsigned);
    super::accepted_with(&["--agda"], "opaque\n  signed : Nat\n  signed = 1").refuses("unsolved", unsigned);
}
