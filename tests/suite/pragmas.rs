//! Pragmas and attributes that are only warned of.

use crate::support::{Project, check, refuses};
use expect_test::expect;

#[track_caller]
fn warns(in_agda: &str, source: &str) {
    let project = Project::of(source);
    let run = project.check(&[]);
    assert_eq!((run.status, run.codes().len()), (0, 1), "{}", run.text());
    assert_eq!(project.check(&[&format!("-Wno{in_agda}")]).text(), "");
}

#[test]
fn a_pragma_on_the_wrong_name_is_ignored() {
    for pragma in ["INLINE x", "ETA x", "DISPLAY x = y", "WARNING_ON_USAGE x \"old\"", "COMPILE GHC x = y"] {
        warns("NotInScope", &format!("{{-# {pragma} #-}}"));
    }
    warns("NotInScope", "opaque\n  unfolding x\n  T = Set");
    warns("UnfoldingWrongName", "module _ (A : Set) where\n  opaque\n    unfolding A\n    T = Set");
    warns("PragmaExpectsDefinedSymbol", "{-# ETA Set₁ #-}");
    warns("UselessPragma", "postulate A : Set\n{-# ETA A #-}");
    warns("TooManyPolarities", "postulate F : Set → Set\n{-# POLARITY F + + #-}");
    refuses("unsafe-declaration", "{-# OPTIONS --safe #-}\n{-# ETA x #-}");
    refuses("unknown-name", "{-# BUILTIN NATURAL x #-}");
}

#[test]
fn unknown_attributes_and_polarities_are_passed_over() {
    warns("UnknownAttribute", "postulate f : (@1 A : Set) → Set");
    warns("MisplacedAttributes", "T : Set₁\n@irr T = Set");
    warns("UnknownPolarity", "postulate F : Set → Set\n{-# POLARITY F +++ #-}");
    warns("EmptyPolarityPragma", "postulate F : Set → Set\n{-# POLARITY F #-}");
    refuses("unsupported", "postulate F : @++ Set → Set");
    refuses("unsupported", "{-# OPTIONS --polarity #-}");
}

#[test]
fn display_matches_on_any_definition() {
    let postulates = "postulate\n  Empty : Set\n  F G : Set → Set\n  _+_ : Set → Set → Set\n";
    check(&format!("{postulates}{{-# DISPLAY F (G (A + Empty)) = G A #-}}"), expect![""]);
    warns("UnusedVariablesInDisplayForm", &format!("{postulates}{{-# DISPLAY F (G Emptty) = Empty #-}}"));
    refuses("unknown-name", &format!("{postulates}{{-# DISPLAY F (H A) = A #-}}"));
    refuses("unknown-name", &format!("{postulates}{{-# DISPLAY F _ = B #-}}"));
}

#[test]
fn the_built_ins_for_sizes_need_their_option() {
    let project = Project::of("{-# BUILTIN SIZEUNIV SizeUniv #-}");
    let outcome = |flags: &[&str]| {
        let run = project.check(flags);
        (run.status, run.codes().len())
    };
    assert_eq!([outcome(&["--sized-types"]), outcome(&[])], [(0, 0), (0, 1)]);
    assert_eq!([outcome(&["--safe"]), outcome(&["--agda"])], [(1, 1); 2]);
}

#[test]
fn sharp_and_flat_are_postulates_until_both_are_bound() {
    let postulates = "postulate\n  ∞ : ∀ {a} → Set a → Set a\n  ♯ : ∀ {a} {A : Set a} → A → ∞ A\n  \
        ♭ : ∀ {a} {A : Set a} → ∞ A → A\n{-# BUILTIN INFINITY ∞ #-}\n";
    for pragma in ["SHARP ♯", "FLAT ♭"] {
        check(&format!("{postulates}{{-# BUILTIN {pragma} #-}}\nT = ♭ (♯ Set)"), expect![""]);
    }
}

#[test]
fn only_agda_needs_the_argument_of_sharp() {
    let project = Project::of("open import Agda.Builtin.Coinduction\ndelay : Set → ∞ Set\ndelay = ♯_");
    assert_eq!(project.check(&["--guardedness"]).text(), "");
    assert_eq!(project.check(&["--guardedness", "--agda"]).codes(), ["not-agda"]);
}
