use super::*;
use crate::driver::{self, Input, Want};
use crate::fuzz::{Fuzzer, Traits};
use crate::report::render::{self, Colour};
use crate::report::{Source, Sources};
use std::ops::ControlFlow;

/// It has one of most things that an entry can hold.
const MODULE: &str = r#"{-# OPTIONS --guardedness #-}
open import Agda.Builtin.Equality
open import Agda.Builtin.Nat
open import Agda.Builtin.Sigma
record Stream (A : Set) : Set where
  coinductive
  field head : A
        tail : Stream A
module Counting (step : Nat) where
  from : Nat → Stream Nat
  from n .Stream.head with n
  ... | zero = 100000000000000000000
  ... | suc m = let k = m in k
  from n .Stream.tail = from (step + n)
open module Evens = Counting 2 public
pattern two = suc (suc zero)
syntax from n = ⟨ n ⟩
{-# WARNING_ON_USAGE two "Write 2." #-}
old = two
"#;

/// The entries of that module and of its imports, without their checksums.
fn contents() -> Vec<Vec<u8>> {
    let top = tempfile::tempdir().unwrap();
    let settings = driver::tests::settings(top.path(), Default::default());
    let file = top.path().join("Sample.agda");
    fs::write(&file, MODULE).unwrap();
    driver::check(&settings, &[Input::Path(file)], Want::Verdict, &mut |_| ControlFlow::Continue(())).unwrap();
    let entries = build_folders(top.path()).flat_map(|folder| folder.read_dir().unwrap());
    let mut contents: Vec<Vec<u8>> =
        entries.map(|entry| fs::read(entry.unwrap().path()).unwrap().split_off(CHECKSUM_SIZE)).collect();
    contents.sort_by_key(Vec::len);
    contents
}

fn with_checksum(content: &[u8]) -> Vec<u8> {
    [&xxh3_128(content).to_le_bytes(), content].concat()
}

/// Decodes all that an importer could ask for. It is true if no part is damaged.
fn read_whole(entry: &Entry, traits: &mut Traits) -> bool {
    for warning in entry.warnings() {
        render::human(warning, &Source::new("Sample.agda", MODULE), &Sources::default(), Colour::Plain);
    }
    let (interface, module) = (entry.interface(), entry.module(Vec::new()));
    traits.note((entry.header().imports.len(), entry.warnings().len(), interface.is_some(), module.is_some()));
    let Some((module, admitted)) = module else { return false };
    traits.note(admitted.definitions().count());
    assert!(module.def_count() as usize <= entry.bytes.len());
    for index in 0..module.def_count() {
        let kind = module.def(index).map(|def| std::mem::discriminant(&def.kind));
        traits.note((index, kind, module.section(index).is_some()));
    }
    interface.is_some()
}

#[test]
fn fuzz_the_cache_reader() {
    let contents = contents();
    let is_whole =
        |content: &Vec<u8>| read_whole(&Entry::decode(with_checksum(content)).unwrap(), &mut Traits::default());
    assert_eq!(contents.iter().map(is_whole).collect::<Vec<_>>(), [true; 6]);
    Fuzzer::new(contents, "").run(|content, traits| {
        let mut damaged = with_checksum(content);
        // A right checksum lets the mutations reach the decoders behind it.
        Entry::decode(damaged.clone()).inspect(|entry| _ = read_whole(entry, traits));
        let place = xxh3_128(content) as usize % damaged.len();
        damaged[place] ^= 1;
        assert!(Entry::decode(damaged).is_none());
    });
}
