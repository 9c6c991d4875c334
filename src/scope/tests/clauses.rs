//! Left sides, `with`, `where`, pattern synonyms and `corec`.

use super::{Library, check};
use crate::base::{Dialect, Options};
use expect_test::expect;

#[test]
fn patterns() {
    check(
        "
        h : N
        h (x ∷ y ∷ []) {n = suc k} z@(suc _) record { fst = 1 } () = x
        h ((_∷_ x) xs) w@{zero} N.zero a = a",
        expect![[r#"
            h : N
            h ('_∷_ x#0 ('_∷_ y#1 '[])) {n = ('suc k#2)} z#3@('suc _) record{ fst=1 } () = x#0
            h ('_∷_ x#4 xs#5) {w#6@'zero} 'zero a#7 = a#7
        "#]],
    );
}

#[test]
fn dot_patterns_see_every_variable() {
    check(
        "
        h : N
        h x .(suc x) .{x} (.suc y) (.(_∷_ x) ys) x = y
        h .k k = k",
        expect![[r#"
            h : N
            h x#0 ·('suc x#0) {·x#0} ('suc y#1) ('_∷_ ·x#0 ys#2) ·x#0 = y#1
            h ·later k#3 = k#3
        "#]],
    );
}

#[test]
fn defining_an_operator() {
    check(
        "
        _++_ : N
        [] ++ ys = ys
        (x ∷ xs) ++ ys = x
        (suc x ++ y) z = z
        _++_ x y = y",
        expect![[r#"
            _++_ : N
            _++_ '[] ys#0 = ys#0
            _++_ ('_∷_ x#1 xs#2) ys#3 = x#1
            _++_ ('suc x#4) y#5 z#6 = z#6
            _++_ x#7 y#8 = y#8
        "#]],
    );
}

#[test]
fn a_word_of_a_function_may_name_a_variable() {
    check(
        "
        h : N
        h + * = *",
        expect![[r#"
            h : N
            h +#0 *#1 = *#1
        "#]],
    );
}

#[test]
fn copatterns_come_out_postfix() {
    check(
        "
        h : N
        fst (h x) y = y
        h x .snd .fst = x
        snd (P.fst (h x .snd) y) .fst = y
        fst {{h}} = a",
        expect![[r#"
            h : N
            h x#0 ▸fst y#1 = y#1
            h x#2 ▸snd ▸fst = x#2
            h x#3 ▸snd ▸fst y#4 ▸snd ▸fst = y#4
            h ▸fst = a
        "#]],
    );
}

#[test]
fn bad_left_sides() {
    check(
        "
        h i j k l : N
        h (succ n) = a
        i (x + y) = a
        j x y ∷ z = a
        k (Base.a) = a
        l .(let x = a in x) = a",
        expect![[r#"
            bad-pattern at «succ»: this pattern needs a constructor, and `succ` is not one
            bad-pattern at «x»: this pattern needs a constructor, and `x` is not one
            no-parse at «j x y ∷ z»: this left side cannot be read as `j` applied to patterns
            bad-pattern at «Base.a»: this pattern needs a constructor, and `Base.a` is not one
            bad-expression at «let x = a in x»: a dot pattern cannot contain `let`
        "#]],
    );
}

#[test]
fn an_ambiguous_left_side() {
    check(
        "
        data T : Set where
          _! ! : T
        h : N
        h (suc !) = a",
        expect![[r#"
            ambiguous-parse at «suc !»: this pattern can be read in several ways
        "#]],
    );
}

#[test]
fn with_nests_by_its_bars() {
    check(
        "
        h : N
        h x with f x | g x
        ... | zero | y with y
        ...   | suc x = x
        h x | y | z | w = w
        h x | suc y | _ = y
        h zero = a",
        expect![[r#"
            h : N
            h x#0 with (f x#0) (g x#0)
              h x#1 | 'zero | y#2 with y#2
                h x#3 | 'zero | y#4 | ('suc x#5) = x#5
                h x#6 | y#7 | z#8 | w#9 = w#9
              h x#10 | ('suc y#11) | _ = y#11
            h 'zero = a
        "#]],
    );
}

#[test]
fn with_equations_and_hidden_expressions() {
    check(
        "
        h : N
        h x with f x in p | {g x} | .x
        ... | y | z with y in q
        ...   | w = p q",
        expect![[r#"
            h : N
            h x#0 with (f x#0) in p#1 {(g x#0)} .x#0
              h x#2 | y#3 | p#4 | _ | z#5 with y#3 in q#6
                h x#7 | y#8 | p#9 | _ | z#10 | w#11 | q#12 = (p#9 q#12)
        "#]],
    );
}

#[test]
fn steps_bind_for_what_follows() {
    check(
        "
        h : N
        h x rewrite x | a with suc y ← f x in e using z ← y with z
        ... | w = e y z w",
        expect![[r#"
            h : N
            h x#0 rewrite x#0 rewrite a with ('suc y#1) ← (f x#0) in e#2 using z#3 ← y#1 with z#3
              h x#4 | w#5 = (e#2 y#1 z#3 w#5)
        "#]],
    );
}

#[test]
fn with_goes_wrong() {
    check(
        "
        h i j : N
        h x with x
        i x | y = a
        j x with x = a",
        expect![[r#"
            bad-clause at «h x with x»: no clause answers this `with`
            bad-clause at «y»: no expression of a `with` corresponds to this pattern
            bad-clause at «a»: a clause cannot have both `with` and a right side
        "#]],
    );
}

#[test]
fn where_blocks() {
    check(
        "
        h : N
        h x = k where k = x
        h y = k
          module W where
          k = y
        i = W.k
        j : N
        j = l module _ where l = a
        m = l",
        expect![[r#"
            h : N
            h x#0 = k
              where _
                k = x#0
            h y#1 = k
              where W
                k = y#1
            i = k
            j : N
            j = l
              where _
                l = a
            m = l
        "#]],
    );
}

#[test]
fn where_names_stay_inside_and_hide_nothing() {
    check(
        "
        h : N
        h x = k where k = x
        i = k
        j : N
        j x = a where x = b",
        expect![[r#"
            unknown-name at «k»: `k` is not in scope
            name-clash at «x»: the name `x` is taken
        "#]],
    );
}

#[test]
fn pattern_synonyms() {
    check(
        "
        pattern one = suc zero
        pattern _◃_ x {xs} y = x ∷ y ∷ xs
        pattern both x y = (x , one) ◃ y
        h : N
        h (both i j) (_◃_ k {xs = l} _) = both one",
        expect![[r#"
            h : N
            h ('_∷_ ('_,_ i#0 ('suc 'zero)) ('_∷_ j#1 _)) ('_∷_ k#2 ('_∷_ _ l#3)) = (λ y#4 → ('_∷_ ('_,_ ('suc 'zero) ('suc 'zero)) ('_∷_ y#4 _)))
        "#]],
    );
}

#[test]
fn overloaded_synonyms() {
    check(
        "
        data T : Set where
          next : T → T
        pattern up x = suc x
        pattern up y = next y
        h : N
        h (up n) = up n",
        expect![[r#"
            type T : Set
            data T
              next : (Π [_#0 : T] → T)
            h : N
            h ('suc|next n#1) = ('suc|next n#1)
        "#]],
    );
}

#[test]
fn bad_synonyms() {
    check(
        "
        pattern p x = suc y
        pattern q x y = suc x
        pattern r x = x ∷ .x
        pattern v = suc y
        pattern s zero = suc zero
        pattern t x = suc x
        pattern u = zero
        pattern u = suc zero
        h : N
        h t u = t a b",
        expect![[r#"
            bad-pattern-synonym at «x»: the pattern does not use the parameter `x`
            bad-pattern-synonym at «y»: the pattern does not use the parameter `y`
            bad-pattern-synonym at «.x»: a pattern synonym cannot contain a dot pattern or `@`
            bad-pattern-synonym at «y»: `y` is neither a constructor nor a parameter of the synonym
            bad-pattern-synonym at «zero»: the parameter `zero` is the name of a constructor or synonym
            bad-pattern-synonym at «t»: these arguments do not fit the parameters of `t`
            bad-pattern-synonym at «u»: the synonyms called `u` differ in more than their constructors
        "#]],
    );
}

#[test]
fn hidden_argument_puns() {
    let options = Options { hidden_argument_puns: true, ..Options::default() };
    Library::new().check_with(
        "
        h : N
        h {x} {{y}} {(z)} = x",
        &options,
        expect![[r#"
            h : N
            h {x = x#0} {{y = y#1}} {z#2} = x#0
        "#]],
    );
}

#[test]
fn solvers_see_the_parameters() {
    check(
        "
        corec[iterator n] h : (n : N) → N
        h n = h n
        corec[trace ignoring k] i : (k : N) → N
        i k = i k
        finally i now after i before = res now before",
        expect![[r#"
            h : (Π [n#0 : N] → N) iterator n#0
            h n#1 = (h n#1)
            i : (Π [k#2 : N] → N) trace k
            i k#3 = (i k#3)
            finally [res#4 after before#5] now#6 = (res#4 now#6 before#5)
        "#]],
    );
}

#[test]
fn finally_needs_a_solver_that_reads_it() {
    check(
        "
        corec[iterator m] h : N
        h n = h n
        finally h _ = a
        postulate corec[gaussian] k : N",
        expect![[r#"
            unknown-name at «m»: `m` is not in scope
            bad-clause at «finally h _ = a»: `finally` must follow the clauses of a `trace` or `search` definition
            misplaced-declaration at «corec[gaussian]»: `corec` is for a function with clauses, outside `let`
        "#]],
    );
}

#[test]
fn agda_has_no_corec() {
    let options = Options { dialect: Dialect::Agda, ..Options::default() };
    Library::new().check_with(
        "
        corec[gaussian] h : N
        h = -1",
        &options,
        expect![[r#"
            not-agda at «corec[gaussian]»: `--agda` does not allow `corec`
            unknown-name at «-1»: in Agda a negative literal needs `fromNeg`, which is not in scope
        "#]],
    );
}
