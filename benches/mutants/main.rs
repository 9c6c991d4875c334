//! Changes accepted files a little, and compares the verdicts of `rondeau check --agda` and of an installed Agda.
//!
//! `cargo bench --bench mutants -- --help` lists the options.

mod mutation;
mod text;
mod verdict;

use clap::Parser;
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf, absolute};
use text::Text;
use verdict::{Checkers, Result, Verdict};

#[derive(Parser)]
struct Args {
    /// The files to mutate, each a top-level module; those that either checker refuses are left out
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A folder for their imports, which must not hold the files themselves; Agda writes interfaces there
    #[arg(short, value_name = "DIR")]
    include: Vec<PathBuf>,
    /// How many mutants to make
    #[arg(long, default_value_t = 2000)]
    count: usize,
    /// The same seed and files give the same mutants
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Ask Agda only about mutants that rondeau accepts, which finds wrong acceptances sooner
    #[arg(long)]
    only_accepted: bool,
    /// Where Agda's verdicts are kept between runs, and each mutant with two verdicts is written
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/mutants"))]
    folder: PathBuf,
    /// The Agda to compare with
    #[arg(long, default_value = "agda")]
    agda: PathBuf,
    /// The `rondeau` to test
    #[arg(long, default_value = env!("CARGO_BIN_EXE_rondeau"))]
    rondeau: PathBuf,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    BothAccept,
    BothRefuse,
    OnlyRondeauAccepts,
    OnlyAgdaAccepts,
    RondeauFails,
    NotCompared,
}

impl Outcome {
    fn of(ours: &Verdict, theirs: &Verdict) -> Outcome {
        match (ours, theirs) {
            (Verdict::Failed, _) => Outcome::RondeauFails,
            (Verdict::Withheld, _) | (_, Verdict::Withheld | Verdict::Failed) => Outcome::NotCompared,
            (Verdict::Accepted, Verdict::Accepted) => Outcome::BothAccept,
            (Verdict::Refused(_), Verdict::Refused(_)) => Outcome::BothRefuse,
            (Verdict::Accepted, Verdict::Refused(_)) => Outcome::OnlyRondeauAccepts,
            (Verdict::Refused(_), Verdict::Accepted) => Outcome::OnlyAgdaAccepts,
        }
    }

    fn is_difference(self) -> bool {
        matches!(self, Outcome::OnlyRondeauAccepts | Outcome::OnlyAgdaAccepts | Outcome::RondeauFails)
    }
}

struct Original {
    name: PathBuf,
    source: String,
}

fn originals(files: &[PathBuf], checkers: &Checkers) -> Result<Vec<Original>> {
    let mut accepted = Vec::new();
    for file in files {
        let (name, source) = (PathBuf::from(file.file_name().unwrap_or_default()), fs::read_to_string(file)?);
        if matches!(checkers.rondeau(&name, &source)?, Verdict::Accepted)
            && matches!(checkers.agda(&name, &source)?, Verdict::Accepted)
        {
            accepted.push(Original { name, source });
        }
    }
    Ok(accepted)
}

/// A bare name is looked up on the `PATH`.
fn program(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn main() -> Result<()> {
    let args = Args::parse();
    fs::create_dir_all(&args.folder)?;
    let checkers = Checkers {
        rondeau: program(&args.rondeau),
        agda: program(&args.agda),
        includes: args.include.iter().map(absolute).collect::<std::io::Result<_>>()?,
        folder: absolute(&args.folder)?,
    };
    let originals = originals(&args.files, &checkers)?;
    println!("Both accept {} of {} files.", originals.len(), args.files.len());

    let (mut seen, mut tally) = (HashSet::new(), BTreeMap::<Outcome, usize>::new());
    // Each mutant has its own generator, so that one file more or less leaves the others' mutants as they are.
    let attempts = (0..args.count).flat_map(|round| originals.iter().map(move |original| (round, original)));
    let mutants = attempts.filter_map(|(round, original)| {
        let key = format!("{} {round} {}", args.seed, original.name.display());
        let mut random = fastrand::Rng::with_seed(xxhash_rust::xxh3::xxh3_64(key.as_bytes()));
        let (mutation, edit) = mutation::mutate(&Text::new(&original.source), &mut random)?;
        let line = original.source[..edit.range.start].matches('\n').count() + 1;
        let mut mutant = original.source.clone();
        mutant.replace_range(edit.range, &edit.text);
        seen.insert(mutant.clone()).then_some((round, &original.name, mutation, line, mutant))
    });
    for (round, name, mutation, line, mutant) in mutants.take(args.count) {
        let ours = checkers.rondeau(name, &mutant)?;
        let is_skipped = args.only_accepted && !matches!(ours, Verdict::Accepted);
        let theirs = if is_skipped { Verdict::Withheld } else { checkers.agda(name, &mutant)? };
        let outcome = Outcome::of(&ours, &theirs);
        *tally.entry(outcome).or_default() += 1;
        if outcome.is_difference() {
            let path = args.folder.join(format!("{}-{round}", args.seed)).join(name);
            verdict::write(&path, &mutant)?;
            println!("{outcome:?} {}:{line} ({mutation})\n  rondeau: {ours:?}\n  Agda: {theirs:?}", path.display());
        }
    }
    tally.iter().for_each(|(outcome, count)| println!("{count:6} {outcome:?}"));
    Ok(())
}
