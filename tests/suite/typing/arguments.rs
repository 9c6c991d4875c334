//! Hidden and named arguments, in applications, λs and left sides.

use super::accepted;

#[test]
fn hidden_arguments_are_inferred_or_given() {
    accepted(
        "
        id : {A : Set} → A → A
        id x = x
        a = id true
        b = id {Nat} 1",
    )
    .refuses("type-mismatch", "c = id {Nat} true")
    .refuses("no-such-argument", "c = not {true}")
    .refuses("not-a-function", "c = not true true");
}

#[test]
fn a_named_argument_skips_those_before_it() {
    accepted(
        "
        pair : {A B : Set} → A → B → A × B
        pair x y = x , y
        a = pair {B = Bool} 1 true",
    )
    .refuses("no-such-argument", "b = pair {C = Bool} 1 true")
    .refuses("no-such-argument", "b = pair {B = Bool} {A = Nat} 1 true");
}

#[test]
fn a_left_side_binds_hidden_arguments_by_place_or_name() {
    accepted(
        "
        first second : {m n : Nat} → Nat
        first {m} = m
        second {n = k} = k
        _ : first {1} {2} + second {3} {4} ≡ 5
        _ = refl",
    )
    .refuses(
        "no-such-argument",
        "
        third : {m n : Nat} → Nat → Nat
        third {k = k} _ = k",
    );
}

#[test]
fn hidden_lambdas_are_inserted() {
    accepted(
        "
        twice : ({A : Set} → A → A) → Nat × Bool
        twice f = f 1 , f true
        a = twice (λ x → x)
        b = twice (λ {A} (x : A) → x)",
    )
    .refuses("type-mismatch", "c = twice (λ (x : Nat) → x)");
}

#[test]
fn hiding_is_part_of_a_function_type() {
    accepted(
        "
        _ : ({n : Nat} → Bool) ≡ ({m : Nat} → Bool)
        _ = refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : ({n : Nat} → Bool) ≡ (Nat → Bool)
        _ = refl",
    );
}

#[test]
fn an_argument_that_nothing_determines_is_unsolved() {
    accepted(
        "
        size : {n : Nat} → Vec Bool n → Nat
        size {n} _ = n
        any : {n : Nat} → Nat
        any = 0
        _ : size (true ∷ []) ≡ 1
        _ = refl",
    )
    .refuses(
        "unsolved",
        "
        a : Nat
        a = any",
    );
}

#[test]
fn a_lambda_needs_a_function_type() {
    accepted(
        "
        a : Nat → Nat
        a = λ x → x",
    )
    .refuses(
        "not-a-function",
        "
        b : Nat
        b = λ x → x",
    );
}

#[test]
fn an_unknown_type_that_is_applied_is_a_function_type() {
    accepted(
        "
        Arity : Nat → Set
        Arity zero = Bool
        Arity (suc n) = Bool → Arity n
        last : (n : Nat) → Bool → Arity n
        last zero b = b
        last (suc n) _ = last n
        third : Bool
        third = last _ true true false",
    );
}
