//! Random systems of stream and delay equations. Each is checked, and also computed by a model of its
//! own. Every one that is accepted must yield in the model, and the same when `rondeau` runs it.
//!
//! `RONDEAU_SYSTEMS=100000 cargo test --release generated -- --nocapture` runs more and prints the counts.
//! `RONDEAU_SEED` chooses other systems.

mod delays;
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

/// A file with a module for each system, and the line on which each begins.
fn file(systems: &[&System]) -> (String, Vec<usize>) {
    let (mut text, mut starts) = (PRELUDE.to_string(), Vec::new());
    for (number, system) in systems.iter().enumerate() {
        starts.push(text.lines().count() + 1);
        writeln!(text, "module S{number} where").unwrap();
        system.source.lines().for_each(|line| writeln!(text, "  {line}").unwrap());
    }
    (text, starts)
}

fn accepted<'a>(project: &Project, systems: &'a [System]) -> Vec<&'a System> {
    let (text, starts) = file(&systems.iter().collect::<Vec<_>>());
    project.write("Test.agda", &text);
    let mut verdicts = vec![true; systems.len()];
    for error in project.run(&["check", "--format", "json", "Test.agda"]).objects("diagnostic") {
        assert_eq!(error["code"], "not-productive", "{error}\n{text}");
        let line = error["line"].as_u64().unwrap() as usize;
        verdicts[starts.partition_point(|&start| start <= line) - 1] = false;
    }
    systems.iter().zip(verdicts).filter_map(|(system, is_accepted)| is_accepted.then_some(system)).collect()
}

fn run(project: &Project, systems: &[&System]) {
    project.write("Test.agda", file(systems).0);
    let results: String = (0..systems.len()).map(|number| format!("S{number}.result ∷ ")).collect();
    let run = project.run(&["eval", "Test.agda", &format!("{results}[]")]);
    assert_eq!(run.status, 0, "{}\n{}", run.text(), file(systems).0);
    let values: Vec<&str> = run.stdout.split('∷').map(str::trim).collect();
    assert_eq!(values.len(), systems.len() + 1);
    for (system, value) in systems.iter().zip(values) {
        assert_eq!(value.parse().ok(), system.expected, "\n{}", system.source);
    }
}

#[test]
fn every_accepted_system_yields() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<usize>().unwrap());
    let count = setting("RONDEAU_SYSTEMS", 150);
    let project =
        Project::new().with_own_cache().file("Base.agda", include_str!("../../../cases/productivity/Base.agda"));
    let (mut random, mut tallies) = (Random(setting("RONDEAU_SEED", 1) as u64), [Tally::default(); 3]);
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
