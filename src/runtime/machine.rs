//! The state of a run, its limits, and how a caller drives it.

use super::collect::NURSERY_WORDS;
use super::instruction::Projection;
use super::{CodeId, ConstructorId, CorecId, Fault, Heap, Operation, Program, Site, Value, Values, Watch, compile};
use crate::base::{Cancellation, DefId};
use crate::core::{Signature, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many steps may pass between two looks at the memory in use.
const CHECK_INTERVAL: u64 = 256;
/// The words or frames that those steps seldom outgrow.
const ROOM: usize = 1 << 13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// A step is a call, or a comparable amount of native work.
    pub fuel: u64,
    /// In bytes.
    pub memory: usize,
    /// Once this is set, the run is out of fuel.
    pub stop: Option<&'static Cancellation>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: 100_000_000, memory: 2 << 30, stop: None }
    }
}

/// Why an evaluation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    OutOfFuel {
        fuel: u64,
    },
    OutOfMemory {
        bytes: usize,
    },
    NumberTooLarge,
    StringTooLong,
    ProgramTooLarge,
    /// A value is needed for its own computation.
    BlackHole,
    Fault(Fault),
}

impl Halt {
    /// A value is not of the type that it is used at, which takes a false proof.
    pub const ILL_TYPED: Halt = Halt::Fault(Fault::Impossible(None));
}

/// Why the machine pauses. After all but `Done`, it waits for `resume` or `abandon`.
pub(crate) enum Event {
    /// The weak head normal form of what `begin` was given.
    Done(Value),
    /// A call of a `corec` definition. A recursive one is a part of that definition's equations.
    Call { corec: CorecId, is_recursive: bool, arguments: Values },
    /// An operation on rationals, symbols or whole values. The arguments are evaluated.
    Operation { operation: Operation, site: Option<Site>, arguments: Values },
    /// The program matches on a symbol, and needs the value that it stands for.
    Inspect(u32),
    /// The program looks into a logic variable, and needs its binding.
    Narrow(u32, Demand),
    /// A field of this record is defined as itself.
    FieldLoop { record: Value, field: u32 },
}

/// What a value is expected to be.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    /// One of this many constructors, from the given one on.
    Constructor(ConstructorId, u32),
    Nat,
    /// Something with no constructors to try.
    Other,
}

/// What to do with the value that is being computed.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// Push it on the frame of slots at `base`, and go on at `pc`.
    Continue {
        pc: u32,
        base: u32,
    },
    /// Put it in a slot, and run the instruction at `pc` again.
    Retry {
        pc: u32,
        base: u32,
        slot: u32,
    },
    /// Replace the thunk that is on the stack.
    Update,
    /// Apply it to this many arguments on the stack.
    Apply(u32),
    Project(Projection),
    /// Evaluate its parts, and then this many values on the stack, in the same way.
    Normalise(u32),
    /// Give it to the caller.
    Stop,
}

impl Frame {
    /// How many values on the stack belong to it, unless it has a frame of slots.
    pub fn operands(self) -> usize {
        match self {
            Frame::Update => 1,
            Frame::Apply(count) | Frame::Normalise(count) => count as usize,
            _ => 0,
        }
    }
}

/// A list of values that stay alive and up to date. Lists are closed in the reverse order of opening.
#[derive(Clone, Copy)]
pub(crate) struct Roots(usize);

pub(crate) struct Machine {
    pub program: Rc<Program>,
    pub heap: Heap,
    pub limits: Limits,
    pub steps: u64,
    /// Counts the times that moving values have moved.
    pub collections: u64,
    /// What the caller holds on behalf of this run, in bytes. It counts towards the limit.
    pub borrowed: usize,
    pub(super) stack: Vec<Value>,
    pub(super) frames: Vec<Frame>,
    pub(super) shared: Vec<Value>,
    /// The first list holds the arguments of the watched calls.
    pub(super) roots: Vec<Vec<Value>>,
    pub(super) watched: Vec<(DefId, usize)>,
    pub(super) watch_limit: usize,
    pub(super) next_check: u64,
    pub(super) next_collection: usize,
    pub(super) spare: Vec<Value>,
    pub(super) dead_slots: FxHashMap<u32, Vec<usize>>,
    live_words: usize,
    abandoned: Value,
}

impl Machine {
    /// Compiles what a closed term reaches, and gives the code that applies it to `arity` arguments.
    pub fn load(
        signature: &Signature,
        term: &Term,
        arity: u32,
        limits: Limits,
        watch: &Watch,
    ) -> Result<(Machine, CodeId), Halt> {
        let mut heap = Heap::default();
        let (mut program, main) = compile::compile(signature, term, arity, watch, &mut heap)?;
        let abandoned = program.fault(Fault::Abandoned);
        // Frames address the stack with 32 bits.
        let memory = limits.memory.min(usize::try_from(16u64 << 30).unwrap_or(usize::MAX));
        let machine = Machine {
            shared: vec![Value::UNSET; program.shared_count],
            program: Rc::new(program),
            heap,
            limits: Limits { memory, ..limits },
            steps: 0,
            collections: 0,
            borrowed: 0,
            stack: Vec::new(),
            frames: Vec::new(),
            roots: vec![Vec::new()],
            watched: Vec::new(),
            watch_limit: watch.calls,
            next_check: 0,
            next_collection: NURSERY_WORDS,
            spare: Vec::new(),
            dead_slots: FxHashMap::default(),
            live_words: 0,
            abandoned,
        };
        Ok((machine, main))
    }

    /// Starts to evaluate a value or one of its fields, also while another evaluation is paused.
    pub fn begin(&mut self, value: Value, field: Option<u32>) -> Result<Event, Halt> {
        self.frames.push(Frame::Stop);
        self.resume(value, field)
    }

    /// Answers an event with a value, which need not be evaluated, or with one of its fields.
    pub fn resume(&mut self, value: Value, field: Option<u32>) -> Result<Event, Halt> {
        self.frames.extend(field.map(|position| Frame::Project(Projection { position, record: None })));
        let program = self.program.clone();
        self.run(&program, value)
    }

    /// Ends the latest evaluation, after it or an answer to it has failed. The thunks that were under
    /// way fail with the same fault if they are asked again.
    pub fn abandon(&mut self, fault: Option<Fault>) {
        let fault = fault.and_then(|fault| self.program.known_fault(fault)).unwrap_or(self.abandoned);
        while let Some(frame) = self.frames.pop() {
            match frame {
                Frame::Stop => break,
                Frame::Continue { base, .. } | Frame::Retry { base, .. } => self.stack.truncate(base as usize),
                Frame::Update => self.update(fault),
                _ => self.stack.truncate(self.stack.len() - frame.operands()),
            }
        }
    }

    /// Has the shared definitions computed afresh, after an evaluation that was cut short.
    pub fn forget_shared(&mut self) {
        self.shared.fill(Value::UNSET);
    }

    /// Whether the answer to the event at hand becomes, as it is, the value of this thunk.
    pub fn is_computing(&self, thunk: Value) -> bool {
        self.thunk_on_top() == Some(self.heap.resolve(thunk))
    }

    #[inline(always)]
    pub(super) fn thunk_on_top(&self) -> Option<Value> {
        if let Some(Frame::Update) = self.frames.last() { self.stack.last().copied() } else { None }
    }

    #[inline(always)]
    pub(super) fn update(&mut self, value: Value) {
        if let Some(thunk) = self.stack.pop() {
            self.heap.replace(thunk, value);
        }
    }

    pub fn open_roots(&mut self) -> Roots {
        self.roots.push(Vec::new());
        Roots(self.roots.len() - 1)
    }

    pub fn roots(&mut self, roots: Roots) -> &mut Vec<Value> {
        &mut self.roots[roots.0]
    }

    pub fn close_roots(&mut self, roots: Roots) {
        self.roots.truncate(roots.0);
    }

    /// Each watched call with its number of arguments, and all the arguments in order.
    pub fn watched(&mut self) -> (Vec<(DefId, usize)>, Roots) {
        self.watch_limit = 0;
        (std::mem::take(&mut self.watched), Roots(0))
    }

    /// Charges for work done outside the machine.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.steps = self.steps.saturating_add(steps);
        self.check_fuel()?;
        self.check_memory()
    }

    fn check_fuel(&mut self) -> Result<(), Halt> {
        if self.steps <= self.limits.fuel && !self.limits.stop.is_some_and(Cancellation::is_cancelled) {
            return Ok(());
        }
        self.steps = self.steps.min(self.limits.fuel);
        Err(Halt::OutOfFuel { fuel: self.limits.fuel })
    }

    pub fn bytes_in_use(&self) -> usize {
        // What the collector left may grow by as much again, and is then copied.
        let heap = (3 * self.live_words + self.heap.frozen_words()) * size_of::<Value>();
        // A stack is copied when it grows.
        heap + 2 * (size_of_val(&self.stack[..]) + size_of_val(&self.frames[..])) + self.borrowed
    }

    /// Changes the limits in the middle of a run.
    pub fn set_limits(&mut self, limits: Limits) {
        (self.limits, self.next_check) = (Limits { stop: self.limits.stop, ..limits }, 0);
    }

    fn check_memory(&self) -> Result<(), Halt> {
        if self.bytes_in_use() > self.limits.memory {
            Err(Halt::OutOfMemory { bytes: self.limits.memory })
        } else {
            Ok(())
        }
    }

    /// Runs on entry to a function, whose arguments are the stack from `base` on.
    #[cold]
    pub(super) fn check(&mut self, base: usize) -> Result<(), Halt> {
        self.check_fuel()?;
        self.next_check = self.steps.saturating_add(CHECK_INTERVAL).min(self.limits.fuel);
        if self.heap.moving_words() >= self.next_collection {
            self.spare.try_reserve_exact(self.heap.moving.len()).map_err(|_| self.refused())?;
            self.collect(base);
            self.live_words = self.heap.moving_words();
        }
        self.check_memory()?;
        // Growing here lets the run end with an error if the system has no more to give.
        let grown = self.stack.try_reserve(ROOM).and(self.frames.try_reserve(ROOM));
        grown.and(self.heap.moving.try_reserve(ROOM)).map_err(|_| self.refused())
    }

    fn refused(&self) -> Halt {
        Halt::OutOfMemory { bytes: self.bytes_in_use() }
    }
}
