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
