//! Random groups of recursive and corecursive functions. Each that `--safe` admits must end or yield in a model, and
//! have the same value when `rondeau` runs it.
//!
//! `RONDEAU_DEFINITIONS=100000 cargo test --release every_admitted_group -- --nocapture` runs more and prints the counts.

mod draw;
mod model;
mod print;
mod syntax;

use super::{Random, refused, results, setting};
use crate::support::Project;
use draw::Shape;
use model::Stop;

/// Groups in one file, which share their options.
const BATCH: usize = 100;
/// The model recurses as deeply as the program that it runs.
const STACK_BYTES: usize = 256 << 20;

#[derive(Debug, Default)]
struct Tally {
    definitions: usize,
    groups: usize,
    looping: usize,
    admitted: usize,
    /// Admitted groups on which the model gave up.
    long: usize,
    /// Admitted groups that drop a call that loops. Their runs need not end, as `suc` is strict in a run.
    dropping: usize,
    /// Admitted groups that loop.
    holes: usize,
}

/// Prints a file for each group that is admitted and loops.
fn try_batch(project: &Project, random: &mut Random, tally: &mut Tally) {
    let (depth, k) = (random.pick(&[1, 1, 2, 3]), random.pick(&["--with-K", "--without-K"]));
    let header = format!(
        "{{-# OPTIONS --safe --guardedness {k} --termination-depth={depth} #-}}\nmodule Test where\nopen import Types\n"
    );
    let groups: Vec<_> =
        (0..BATCH).map(|number| draw::group(random, [Shape::Free, Shape::Ring, Shape::Bare][number % 3])).collect();
    let sources: Vec<String> = groups.iter().map(|group| group.definitions()).collect();
    // A `with` computes its scrutinee, which may call a function of the group that loops.
    let refused = refused(project, &header, &sources, &["may-not-terminate", "not-productive", "checking-limit"]);

    let (mut ending, mut expected) = (Vec::new(), Vec::new());
    for ((group, source), is_refused) in groups.iter().zip(sources).zip(refused) {
        let result = model::result(group);
        tally.definitions += group.signatures.len();
        tally.groups += 1;
        tally.looping += usize::from(matches!(result, Err(Stop::Repeats | Stop::Grows)));
        tally.admitted += usize::from(!is_refused);
        match result {
            _ if is_refused => {}
            Ok(digest) => {
                ending.push(source + &group.result());
                expected.push(digest);
            }
            Err(Stop::Long) => tally.long += 1,
            Err(Stop::DropsLoop) => tally.dropping += 1,
            Err(endless) => {
                let file = format!("{header}{source}{}", group.result());
                project.write("Test.agda", &file);
                let run = project.run(&["eval", "--fuel", "1000000", "-W", "ignore", "Test.agda", "result"]);
                if run.status == 0 {
                    // The model takes a call that repeats to be wholly undefined, which a lazy run may prove wrong.
                    tally.dropping += 1;
                    continue;
                }
                let (count, run) = (tally.definitions, run.stderr.lines().next().unwrap_or_default());
                println!("-- Definition {count}. The model: {endless:?}. `eval`: {run}\n{file}");
                tally.holes += 1;
            }
        }
    }
    for ((source, value), expected) in ending.iter().zip(results(project, &header, &ending)).zip(expected) {
        assert_eq!(value, expected, "\n{header}{source}");
    }
}

fn hunt() {
    let project = Project::new().with_own_cache().file("Types.agda", include_str!("Types.agda"));
    let (mut random, mut tally) = (Random::seeded(), Tally::default());
    while tally.definitions < setting("RONDEAU_DEFINITIONS", 200) {
        try_batch(&project, &mut random, &mut tally);
    }
    println!("{tally:?}");
    assert_eq!(tally.holes, 0, "the groups above are admitted, and loop");
    assert!(8 * tally.admitted > tally.groups && 5 * tally.looping > tally.groups && 20 * tally.long < tally.admitted);
}

#[test]
fn every_admitted_group_ends_or_yields() {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(hunt).unwrap().join().unwrap();
}
