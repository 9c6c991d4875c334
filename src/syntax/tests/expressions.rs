use super::check_expressions;
use expect_test::expect;

#[test]
fn an_application_is_flat_and_its_tail_reaches_right() {
    let texts = [
        "a + f (b c) .d",
        "m >>= λ x → n >>= λ y → x , y",
        "f ∀ x → A → B",
        "A × B → C → D",
        "a | b c | λ x → x | y",
        "f {x} {y = z} {} ⦃ w = v ⦄ x@(c y) ...",
        "f {g x = y}",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹a + f (‹b c›) .d›
        ‹m >>= ‹λ (x) → ‹n >>= ‹λ (y) → ‹x , y›››››
        ‹f ‹Π (x) → ‹A → B›››
        ‹‹A × B› → ‹C → D››
        ‹a | ‹b c› | ‹λ (x) → ‹x | y›››
        ‹f {x} {y = z} {Absurd} ⦃w = v⦄ x@(‹c y›) Ellipsis›
        ! NotAName at "g x" in line 1
    "#]],
    );
}

#[test]
fn telescopes() {
    let texts = [
        "(x y : A) {z : B} ⦃ _ : C ⦄ → D",
        "(x {y z} : A) → B",
        ".(x : A) ..{y : B} → C",
        "{A = B : Set} {_ = C : Set} → B",
        "(p@(a , b) (c , d) : A) → B",
        "(let x = a) (open M y using (z)) → B",
        "∀ x {y z} .w (v : A) {a = b} → C",
        ".A → {B} → C",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹Π (x y : A) ({z} : B) (⦃_⦄ : C) → D›
        ‹Π (x {y} {z} : A) → B›
        ‹Π (.x : A) (..{y} : B) → C›
        ‹Π ({A = B} : Set) ({_ = C} : Set) → B›
        ‹Π (p@(‹a , b›) _@‹c , d› : A) → B›
        ‹Π (let [x = a]) (let [open M y using [z]]) → B›
        ‹Π (x) ({y} {z}) (.w) (v : A) ({a = b}) → C›
        ‹.A → ‹{B} → C››
    "#]],
    );
}

#[test]
fn bad_telescopes() {
    let texts = [
        "(x : A) B → C",
        "f (x : A)",
        "(x + 1 : A) → B",
        "(A.x : A) → B",
        "∀ () → A",
        "(x = y : A) → B",
        ". .(x : A) → B",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ! ExpressionInTelescope at "B" in line 1
        ! BindingAsExpression at "(x : A)" in line 1
        ! NotABinder at "1" in line 1
        ! NotABinder at "A.x" in line 1
        ! NotABinder at "()" in line 1
        ! NotABinder at "(x = y : A)" in line 1
        ! NotABinder at ". .(x : A)" in line 1
    "#]],
    );
}

#[test]
fn attributes() {
    let texts = [
        "(@0 x : A) {@irr y : B} → C",
        "@♭ A → B",
        "{@(tactic t u) x : A} → B",
        "λ (@ω x) → x",
        "λ @0 where x → x",
        "(@what x : A) → B",
        "(@0 @ω x : A) → B",
        "λ @0 x → x",
    ];
    check_expressions(
        &texts,
        expect![[r#"
            ‹Π (@Erased x : A) (@Relevance(Irrelevant) .{y} : B) → C›
            ‹@Flat A → B›
            ‹Π (@Tactic {x} : A) → B›
            ‹λ (@Plenty x) → x›
            λ@Erased [x → x]
            ‹Π (@Unknown x : A) → B›
            ! ConflictingAttribute at "@ω" in line 1
            ! MisplacedAttribute at "@0" in line 1
        "#]],
    );
}

#[test]
fn lambdas() {
    let texts = [
        "λ x _ {y} ⦃ z ⦄ (w : A) → x",
        "λ (a , b) p@(c , d) .e → a",
        "λ ()",
        "λ x {}",
        "λ ⦃ ⦄",
        "λ x",
        "λ {x}",
        "λ () → x",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹λ (x) (_) ({y}) (⦃z⦄) (w : A) → x›
        ‹λ (_@‹a , b›) (p@(‹c , d›)) (.e) → a›
        AbsurdLam(Explicit)
        ‹λ (x) → AbsurdLam(Implicit)›
        AbsurdLam(Instance)
        ! LambdaWithoutBody at "x" in line 1
        ! LambdaWithoutBody at "{x}" in line 1
        ! AbsurdLambdaWithBody at "()" in line 1
    "#]],
    );
}

#[test]
fn pattern_lambdas() {
    let texts = [
        "λ { x (c y) → x }",
        "λ { a → b ; () ; .f → λ { c → d } }",
        "λ { x () }",
        "λ { () }",
        "λ { → a }",
        "λ { a → b ; {-# CATCHALL #-} _ → c }",
        "λ where a → b ; c → d",
        "λ { 1.5 → a }",
        "λ { a → b } c",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        λ[x (‹c y›) → x]
        λ[a → b ; Absurd ; .f → λ[c → d]]
        λ[x Absurd]
        λ[Absurd]
        λ[ → a]
        λ[a → b ; CATCHALL _ → c]
        λ[a → b ; c → d]
        ! NotAPattern at "1.5" in line 1
        ! LambdaWithoutBody at "c" in line 1
    "#]],
    );
}

#[test]
fn records() {
    let texts = [
        "record {}",
        "record { a = b c ; M.N x using (y) ; P }",
        "record r { a = b } .c",
        "record (f x) {}",
        "record r { M }",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        record []
        record [a = ‹b c› ; M.N x using [y] ; P]
        ‹record r [a = b] .c›
        record (‹f x›) []
        ! ModuleInRecordUpdate at "M" in line 1
    "#]],
    );
}

#[test]
fn statements() {
    let texts = [
        "do x , y ← f a ; let z = x",
        "do a <- b where c → d",
        "do a ←",
        "do a ← b ← c",
        "do a where b → c",
        "let x = a",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        do [‹x , y› ← ‹f a› else [] ; let [z = x]]
        do [a ← b else [c → d]]
        ! IncompleteBind at "a ←" in line 1
        ! IncompleteBind at "←" in line 1
        ! WhereWithoutBind at "a" in line 1
        ! Incomplete at "a" in line 1
    "#]],
    );
}

#[test]
fn idioms_reflection_and_faces() {
    let texts = [
        "(| f a | g b |) ⦇ h ⦈ (|) ⦇⦈ (|x| )",
        "⦇ a → b ⦈",
        "⦇ ∀ a → b ⦈",
        "quote f (quoteTerm x) unquote tactic t",
        "λ { (i = i0) → a }",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹Idiom[‹f a› ; ‹g b›] Idiom[h] Idiom[] Idiom[] (|x|)›
        ! NotAnApplication at "a → b" in line 1
        Idiom[‹Π (a) → b›]
        ‹Reflection(Quote) f (‹Reflection(QuoteTerm) x›) Reflection(Unquote) Reflection(Tactic)›
        λ[(i = i0) → a]
    "#]],
    );
}

#[test]
fn a_lone_expression_is_whole() {
    let texts = ["", "f (x", "f x)", "x = y", "f\nx"];
    check_expressions(
        &texts,
        expect![[r#"
        ! Incomplete at "" in line 1
        ! Incomplete at "x" in line 1
        ! Unexpected at ")" in line 1
        ! Unexpected at "=" in line 1
        ‹f x›
    "#]],
    );
}
