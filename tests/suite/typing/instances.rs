//! Instance search.

use super::{accepted, accepted_with};

#[test]
fn search_goes_through_the_instances_of_instances() {
    accepted(
        "
        record Default (A : Set) : Set where
          field default : A
        open Default {{...}}
        instance
          nat : Default Nat
          nat .default = 7
          pair : {A B : Set} {{_ : Default A}} {{_ : Default B}} → Default (A × B)
          pair .default = default , default
        _ : default ≡ (7 , 7 , 7)
        _ = refl {x = default {Nat × Nat × Nat}}",
    )
    .refuses(
        "no-instance",
        "
        a : Nat × Bool
        a = default",
    );
}

#[test]
fn bound_instances_are_candidates() {
    accepted(
        "
        find : {A : Set} {{x : A}} → A
        find {{x}} = x
        f : {{Bool}} → Bool
        f = find
        _ : f {{true}} ≡ true
        _ = refl",
    )
    .refuses(
        "no-instance",
        "
        g : Bool → Bool
        g b = find",
    )
    .refuses(
        "no-instance",
        "
        g : .{{Bool}} → Bool
        g = find",
    );
}

#[test]
fn the_candidate_must_be_unique_up_to_equality() {
    accepted(
        "
        find : {A : Set} {{x : A}} → A
        find {{x}} = x
        instance
          yes also-yes : Bool
          yes = true
          also-yes = true
        a : Bool
        a = find",
    )
    .refuses(
        "unsolved",
        "
        b : {{Bool}} → Bool
        b = find",
    );
}

#[test]
fn an_instance_out_of_scope_is_no_candidate() {
    accepted(
        "
        find : {A : Set} {{x : A}} → A
        find {{x}} = x
        a : Bool
        a = find
          where instance yes = true",
    )
    .refuses(
        "no-instance",
        "
        b : Bool
        b = find",
    );
}

#[test]
fn search_has_a_depth_limit() {
    accepted_with(
        &["--instance-search-depth=10"],
        "
        data Up (n : Nat) : Set where
          instance up : {{Up (suc n)}} → Up n
        find : {{Up 0}} → Nat
        find = 0",
    )
    .refuses(
        "no-instance",
        "
        a : Nat
        a = find",
    );
}

#[test]
fn a_sort_is_not_searched_for() {
    accepted(
        "
        default : {{Set}} → Bool
        default = true",
    )
    .refuses(
        "no-instance",
        "
        wrong : {{Set}} → Bool
        wrong {{A}} = not default",
    );
}

#[test]
fn an_instance_that_gives_way_still_hides_a_more_general_one() {
    accepted(
        "
        record Rank (A : Set) : Set where
          field rank : Nat
        open Rank {{...}}
        instance
          exact : Rank (Bool × Bool)
          exact .rank = 2
          any : {A : Set} → Rank A
          any .rank = 0
          pair : {A : Set} → Rank (A × A)
          pair .rank = 1
        {-# OVERLAPS pair #-}
        best : rank {Bool × Bool} ≡ 2
        best = refl",
    )
    .refuses(
        "builtin",
        "
        {-# INCOHERENT pair #-}",
    );
}

#[test]
fn agda_asks_for_a_candidate_even_where_unification_finds_the_instance() {
    let tagged = "
        data Tagged : Nat → Set where
          tagged : {{n : Nat}} → Tagged n
        ";
    let unified = "
        one : Tagged 1
        one = tagged";
    accepted(&format!("{tagged}{unified}"));
    super::accepted_with(&["--agda"], tagged).refuses("no-instance", unified);
}

#[test]
fn an_irrelevant_instance_is_chosen_though_its_goal_is_open() {
    accepted(
        "
        postulate Positive : Nat → Set
        postulate left : ∀ {n} → .{{Positive n}} → Nat
        _ : {{p q : Positive 3}} → Nat
        _ = left",
    );
}

#[test]
fn a_candidate_that_inverts_for_ever_is_given_up() {
    accepted(
        "
        postulate Positive : Nat → Set
        postulate Below : Nat → Set
        postulate divide : ∀ {n o} → .{{Positive o}} → Below (n * o) → Below n
        postulate shrink : ∀ m {o} → .{{Positive o}} → Below (m + o) → Below o
        _ : ∀ n o .{{_ : Positive o}} .{{_ : Positive (suc n * o)}} → Below (suc (suc n) * o) → Below (suc n)
        _ = λ n o below → divide (shrink o below)",
    );
}

#[test]
fn candidates_of_different_types_are_not_the_same() {
    accepted(
        "
        T : Bool → Set
        T true  = ⊤
        T false = ⊥
        record Positive (n : Nat) : Set where field holds : T (0 < n)
        instance
          positive : ∀ {n} → Positive (suc n)
          positive = _
        postulate P : Nat → Set
        postulate use : ∀ {n} {{_ : Positive n}} → P n → Nat
        _ : ∀ m {{_ : Positive m}} → P 1 → Nat
        _ = λ m p → use p",
    );
}

#[test]
fn an_instance_with_no_signature_is_no_candidate_in_its_own_body() {
    accepted(
        "
        postulate Positive : Nat → Set
        postulate next : ∀ n {{_ : Positive n}} → Positive (suc n)
        postulate instance one : Positive 1
        instance two = next 1
        _ : Positive 3
        _ = next 2",
    );
}

#[test]
fn candidates_with_one_value_count_as_one() {
    accepted(
        "
        data Castable (A B : Set) : Set where
          sure : Castable A B
        instance
          vectors : ∀ {A B n} {{_ : Castable A B}} → Castable (Vec A n) (Vec B n)
          vectors = sure
          same : ∀ {A} → Castable A A
          same = sure
        postulate cast : ∀ {A B} {{_ : Castable A B}} → A → B
        f : Vec Nat 2 → Vec Nat 2
        f = cast
        data Tagged (A : Set) : Set where
          left right : Tagged A
        instance
          one : ∀ {A} → Tagged (Vec A 0)
          one = left
          other : ∀ {A} → Tagged A
          other = right
        tag : ∀ A {{_ : Tagged A}} → Tagged A
        tag _ {{it}} = it",
    )
    .refuses("unsolved", "\na : Tagged (Vec Nat 0)\na = tag _");
}

#[test]
fn levels_do_not_keep_an_instance_from_being_more_specific() {
    accepted(
        "
        record Rank {a} (A : Set a) (r : Level) : Set where
          field rank : Nat
        instance
          function : ∀ {a b r} {A : Set a} {B : Set b} → Rank (A → B) (a ⊔ r)
          function .Rank.rank = 1
          ofPair : ∀ {a b r} {A : Set a} {B : Set b} → Rank (Σ A (λ _ → A) → B) r
          ofPair .Rank.rank = 2
          {-# OVERLAPPING ofPair #-}
        rankOf : (A : Set) {{_ : Rank A lzero}} → Nat
        rankOf _ {{it}} = it .Rank.rank
        _ : rankOf (Nat × Nat → Nat) ≡ 2
        _ = refl",
    );
}

#[test]
fn a_shared_superclass_stays_shared_after_a_match() {
    accepted(
        "
        postulate Base : Set
        record Left : Set where
          constructor left
          field overlap {{base}} : Base
        record Right : Set where
          constructor right
          field overlap {{base}} : Base
        postulate use : {{Base}} → Nat
        f : Left → Right → Nat
        f left right = use",
    );
}

#[test]
fn agda_wants_one_candidate_for_an_instance_that_unification_finds() {
    let source = "
        postulate
          Key : Set
          Lock : Key → Set
          turn : {{key : Key}} → Lock key → Nat
        f : {{a : Key}} → Lock a → Nat
        f lock = turn lock";
    let ambiguous = "
        g : {{a b : Key}} → Lock a → Nat
        g lock = turn lock";
    accepted_with(&["--agda"], source).refuses("unsolved", ambiguous);
    accepted(&format!("{source}{ambiguous}"));
}
