//! What holds of the whole checker for any text.

use super::files::search::source_files;
use super::flags::Flags;
use super::{Event, Input, Settings, Status, Want, check};
use crate::base::Options;
use crate::fuzz::{Fuzzer, explained_programs, samples};
use crate::report::render::{self, Colour};
use std::ops::ControlFlow;
use std::path::Path;

/// A longer program only repeats more work for each mutant.
const LONGEST_SEED: usize = 2000;

const WORDS: &str = "_ ? () {_} {{_}} ._ 0 1 'a' \"s\" Set Set₁ Setω refl zero suc → = : | ... ∀ λ with rewrite where let in \
    (λ()) record{} data record field constructor coinductive inductive no-eta-equality pattern \
    postulate variable instance private abstract opaque mutual module open public ♯ ♭ ∞ corec[trace]";

/// For one thread, with the cache in `folder`.
pub(super) fn settings(folder: &Path, options: Options) -> Settings {
    Settings {
        include: Vec::new(),
        libraries: Vec::new(),
        library_file: None,
        no_libraries: true,
        no_default_libraries: true,
        flags: Flags::new(options),
        file_size_limit: u64::MAX,
        syntax_limits: Default::default(),
        cache: Some(folder.to_owned()),
        jobs: 1,
    }
}

/// The project's own programs, and those below `RONDEAU_FUZZ_SOURCES`.
fn seeds() -> impl Iterator<Item = String> {
    let folder = std::env::var_os("RONDEAU_FUZZ_SOURCES");
    let files = folder.into_iter().flat_map(|folder| source_files(Path::new(&folder)).unwrap());
    let own = samples("agda").into_iter().chain(explained_programs()).map(String::from);
    let without_comments = |text: String| {
        text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("-- ")).collect::<String>()
    };
    let all = own.chain(files.filter_map(|file| std::fs::read_to_string(file).ok()));
    all.map(without_comments).filter(|text| text.len() <= LONGEST_SEED)
}

/// The codes of the diagnostics, and the status of the last file. A panic reaches this as an internal error.
fn check_without_fault(settings: &Settings, input: Input) -> (Vec<String>, Status) {
    let (mut codes, mut status) = (Vec::new(), Status::Internal);
    let mut listen = |event: Event| {
        match event {
            Event::Diagnostic { diagnostic, own, others } => {
                let shown = render::human(diagnostic, own, others, Colour::Plain);
                assert_ne!(Status::of(diagnostic), Status::Internal, "{shown}");
                codes.push(diagnostic.code.to_string());
            }
            Event::Verdict(verdict) => {
                assert!(verdict.status != Status::Ok || verdict.hindrance.is_none());
                status = verdict.status;
            }
            _ => {}
        }
        ControlFlow::Continue(())
    };
    check(settings, &[input], Want::Verdict, &mut listen).unwrap();
    (codes, status)
}

/// The text as two modules, cut before a declaration near its middle. The second opens the first.
fn halves(text: &str) -> [String; 2] {
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let header = lines.iter().position(|line| line.starts_with("module ") && line.trim_end().ends_with(" where"));
    if let Some(header) = header {
        lines.remove(header);
    }
    let cut = (lines.len() / 2..lines.len())
        .find(|&line| lines[line - line.min(1)].trim().is_empty() && !lines[line].starts_with(' '));
    let (first, second) = lines.split_at(cut.unwrap_or(lines.len()));
    let shared = first.iter().filter(|line| line.starts_with("{-# OPTIONS") || line.starts_with("open "));
    let (options, opens): (Vec<&str>, Vec<&str>) = shared.partition(|line| line.starts_with("{-#"));
    [first.concat(), [&options, &["open import First\n"][..], &opens, second].concat().concat()]
}

/// Half of the mutants are cut in two, so that one module is checked against what an error has left of another.
#[test]
fn fuzz_the_checker() {
    let folder = tempfile::tempdir().unwrap();
    let options = Options { recheck: true, step_limit: Some(20_000), ..Options::default() };
    let settings = settings(&folder.path().join("cache"), options);
    let paths = ["First.agda", "Second.agda"].map(|name| folder.path().join(name));
    Fuzzer::new(seeds(), WORDS).by_phrases().run_on_text(|text, traits| {
        let input = if text.len() % 2 == 0 {
            Input::Text(text.to_owned())
        } else {
            paths.iter().zip(halves(text)).for_each(|(path, half)| std::fs::write(path, half).unwrap());
            Input::Path(paths[1].clone())
        };
        let (codes, status) = check_without_fault(&settings, input);
        // A mutant that is accepted is the best start for the next.
        traits.note((codes.first(), (status == Status::Ok).then_some(text.len())));
    });
}

/// The elaborator lets these files pass, so each refusal is the kernel's own.
#[test]
fn the_kernel_alone_refuses_every_proof_of_falsehood() {
    let folder = tempfile::TempDir::new().unwrap();
    let settings = settings(folder.path(), Options { credulous: true, recheck: true, ..Options::default() });
    let mut table = String::new();
    for file in source_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/soundness")).unwrap() {
        let mut first = None;
        let mut listen = |event: Event| {
            if let Event::Diagnostic { diagnostic, .. } = event
                && diagnostic.is_error()
            {
                first.get_or_insert_with(|| diagnostic.clone());
            }
            ControlFlow::Continue(())
        };
        check(&settings, &[Input::Path(file.clone())], Want::Verdict, &mut listen).unwrap();
        let error = first.unwrap_or_else(|| panic!("{} is accepted", file.display()));
        assert_eq!(error.code, "recheck-failed", "{}: {}", file.display(), error.message);
        table += &format!("{}: {}\n", file.file_stem().unwrap().display(), error.notes[0]);
    }
    expect_test::expect![[r#"
        AbstractHelperPeeks: a cycle of its calls may go on for ever
        AbsurdPatternOnStuckIndex: it misses a case
        BindingHidesCall: a cycle of its calls may go on for ever
        CoinductiveFieldIsNotSmaller: a cycle of its calls may go on for ever
        ConstructorAsFunction: a cycle of its calls may go on for ever
        ForcedArgumentPastBudget: a cycle of its calls may go on for ever
        ForcedTailIsNotSmaller: a cycle of its calls may go on for ever
        GuardednessMeetsSizes: a cycle of its calls may go on for ever
        HiddenClauseLooksAbsurd: a cycle of its calls may go on for ever
        InstanceFindsItself: a cycle of its calls may go on for ever
        IrrelevantFieldEscapes: something irrelevant is used where it counts
        IrrelevantPartIsNotSmaller: a cycle of its calls may go on for ever
        LargeConstructorArgument: it stores what is too large for its type
        LocalAliasPeeks: a cycle of its calls may go on for ever
        LoopIsNotReflWithoutK: it matches on a constructor whose indices can be neither unified nor refuted
        MatchOnCoinductiveRecord: it splits on what cannot be split
        MissingCopattern: it misses a case
        NegativeCoinductiveRecord: it is not strictly positive
        NegativeThroughExtraArgument: it is not strictly positive
        NegativeThroughModuleCopy: it is not strictly positive
        NegativeThroughParameter: it is not strictly positive
        NegativeUnderDelay: it is not strictly positive
        NoEtaForCoinductiveRecord: a term has the type `_≡_ 0 Stream y₀ y₀`, but `_≡_ 0 Stream y₀ (_∷_ (y₀ .head) (y₀ .tail))` is expected
        PatternLambdaRecursion: a cycle of its calls may go on for ever
        PolymorphicCastGrows: a cycle of its calls may go on for ever
        RetypedSubterm: a cycle of its calls may go on for ever
        RetypedSubtermInList: a cycle of its calls may go on for ever
        SizeMeetsHeight: a cycle of its calls may go on for ever
        SizeSharesOneConstructor: a cycle of its calls may go on for ever
        SizesAreNotWellFounded: a cycle of its calls may go on for ever
        TypeConstructorIsNotInjective: it matches on a constructor whose indices can be neither unified nor refuted
        WithHidesGrowth: a cycle of its calls may go on for ever
    "#]].assert_eq(&table);
}
