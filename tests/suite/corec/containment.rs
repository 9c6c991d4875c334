//! A solver can prove anything, and that harms nothing that is called safe.

use crate::support::{Project, accepts};

const EMPTY: &str = "
    open import Agda.Builtin.Bool
    open import Agda.Builtin.Equality
    open import Agda.Builtin.Nat
    data ⊥ : Set where
    absurd : {A : Set} → ⊥ → A
    absurd ()
    cast : {A B : Set} → A ≡ B → A → B
    cast refl x = x
";

/// Each defines `boom : ⊥`.
const FALSE_PROOFS: [&str; 5] = [
    "corec[constructor] boom : ⊥\n    boom = boom",
    "corec[constructor] seed : ⊥\n    seed = seed\n    corec[iterator seed] boom : ⊥\n    boom = boom",
    "corec[constructor] lie : true ≡ false\n    lie = lie\n    boom : ⊥\n    boom with lie\n    ... | ()",
    "corec[iterator (λ x → x)] climb : (A : Set) → Wrapped A\n    climb A = climb A\n    corec[constructor] boom : ⊥\n    boom = climb ⊥ boom",
    "corec[constructor] seed : Nat → ⊥\n    seed n = seed (suc n)\n    corec[custom (λ n → n) (λ n _ → seed n)] boom : ⊥\n    boom = suc boom",
];

#[test]
fn a_false_proof_is_refused_when_safe_shown_by_trust_and_an_error_when_run() {
    for proof in FALSE_PROOFS {
        let library = format!(
            "{EMPTY}    open import Agda.Builtin.List\n    open import Agda.Builtin.Sigma\n    \
             Wrapped : Set → Set\n    Wrapped A = A → A\n    {proof}"
        );
        let project = Project::new()
            .file("Lie.agda", &library)
            .file("Test.agda", "open import Lie\nopen import Agda.Builtin.Nat\nn : Nat\nn = absurd boom");
        assert_eq!(project.check(&[]).status, 0, "{}", project.check(&[]).text());
        assert_eq!((project.check(&["--safe"]).status, project.check(&["--agda"]).status), (1, 1), "{proof}");

        let trusted = project.run(&["trust", "Test.agda", "n", "--format=json"]).objects("assumption");
        assert!(trusted.iter().any(|it| it["kind"] == "corec"), "{proof}");
        let run = project.run(&["eval", "Test.agda", "n + 1", "--fuel=10000"]);
        assert!(matches!(run.status, 1 | 4) && run.stdout.is_empty(), "{}", run.text());
    }
}

#[test]
fn trust_follows_the_argument_of_a_solver() {
    let project =
        Project::of(&format!("{EMPTY}    postulate start : Nat\n    corec[iterator start] n : Nat\n    n = n"));
    let run = project.run(&["trust", "Test.agda", "n", "--format=json"]);
    assert!(run.objects("assumption").iter().any(|it| it["kind"] == "postulate"), "{}", run.text());
}

#[test]
fn neither_a_corec_name_nor_bisimilar_unfolds() {
    let claims = [
        "corec[iterator true] yes : Bool\n    yes = true\n    _ : yes ≡ true\n    _ = refl",
        "corec[constructor] same : Nat → Nat\n    same n = n\n      where\n        _ : same 1 ≡ 1\n        _ = refl",
        "mutual\n      corec[constructor] one : Nat\n      one = 1\n      p : one ≡ 1\n      p = refl",
        "open import Rondeau.Regular\n    _ : bisimilar 1 1 ≡ true\n    _ = refl",
    ];
    for claim in claims {
        let run = Project::of(&format!("{EMPTY}    {claim}")).check(&["--format=json"]);
        assert_eq!(run.objects("diagnostic")[0]["kind"], "type", "{claim}");
    }
}

#[test]
fn bisimilar_is_unsafe_however_it_is_reached() {
    let sources = [
        "open import Rondeau.Regular",
        "open import Agda.Builtin.Bool\nprimitive primBisimilar : {A : Set} → A → A → Bool",
    ];
    for source in sources {
        accepts(source);
        assert_eq!(["--safe", "--agda"].map(|flag| Project::of(source).check(&[flag]).status), [1, 1], "{source}");
    }
}

#[test]
fn only_the_corec_definitions_of_a_block_escape_the_termination_check() {
    let source = "mutual\n      corec[iterator 0] a : Nat\n      a = a\n      b : Nat\n      b = b";
    let run = Project::of(&format!("{EMPTY}    {source}")).check(&[]);
    assert_eq!(run.codes(), ["may-not-terminate"], "{}", run.text());
}
