//! The state of a run, and the pauses in which it collects garbage and asks whether to go on.

use super::GaveUp;
use super::heap::Heap;
use super::import::Imports;
use super::program::{Depth, Program, Symbol};
use super::word::{Address, Header, Kind, Word};
use crate::base::Builtin;
use crate::core::Evaluator;

const STEPS_BETWEEN_PAUSES: i64 = 4096;
/// In words. A heap of this size stays in the processor's cache.
const LEAST_HEAP: usize = 1 << 17;
/// In words, of live cells and stacks. With the room that the collector needs, it is under a gigabyte.
const MEMORY_LIMIT: usize = 1 << 25;

/// An instruction that waits for the value of a thunk.
pub(super) struct Frame {
    pub resume: Address,
    pub floor: u32,
    /// The thunk, or no cell once nothing else refers to it.
    pub hole: Word,
}

pub(super) struct Machine<'a> {
    pub program: Program<'a>,
    pub heap: Heap,
    spare: Heap,
    heap_limit: usize,
    pub stack: Vec<Word>,
    /// The words below this height belong to the instructions that wait.
    pub floor: usize,
    pub frames: Vec<Frame>,
    pub imports: Imports,
    /// That of the cells of the built-in `suc`.
    pub successor: Option<Header>,
    pub open_successor: Option<Header>,
    /// The built-in `false` and `true`.
    pub truths: [Option<Word>; 2],
    pub fresh_variables: u64,
    until_pause: i64,
    /// Is told of the steps since the last pause.
    may_go_on: &'a mut dyn FnMut(u64) -> bool,
}

impl<'a> Machine<'a> {
    pub fn new(ev: Evaluator<'a>, may_go_on: &'a mut dyn FnMut(u64) -> bool) -> Machine<'a> {
        let mut program = Program::new(ev);
        let suc = ev.sig.builtin(Builtin::Suc).map(|suc| program.intern(Symbol::Constructor(suc)));
        let open_suc = program.intern(Symbol::OpenSuccessor);
        let truths = [Builtin::False, Builtin::True].map(|role| Some(program.constant(ev.sig.builtin(role)?)));
        Machine {
            program,
            heap: Heap::default(),
            spare: Heap::default(),
            heap_limit: LEAST_HEAP,
            stack: Vec::new(),
            floor: 0,
            frames: Vec::new(),
            imports: Imports::default(),
            successor: suc.and_then(|suc| Header::new(Kind::Constructed, suc.0, 1).ok()),
            open_successor: Header::new(Kind::Constructed, open_suc.0, 1).ok(),
            truths,
            fresh_variables: 0,
            until_pause: STEPS_BETWEEN_PAUSES,
            may_go_on,
        }
    }

    #[inline(always)]
    pub fn local(&mut self, Depth(depth): Depth) -> &mut Word {
        let height = self.stack.len().wrapping_sub(1 + depth as usize);
        &mut self.stack[height]
    }

    #[inline(always)]
    pub fn drop_words(&mut self, count: u32) {
        self.stack.truncate(self.stack.len() - count as usize);
    }

    /// Counts steps. Cells may move, so every word that is still needed must be on the stack.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.until_pause -= steps as i64;
        if self.until_pause > 0 { Ok(()) } else { self.pause() }
    }

    #[cold]
    fn pause(&mut self) -> Result<(), GaveUp> {
        let mut steps = STEPS_BETWEEN_PAUSES - std::mem::replace(&mut self.until_pause, STEPS_BETWEEN_PAUSES);
        let stacks = self.stack.len() + self.frames.len() * (size_of::<Frame>() / size_of::<Word>());
        if self.heap.size() > self.heap_limit {
            self.collect();
            // Long numbers fill the heap in few steps, and each collection walks the stacks.
            steps += stacks as i64 / 4;
            if self.heap.size() > MEMORY_LIMIT {
                return Err(GaveUp);
            }
            self.heap_limit = LEAST_HEAP.max(3 * self.heap.size() + stacks / 4 + self.imports.cells.len());
        }
        if stacks <= MEMORY_LIMIT && (self.may_go_on)(steps as u64) { Ok(()) } else { Err(GaveUp) }
    }

    /// For work that allocates with no pause: the heap must not outgrow what a pause allows.
    pub fn refuse_excess(&self) -> Result<(), GaveUp> {
        if self.heap.size() <= self.heap_limit + MEMORY_LIMIT { Ok(()) } else { Err(GaveUp) }
    }

    fn collect(&mut self) {
        std::mem::swap(&mut self.heap, &mut self.spare);
        let old = &mut self.spare;
        self.heap.take_over(old, &mut self.stack);
        self.frames.iter_mut().for_each(|frame| frame.hole = old.successor(frame.hole).unwrap_or(Word::ZERO));
        self.imports.cells.retain(|_, word| old.successor(*word).map(|moved| *word = moved).is_some());
        old.clear();
    }
}
