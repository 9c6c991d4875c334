//! Changes exported proofs at random and asks the kernel. Whatever it admits on no assumption must still run without
//! getting stuck, and agree with its type. `RONDEAU_MUTANTS` and `RONDEAU_SEED` set the count and the seed.

mod mutate;
mod observe;

use super::format::{self, Line};
use super::read::Reader;
use crate::base::{Options, stack};
use crate::kernel::{Assumption, Limits};
use fastrand::Rng;
use serde_json::Value;
use std::path::Path;

/// An export, cut where its last module begins.
struct Original {
    name: String,
    imports: Vec<Line>,
    own: Vec<Value>,
}

#[derive(Debug, Default)]
struct Tally {
    unreadable: u64,
    refused: u64,
    assuming: u64,
    admitted: u64,
    observations: u64,
    faults: Vec<String>,
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

fn originals() -> Vec<Original> {
    let folder = tempfile::TempDir::new().unwrap();
    let mut files: Vec<_> = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/export"))
        .unwrap()
        .flatten()
        .map(|it| it.path())
        .collect();
    files.retain(|file| file.extension().is_some_and(|it| it == "agda"));
    files.sort();
    let export = |file: &std::path::PathBuf| {
        let output = folder.path().join("proof.jsonl");
        let run = crate::capture([
            "export".as_ref(),
            "--no-libraries".as_ref(),
            file.as_os_str(),
            "-o".as_ref(),
            output.as_os_str(),
        ]);
        assert_eq!(run.status, crate::Status::Ok, "{}", run.stderr);
        let text = std::fs::read(output).unwrap();
        let mut lines: Vec<Value> =
            format::lines(&text).skip(1).map(|line| serde_json::from_slice(line).unwrap()).collect();
        lines.pop();
        let own = lines.split_off(lines.iter().rposition(|line| line.get("module").is_some()).unwrap());
        let imports = lines.into_iter().map(|line| serde_json::from_value(line).unwrap()).collect();
        Original { name: file.file_name().unwrap().display().to_string(), imports, own }
    };
    files.iter().map(export).collect()
}

impl Original {
    /// `adjust` has the last word on each line.
    fn hunt(&self, rng: &mut Rng, count: u64, tally: &mut Tally, adjust: fn(&mut Line)) {
        let limits = Limits::of(&Options { step_limit: Some(2_000_000), ..Options::default() });
        let mut imported = Reader::new(&limits, 0);
        self.imports.iter().try_for_each(|line| imported.accept(line)).and_then(|()| imported.end_module()).unwrap();
        let parsed: Vec<Line> = self.own.iter().map(|line| serde_json::from_value(line.clone()).unwrap()).collect();
        for _ in 0..count {
            let changes = mutate::mutant(rng, &self.own);
            let mut lines: Vec<Option<Line>> = parsed.iter().cloned().map(Some).collect();
            let read = |(position, line): &(usize, Option<Value>)| {
                lines[*position] = line.clone().map(serde_json::from_value).transpose()?;
                Ok::<(), serde_json::Error>(())
            };
            if changes.iter().try_for_each(read).is_err() {
                tally.unreadable += 1;
                continue;
            }
            lines.iter_mut().flatten().for_each(adjust);
            let mut reader = imported.with_its_modules();
            // The blocks before a refused one are admitted, so they are held to account too.
            let is_whole = lines.iter().flatten().try_for_each(|line| reader.accept(line)).is_ok();
            let Some(env) = reader.environment() else { continue };
            let module = env.abandon();
            let is_assumed = |assumption: &Assumption| *assumption != Assumption::WellTyped;
            if env.rules().unsafe_flags().next().is_some()
                || module.definitions().flat_map(|it| &it.declaration.assumptions).any(is_assumed)
            {
                tally.assuming += 1;
                continue;
            }
            *(if is_whole { &mut tally.admitted } else { &mut tally.refused }) += 1;
            let first = changes.iter().map(|(position, _)| *position).min().unwrap();
            let declared = lines[first..]
                .iter()
                .flatten()
                .filter_map(|line| if let Line::Declare(it) = line { Some(it) } else { None });
            for declaration in declared.filter(|it| env.get(it.id).is_some()) {
                match observe::definition(env, &limits, rng, declaration.id) {
                    Ok(observations) => tally.observations += observations,
                    Err(fault) => {
                        tally.faults.push(format!("{}: {} {fault}, after {changes:?}", self.name, declaration.name))
                    }
                }
            }
        }
    }
}

fn hunt(count: u64, adjust: fn(&mut Line)) -> Tally {
    let (originals, mut tally) = (originals(), Tally::default());
    let rng = &mut Rng::with_seed(setting("RONDEAU_SEED").unwrap_or(1));
    stack::deeper(|| {
        originals.iter().for_each(|it| it.hunt(rng, count.div_ceil(originals.len() as u64), &mut tally, adjust))
    });
    tally
}

#[test]
fn no_admitted_mutant_goes_wrong() {
    let tally = hunt(setting("RONDEAU_MUTANTS").unwrap_or(400), |_| ());
    println!("{tally:#?}");
    assert!(tally.faults.is_empty() && tally.admitted > 0 && tally.refused > tally.admitted && tally.observations > 0);
}

#[test]
fn without_typing_the_hunt_finds_faults() {
    let untyped = |line: &mut Line| {
        if let Line::Declare(declaration) = line {
            declaration.assumptions.push(Assumption::WellTyped);
        }
    };
    assert!(!hunt(60, untyped).faults.is_empty());
}
