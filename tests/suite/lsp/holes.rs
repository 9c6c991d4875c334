//! Goals, and the actions at a hole.

use super::{Editor, string, with_streams};
use expect_test::{Expect, expect};

/// Each action at the cursor, with the lines that it changes. None may bring an error other than a hole.
#[track_caller]
fn actions(source: &str, expected: Expect) {
    let mut editor = Editor::of(&with_streams(source));
    let (original, mut shown) = (editor.text.clone(), String::new());
    let changes: Vec<_> =
        editor.list("codeAction").iter().map(|it| (it["title"].clone(), editor.change_of(it))).collect();
    for (title, (span, text)) in changes {
        editor.edit(span.clone(), &text);
        let start = editor.text[..span.start].rfind('\n').unwrap() + 1;
        let end = span.start + text.len() + editor.text[span.start + text.len()..].find('\n').unwrap();
        shown.push_str(&format!("{}\n  {}\n", string(&title), editor.text[start..end].replace('\n', "\n  ")));
        let problems = editor.problems();
        assert!(problems.iter().all(|problem| problem.starts_with("hole")), "{shown}{problems:?}");
        editor.edit(0..editor.text.len(), &original);
    }
    expected.assert_eq(&shown);
}

#[track_caller]
fn goal(source: &str, expected: Expect) {
    expected.assert_eq(&Editor::of(&with_streams(source)).hover());
}

#[test]
fn a_stream_is_written_by_splitting_and_filling() {
    let mut editor = Editor::of(&with_streams("from : Nat → Stream Nat\nfrom n = ‸?"));
    assert_eq!(editor.problems(), ["hole: ?"]);
    editor.act("Split on the result into copatterns");
    assert_eq!(editor.problems(), ["hole: {!  !}", "hole: {!  !}"]);

    editor.replace("{!  !}", "{! n !}");
    editor.act("Give n");
    editor.replace("{!  !}", "{! from !}");
    editor.act("Refine to from ?");
    editor.replace("{!  !}", "{! suc n !}");
    editor.act("Give suc n");
    assert_eq!(editor.problems(), [""; 0]);
    assert!(editor.text.ends_with("from n .head = n\nfrom n .tail = from (suc n)\n"), "{}", editor.text);
}

#[test]
fn a_goal_comes_with_its_context_and_normal_form() {
    goal(
        "
        f : ∀ {m} n → Vec Bool m → suc m + n ≡ n
        f n all@(b ∷ _) = let two = 2 in ‸?
        f n [] = ?",
        expect![[r#"
            ```agda
            Goal: suc (suc n₁) + n ≡ n
            Normal form: suc (suc (n₁ + n)) ≡ n
            ```

            ```agda
            n : Nat
            n₁ : Nat  -- not in scope
            b : Bool
            x : Vec Bool n₁  -- not in scope
            two : Nat
            all : Vec Bool (suc n₁) = b ∷ x
            ```
        "#]],
    );
}

#[test]
fn a_goal_shows_the_type_of_the_content_and_why_it_does_not_fit() {
    goal(
        "f : Nat → Bool\nf n = {! ‸suc n !}",
        expect![[r#"
        ```agda
        Goal: Bool
        Have: Nat
        ```

        ```agda
        n : Nat
        ```

        The content cannot be given: this has the type `Nat`, but `Bool` is expected
    "#]],
    );
}

#[test]
fn a_goal_is_shown_beside_other_errors_and_where_holes_are_allowed() {
    goal(
        "g = (\nh = nope\nf : Nat → Bool\nf n = ‸?",
        expect![[r#"
        ```agda
        Goal: Bool
        ```

        ```agda
        n : Nat
        ```
    "#]],
    );
    let source = "{-# OPTIONS --allow-unsolved-metas #-}\npostulate A : Set\na : A\na = ‸?";
    assert!(Editor::of(source).hover().contains("Goal: A"));
}

#[test]
fn give_adds_only_the_parentheses_that_are_needed() {
    actions(
        "f : Nat → Nat\nf n = {! ‸n * 2 !} + 1",
        expect![[r#"
        Give n * 2
          f n = n * 2 + 1
    "#]],
    );
    actions(
        "f : Nat → Nat\nf n = {! ‸n + 2 !} * 3",
        expect![[r#"
        Give n + 2
          f n = (n + 2) * 3
    "#]],
    );
    actions(
        "f : Nat → Nat\nf = {! ‸λ where\n         zero → 1\n         _ → 2 !}",
        expect![[r#"
        Give λ where zero → 1 _ → 2
          f = λ where
                zero → 1
                _ → 2
    "#]],
    );
}

#[test]
fn what_does_not_fit_is_not_offered() {
    for content in ["true", "nope", "(", "Set"] {
        actions(&format!("f : Nat\nf = {{! ‸{content} !}}"), expect![""]);
    }
}

#[test]
fn refine_applies_the_content_to_holes() {
    actions(
        "f : Nat\nf = suc {! ‸_+_ !}",
        expect![[r#"
        Refine to ? + ?
          f = suc ({!  !} + {!  !})
    "#]],
    );
    actions(
        "f : Nat\nf = {! ‸_+_ 1 !}",
        expect![[r#"
        Refine to _+_ 1 ?
          f = _+_ 1 {!  !}
    "#]],
    );
    actions(
        "f : Nat\nf = {! ‸λ (n : Nat) → n !}",
        expect![[r#"
        Refine to (λ (n : Nat) → n) ?
          f = (λ (n : Nat) → n) {!  !}
    "#]],
    );
    actions(
        "f : Vec Nat 1\nf = {! ‸_∷_ !}",
        expect![[r#"
        Refine to ? ∷ ?
          f = {!  !} ∷ {!  !}
    "#]],
    );
}

#[test]
fn an_empty_hole_is_refined_by_its_goal() {
    actions(
        "f : Vec Nat 2\nf = 1 ∷ ‸?",
        expect![[r#"
        Refine to ? ∷ ?
          f = 1 ∷ {!  !} ∷ {!  !}
    "#]],
    );
    actions(
        "f : 1 + 1 ≡ 2\nf = ‸?",
        expect![[r#"
        Refine to refl
          f = refl
    "#]],
    );
    actions(
        "f : List (Nat → Stream Nat → Nat)\nf = ‸? ∷ []",
        expect![[r#"
        Refine to λ n s → ?
          f = (λ n s → {!  !}) ∷ []
    "#]],
    );
    actions(
        "f : List (Stream Nat)\nf = ‸? ∷ []",
        expect![[r#"
        Refine to λ { .head → ? ; .tail → ? }
          f = (λ { .head → {!  !} ; .tail → {!  !} }) ∷ []
    "#]],
    );
    actions(
        "record R : Set where\n  field a b : Nat\nf : R\nf = ‸?",
        expect![[r#"
        Refine to record { a = ? ; b = ? }
          f = record { a = {!  !} ; b = {!  !} }
        Split on the result into copatterns
          f .R.a = {!  !}
          f .R.b = {!  !}
    "#]],
    );
    actions(
        "open import Agda.Builtin.Coinduction\nf : ∞ Nat\nf = ‸?",
        expect![[r#"
        Refine to ♯ ?
          f = ♯ {!  !}
    "#]],
    );
    actions(
        "f : Vec Nat ‸?\nf = 1 ∷ []",
        expect![[r#"
        Give suc 0
          f : Vec Nat (suc 0)
    "#]],
    );
}

#[test]
fn an_empty_hole_offers_every_split() {
    actions(
        "f : (Nat → Nat) → Nat → Stream Bool → List Nat → Bool → Stream Nat\nf g 𝕟 s xs = ‸?",
        expect![[r#"
        Refine to λ b → ?
          f g 𝕟 s xs = λ b → {!  !}
        Split on the result into copatterns
          f g 𝕟 s xs b .head = {!  !}
          f g 𝕟 s xs b .tail = {!  !}
        Move the arguments to the left side
          f g 𝕟 s xs b = {!  !}
        Split on 𝕟
          f g zero s xs = {!  !}
          f g (suc 𝕟) s xs = {!  !}
        Split on xs
          f g 𝕟 s [] = {!  !}
          f g 𝕟 s (x ∷ xs) = {!  !}
    "#]],
    );
}

#[test]
fn a_split_follows_the_indices() {
    actions(
        "f : ∀ {n} → Vec Nat (suc n) → ⊥\nf xs = {! ‸xs !}",
        expect![[r#"
            Split on xs
              f (x ∷ xs) = {!  !}
        "#]],
    );
    actions(
        "f : ∀ {n} → Vec Nat n → Vec Nat n → ⊥\nf xs ys = {! ‸xs ys !}",
        expect![[r#"
            Split on xs ys
              f [] [] = {!  !}
              f (x ∷ xs) (y ∷ ys) = {!  !}
        "#]],
    );
    actions(
        "f : ∀ n → suc n ≡ 0 → ⊥\nf n p = {! ‸p !}",
        expect![[r#"
        Split on p
          f n ()
    "#]],
    );
    actions("f : ∀ m n → m + n ≡ n + m → ⊥\nf m n p = {! ‸p !}", expect![""]);
}

#[test]
fn a_split_keeps_the_form_of_the_clause() {
    actions(
        "_⊕_ : Nat → Nat → ⊥\nm ⊕ n = {! ‸m !}",
        expect![[r#"
        Split on m
          zero ⊕ n = {!  !}
          suc m ⊕ n = {!  !}
    "#]],
    );
    actions(
        "_⊕_ : List Nat → Nat → ⊥\nxs ⊕ x = {! ‸xs !}",
        expect![[r#"
        Split on xs
          [] ⊕ x = {!  !}
          (x₁ ∷ xs) ⊕ x = {!  !}
    "#]],
    );
    actions(
        "f : {n : Nat} → ⊥\nf {n = k} = {! ‸k !}",
        expect![[r#"
        Split on k
          f {n = zero} = {!  !}
          f {n = suc k} = {!  !}
    "#]],
    );
    actions(
        "f : Σ Nat (λ _ → Nat) → ⊥\nf p = {! ‸p !}\n  where\n  q = p",
        expect![[r#"
        Split on p
          f (fst₁ , snd₁) = {!  !}
            where
            q = (fst₁ , snd₁)
    "#]],
    );
    actions(
        "g : ⊥\ng = f 0 where f : Nat → ⊥\n              f n = {! ‸n !}",
        expect![[r#"
        Split on n
                        f zero = {!  !}
                        f (suc n) = {!  !}
    "#]],
    );
    actions(
        "_⊕_ : ⊥ → ⊥ → Stream Nat\na ⊕ b = ‸?",
        expect![[r#"
        Refine to λ { .head → ? ; .tail → ? }
          a ⊕ b = λ { .head → {!  !} ; .tail → {!  !} }
        Split on the result into copatterns
          (a ⊕ b) .head = {!  !}
          (a ⊕ b) .tail = {!  !}
        Split on a
          () ⊕ b
        Split on b
          a ⊕ ()
    "#]],
    );
}

#[test]
fn a_split_works_under_with() {
    actions(
        "f : Nat → ⊥\nf n with n == 0\n... | b = {! ‸b !}",
        expect![[r#"
        Split on b
          ... | false = {!  !}
          ... | true = {!  !}
    "#]],
    );
    actions(
        "f : Nat → ⊥\nf n with n == 0\n... | true = ?\n... | false = {! ‸n !}",
        expect![[r#"
        Split on n
          f zero | false = {!  !}
          f (suc n) | false = {!  !}
    "#]],
    );
    actions(
        "f : ⊥ → Stream Nat\nf n with 0\n... | _ = ‸?",
        expect![[r#"
            Refine to λ { .head → ? ; .tail → ? }
              ... | _ = λ { .head → {!  !} ; .tail → {!  !} }
            Split on n
              f () | _
        "#]],
    );
}

#[test]
fn a_split_works_in_a_pattern_lambda() {
    actions(
        "f : Nat → ⊥\nf = λ { n → {! ‸n !} }",
        expect![[r#"
        Split on n
          f = λ { zero → {!  !} ; (suc n) → {!  !} }
    "#]],
    );
    actions(
        "f : Nat → ⊥\nf = λ where\n  n → {! ‸n !}",
        expect![[r#"
        Split on n
            zero → {!  !}
            (suc n) → {!  !}
    "#]],
    );
    actions(
        "f : Stream Nat\nf = λ { .head → 0 ; .tail → ‸? }",
        expect![[r#"
        Refine to λ { .head → ? ; .tail → ? }
          f = λ { .head → 0 ; .tail → λ { .head → {!  !} ; .tail → {!  !} } }
        Split on the result into copatterns
          f = λ { .head → 0 ; .tail .head → {!  !} ; .tail .tail → {!  !} }
    "#]],
    );
}

#[test]
fn names_are_written_as_they_are_in_scope() {
    actions(
        "
        module M where
          data T : Set where a b : T
        open M using (T) renaming (b to c)
        f : T → ⊥
        f t = {! ‸t !}",
        expect![[r#"
            Split on t
              f M.a = {!  !}
              f c = {!  !}
        "#]],
    );
}

#[test]
fn a_hidden_argument_is_brought_into_scope() {
    actions(
        "f : ∀ {m n} → Vec Nat (m + n) → ⊥\nf {k} xs = {! ‸n !}",
        expect![[r#"
        Bring n into scope
          f {k} {n = n} xs = {! n !}
    "#]],
    );
    actions(
        "f : ⊥ → ∀ {n : Nat} → ⊥\nf x = {! ‸n !}",
        expect![[r#"
        Bring n into scope
          f x {n = n} = {! n !}
    "#]],
    );
    actions(
        "_⊕_ : ∀ {n} → Vec Nat (suc n) → Nat → ⊥\n(x ∷ xs) ⊕ suc k = {! ‸n !}\n_ ⊕ _ = ?",
        expect![[r#"
        Bring n into scope
          _⊕_ {n = n} (x ∷ xs) (suc k) = {! n !}
    "#]],
    );
}

#[test]
fn a_comment_in_a_hole_is_not_given() {
    actions(
        "f : Nat\nf = suc {! ‸1 + 1 -- two !}",
        expect![[r#"
        Give 1 + 1
          f = suc (1 + 1)
    "#]],
    );
}

#[test]
fn a_split_under_two_withs_writes_out_both_parents() {
    let source = "f : Nat → ⊥\nf n with n\n... | zero = ?\n... | suc k with k\n... | j = {! ‸k !}";
    actions(
        source,
        expect![[r#"
            Split on k
              f n | suc zero | j = {!  !}
              f n | suc (suc k) | j = {!  !}
        "#]],
    );
}

#[test]
fn holes_work_in_a_file_that_is_refused_as_a_whole() {
    for flaw in ["module Misnamed where", "{-# OPTIONS --nope #-}", "open import Missing"] {
        let mut editor = Editor::of(&format!("{flaw}\nopen import Agda.Builtin.Nat\nn : Nat\nn = {{! ‸suc !}}"));
        assert_eq!(editor.problems().len(), 1);
        let titles: Vec<_> = editor.list("codeAction").iter().map(|action| action["title"].clone()).collect();
        assert_eq!(titles, ["Refine to suc ?"], "{flaw}");
    }
}

#[test]
fn a_hole_that_is_not_reached_says_so() {
    assert!(Editor::of("x = nope ‸?").hover().contains("no goal yet"));
}
