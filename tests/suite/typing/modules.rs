//! Parametrised modules and their applications, `variable`, `abstract` and `opaque`.

use super::accepted;

#[test]
fn parameters_become_arguments_outside() {
    accepted(
        "
        module Add (n : Nat) where
          add : Nat → Nat
          add m = n + m
          module Twice (k : Nat) where
            result = add (add k)
        module One = Add 1
        open One.Twice 5
        _ : (Add.add 2 3 ≡ 5) × (result ≡ 7)
        _ = refl , refl",
    )
    .refuses("type-mismatch", "module Wrong = Add true")
    .refuses("module-arguments", "module Wrong = Add 1 2");
}

#[test]
fn an_application_may_be_partial_or_take_parameters() {
    accepted(
        "
        module Sub (m n : Nat) where
          result = m - n
        module From9 = Sub 9
        module Flip (m n : Nat) = Sub n m
        _ : (From9.result 2 ≡ 7) × (Flip.result 1 4 ≡ 3)
        _ = refl , refl
        local : Nat → Nat
        local n = let open Sub n 1 in result",
    );
}

#[test]
fn an_applied_type_is_the_original() {
    accepted(
        "
        module M (A : Set) where
          data D : Set where
            c : A → D
        open M Nat
        f : M.D Nat → D
        f (c n) = M.c (suc n)",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : D
        wrong = M.c true",
    );
}

#[test]
fn an_applied_constructor_belongs_to_the_applied_type() {
    accepted(
        "
        module M (A : Set) where
          data D : Set where
            c : A → D
        open M Nat",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : M.D Bool
        wrong = c true",
    );
}

#[test]
fn matching_may_refine_a_parameter() {
    accepted(
        "
        module _ (n : Nat) where
          same = n
          f : n ≡ 1 → same ≡ 1
          f refl = refl",
    );
}

#[test]
fn variables_are_generalised_with_what_they_need() {
    accepted(
        "
        variable
          a : Level
          A : Set a
          n : Nat
          xs : Vec A n
        size : Vec A n → Nat
        size {n = n} _ = n
        data Empty {A : Set} : Vec A n → Set where
          empty : Empty []
        same : xs ≡ xs
        same = refl
        _ : size (Nat ∷ []) ≡ 1
        _ = refl",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : A → Nat
        wrong x = x",
    );
}

#[test]
fn an_abstract_definition_unfolds_only_in_its_module() {
    accepted(
        "
        module M where
          abstract
            n : Nat
            n = 1
            known : n ≡ 1
            known = refl",
    )
    .refuses(
        "type-mismatch",
        "
        wrong : M.n ≡ 1
        wrong = refl",
    )
    .refuses(
        "type-mismatch",
        "
        abstract
          wrong : M.n ≡ 1
          wrong = refl",
    );
}

#[test]
fn an_opaque_definition_unfolds_only_on_request() {
    accepted(
        "
        opaque
          m : Nat
          m = 1
        opaque
          unfolding m
          n : Nat
          n = m
        opaque
          unfolding n
          known : n ≡ 1
          known = refl",
    )
    .refuses(
        "type-mismatch",
        "
        opaque
          wrong : m ≡ 1
          wrong = refl",
    )
    .refuses(
        "type-mismatch",
        "
        opaque
          unfolding m
          wrong : n ≡ 1
          wrong = refl",
    );
}

#[test]
fn an_opaque_block_unfolds_those_around_it() {
    accepted(
        "
        opaque
          outer : Nat
          outer = 1
          opaque
            inner : Nat
            inner = 2
        opaque
          unfolding inner
          both : outer + inner ≡ 3
          both = refl",
    )
    .refuses(
        "type-mismatch",
        "
        opaque
          unfolding outer
          wrong : inner ≡ 2
          wrong = refl",
    );
}

#[test]
fn a_module_among_the_parameters_takes_those_before_it() {
    accepted(
        "
        module Double (n : Nat) where
          double = n + n
        module Sums (a : Nat) (let module First = Double a) (b : Nat) (let module Both = Double (a + b)) where
          open First public renaming (double to first)
          open Both public renaming (double to both)
        module Small = Sums 1 2
        _ : (Small.first , Small.both) ≡ (2 , 6)
        _ = refl {A = Nat × Nat}",
    );
}
