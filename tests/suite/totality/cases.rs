//! The files under `tests/cases`. Each says in its first comment what it shows.

use crate::support::Project;
use std::path::Path;

/// Checks a folder in one run, and gives this field of the errors in each of its files.
fn errors(folder: &str, field: &str, flags: &[&str]) -> Vec<(String, Vec<String>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let run = Project::new().run(&[&["check", "--format", "json", folder.to_str().unwrap()], flags].concat());
    let diagnostics = run.objects("diagnostic");
    let verdict = |result: serde_json::Value| {
        let own = diagnostics.iter().filter(|it| it["file"] == result["file"] && it["severity"] == "error");
        let kinds: Vec<String> = own.map(|error| error[field].as_str().unwrap().to_string()).collect();
        assert_eq!(result["status"] == "ok", kinds.is_empty(), "{result}");
        (result["file"].as_str().unwrap().to_string(), kinds)
    };
    let verdicts: Vec<_> = run.objects("result").into_iter().map(verdict).collect();
    assert!(verdicts.len() >= 25, "{}", run.text());
    verdicts
}

fn is_a_loop(kind: &str) -> bool {
    kind == "productivity" || kind == "termination"
}

#[test]
fn productive_definitions_are_accepted() {
    for (file, kinds) in errors("productivity/Accept", "kind", &[]) {
        assert!(kinds.is_empty(), "{file}: {kinds:?}");
    }
}

#[test]
fn agdas_rule_refuses_them_all() {
    for (file, kinds) in errors("productivity/Accept", "kind", &["--agda"]) {
        assert!(kinds.first().is_some_and(|kind| is_a_loop(kind)), "{file}: {kinds:?}");
    }
}

#[test]
fn unproductive_definitions_are_refused() {
    for flags in [&[][..], &["--agda"]] {
        for (file, kinds) in errors("productivity/Reject", "kind", flags) {
            assert!(!kinds.is_empty() && kinds.iter().all(|kind| is_a_loop(kind)), "{file}: {kinds:?}");
        }
    }
}

#[test]
fn no_proof_of_falsehood_is_accepted() {
    let table = |flags| {
        let row = |(file, codes): (String, Vec<String>)| {
            format!(
                "{}: {}\n",
                Path::new(&file).file_stem().unwrap().display(),
                codes.first().map_or("ACCEPTED", |it| it)
            )
        };
        errors("soundness", "code", flags).into_iter().map(row).collect::<String>()
    };
    assert_eq!(table(&[]), table(&["--agda"]));
    expect_test::expect![[r#"
        AbstractHelperPeeks: not-productive
        AbsurdPatternOnStuckIndex: not-empty
        BindingHidesCall: not-productive
        CoinductiveFieldIsNotSmaller: may-not-terminate
        ConstructorAsFunction: may-not-terminate
        ForcedArgumentPastBudget: may-not-terminate
        ForcedTailIsNotSmaller: may-not-terminate
        GuardednessMeetsSizes: may-not-terminate
        HiddenClauseLooksAbsurd: may-not-terminate
        InstanceFindsItself: may-not-terminate
        IrrelevantFieldEscapes: irrelevant
        IrrelevantPartIsNotSmaller: may-not-terminate
        LargeConstructorArgument: too-large
        LocalAliasPeeks: not-productive
        LoopIsNotReflWithoutK: stuck-indices
        MatchOnCoinductiveRecord: match-on-coinductive
        MissingCopattern: missing-case
        NegativeCoinductiveRecord: not-strictly-positive
        NegativeThroughExtraArgument: not-strictly-positive
        NegativeThroughModuleCopy: not-strictly-positive
        NegativeThroughParameter: not-strictly-positive
        NegativeUnderDelay: not-strictly-positive
        NoEtaForCoinductiveRecord: type-mismatch
        PatternLambdaRecursion: may-not-terminate
        PolymorphicCastGrows: may-not-terminate
        RetypedSubterm: may-not-terminate
        RetypedSubtermInList: may-not-terminate
        SizeMeetsHeight: may-not-terminate
        SizeSharesOneConstructor: may-not-terminate
        SizesAreNotWellFounded: may-not-terminate
        TypeConstructorIsNotInjective: stuck-indices
        WithHidesGrowth: may-not-terminate
    "#]]
    .assert_eq(&table(&[]));
}
