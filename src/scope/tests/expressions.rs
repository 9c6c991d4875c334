//! Names, binders, `let`, sugar and variables.

use super::{Library, check};
use expect_test::expect;

#[test]
fn sorts_take_numbers() {
    check(
        "
        open Agda.Primitive using (Setω)
        x = Set , Set₁₂ , Set3 , Setω , Setω₁ , Set a",
        expect![[r#"
            x = ('_,_ Set ('_,_ SetAt(12) ('_,_ SetAt(3) ('_,_ SetOmega(0) ('_,_ SetOmega(1) (Set a))))))
        "#]],
    );
}

#[test]
fn unknown_names_and_sorts() {
    check(
        "
        x = nothing + Base.nothing + No.thing + N₁
        Set₂ = a
        y = Prop , Agda.Primitive.SSet",
        expect![[r#"
            unknown-name at «nothing»: `nothing` is not in scope
            unknown-name at «Base.nothing»: `Base.nothing` is not in scope
            unknown-module at «No.thing»: no module `No` is in scope
            unknown-name at «N₁»: `N₁` is not in scope
            name-clash at «Set₂»: the name `Set₂` is taken
            unsupported at «Prop»: not supported: `Prop`
            unsupported at «Agda.Primitive.SSet»: not supported: `SSet`
        "#]],
    );
}

#[test]
fn arguments_and_projections() {
    check(
        "
        x = (f {a} {n = b}) {{c}} .fst a .P.snd (fst a)",
        expect![[r#"
            x = (f {a} {n = b} {{c}} ▸fst a ▸snd (.fst a))
        "#]],
    );
}

#[test]
fn misplaced_forms() {
    check(
        "
        v = {a} b
        w = f .a
        x = f {.fst}
        y = f ()
        z = .fst",
        expect![[r#"
            bad-expression at «{a}»: braces mark an argument, and nothing is applied to this
            bad-expression at «a»: only a field can follow a dot
            bad-expression at «{.fst}»: a projection cannot stand in braces
            bad-expression at «()»: this may stand only in a pattern
            bad-expression at «.fst»: a dot marks a projection, and nothing stands before this
        "#]],
    );
}

#[test]
fn function_types() {
    check(
        "
        postulate t : ∀ x {y z} {A = B : N} .(w : x) → .N → ..{N} → {{B}} → (let k = y) → k",
        expect![[r#"
            postulate t : (Π x#0 {y#1} {z#2} [{A = B#3} : N] [.w#4 : x#0] → (Π [._#5 : N] → (Π [..{_#6} : N] → (Π [{{_#7}} : B#3] → (Π [let k#8 = y#1;] → k#8)))))
        "#]],
    );
}

#[test]
fn patterns_in_binders() {
    check(
        "
        x = λ (i , j) p@(k , _) → i + k + p",
        expect![[r#"
            x = (λ _#0 [let ('_,_ i#1 j#2) = _#0;] p#3 [let ('_,_ k#4 _) = p#3;] → (_+_ (_+_ i#1 k#4) p#3))
        "#]],
    );
}

#[test]
fn let_is_not_recursive() {
    check(
        "
        x = λ h → let h : N
                      h y {z} _ = h y
                      i , j = h
                      instance k = i
                  in j",
        expect![[r#"
            x = (λ h#0 → (let h#1 : N = (λ y#2 {z#3} _#4 → (h#0 y#2)); ('_,_ i#5 j#6) = h#1; instance k#7 = i#5; in j#6))
        "#]],
    );
}

#[test]
fn what_let_refuses() {
    check(
        "
        u = let h (suc n) = n in a
        v = let h : N
                h zero = a
                h _ = b
            in a
        w = let data D : Set where in a
        x = let (1 , j) = a in a
        y = let abstract k = a in a
        z = let (i , i) = a in a",
        expect![[r#"
            bad-let at «h _ = b»: a definition in a `let`, or before a field, has one clause
            bad-let at «data D : Set where»: only a plain definition, `open` or a module application can stand here
            bad-let at «1»: a `let` can match only on records
            bad-let at «k»: a definition in a `let`, or before a field, cannot be abstract
            repeated-name at «i»: this pattern binds `i` twice
        "#]],
    );
}

#[test]
fn pattern_lambdas() {
    check(
        "
        x = λ { zero {n} → n ; (y ∷ ys) .fst → y ; () }
        y = λ ()",
        expect![[r#"
            x = λ{ 'zero {n#0} = n#0; ('_∷_ y#1 ys#2) ▸fst = y#1; (); }
            y = AbsurdLam(Explicit)
        "#]],
    );
}

#[test]
fn record_expressions() {
    check(
        "
        module M (n : N) where
          fst′ = n
          other = n
        x = record { fst = a ; M b hiding (other) renaming (fst′ to snd) }
        y = record x { snd = c }",
        expect![[r#"
            module M=2 [n#0 : N]
              fst′ = n#0
              other = n#0
            x = (let module 3 = 2 b; in record{ fst=a } { snd=fst′/3 })
            y = record x{ snd=c }
        "#]],
    );
}

#[test]
fn do_blocks() {
    check(
        "
        postulate _>>=_ _>>_ : N
        x = do
          y ← f a
          g y
          let z = y
          suc n ← z
            where zero → a
          () ← n",
        expect![[r#"
            postulate _>>=_ : N
            postulate _>>_ : N
            x = (_>>=_ (f a) (λ y#0 → (_>>_ (g y#0) (let z#1 = y#0; in (_>>=_ z#1 λ{ ('suc n#2) = (_>>=_ n#2 AbsurdLam(Explicit)); 'zero = a; })))))
        "#]],
    );
}

#[test]
fn do_needs_its_operators_and_an_end() {
    check(
        "
        x = do a
               b
        y = do z ← a",
        expect![[r#"
            unknown-name at «a»: `do` needs `_>>_`, which is not in scope
            bad-expression at «z ← a»: a `do` block must end with an expression or an absurd match
        "#]],
    );
}

#[test]
fn idiom_brackets() {
    check(
        "
        postulate pure _<*>_ _<|>_ empty : N
        x = (| f a b | a + b | c |)
        y = (|)",
        expect![[r#"
            postulate pure : N
            postulate _<*>_ : N
            postulate _<|>_ : N
            postulate empty : N
            x = (_<|>_ (_<*>_ (_<*>_ (pure f) a) b) (_<|>_ (_<*>_ (_<*>_ (pure _+_) a) b) (pure c)))
            y = empty
        "#]],
    );
}

#[test]
fn idiom_brackets_take_plain_arguments() {
    check(
        "
        postulate pure _<*>_ : N
        x = (| f {a} |)
        y = (| a +_ |)
        z = (| a | b |)",
        expect![[r#"
            bad-expression at «{a}»: idiom brackets take only explicit arguments, with no section or binder
            bad-expression at «a +_»: idiom brackets take only explicit arguments, with no section or binder
            unknown-name at «(| a | b |)»: idiom brackets need `_<|>_`, which is not in scope
        "#]],
    );
}

#[test]
fn literals_are_overloaded_where_their_function_is_visible() {
    let library = Library::new().with(
        "Numbers",
        "postulate fromNat fromNeg : Set\n{-# BUILTIN FROMNAT fromNat #-}\n{-# BUILTIN FROMNEG fromNeg #-}",
    );
    library.check(
        r#"
        import Numbers
        x = 1 , -2
        open Numbers renaming (fromNat to number)
        y = 1 , "s"
        z : N
        z 1 = a"#,
        expect![[r#"
            x = ('_,_ 1 (fromNeg 2))
            y = ('_,_ (fromNat 1) "s")
            z : N
            z 1 = a
        "#]],
    );
}

#[test]
fn variables_are_collected_by_signatures() {
    check(
        "
        variable
          m n : N
          xs : f n
          {{i}} : N
        postulate t : g n m xs (let y : f i; y = a in n)
        data D (y : f n) : g m n → Set where
          d : D n m
        module M (y : f m) where
          z = m",
        expect![[r#"
            variable {m : N}
            variable {n : N}
            variable {xs : (∀ n ⇒ (f %n))}
            variable {{i : N}}
            postulate t : (∀ n m xs i ⇒ (g %n %m %xs (let y#0 : (f %i) = a; in %n)))
            type D %n [y#1 : (f %n)] : (∀ m ⇒ (Π [_#2 : (g %m %n)] → Set))
            data D %n#3 y#4
              d : (∀ m ⇒ (D n#3 %m))
            module M=2 %m#5 [y#6 : (f %m)]
              z = m#5
        "#]],
    );
}

#[test]
fn variables_need_a_signature() {
    check(
        "
        module V where
          variable n : N
        x = V.n
        y : let open V in f n
        y = a",
        expect![[r#"
            misplaced-variable at «V.n»: the variable `n` is generalised only in a signature
            misplaced-variable at «n»: the variable `n` comes from a module that a `let` opens
        "#]],
    );
}

#[test]
fn a_later_open_makes_a_variable_ambiguous() {
    check(
        "
        module M where
          k = a
        x = λ k → let open M in k
        y = let open M in λ k → k",
        expect![[r#"
            ambiguous-name at «k»: `k` is ambiguous
        "#]],
    );
}

#[test]
fn features_that_are_not_supported() {
    check(
        "
        x = quote f
        postulate @0 y : N
        z = λ (@♭ k : N) → k
        macro
          m : N
          m = a
        {-# REWRITE y #-}
        {-# BUILTIN INTERVAL I #-}",
        expect![[r#"
            unsupported at «quote»: not supported: reflection, macros and tactics
            unsupported at «@0»: not supported: erasure
            unsupported at «@♭»: not supported: cohesion
            unsupported at «macro»: not supported: reflection, macros and tactics
            unsupported at «{-# REWRITE y #-}»: not supported: rewrite rules
            unsupported at «INTERVAL»: not supported: cubical type theory
        "#]],
    );
}
