//! Mixfix operators, sections and `syntax`.

use super::check;
use expect_test::expect;

#[test]
fn levels_and_associativity() {
    check(
        "
        x = a + b * c - a , f a ∷ g b c ∷ []",
        expect![[r#"
            x = ('_,_ (_-_ (_+_ a (_*_ b c)) a) ('_∷_ (f a) ('_∷_ (g b c) '[])))
        "#]],
    );
}

#[test]
fn prefix_postfix_and_closed() {
    check(
        "
        postulate if_then_else_ -_ _! ⟦_⟧ ∣_∣ _[_≔_] : N
        infix 0 if_then_else_
        infix 8 -_
        infixl 9 _! _[_≔_]
        x = if a == b then - - a ! ! else if b then a else c
        y = f ⟦ a + ⟦ b ⟧ ⟧ c + ∣ ∣ a ∣ - b ∣
        z = a [ b ≔ a , c ] ! [ a ≔ b ]",
        expect![[r#"
            postulate if_then_else_ : N
            postulate -_ : N
            postulate _! : N
            postulate ⟦_⟧ : N
            postulate ∣_∣ : N
            postulate _[_≔_] : N
            x = (if_then_else_ (_==_ a b) (-_ (-_ (_! (_! a)))) (if_then_else_ b a c))
            y = (_+_ (f (⟦_⟧ (_+_ a (⟦_⟧ b))) c) (∣_∣ (_-_ (∣_∣ a) b)))
            z = (_[_≔_] (_! (_[_≔_] a b ('_,_ a c))) a b)
        "#]],
    );
}

#[test]
fn levels_may_be_fractions_and_negative() {
    check(
        "
        postulate _⊕_ _$_ : N
        infixl 6.5 _⊕_
        infixr -1 _$_
        x = f $ a + b ⊕ c * a",
        expect![[r#"
            postulate _⊕_ : N
            postulate _$_ : N
            x = (_$_ f (_+_ a (_⊕_ b (_*_ c a))))
        "#]],
    );
}

#[test]
fn sections() {
    check(
        "
        postulate if_then_else_ : N
        w = _+_ a
        x = (_+ b) , (a +_)
        y = if_then a else_
        z = (if a then_else b) c",
        expect![[r#"
            postulate if_then_else_ : N
            w = (_+_ a)
            x = ('_,_ (λ section#0 → (_+_ section#0 b)) (λ section#1 → (_+_ a section#1)))
            y = (λ section#2 section#3 → (if_then_else_ section#2 a section#3))
            z = ((λ section#4 → (if_then_else_ a section#4 b)) c)
        "#]],
    );
}

#[test]
fn operators_that_do_not_associate() {
    check(
        "
        postulate _&_ _◂_ if_then_else_ : N
        infixr 6 _◂_
        w = a == b == c
        x = a & b & c
        y = a + b ◂ c
        z = if a then b",
        expect![[r#"
            no-parse at «a == b == c»: the operators in this application do not fit together
            no-parse at «a & b & c»: the operators in this application do not fit together
            no-parse at «a + b ◂ c»: the operators in this application do not fit together
            no-parse at «if a then b»: the operators in this application do not fit together
        "#]],
    );
}

#[test]
fn ambiguous_applications() {
    check(
        "
        postulate if_then_ if_then_else_ + : N
        x = if a then if b then c else a
        y = a + b",
        expect![[r#"
            ambiguous-parse at «if a then if b then c else a»: this application can be read in several ways
            ambiguous-parse at «a + b»: this application can be read in several ways
        "#]],
    );
}

#[test]
fn qualified_operators() {
    check(
        "
        module M where
          postulate if_then_ _⊗_ : N
          infixr 2 _⊗_
        x = a M.⊗ b Base.+ c M.⊗ (M.if a then b)
        y = M._⊗ a",
        expect![[r#"
            module M=2
              postulate if_then_ : N
              postulate _⊗_ : N
            x = (_⊗_ a (_⊗_ (_+_ b c) (if_then_ a b)))
            y = (λ section#0 → (_⊗_ section#0 a))
        "#]],
    );
}

#[test]
fn bound_operators_hide_defined_ones() {
    check(
        "
        x = λ _+_ → a * b + c
        y = let infixr 1 _*_
                _*_ = f
            in a + b * c * a",
        expect![[r#"
            x = (λ _+_#0 → (_*_ a (_+_#0 b c)))
            y = (let _*_#1 = f; in (_*_#1 (_+_ a b) (_*_#1 c a)))
        "#]],
    );
}

#[test]
fn overloaded_constructors_share_a_fixity() {
    check(
        "
        data V : Set where
          _∷_ : V
        x = a ∷ b ∷ []",
        expect![[r#"
            type V : Set
            data V
              _∷_ : V
            x = ('_∷_|_∷_ a ('_∷_|_∷_ b '[]))
        "#]],
    );
}

#[test]
fn renaming_gives_a_fixity() {
    check(
        "
        module M where
          postulate _^_ : N
        open M renaming (_^_ to infixr 8 _↑_)
        x = a ↑ b ↑ c * a",
        expect![[r#"
            module M=2
              postulate _^_ : N
            x = (_*_ (_^_ a (_^_ b c)) a)
        "#]],
    );
}

#[test]
fn syntax_with_binders() {
    check(
        "
        postulate sum bind const : N
        syntax sum xs (λ x → e) = Σ[ x ∈ xs ] e
        syntax bind m (λ x → e) = x ← m ⨾ e
        syntax const {A = T} (λ _ → e) = always e ∶ T
        infixr 1 sum bind const
        x = Σ[ i ∈ a ] Σ[ (j , k) ∈ i ] i + j
        y = u ← f a ⨾ _ ← u ⨾ u
        z = always a ∶ N",
        expect![[r#"
            postulate sum : N
            postulate bind : N
            postulate const : N
            x = (sum a (λ i#0 → (sum i#0 (λ _#1 [let ('_,_ j#2 k#3) = _#1;] → (_+_ i#0 j#2)))))
            y = (bind (f a) (λ u#4 → (bind u#4 (λ _#5 → u#4))))
            z = (const {A = N} (λ _#6 → a))
        "#]],
    );
}

#[test]
fn syntax_in_patterns_and_left_sides() {
    check(
        "
        data T : Set where
          node : T → T → T
        syntax node l r = ⟪ r ∣ l ⟫
        pick : N
        syntax pick t n = n of t
        n of ⟪ x ∣ y ⟫ = x",
        expect![[r#"
            type T : Set
            data T
              node : (Π [_#0 : T] → (Π [_#1 : T] → T))
            pick : N
            pick ('node y#2 x#3) n#4 = x#3
        "#]],
    );
}

#[test]
fn fixities_belong_to_the_declaring_block() {
    check(
        "
        infixl 1 _+_
        postulate _&_ : N
        infixl 1 _&_
        infixr 1 _&_",
        expect![[r#"
            repeated-name at «_&_»: a second fixity for `_&_`
            no-effect at «_+_»: a fixity for `_+_`, which this block does not declare
        "#]],
    );
}
