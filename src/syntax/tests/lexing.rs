use super::{Format, Limits, check, check_expressions, parse};
use expect_test::expect;

#[test]
fn names_take_the_longest_match() {
    let texts = [
        "x+y a:b λx x' a--b",
        "_+_ _ if_then_ [_] 1st",
        "A.B.c A._+_ r .f _.x x._",
        r"\x -> \+ x",
        "f\u{a0}x",
        "inx to as Set₁ corec[ after",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹x+y a:b λx x' a--b›
        ‹_+_ _ if_then_ [_] 1st›
        ‹A·B·c A·_+_ r .f _ .x x ._›
        ‹λ (x) → ‹\+ x››
        ‹f x›
        ‹inx to as Set₁ corec[ after›
    "#]],
    );
}

#[test]
fn each_part_of_a_name_is_a_name() {
    let texts = ["a__b", "x_1", "_→_", "A.where", "a_--", "_'_", r"a_\b", "f {x-}"];
    check_expressions(
        &texts,
        expect![[r#"
        ! DoubleUnderscore at "__" in line 1
        ! ReservedPart at "1" in line 1
        ! ReservedPart at "→" in line 1
        ! ReservedPart at "where" in line 1
        ! ReservedPart at "--" in line 1
        ! ReservedPart at "'" in line 1
        ! ReservedPart at "\\b" in line 1
        ! StrayCommentEnd at "-}" in line 1
    "#]],
    );
}

#[test]
fn numbers() {
    let texts = [
        "0 007 1_000 0xfF 0b101 -3 -0",
        "18446744073709551616 0x1_0000_0000_0000_0000",
        "1.5 -2.0e-3 1E3 1e999",
        "1_ ",
        "0x 0b2 1e - -x",
        "1. 5",
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹#0 #7 #1000 #255 #5 #-3 #0›
        ‹#18446744073709551616 #18446744073709551616›
        ‹#1.5 #-0.002 #1000.0 #inf›
        ! ReservedPart at "1" in line 1
        ‹0x 0b2 1e - -x›
        ‹#1 .#5›
    "#]],
    );
}

#[test]
fn strings_and_characters() {
    let texts = [
        r#""a\n\t\"\\" 'λ' '\'' '"' """#,
        r#""\955\x3bb\o101\&1 \SOH\SO\&H\^A\DEL""#,
        "\"a\\ \n \\b\"",
        "\"a\r\nb\"",
        r#""\xD800""#,
        r"'\xD800'",
        r#""\q""#,
        r#""\1114112""#,
        "'ab'",
        r#""open"#,
    ];
    check_expressions(
        &texts,
        expect![[r#"
        ‹String("a\n\t\"\\") Char('λ') Char('\'') Char('"') String("")›
        String("λλA1 \u{1}\u{e}H\u{1}\u{7f}")
        String("ab")
        String("a\nb")
        String("�")
        ! Surrogate at "\\xD800" in line 1
        ! BadEscape at "\\q" in line 1
        ! BadEscape at "\\1" in line 1
        ! NotOneCharacter at "'" in line 1
        ! UnclosedLiteral at "\"" in line 1
    "#]],
    );
}

#[test]
fn comments_and_holes_nest() {
    let texts = ["a {- b {- c -} -} d -- e", "f ? {! {! x !} !} {{! !}} {{- -} x}", "a {- {- -}", "a {! x", "a -}"];
    check_expressions(
        &texts,
        expect![[r#"
        ‹a d›
        ‹f Hole Hole {Hole} {x}›
        ! UnclosedComment at "{-" in line 1
        ! UnclosedHole at "{!" in line 1
        ! StrayCommentEnd at "-}" in line 1
    "#]],
    );
}

#[test]
fn tabs_and_invisible_characters_are_named() {
    let texts = ["a\tb", "a -- \t\u{200b}", "a\u{200b}b", "a \u{7}"];
    check_expressions(
        &texts,
        expect![[r#"
        ! Tab at "\t" in line 1
        a
        ! Unprintable at "\u{200b}" in line 1
        ! Unprintable at "\u{7}" in line 1
    "#]],
    );
}

#[test]
fn double_braces() {
    let texts = ["f {{x}} ⦃ y ⦄ {{z ⦄", "record {a = record {}}", "f {{g {x}}} {g {{x}}}", "f {{x} }"];
    check_expressions(
        &texts,
        expect![[r#"
        ‹f ⦃x⦄ ⦃y⦄ ⦃z⦄›
        record [a = record []]
        ‹f ⦃‹g {x}›⦄ {‹g ⦃x⦄›}›
        ! SeparatedBraces at "}" in line 1
    "#]],
    );
}

#[test]
fn pragmas() {
    let text = r#"
        {-# OPTIONS --safe #-}
        {-# OPTIONS -W ignore #-}
        {-# BUILTIN NATURAL A.ℕ #-}
        {-# BUILTIN REWRITE _≡_ #-}
        {-# REWRITE p q #-}
        {-# FOREIGN GHC {-# LANGUAGE X #-} s = "open #-}
        {-# COMPILE GHC f = \ x -> x #-}
        {-# OVERLAPS i j #-}
        {-# POLARITY F * - + ++ _ #-}
        {-# DISPLAY f (c x)
            = g x #-}
        {-# WARNING_ON_USAGE f "old #-} one" #-}
        {-# WARNING_ON_IMPORT "old" #-}
        {-#TERMINATING #-}
        {-# CATCHALL #-}
        {-# INLINE f #-}
        {-# DETERMINED f #-}
        {-# OPTIONS --late #-}"#;
    check(
        text,
        expect![[r#"
        options --safe -W ignore
        Builtin NATURAL A.ℕ
        Builtin REWRITE _≡_
        Rewrite
        Foreign
        Compile f
        Overlaps i
        Overlaps j
        Polarity F [Mixed, Negative, Positive, StrictlyPositive, Unused]
        Display ‹f (‹c x›)› = ‹g x›
        WarningOnUsage f "old #-} one"
        WarningOnImport("old")
        Marker(Terminating)
        Marker(CatchAll)
        Inline f
        Determined f
        Options --late
    "#]],
    );
}

#[test]
fn bad_pragmas() {
    let text = "
        {-# INLINED f #-}
        {-# INLINE f g #-}
        {-# INLINE (f) #-}
        {-# ETA a__b #-}
        {-# TERMINATING f #-}
        {-# POLARITY F +- #-}
        {-# DISPLAY f x #-}
        {-# WARNING_ON_USAGE f old #-}
        {-# OPTIONS --safe#-}";
    check(
        text,
        expect![[r#"
            Error
            Error
            Error
            Error
            Error
            Polarity F [Mixed]
            Error
            Error
            Error
            ! UnknownPragma at "INLINED" in line 1
            ! PragmaArguments(Name) at "{-# INLINE f g #-}" in line 2
            ! NotAName at "(f)" in line 3
            ! DoubleUnderscore at "__" in line 4
            ! PragmaArguments(Nothing) at "{-# TERMINATING f #-}" in line 5
            ! PragmaArguments(Equation) at "{-# DISPLAY f x #-}" in line 7
            ! PragmaArguments(NameAndString) at "{-# WARNING_ON_USAGE f old #-}" in line 8
            ! UnclosedPragma at "{-#" in line 9
            ! UnknownPolarity(Span { start: 158, end: 160 })
        "#]],
    );
}

#[test]
fn comments_keep_their_places() {
    let text = "-- | one\r\nf = {- two {- -} -} \"-- no\" --three";
    let comments = parse(text, Format::Plain, Limits::default()).file.comments;
    assert!(comments.iter().map(|span| &text[span.range()]).eq(["-- | one", "{- two {- -} -}", "--three"]));
}
