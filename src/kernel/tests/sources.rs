//! Wrong programs that reach the kernel as they are written.

use super::{Admitted, options, refusal, refusal_with};
use crate::base::Options;
use crate::kernel::{Exhaustion, NotPositive, Reason};

#[test]
fn terms_have_their_types() {
    assert!(matches!(refusal("wrong : Bool\nwrong = 1"), Reason::Mismatch(..)));
    assert!(matches!(refusal("wrong : true ≡ false\nwrong = refl"), Reason::Mismatch(..)));
    assert!(matches!(refusal("wrong : Set\nwrong = Set"), Reason::Mismatch(..)));
    assert!(matches!(refusal("wrong : Set\nwrong = (A : Set) → A"), Reason::Mismatch(..)));
}

#[test]
fn what_is_irrelevant_stays_so() {
    assert!(matches!(refusal("wrong : .Bool → Bool\nwrong b = b"), Reason::Irrelevant));
    assert!(matches!(refusal("wrong : .Bool → Bool\nwrong true = true\nwrong false = false"), Reason::Irrelevant));
    assert!(matches!(refusal("wrong : Squash → Bool\nwrong (squash b) = b"), Reason::Irrelevant));
    assert!(matches!(refusal(".secret : Bool\nsecret = true\nwrong : Bool\nwrong = secret"), Reason::Irrelevant));
    assert!(matches!(refusal(".wrong : Squash → Bool\nwrong s = Squash.item s"), Reason::Irrelevant));
}

#[test]
fn eta_holds_for_functions_and_finite_records_only() {
    Admitted::of(
        "
record ⊤ : Set where
same : (f g : Nat → ⊤) → f ≡ g
same f g = refl
squashed : (s t : Squash) → s ≡ t
squashed s t = refl
",
    );
    let copy = "copy : Stream → Stream\ncopy s .head = s .head\ncopy s .tail = s .tail\n";
    assert!(matches!(refusal(&format!("{copy}wrong : ∀ s → copy s ≡ s\nwrong s = refl")), Reason::Mismatch(..)));
}

#[test]
fn trees_cover() {
    assert!(matches!(refusal("wrong : Bool → Bool\nwrong true = true"), Reason::MissingCase));
    assert!(matches!(refusal("wrong : Stream\nwrong .head = 0"), Reason::MissingCase));
    assert!(matches!(refusal("wrong : (n : Nat) → n ≡ 0 → ⊥\nwrong n ()"), Reason::MissingCase));
}

#[test]
fn only_k_deletes_an_equation() {
    let source = "k : (n : Nat) (p : n ≡ n) → p ≡ refl\nk n refl = refl";
    Admitted::of(source);
    assert!(matches!(refusal_with(Options { without_k: true, ..options() }, source), Reason::UnificationStuck));
}

#[test]
fn a_type_stores_nothing_larger_than_itself() {
    assert!(matches!(refusal("data Box : Set where box : Set → Box"), Reason::TooLarge));
    assert!(matches!(refusal("record Box : Set where field content : Set"), Reason::TooLarge));
    let indexed = "data Same (A : Set) : Set → Set where same : Same A A";
    Admitted::of(indexed);
    assert!(matches!(refusal_with(Options { without_k: true, ..options() }, indexed), Reason::TooLarge));
}

#[test]
fn types_are_strictly_positive() {
    let negative = |source| matches!(refusal(source), Reason::NotPositive(NotPositive::Negative(_)));
    assert!(negative("data Bad : Set where bad : (Bad → ⊥) → Bad"));
    assert!(negative("Not : Set → Set\nNot A = A → ⊥\ndata Bad : Set where bad : Not (Not Bad) → Bad"));
    assert!(negative("data Bad (F : Set → Set) : Set where bad : F (Bad F) → Bad F"));
}

#[test]
fn a_recursive_function_of_the_block_is_looked_through_once() {
    Admitted::of(
        "
apply : (Set → Set) → Set → Set
apply F A = F A
data List (A : Set) : Set where
  []  : List A
  _∷_ : A → List A → List A
data Rose : Set
Forest : Nat → Set
Forest zero    = apply List Rose
Forest (suc n) = List (Forest n)
data Rose where node : Forest zero → Rose
",
    );
}

#[test]
fn calls_descend() {
    assert!(matches!(refusal("wrong : ⊥\nwrong = wrong"), Reason::Loop));
    assert!(matches!(refusal("wrong : Nat → ⊥\nwrong zero = wrong 1\nwrong (suc n) = wrong n"), Reason::Loop));
    assert!(matches!(refusal("wrong : Stream → ⊥\nwrong s = wrong (s .tail)"), Reason::Loop));
    assert!(matches!(refusal("wrong : Stream\nwrong .head = 0\nwrong .tail = wrong .tail"), Reason::Loop));
}

#[test]
fn a_limit_refuses() {
    let long = Admitted::of(
        "
count : Nat → Bool
count zero    = true
count (suc n) = count n
long : count 100000 ≡ true
long = refl
",
    );
    let mut env = crate::kernel::Environment::alone(long.id("long").module, Default::default());
    let limits = crate::kernel::Limits { steps: 10_000, megabytes: 100, cancellation: None };
    let outcome = long.signature.own.blocks.iter().try_for_each(|block| env.admit(block, &limits));
    assert!(
        outcome.is_err_and(|it| it.def == long.id("long") && matches!(it.reason, Reason::Limit(Exhaustion::Steps(_))))
    );
    assert!(env.get(long.id("count")).is_some() && env.get(long.id("long")).is_none());
}
