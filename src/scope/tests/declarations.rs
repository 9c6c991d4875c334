//! Blocks, types, opacity and pragmas.

use super::{Library, check};
use crate::base::Options;
use expect_test::expect;

#[test]
fn a_block_lasts_while_a_definition_is_owed() {
    check(
        "
        even : N
        odd : N
        even n = odd n
        postulate between : N
        odd n = even n
        alone : N
        alone = a",
        expect![[r#"
            block
              even : N
              odd : N
              even n#0 = (odd n#0)
              postulate between : N
              odd n#1 = (even n#1)
            alone : N
            alone = a
        "#]],
    );
}

#[test]
fn mutual_moves_signatures_up() {
    check(
        "
        mutual
          data T : Set where
            t : h T
          h : N
          h _ = t",
        expect![[r#"
            block
              type T : Set
              h : N
              data T
                t : (h T)
              h _ = 't
        "#]],
    );
}

#[test]
fn interleaved_mutual_joins_the_pieces() {
    check(
        "
        interleaved mutual
          data E : Set
          data O : Set
          h : N
          data E where z : E
          h z = a
          data _ where
            o : E → O
            e : O → E
          h (e _) = b",
        expect![[r#"
            block
              type E : Set
              type O : Set
              h : N
              data E
                z : E
                e : (Π [_#0 : O] → E)
              h 'z = a
              h ('e _) = b
              data O
                o : (Π [_#1 : E] → O)
        "#]],
    );
}

#[test]
fn signatures_and_definitions_must_pair() {
    check(
        "
        h : N
        i x = a
        data D where
        data R : Set
        record R where
        j : N
        j : N
        j = a",
        expect![[r#"
            missing-definition at «h»: `h` has a signature and no definition
            missing-signature at «i x»: this clause belongs to no signature
            missing-signature at «D»: no signature of `D` is waiting for a definition
            misplaced-declaration at «R»: this is not the kind of thing that its signature declares
            repeated-name at «j»: a second signature for `j`
        "#]],
    );
}

#[test]
fn a_clause_that_fits_two_signatures() {
    check(
        "
        h : N
        i : N
        h i = a
        i = a",
        expect![[r#"
            bad-clause at «h i»: this clause may belong to `h` or `i`
        "#]],
    );
}

#[test]
fn what_blocks_refuse() {
    check(
        "
        postulate x = a
        mutual
          module M where
        h : N
        opaque
          i = a
        h = a
        unfolding h
        field y : N",
        expect![[r#"
            misplaced-declaration at «x = a»: only signatures can stand in this block
            misplaced-declaration at «module M where»: this cannot stand in a `mutual` block
            misplaced-declaration at «opaque»: this block stands between a signature and its definition
            misplaced-declaration at «unfolding h»: `unfolding` can stand only at the head of an `opaque` block
            misplaced-declaration at «y : N»: a field can stand only directly in a record
        "#]],
    );
}

#[test]
fn pragmas_hold_for_the_outermost_block() {
    check(
        "
        h : N
        {-# TERMINATING #-}
        {-# NON_COVERING #-}
        i : N
        h = a where
          {-# NON_TERMINATING #-}
          k : N
          k = a
        i zero = a
        {-# CATCHALL #-}
        i _ = b
        {-# NO_POSITIVITY_CHECK #-}
        {-# NO_UNIVERSE_CHECK #-}
        data D : Set where
        {-# TERMINATING #-}
        postulate j : N
        {-# POLARITY j ++ * #-}",
        expect![[r#"
            no-effect at «k : N»: the pragma on this counts only on the outermost definition
            no-effect at «{-# TERMINATING #-}»: this pragma needs a function after it
            block
              h : N Asserted non-covering
              i : N Asserted non-covering
              h = a
                where _
                  k : N Asserted
                  k = a
              i 'zero = a
              i catch-all _ = b
            type D : Set
            no-positivity no-universe data D
            postulate j : N
            polarity j [StrictlyPositive, Mixed]
        "#]],
    );
}

#[test]
fn safe_refuses_what_is_unchecked() {
    let options = Options { safe: true, ..Options::default() };
    Library::new().check_with(
        "
        postulate x : N
        {-# TERMINATING #-}
        h : N
        h = a
        {-# NO_POSITIVITY_CHECK #-}
        data D : Set where
        {-# INJECTIVE h #-}
        {-# POLARITY x ++ #-}
        corec[gaussian] i : N
        i = a",
        &options,
        expect![[r#"
            unsafe-declaration at «x»: `--safe` does not allow the postulate `x`
            unsafe-declaration at «{-# TERMINATING #-}»: `--safe` does not allow the pragma `TERMINATING`
            unsafe-declaration at «{-# NO_POSITIVITY_CHECK #-}»: `--safe` does not allow the pragma `NO_POSITIVITY_CHECK`
            unsafe-declaration at «{-# INJECTIVE h #-}»: `--safe` does not allow the pragma `INJECTIVE`
            unsafe-declaration at «{-# POLARITY x ++ #-}»: `--safe` does not allow the pragma `POLARITY`
            unsafe-declaration at «corec[gaussian]»: `--safe` does not allow `corec`
        "#]],
    );
}

#[test]
fn a_built_in_module_may_postulate() {
    let options = Options { safe: true, builtin_module: true, ..Options::default() };
    Library::new().check_with(
        "
        postulate x : N",
        &options,
        expect![[r#"
            postulate x : N
        "#]],
    );
}

#[test]
fn data_types_have_a_module() {
    check(
        "
        data T (A : Set) {n : N} : Set where
          zero : A
          instance one : T.zero
        data U (A : Set) : Set
        data U B where
          u : B
        x = zero , T.zero , N.zero",
        expect![[r#"
            block
              type T [A#0 : Set] [{n#1} : N] : Set
              data T A#2 {n#3}
                zero : A#2
                instance one : 'zero
              instances one
            type U [A#4 : Set] : Set
            data U B#5
              u : B#5
            x = ('_,_ 'zero|zero ('_,_ 'zero 'zero))
        "#]],
    );
}

#[test]
fn records() {
    check(
        "
        record R (A : Set) : Set where
          coinductive
          constructor mk
          infixl 1 _&_
          field _&_ : A
          twice = a & a & a
          field
            {hidden} : twice
            instance found : A
          after = hidden
        x = R.after , mk",
        expect![[r#"
            block
              type R [A#0 : Set] : Set
              record R A#1 Some(Coinductive) eta=None pattern=false mk [_&_#2 : A#1] [let twice#3 = (_&_#2 (_&_#2 a a) a);] [{hidden#4} : twice#3] [found#5 : A#1]
                twice = (._&_ (._&_ a a) a)
                instances found
                after = .hidden
              instances found
            x = ('_,_ after 'mk)
        "#]],
    );
}

#[test]
fn bad_types() {
    check(
        "
        data T : Set where
          t t : T
        data U (let x = a) : Set where
        record R : Set where
          data D : Set where
          field x : N
        record S : Set where
          field y y : N
          private field z : N",
        expect![[r#"
            repeated-name at «t»: a second constructor called `t`
            misplaced-declaration at «(let x = a)»: the parameters of a type cannot contain `let` or `open`
            bad-let at «data D : Set where»: only a plain definition, `open` or a module application can stand here
            repeated-name at «y»: a second field called `y`
            misplaced-declaration at «z : N»: a field cannot be private
        "#]],
    );
}

#[test]
fn sealing_reaches_where_and_not_modules() {
    check(
        "
        abstract
          data T : Set where
            t : T
          h = t where i = t
          module M where j = a
        opaque
          k = a
        opaque
          unfolding k
          l = m where m = k",
        expect![[r#"
            type T : Set
            data T
              abstract t : T
            abstract h = 't
              where _
                abstract i = 't
            module M=3
              j = a
            opaque0+0 k = a
            opaque1+1 l = m
              where _
                opaque1+1 m = k
        "#]],
    );
}

#[test]
fn abstract_constructors_stay_in_abstract_definitions() {
    check(
        "
        abstract
          data T : Set where
            t : T
          h : f t
          h = t
        i = t",
        expect![[r#"
            abstract-constructor at «t»: the constructor `t` is abstract, and this is not
            abstract-constructor at «t»: the constructor `t` is abstract, and this is not
        "#]],
    );
}

#[test]
fn built_ins_change_their_names() {
    check(
        "
        postulate ♯_ ♭ : N
        {-# BUILTIN SHARP ♯_ #-}
        {-# BUILTIN FLAT ♭ #-}
        {-# BUILTIN SIZE Size #-}
        x = ♯ (♭ Size)",
        expect![[r#"
            misused-pragma at «SIZE»: a built-in for sizes needs `--sized-types`
            postulate ♯_ : N
            postulate ♭ : N
            builtin Sharp ♯_
            builtin Flat ♭
            declare Size Size
            x = ('♯_ (.♭ Size))
        "#]],
    );
}

#[test]
fn pragmas_are_scoped() {
    check(
        "
        pattern p = zero
        {-# INLINE p #-}
        {-# STATIC gone #-}
        {-# COMPILE GHC gone = x #-}
        {-# DISPLAY f x = g y #-}
        {-# BUILTIN NONSENSE f #-}",
        expect![[r#"
            unknown-name at «y»: `y` is not in scope
            misused-pragma at «NONSENSE»: there is no built-in called `NONSENSE`
            misused-pragma at «p»: `p` must name one definition, of a kind that this applies to
            no-effect at «gone»: `gone` is not in scope, so this is ignored
            no-effect at «gone»: `gone` is not in scope, so this is ignored
            misused-pragma at «x»: the right side does not use `x`
        "#]],
    );
}

#[test]
fn what_changes_nothing_is_a_warning() {
    check(
        "
        private
        abstract postulate x : N
        {-# OPTIONS --safe #-}
        record R : Set where
          eta-equality
          no-eta-equality
          pattern",
        expect![[r#"
            no-effect at «private»: this block is empty
            no-effect at «abstract postulate x : N»: `abstract` changes only functions, data types and records
            no-effect at «{-# OPTIONS --safe #-}»: `OPTIONS` counts only at the head of the file
            no-effect at «no-eta-equality»: an earlier directive has settled this
            no-effect at «pattern»: `pattern` changes nothing beside `coinductive` or `eta-equality`
            postulate abstract x : N
            type R : Set
            record R None eta=Some(true) pattern=false constructor
        "#]],
    );
}

#[test]
fn a_parse_error_causes_no_further_errors() {
    check(
        "
        h : N
        h = = -- unreadable
        data D : Set where
          d : : D
        x = d + h",
        expect![[r#"
            x = (_+_ Error h)
        "#]],
    );
}

#[test]
fn a_separate_definition_only_names_its_parameters() {
    check(
        "
        data T (A : Set) : Set
        data T (A : Set) where
        record R .(A : Set) : Set
        record R .A where",
        expect![[r#"
            misplaced-declaration at «(A : Set)»: a definition only names the parameters that its signature declares
            misplaced-declaration at «.A»: a definition only names the parameters that its signature declares
        "#]],
    );
}

#[test]
fn interleaved_constructors_see_the_parameters_of_the_signature() {
    check(
        "
        interleaved mutual
          data T (A : Set) : Set
          data T where one : A → T A
          data _ where two : A → T A",
        expect![[r#"
            type T [A#0 : Set] : Set
            data T A#1
              one : (Π [_#2 : A#1] → (T A#1))
              two : (Π [_#3 : A#1] → (T A#1))
        "#]],
    );
}

#[test]
fn an_interleaved_type_takes_more_constructors() {
    check(
        "
        interleaved mutual
          data T : Set where one : T
          data T where two : T",
        expect![[r#"
            type T : Set
            data T
              one : T
              two : T
        "#]],
    );
}
