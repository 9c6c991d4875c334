use super::check;
use expect_test::expect;

#[test]
fn a_column_separates_entries_and_ends_blocks() {
    let text = "
        f = a
          b
          where g = c
                h = d where
                  i = e
        data E : Set where
        j = k ; l = m";
    check(
        text,
        expect![[r#"
        f = ‹a b› where [g = c ; h = d where [i = e]]
        data E : Set []
        j = k
        l = m
    "#]],
    );
}

#[test]
fn keywords_stack_on_one_line() {
    let text = "
        private module M where
          postulate A : Set
                    B : Set
          instance abstract
            c = d
        e = f";
    check(
        text,
        expect![[r#"
        Private [module M [Postulate [A : Set ; B : Set] ; Instance [Abstract [c = d]]]]
        e = f
    "#]],
    );
}

#[test]
fn a_new_block_lies_right_of_the_confirmed_ones() {
    let text = "
        postulate A : Set
                  private
          B : Set";
    check(
        text,
        expect![[r#"
        Postulate [A : Set ; Private []]
        ! Unexpected at "B" in line 3
    "#]],
    );
}

#[test]
fn a_line_break_in_a_comment_does_not_count() {
    let text = "
        f = a {-
        -}b
        {- -} c
        g = d";
    check(
        text,
        expect![[r#"
        f = ‹a b c›
        g = d
    "#]],
    );
}

#[test]
fn in_ends_blocks_up_to_its_let() {
    let text = "
        a = let x = λ where y → do y in x
        b = let x = let y = c in y in x
        c = let x = let y = d
                    in y
                z = e
                in z
        d = let x = let y = e in y
          in x";
    check(
        text,
        expect![[r#"
        a = ‹let [x = λ[y → do [y]]] in x›
        b = ‹let [x = ‹let [y = c] in y›] in x›
        c = ‹let [x = ‹let [y = d] in y› ; z = e] in z›
        d = ‹let [x = ‹let [y = e] in y›] in x›
    "#]],
    );
}

#[test]
fn in_after_with_names_an_equation() {
    let text = "
        private f x with g x in p | h in q
                ... | y | z = let w = y in w";
    check(
        text,
        expect![[r#"
        Private [‹f x› with ‹g x› in p with h in q ; Ellipsis | y | z = ‹let [w = y] in w›]
    "#]],
    );
}

#[test]
fn a_bracket_ends_the_blocks_within_it() {
    let text = "
        a = f (λ where x → do x) {do y} {{do z}} ⦇ do w ⦈
        b = (do x
                y
                ) z
        c = record { d = do x
                            ; e = y }";
    check(
        text,
        expect![[r#"
        a = ‹f (λ[x → do [x]]) {do [y]} ⦃do [z]⦄ Idiom[do [w]]›
        b = ‹(do [x ; y]) z›
        c = record [d = do [x] ; e = y]
    "#]],
    );
}

#[test]
fn where_belongs_to_the_innermost_entry_that_takes_one() {
    let text = "
        a = do
          x ← y where
            z → w
          x
          where b = c
        d = λ where x → y where e = f
        g = do x module M where h = i
        j rewrite λ where x → y = k";
    check(
        text,
        expect![[r#"
        a = do [x ← y else [z → w] ; x] where [b = c]
        d = λ[x → y] where [e = f]
        g = do [x] where M [h = i]
        j rewrite [λ[x → y]] = k
    "#]],
    );
}

#[test]
fn lines_separate_the_clauses_of_a_braced_lambda() {
    let text = "
        f = λ { a → b
        c → d }";
    check(
        text,
        expect![[r#"
        f = λ[a → b ; c → d]
    "#]],
    );
}

#[test]
fn a_semicolon_may_follow_a_block() {
    let text = "
        data E : Set where ; a = b
        private
            c = d
          ; e = f";
    check(
        text,
        expect![[r#"
        data E : Set []
        a = b
        Private [c = d]
        e = f
    "#]],
    );
}

#[test]
fn misplaced_lines() {
    let text = "
          a = (b
          c = d
          private
              e = f
            g = h
        i = j";
    check(
        text,
        expect![[r#"
        Error
        c = d
        Private [e = f]
        Error
        ! Incomplete at "b" in line 1
        ! Unexpected at "g" in line 5
        ! Outdented at "i" in line 6
    "#]],
    );
}

#[test]
fn an_error_costs_one_declaration() {
    let text = "
        module M where
          a = )
          private
            b = c
            d = e where f = in
            g = h
            where o = p
          module N (x : ) where
            i = j
          k = 1_x
          l = m";
    check(
        text,
        expect![[r#"
            module M
            Error
            Private [b = c ; Error ; g = h ; Error]
            Error
            Error
            l = m
            ! Unexpected at ")" in line 2
            ! Unexpected at "in" in line 5
            ! Unexpected at "where" in line 7
            ! Unexpected at ")" in line 8
            ! ReservedPart at "1" in line 10
        "#]],
    );
}
