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

/// The driver turns a panic into an internal error, so one assertion finds both.
#[test]
fn fuzz_the_checker() {
    let cache = tempfile::tempdir().unwrap();
    let options = Options { recheck: true, step_limit: Some(20_000), ..Options::default() };
    let settings = settings(cache.path(), options);
    Fuzzer::new(seeds(), WORDS).by_phrases().run_on_text(|text, traits| {
        let mut codes = Vec::new();
        let mut listen = |event: Event| {
            if let Event::Diagnostic { diagnostic, own, others } = event {
                let shown = render::human(diagnostic, own, others, Colour::Plain);
                assert_ne!(Status::of(diagnostic), Status::Internal, "{shown}");
                codes.push(diagnostic.code.clone());
            }
            ControlFlow::Continue(())
        };
        check(&settings, &[Input::Text(text.to_owned())], Want::Verdict, &mut listen).unwrap();
        // A mutant that is accepted is the best start for the next.
        traits.note((codes.first(), codes.is_empty().then_some(text.len())));
    });
}
