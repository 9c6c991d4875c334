//! The copying collector (Cheney, "A nonrecursive list compacting algorithm").
//!
//! It copies in two rounds. The first starts from what the run is working on. The second adds what is
//! only kept in case it is wanted again: shared definitions, and the variables captured by records whose
//! fields have all been asked for. Once the second round has copied `KEPT_WORDS`, it forgets memoised
//! fields, which their records can compute again. So a shared stream does not pin all that was read of it.

use super::heap::words_of;
use super::machine::Frame;
use super::value::Tag;
use super::{Header, Kind, Machine, Value};
use crate::base::Literal;
use std::mem::take;

const KEPT_WORDS: usize = 1 << 19;
/// The least that is allocated between two collections.
pub(super) const NURSERY_WORDS: usize = 1 << 17;

struct Copier {
    from: Vec<Value>,
    to: Vec<Value>,
    scanned: usize,
    old_literals: Vec<Literal>,
    literals: Vec<Literal>,
    literal_words: usize,
}

impl Copier {
    /// The value's final form if it needs no copying, or else the address of its object.
    #[inline(always)]
    fn follow(&self, mut value: Value) -> Result<Value, usize> {
        while value.tag() == Tag::Moving {
            let first = self.from[value.address()];
            match first.tag() {
                Tag::Header => return Err(value.address()),
                Tag::Forward => return Ok(Value::new(Tag::Moving, first.payload())),
                _ => value = first,
            }
        }
        Ok(value)
    }

    #[inline]
    fn copy(&mut self, value: Value) -> Value {
        self.follow(value).unwrap_or_else(|address| {
            let (header, new) = (Header(self.from[address]), self.to.len());
            self.to.extend_from_slice(&self.from[address..=address + header.size()]);
            self.from[address] = Value::new(Tag::Forward, new as u64);
            if header.kind() == Kind::Literal {
                let literal = self.old_literals[self.to[new + 1].address()].clone();
                self.to[new + 1] = Value::new(Tag::Nat, self.literals.len() as u64);
                self.literal_words += words_of(&literal);
                self.literals.push(literal);
            }
            Value::new(Tag::Moving, new as u64)
        })
    }

    fn copy_all(&mut self, values: &mut [Value]) {
        values.iter_mut().for_each(|value| *value = self.copy(*value));
    }

    fn copy_words(&mut self, words: std::ops::Range<usize>) {
        words.for_each(|word| self.to[word] = self.copy(self.to[word]));
    }

    /// Copies all that the copied objects reach. `special` sees the first word of each record with
    /// memos, and says how many of its words to follow.
    fn scan(&mut self, mut special: impl FnMut(&mut Copier, Header, usize) -> usize) {
        while self.scanned < self.to.len() {
            let (header, first) = (Header(self.to[self.scanned]), self.scanned + 1);
            let count = if header.kind() == Kind::Object { special(self, header, first) } else { header.size() };
            self.copy_words(first..first + count);
            self.scanned = first + header.size();
        }
    }
}

impl Machine {
    /// Runs on entry to a function, whose arguments are the stack from `base` on.
    #[cold]
    pub(super) fn collect(&mut self, base: usize) {
        let mut copier = Copier {
            from: take(&mut self.heap.moving),
            to: take(&mut self.spare),
            scanned: 0,
            old_literals: take(&mut self.heap.literals),
            literals: Vec::new(),
            literal_words: 0,
        };
        self.clear_dead_slots(base);
        copier.copy_all(&mut self.stack);
        self.roots.iter_mut().for_each(|roots| copier.copy_all(roots));
        let mut spent = Vec::new();
        copier.scan(|copier, header, first| {
            if copier.to[first..first + header.memos()].contains(&Value::UNSET) {
                return header.size();
            }
            spent.push(first + header.memos()..first + header.size());
            header.memos()
        });

        let allowance = copier.to.len() + copier.literal_words + KEPT_WORDS;
        let forget = |copier: &mut Copier, header: Header, first: usize| {
            if copier.to.len() + copier.literal_words > allowance {
                for memo in first..first + header.memos() {
                    if copier.follow(copier.to[memo]).is_err() {
                        copier.to[memo] = Value::UNSET;
                    }
                }
            }
            header.size()
        };
        copier.copy_all(&mut self.shared);
        copier.scan(forget);
        spent.into_iter().for_each(|captured| copier.copy_words(captured));
        copier.scan(forget);

        self.heap.moving = copier.to;
        self.heap.literals = copier.literals;
        self.heap.literal_words = copier.literal_words;
        // A small space is used again while it is warm; a large one goes back to the system.
        if copier.from.capacity() <= 4 * NURSERY_WORDS {
            self.spare = copier.from;
            self.spare.clear();
        }
        self.collections += 1;
        let visited = self.heap.moving_words() + self.stack.len() + self.roots.iter().map(Vec::len).sum::<usize>();
        self.next_collection = self.heap.moving_words() + (visited + self.frames.len()).max(NURSERY_WORDS);
    }

    /// A waiting function lets go of the variables that it will not read again.
    fn clear_dead_slots(&mut self, mut top: usize) {
        for frame in self.frames.iter().rev() {
            match *frame {
                Frame::Continue { pc, base } | Frame::Retry { pc, base, .. } => {
                    let slots = &mut self.stack[base as usize..top];
                    let dead = self.dead_slots.entry(pc).or_insert_with(|| self.program.dead_slots(pc, slots.len()));
                    let count = slots.len();
                    dead.iter().take_while(|&&slot| slot < count).for_each(|&slot| slots[slot] = Value::ERASED);
                    top = base as usize;
                }
                _ => top -= frame.operands(),
            }
        }
    }
}
