//! A mutation fuzzer, for the tests of the readers and of the checker. `.ci/fuzz` runs it for longer.
//!
//! A reader notes traits of what it has read, such as which token follows which. An input with a trait that none had
//! before is kept and mutated in turn, so a run works its way into the reader. Runs are seeded, and so repeat.

use fastrand::Rng;
use include_dir::{Dir, DirEntry, include_dir};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hash};
use std::io::Write;
use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const QUICK_INPUTS: u64 = 1000;
const LONGEST_INPUT: usize = 1 << 15;
/// A long run that reads no input in this time has hung.
const PATIENCE: Duration = Duration::from_secs(10);
/// Bytes that bound the ranges of ASCII, of UTF-8 and of variable-length numbers.
const EDGES: [u8; 8] = [0, 1, 2, 0x1f, 0x7f, 0x80, 0xfe, 0xff];

/// Those of every input so far.
#[derive(Default)]
pub(crate) struct Traits(FxHashSet<u64>);

impl Traits {
    pub fn note(&mut self, it: impl Hash) {
        self.0.insert(FxBuildHasher.hash_one(it));
    }
}

pub(crate) struct Fuzzer {
    rng: Rng,
    corpus: Vec<Vec<u8>>,
    words: Vec<&'static str>,
    grain: Grain,
}

/// What a mutation changes.
#[derive(Clone, Copy)]
enum Grain {
    Bytes,
    /// Whole words, bracketed phrases and lines, so that most mutants still parse.
    Phrases,
}

impl Fuzzer {
    /// `words` are put into inputs whole.
    pub fn new(seeds: impl IntoIterator<Item = impl Into<Vec<u8>>>, words: &'static str) -> Fuzzer {
        let rng = Rng::with_seed(setting("RONDEAU_FUZZ_SEED").unwrap_or(0));
        let corpus = seeds.into_iter().map(Into::into).collect();
        Fuzzer { rng, corpus, words: words.split_whitespace().collect(), grain: Grain::Bytes }
    }

    pub fn by_phrases(self) -> Fuzzer {
        Fuzzer { grain: Grain::Phrases, ..self }
    }

    pub fn run_on_text(self, read: impl Fn(&str, &mut Traits)) {
        self.run(|bytes, traits| read(&String::from_utf8_lossy(bytes), traits));
    }

    /// `read` panics to fail.
    pub fn run(mut self, read: impl Fn(&[u8], &mut Traits)) {
        let (started, duration) = (Instant::now(), setting("RONDEAU_FUZZ_SECONDS").map(Duration::from_secs));
        let (witness, mut traits, mut tried) = (Witness::default(), Traits::default(), 0);
        let _watchdog = duration.map(|_| witness.watch_for_hangs());
        while duration.map_or(tried < QUICK_INPUTS, |duration| started.elapsed() < duration) {
            let (input, known) = (self.mutant(), traits.0.len());
            witness.sees(&input);
            read(&input, &mut traits);
            if traits.0.len() > known {
                self.corpus.push(input);
            }
            tried += 1;
        }
        println!("{tried} inputs, {} traits", traits.0.len());
    }

    fn mutant(&mut self) -> Vec<u8> {
        let mut input = self.corpus[self.rng.usize(..self.corpus.len())].clone();
        let most = match self.grain {
            Grain::Bytes => 4,
            Grain::Phrases => 3,
        };
        for _ in 0..1 << self.rng.u32(..most) {
            match self.grain {
                Grain::Bytes => self.mutate_bytes(&mut input),
                Grain::Phrases => self.mutate_phrase(&mut input),
            }
            input.truncate(LONGEST_INPUT);
        }
        input
    }

    fn mutate_bytes(&mut self, input: &mut Vec<u8>) {
        let stretch = self.stretch_within(input.len());
        let replacement = self.replacement(&input[stretch.clone()]);
        let start = if self.rng.u8(..3) == 0 { stretch.end } else { stretch.start };
        input.splice(start..stretch.end, replacement);
    }

    /// A phrase mostly gives way to another of the same input, whose names may be in scope.
    fn mutate_phrase(&mut self, input: &mut Vec<u8>) {
        let [here, there] = [(); 2].map(|()| self.rng.usize(..=input.len()));
        let (old, line) = (phrase_at(input, here), line_at(input, here));
        let new = match self.rng.choice(&self.words) {
            Some(word) if self.rng.u8(..4) == 0 => word.as_bytes(),
            _ => &input[phrase_at(input, there)],
        };
        let (place, replacement) = match self.rng.u8(..16) {
            0 => (line, Vec::new()),
            1 => (line.start..line.start, input[line_at(input, there)].to_vec()),
            2 => {
                let donor = &self.corpus[self.rng.usize(..self.corpus.len())];
                (line.start..line.start, donor[line_at(donor, self.rng.usize(..=donor.len()))].to_vec())
            }
            3 => (old, Vec::new()),
            4 | 5 => (old.end..old.end, [b" ", new].concat()),
            6 => (old.clone(), [b"(", new, b" ", &input[old], b")"].concat()),
            7 => (old.clone(), [b"{", &input[old], b"}"].concat()),
            _ => (old, new.to_vec()),
        };
        input.splice(place, replacement);
    }

    /// Mostly a short one.
    fn stretch_within(&mut self, length: usize) -> Range<usize> {
        let (start, longest) = (self.rng.usize(..=length), 1 << self.rng.u32(..7));
        start..length.min(start + self.rng.usize(..=longest))
    }

    fn replacement(&mut self, old: &[u8]) -> Vec<u8> {
        match self.rng.u8(..16) {
            0 => Vec::new(),
            1 => {
                let most = 2 << self.rng.u32(..10);
                old.repeat(self.rng.usize(2..=most))
            }
            2 => self.rng.char(..).to_string().into(),
            3..=5 => {
                let donor = self.rng.usize(..self.corpus.len());
                let stretch = self.stretch_within(self.corpus[donor].len());
                self.corpus[donor][stretch].to_vec()
            }
            6..=13 if !self.words.is_empty() => {
                let gaps = ["", "", " ", " ", " ", "\n", "\n ", "\n   ", "\r\n"];
                let pieces = [self.rng.choice(gaps), self.rng.choice(&self.words).copied(), self.rng.choice(gaps)];
                pieces.into_iter().flatten().collect::<String>().into()
            }
            _ => old.iter().map(|&byte| self.nudged(byte)).collect(),
        }
    }

    fn nudged(&mut self, byte: u8) -> u8 {
        match self.rng.u8(..6) {
            0 => EDGES[self.rng.usize(..EDGES.len())],
            1 => byte ^ (1 << self.rng.u8(..8)),
            2 => byte.wrapping_add_signed(self.rng.i8(-2..=2)),
            _ => byte,
        }
    }
}

/// The word at or after the offset, or all that the bracket there encloses.
fn phrase_at(text: &[u8], offset: usize) -> Range<usize> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b"(){};".contains(byte);
    let begins_phrase = |byte: &u8| !is_gap(byte) || b"({".contains(byte);
    let Some(inside) = text[offset..].iter().position(begins_phrase).map(|ahead| offset + ahead) else {
        return offset..offset;
    };
    if is_gap(&text[inside]) {
        let mut depth = 0;
        let closes = |byte: &u8| {
            depth += i32::from(b"({".contains(byte)) - i32::from(b")}".contains(byte));
            depth == 0
        };
        return inside..inside + 1 + text[inside..].iter().position(closes).unwrap_or(0);
    }
    let start = text[..inside].iter().rposition(is_gap).map_or(0, |gap| gap + 1);
    start..text[inside..].iter().position(is_gap).map_or(text.len(), |length| inside + length)
}

/// With its line break.
fn line_at(text: &[u8], offset: usize) -> Range<usize> {
    let start = text[..offset].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    start..text[offset..].iter().position(|&byte| byte == b'\n').map_or(text.len(), |length| offset + length + 1)
}

fn setting(variable: &str) -> Option<u64> {
    Some(std::env::var(variable).ok()?.parse().expect(variable))
}

/// How many inputs there have been, and the one at hand, which it shows if the reader panics or hangs.
#[derive(Default)]
struct Witness(Arc<Mutex<(u64, Vec<u8>)>>);

impl Witness {
    fn sees(&self, input: &[u8]) {
        let (count, latest) = &mut *self.0.lock().unwrap();
        *count += 1;
        input.clone_into(latest);
    }

    /// Watches until the result is dropped.
    fn watch_for_hangs(&self) -> mpsc::Sender<()> {
        let (seen, (sender, receiver), mut earlier) = (self.0.clone(), mpsc::channel(), 0);
        std::thread::spawn(move || {
            while receiver.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                let (count, input) = &*seen.lock().unwrap();
                if std::mem::replace(&mut earlier, *count) == *count {
                    // The test harness would keep what `eprintln!` writes.
                    let _ = writeln!(std::io::stderr(), "the reader hangs on b\"{}\"", input.escape_ascii());
                    std::process::exit(1);
                }
            }
        });
        sender
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the input is b\"{}\"", self.0.lock().unwrap().1.escape_ascii());
        }
    }
}

/// The texts of the library, the examples, the explanations of errors and the test cases, by the end of their names.
pub(crate) fn samples(extension: &str) -> Vec<&'static str> {
    static FOLDERS: [Dir; 4] = [
        include_dir!("$CARGO_MANIFEST_DIR/library"),
        include_dir!("$CARGO_MANIFEST_DIR/examples"),
        include_dir!("$CARGO_MANIFEST_DIR/src/report/codes"),
        include_dir!("$CARGO_MANIFEST_DIR/tests/cases"),
    ];
    let (mut entries, mut texts): (Vec<&DirEntry>, _) = (FOLDERS.iter().flat_map(Dir::entries).collect(), Vec::new());
    while let Some(entry) = entries.pop() {
        entries.extend(entry.children());
        let file = entry.as_file().filter(|file| file.path().extension().is_some_and(|it| it == extension));
        texts.extend(file.and_then(|file| file.contents_utf8()));
    }
    texts
}

/// The programs in the explanations of errors.
pub(crate) fn explained_programs() -> impl Iterator<Item = &'static str> {
    let blocks = samples("md").into_iter().flat_map(|page| page.split("```").skip(1).step_by(2));
    blocks.filter_map(|block| Some(block.split_once('\n')?.1))
}
