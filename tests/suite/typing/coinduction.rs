//! Coinductive records and `♯`.

use super::accepted_with;

#[test]
fn a_stream_unfolds_only_when_it_is_observed() {
    accepted_with(
        &["--guardedness"],
        "
        record Stream : Set where
          coinductive
          constructor _◂_
          field head : Nat
                tail : Stream
        open Stream
        from : Nat → Stream
        from n .head = n
        from n .tail = from (suc n)
        _ : from 0 .tail .tail .head ≡ 2
        _ = refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : from 0 ≡ 0 ◂ from 1
        _ = refl",
    )
    .refuses(
        "match-on-coinductive",
        "
        first : Stream → Nat
        first (n ◂ _) = n",
    );
}

#[test]
fn a_delay_unfolds_only_when_it_is_forced() {
    accepted_with(
        &["--guardedness"],
        "
        open import Agda.Builtin.Coinduction
        data Stream : Set where
          _◂_ : Nat → ∞ Stream → Stream
        from : Nat → Stream
        from n = n ◂ (♯ from (suc n))
        second : Stream → Nat
        second (_ ◂ rest) with ♭ rest
        ... | n ◂ _ = n
        _ : second (from 4) ≡ 5
        _ = refl",
    )
    .refuses(
        "type-mismatch",
        "
        _ : _≡_ {A = ∞ Nat} (♯ 1) (♯ 1)
        _ = refl",
    )
    .refuses(
        "not-empty",
        "
        acyclic : (s : Stream) (d : ∞ Stream) → ♭ d ≡ 0 ◂ d → ⊥
        acyclic s d ()",
    );
}

#[test]
fn a_constructor_is_inlined_only_while_its_pragma_holds() {
    accepted_with(
        &["--guardedness", "--agda"],
        "
        record Stream : Set where
          coinductive
          constructor cons
          field head : Nat
                tail : Stream
        {-# INLINE cons #-}
        {-# NOINLINE cons #-}",
    )
    .refuses(
        "not-productive",
        "
        wrong : Stream
        wrong = cons 0 wrong",
    );
}

#[test]
fn an_inline_function_keeps_its_inline_constructor() {
    super::accepted(
        "
        record Box : Set where
          no-eta-equality
          constructor box
          field content : Nat
        {-# INLINE box #-}
        make : Nat → Box
        {-# INLINE make #-}
        make n = box n
        _ : make 1 ≡ box 1
        _ = refl
        one : Box
        one = make 1",
    )
    .refuses("type-mismatch", "\n_ : one ≡ box 1\n_ = refl");
}

#[test]
fn an_inline_constructor_guards_under_lambdas() {
    super::accepted_with(
        &["--agda", "--guardedness"],
        "
        record Stream : Set where
          coinductive
          constructor more
          field
            head : Nat
            tail : Stream
        open Stream
        {-# INLINE more #-}
        from : (n : Nat) → n ≡ 1 → Bool → Nat → Nat → Stream
        from .1 refl true = λ a b → more (a - b) (from 1 refl false b a)
        from n _ false = λ a b → more (n + a) (from 1 refl true a b)
        _ : from 1 refl true 7 2 .head ≡ 5
        _ = refl
        _ : from 1 refl true 7 2 .tail .head ≡ 3
        _ = refl",
    );
}
