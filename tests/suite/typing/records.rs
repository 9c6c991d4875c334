//! Record expressions, updates and modules, and overloading.

use super::accepted;

#[test]
fn an_expression_gives_every_field() {
    accepted(
        "
        record Point : Set where
          field x y : Nat
        p : Point
        p = record { y = 2 ; x = 1 }
        _ : Point.x p ≡ 1
        _ = refl",
    )
    .refuses(
        "type-mismatch",
        "
        q : Point
        q = record { x = 1 ; y = true }",
    )
    .refuses(
        "unsolved",
        "
        q : Point
        q = record { x = 1 }",
    )
    .refuses(
        "not-a-record",
        "
        q : Nat
        q = record { x = 1 }",
    );
}

#[test]
fn an_update_keeps_the_other_fields_if_they_still_fit() {
    accepted(
        "
        record Sized : Set where
          field size tag : Nat
                items : Vec Nat size
        retag : Sized → Sized
        retag s = record s { tag = 1 }
        _ : ∀ s → Sized.size (retag s) ≡ Sized.size s
        _ = λ s → refl",
    )
    .refuses(
        "type-mismatch",
        "
        resize : Sized → Sized
        resize s = record s { size = 1 }",
    );
}

#[test]
fn a_record_is_a_module_of_its_value() {
    accepted(
        "
        record Point : Set where
          field x y : Nat
          sum = x + y
        module Origin where
          x = 0
        p : Point
        p = record { Origin ; y = 2 }
        open Point p
        _ : sum ≡ 2
        _ = refl",
    );
}

#[test]
fn without_eta_a_record_has_patterns_or_copatterns() {
    accepted(
        "
        record Matched : Set where
          no-eta-equality
          pattern
          constructor matched
          field item : Nat
        record Observed : Set where
          no-eta-equality
          constructor observed
          field item : Nat
        f : Matched → Nat
        f (matched n) = n
        o : Observed
        o .Observed.item = 0",
    )
    .refuses(
        "bad-pattern",
        "
        g : Observed → Nat
        g (observed n) = n",
    )
    .refuses(
        "bad-pattern",
        "
        m : Matched
        m .Matched.item = 0",
    );
}

#[test]
fn an_overloaded_constructor_is_told_by_its_type() {
    accepted(
        "
        data Light : Set where red green : Light
        data Wine : Set where red white : Wine
        f : Light → Wine
        f red = red
        f green = white",
    )
    .refuses(
        "wrong-constructor",
        "
        a : Nat
        a = red",
    )
    .refuses("unsolved", "a = red");
}

#[test]
fn an_overloaded_field_is_told_by_its_record() {
    accepted(
        "
        record A : Set where field item : Nat
        record B : Set where field item : Bool
        open A
        open B
        f : A → B → Nat × Bool
        f a b = item a , b .item",
    )
    .refuses(
        "wrong-field",
        "
        g : Nat → Nat
        g n = item n",
    );
}

#[test]
fn an_update_of_no_field_is_only_a_warning() {
    super::reports(
        &[],
        "
        same : Nat × Nat → Nat × Nat
        same p = record p { third = 0 }",
        expect_test::expect![[r#"
            warning[wrong-field]: `third` is no field of this record, or is given twice, and is ignored
              ┌─ Test.agda:4:21
              │
            4 │ same p = record p { third = 0 }
              │                     ^^^^^
        "#]],
    );
}
