//! Random systems of stream and delay equations. Each is checked, and also computed by a model of its
//! own. Every one that is accepted must yield in the model, and the same when `rondeau` runs it.
//!
//! `RONDEAU_SYSTEMS=100000 cargo test --release generated -- --nocapture` runs more and prints the counts.
//! `RONDEAU_SEED` chooses other systems. `groups` does the same for functions on data.

mod delays;
mod groups;
mod streams;

use crate::support::Project;
use std::fmt::Write;

const OBSERVATIONS: usize = 50;
const BATCH: usize = 50;
/// Digests are taken modulo this.
const PRIME: u64 = 1_000_003;

const PRELUDE: &str = "{-# OPTIONS --guardedness #-}
open import Base
plus : Nat → Nat → Nat
plus m n = mod-helper 0 6 (m + n) 6
evens : {A : Set} → Stream A → Stream A
evens s .head = s .head
evens s .tail = evens (s .tail .tail)
digest : List Nat → Nat
digest []       = 0
digest (x ∷ xs) = mod-helper 0 1000002 (x + 8 * digest xs) 1000002
skip : {A : Set} → Delay A → Delay A
skip (now x)   = now x
skip (later d) = d .force
";

/// SplitMix64.
struct Random(u64);

impl Random {
    fn seeded() -> Random {
        Random(setting("RONDEAU_SEED", 1) as u64)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}

struct System {
    /// Declarations, the last of which defines `result : Nat` from the first observations.
    source: String,
    /// `None` if the model does not yield them.
    expected: Option<u64>,
    family: Family,
}

#[derive(Clone, Copy, Debug)]
enum Family {
    Streams,
    StreamsWithEvens,
    Delays,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    generated: usize,
    yielding: usize,
    accepted: usize,
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Writes a file with a module for each source, and gives the line on which each begins.
fn write_modules(project: &Project, header: &str, sources: &[String]) -> Vec<usize> {
    let (mut text, mut starts, mut next) = (header.to_string(), Vec::new(), header.lines().count() + 1);
    for (number, source) in sources.iter().enumerate() {
        starts.push(next);
        next += 1 + source.lines().count();
        writeln!(text, "module S{number} where").unwrap();
        source.lines().for_each(|line| writeln!(text, "  {line}").unwrap());
    }
    project.write("Test.agda", text);
    starts
}

/// Whether each source has an error, which must have one of these codes.
fn refused(project: &Project, header: &str, sources: &[String], codes: &[&str]) -> Vec<bool> {
    let starts = write_modules(project, header, sources);
    let (mut verdicts, mut judged) = (vec![false; sources.len()], sources.len());
    for error in project
        .run(&[
            "check",
            "--format",
            "json",
            "-W",
            "ignore",
            "--max-memory",
            "32",
            "--max-steps",
            "1000000",
            "Test.agda",
        ])
        .objects("diagnostic")
    {
        let line = error["line"].as_u64().unwrap() as usize;
        let number = starts.partition_point(|&start| start <= line).saturating_sub(1);
        assert!(codes.iter().any(|code| error["code"] == *code), "{error}\n{header}{}", sources[number]);
        verdicts[number] = true;
        if error["code"] == "checking-limit" {
            judged = number + 1;
        }
    }
    // Only the first limit that a file reaches is reported.
    if judged < sources.len() {
        verdicts.splice(judged.., refused(project, header, &sources[judged..], codes));
    }
    verdicts
}

/// The value of the `result` of each source.
fn results(project: &Project, header: &str, sources: &[String]) -> Vec<u64> {
    write_modules(project, header, sources);
    let list: String = (0..sources.len()).map(|number| format!("S{number}.result ∷ ")).collect();
    let run = project.run(&["eval", "-W", "ignore", "Test.agda", &format!("{list}[]")]);
    assert_eq!(run.status, 0, "{}\n{}", run.text(), sources.join("\n"));
    let values: Vec<u64> = run.stdout.split('∷').filter_map(|value| value.trim().parse().ok()).collect();
    assert_eq!(values.len(), sources.len());
    values
}

fn accepted<'a>(project: &Project, systems: &'a [System]) -> Vec<&'a System> {
    let sources: Vec<String> = systems.iter().map(|system| system.source.clone()).collect();
    let verdicts = systems.iter().zip(refused(project, PRELUDE, &sources, &["not-productive"]));
    verdicts.filter_map(|(system, is_refused)| (!is_refused).then_some(system)).collect()
}

fn run(project: &Project, systems: &[&System]) {
    let sources: Vec<String> = systems.iter().map(|system| system.source.clone()).collect();
    for (system, value) in systems.iter().zip(results(project, PRELUDE, &sources)) {
        assert_eq!(Some(value), system.expected, "\n{}", system.source);
    }
}

#[test]
fn every_accepted_system_yields() {
    let count = setting("RONDEAU_SYSTEMS", 150);
    let project =
        Project::new().with_own_cache().file("Base.agda", include_str!("../../../cases/productivity/Base.agda"));
    let (mut random, mut tallies) = (Random::seeded(), [Tally::default(); 3]);
    for _ in 0..count.div_ceil(BATCH) {
        let generate =
            |_| if random.below(3) == 0 { delays::system(&mut random) } else { streams::system(&mut random) };
        let systems: Vec<System> = (0..BATCH).map(generate).collect();
        let accepted = accepted(&project, &systems);
        for system in &accepted {
            assert!(system.expected.is_some(), "accepted, but it does not yield:\n{}", system.source);
            tallies[system.family as usize].accepted += 1;
        }
        run(&project, &accepted);
        for system in &systems {
            tallies[system.family as usize].generated += 1;
            tallies[system.family as usize].yielding += usize::from(system.expected.is_some());
        }
    }
    for family in [Family::Streams, Family::StreamsWithEvens, Family::Delays] {
        println!("{family:?}: {:?}", tallies[family as usize]);
    }
    let [streams, _, delays] = tallies;
    assert!(streams.yielding < streams.generated && delays.yielding < delays.generated);
    assert!(10 * streams.accepted >= 9 * streams.yielding && 2 * delays.accepted >= delays.yielding);
}
