use super::{Format, Limits, check, parse};
use expect_test::expect;

#[test]
fn signatures() {
    let text = "
        f .g _ : A
        @irr h : A
        field
          x ..y {z .w} .{{v}} : A
          overlap {{e}} : A
          instance i : A
        variable
        primitive p : A
        A.b : C
        f : A where
        field overlap x : A
        @irr .f : A";
    check(
        text,
        expect![[r#"
        f : A
        .g : A
        _ : A
        @Relevance(Irrelevant) .h : A
        Field [x : A ; ..y : A ; {z} : A ; .{w} : A ; .⦃v⦄ : A ; overlap ⦃e⦄ : A ; instance i : A]
        Variable []
        Primitive [p : A]
        Error
        Error
        Error
        Error
        ! NotAName at "A.b" in line 9
        ! SignatureWithClauseParts at "where" in line 10
        ! OverlapWithoutInstance at "overlap" in line 11
        ! ConflictingAttribute at "@irr" in line 12
    "#]],
    );
}

#[test]
fn clauses() {
    let text = "
        f (c x) {y = z} () .(g x)
        f x rewrite p | q with a , b ← e | c ← d in r using y ← x with g x | {h} in s
        ... | p | q = a module _ where b = c
        record { a = x } = r
        f x with a rewrite p = b
        f (λ x → x) = a
        @0 f = a";
    check(
        text,
        expect![[r#"
            ‹f (‹c x›) {y = z} Absurd .(‹g x›)›
            ‹f x› rewrite [p ; q] match [‹a , b› ← e ; c ← d in r] using [y ← x] with ‹g x› with {h} in s
            Ellipsis | p | q = a where _ [b = c]
            record [a = x] = r
            Error
            Error
            f = a
            ! StepAfterWith at "p" in line 5
            ! NotAPattern at "λ x → x" in line 6
            ! AttributeOnClause(Span { start: 268, end: 270 })
        "#]],
    );
}

#[test]
fn data_and_records() {
    let text = "
        data D (A : Set) {n} : N → Set where
          c d : D A z
        data E : Set
        data E where
        interleaved mutual data _ where e : E
        record R a : Set where
          coinductive ; no-eta-equality
          instance constructor mk
          pattern
          field x : A
          pattern p = x
        record @0 S : Set
        record S where constructor s
        record T : Set where
          field x : A
          inductive";
    check(
        text,
        expect![[r#"
        data D (A : Set) ({n}) : ‹N → Set› [c : ‹D A z› ; d : ‹D A z›]
        data E : Set
        data E []
        InterleavedMutual [Constructors [e : E]]
        record R (a) : Set [Coinductive ; NoEtaEquality ; instance mk ; Pattern] [Field [x : A] ; pattern p = x]
        record @Erased S : Set
        record S [s] []
        Error
        ! Unexpected at "inductive" in line 16
    "#]],
    );
}

#[test]
fn modules() {
    let text = "
        module _ (A : Set) x where
        module N {a} = M.P a public
        open module Q = R {{...}} hiding (x ; module X)
        open R ⦃ ... ⦄ using () renaming (to to to ; module A to B ; _+_ to infixl 6 _⊕_)
        open import A.B x as C using (y) using (z)
        import D as _
        import E as F.G
        import H x
        module I x = R {{...}}
        module J.K = L
        open M renaming (a as b)";
    check(
        text,
        expect![[r#"
        module _ (A : Set) (x)
        module N ({a}) = M.P a public
        open module Q = R Instance hiding x hiding module X
        open R Instance using [] renaming to to to renaming module A to B renaming _+_ to Left 6 _⊕_
        open import A.B x As C using [y ; z]
        import D As _
        import E
        Error
        Error
        Error
        Error
        ! UselessImportArguments at "x" in line 8
        ! ParametersOnInstanceApplication at "x" in line 9
        ! NotAName at "J.K" in line 10
        ! RenamingWithoutTo at "as" in line 11
        ! IgnoredAlias(Span { start: 316, end: 319 })
    "#]],
    );
}

#[test]
fn fixities_notations_and_synonyms() {
    let text = "
        infixl 6 _+_ _-_
        infix -1.5 ¬_
        syntax Σ {a} {b = c} A (λ x _ → B) = [ x ∈ A ] B at a and c
        pattern two {n} m = s (s m)
        infixr 'a' _∷_
        syntax _+_ a b = a plus b
        syntax f a a = a !
        syntax f a b = a !
        syntax f a b = ! a b
        syntax f a = a
        syntax f (g a) = ! a
        pattern p (x : A) = c x";
    check(
        text,
        expect![[r#"
        Left 6 _+_ _-_
        None -1.5 ¬_
        syntax Σ {[]a} {b = []c} []A [x ; _]B = [ x ∈ A ] B at a and c
        pattern two {n} m = ‹s (‹s m›)›
        Error
        Error
        Error
        Error
        Error
        Error
        Error
        Error
        ! FixityLevel at "'a'" in line 5
        ! Notation(OperatorName) at "_+_" in line 6
        ! Notation(RepeatedName) at "a" in line 7
        ! Notation(UnusedName) at "b" in line 8
        ! Notation(AdjacentHoles) at "b" in line 9
        ! Notation(OnlyAHole) at "a" in line 10
        ! Notation(NotAHole) at "(g a)" in line 11
        ! SynonymParameter at "(x : A)" in line 12
    "#]],
    );
}

#[test]
fn blocks_and_reflection() {
    let text = "
        opaque
          unfolding f M.g
        mutual macro m : A
        unquoteDecl a b = t
        unquoteDecl data D constructor c = t
        unquoteDef a = t";
    check(
        text,
        expect![[r#"
        Opaque [unfolding f M.g]
        Mutual [Macro [m : A]]
        Unquote a b
        Unquote D c
        Unquote a
    "#]],
    );
}

#[test]
fn solvers() {
    let text = r#"
        corec[iterator []] a : A
        corec[iterator [ "]" ] ++ (f 0)] b : A
        corec[constructor] c : A
        corec[ constructor 0 ]
        d : A
        corec[gaussian 0.5] e : A
        corec[custom u (s t)] f : A
        g = x where corec[trace ignoring y z] h : A
        corec[search] i : A
        corec[search unpruned ignoring x] j : A
        corec[newton] k : A
        corec[custom u] l : A"#;
    check(
        text,
        expect![[r#"
        Iterator [], a : A
        Iterator ‹[ String("]") ] ++ (‹f #0›)›, b : A
        Constructor, c : A
        Constructor #0, d : A
        Gaussian #0.5, e : A
        Custom u (‹s t›), f : A
        g = x where [Trace [y ; z], h : A]
        Search Pruned [], i : A
        Search Unpruned [x], j : A
        Error
        Error
        ! UnknownSolver at "newton" in line 11
        ! SolverArguments at "corec[custom u]" in line 12
    "#]],
    );
}

#[test]
fn finally_is_a_keyword_only_after_a_solver() {
    let text = "
        finally a after b = c
        corec[trace] f : A
        finally f _ = res
        finally f x after f y = g x y where g = h
        finally f after = a
        finally : A
        finally a = b";
    check(
        text,
        expect![[r#"
        ‹finally a after b› = c
        Trace [], f : A
        Finally ‹f _› = res
        Finally ‹f x› = ‹g x y› where [g = h] After ‹f y›
        Error
        finally : A
        ‹finally a› = b
        ! NotAPattern at "finally f after" in line 5
    "#]],
    );
}

#[test]
fn an_operator_may_be_called_corec() {
    let text = "
        corec[_] g : A
        corec[ trace ] = corec[ x ]
        corec[x] : A";
    check(
        text,
        expect![[r#"
        corec[_] : A
        g : A
        ‹corec[ trace ]› = ‹corec[ x ]›
        corec[x] : A
    "#]],
    );
}

#[test]
fn the_top_level_module_need_not_indent() {
    let text = "
        {-# OPTIONS --safe #-}
        open import A
        module B.C (x : D) where
        e = f";
    check(
        text,
        expect![[r#"
        options --safe
        open import A
        module B.C (x : D)
        e = f
    "#]],
    );
}

#[test]
fn nothing_follows_an_indented_top_level_module() {
    let text = "
        module A where
          b = c
        d = e";
    check(
        text,
        expect![[r#"
        module A
        b = c
        d = e
        ! AfterTopLevelModule at "d = e" in line 3
    "#]],
    );
}

#[test]
fn a_file_may_have_no_header() {
    let text = "
        open import A
        b = c
        module D where";
    check(
        text,
        expect![[r#"
        open import A
        b = c
        module D []
    "#]],
    );
}

#[test]
fn imports_are_listed_from_any_depth() {
    let text = "import A\nmodule M (open import B) where\n  f = let import C.D in x where import A\n  import E )";
    let imports = parse(text, Format::Plain, Limits::default()).file.imports;
    assert!(imports.iter().map(|name| name.to_string()).eq(["A", "B", "C.D", "A"]));
}
