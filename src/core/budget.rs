//! The bound on evaluation during type checking, and the record of what may have to be undone.

use super::patience::Patience;
use super::value::Reduct;
use super::{Level, Val, Value};
use crate::base::{Cancellation, Options, stack};
use std::cell::{Cell, RefCell};

const DEFAULT_STEP_LIMIT: u64 = 200_000_000;
/// Values that may be held at once, which take about two gigabytes.
const VALUE_LIMIT: usize = 16_000_000;
/// Steps between two looks at the cancellation.
const POLL_INTERVAL: u64 = 1 << 16;
/// Stack segments that evaluation may add.
const SEGMENT_LIMIT: u32 = 16;
/// Calls that may wait for one another.
pub(super) const PENDING_LIMIT: usize = 5_000_000;

/// No context is this large.
const FIRST_UNSEEN: Level = Level(1 << 30);

/// Once it is exhausted, evaluation gives `Value::Error`, and whoever asked must refuse the declaration.
pub(crate) struct Budget {
    limit: u64,
    left: Cell<u64>,
    /// The compiled machine has steps of its own, so that its failures cost the evaluator none.
    left_compiled: Cell<u64>,
    is_rationed: Cell<bool>,
    pub(super) patience: Patience,
    segments: Cell<u32>,
    exhaustion: Cell<Option<Exhaustion>>,
    /// While a guess is being tried: the calls that were reduced under it.
    trail: RefCell<Vec<Val>>,
    guesses: Cell<u32>,
    /// A folded form keeps its arguments alive, which a long computation cannot afford.
    pub(super) is_long_run: Cell<bool>,
    unseen: Cell<Level>,
    cancellation: Option<Cancellation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exhaustion {
    Steps(u64),
    Depth,
    Memory,

    /// A number or a string grew too large.
    Size,
    /// Nobody waits for the result any more.
    Cancelled,
}

/// A point to which reductions can be undone.
#[derive(Clone, Copy)]
pub(crate) struct Guess(usize);

impl Budget {
    pub fn new(options: &Options) -> Budget {
        let limit = options.step_limit.unwrap_or(DEFAULT_STEP_LIMIT);
        Budget {
            limit,
            left: Cell::new(limit),
            left_compiled: Cell::new(limit),
            is_rationed: Cell::new(false),
            patience: Patience::new(),
            segments: Cell::new(0),
            exhaustion: Cell::new(None),
            trail: RefCell::default(),
            guesses: Cell::new(0),
            is_long_run: Cell::new(false),
            unseen: Cell::new(FIRST_UNSEEN),
            cancellation: None,
        }
    }

    /// Has no more steps once `cancellation` is set. Whoever sets it must drop the result.
    pub fn until(self, cancellation: &Cancellation) -> Budget {
        Budget { cancellation: Some(cancellation.clone()), ..self }
    }

    fn poll(&self) {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            self.exhaust(Exhaustion::Cancelled);
        }
    }

    pub fn refill(&self) {
        self.left.set(self.limit);
        self.left_compiled.set(self.limit);
        self.patience.renew();
        self.exhaustion.set(None);
        self.unseen.set(FIRST_UNSEEN);
        self.poll();
    }

    /// A variable that no value mentions, for going under a binder where the context is not known.
    pub fn unseen_variable(&self) -> Val {
        let level = self.unseen.get();
        if level.0 < u32::MAX - 1 {
            self.unseen.set(level.next());
        } else {
            self.exhaust(Exhaustion::Steps(self.limit));
        }
        Val::var(level)
    }

    #[inline]
    pub fn exhaustion(&self) -> Option<Exhaustion> {
        self.exhaustion.get()
    }

    pub fn exhaust(&self, reason: Exhaustion) {
        self.left.set(0);
        self.exhaustion.set(self.exhaustion().or(Some(reason)));
    }

    /// Takes one step, if one is left.
    #[inline]
    pub fn spend(&self) -> bool {
        if super::value::ALIVE.get() > VALUE_LIMIT {
            self.exhaust(Exhaustion::Memory);
        }
        if self.left.get().is_multiple_of(POLL_INTERVAL) {
            self.poll();
        }
        self.spend_many(1)
    }

    #[inline]
    pub fn spend_many(&self, steps: u64) -> bool {
        match self.left.get().checked_sub(steps) {
            Some(left) => self.left.set(left),
            None => self.exhaust(Exhaustion::Steps(self.limit)),
        }
        self.exhaustion().is_none()
    }

    #[inline]
    pub(super) fn left(&self) -> u64 {
        self.left.get()
    }

    pub(super) fn spend_compiled(&self, steps: u64) -> bool {
        self.left_compiled.set(self.left_compiled.get().saturating_sub(steps));
        self.poll();
        self.left_compiled.get() > 0 && self.spend()
    }

    /// The result of `work`, unless it takes more steps than these. What it reduced in time is remembered.
    #[inline]
    pub(super) fn within<T>(&self, steps: u64, work: impl FnOnce() -> T) -> Option<T> {
        if steps == 0 {
            return None;
        }
        let withheld = self.left.get().saturating_sub(steps);
        self.left.set(self.left.get() - withheld);
        let was_rationed = self.is_rationed.replace(true);
        let result = work();
        self.is_rationed.set(was_rationed);
        match self.exhaustion() {
            None => self.left.set(self.left.get() + withheld),
            Some(Exhaustion::Steps(_)) if withheld > 0 => {
                self.exhaustion.set(None);
                self.left.set(withheld);
                return None;
            }
            Some(_) => {}
        }
        Some(result)
    }

    /// Evaluation is `within` some steps.
    #[inline]
    pub(super) fn is_rationed(&self) -> bool {
        self.is_rationed.get()
    }

    /// Runs one whole comparison, whose steps are counted together in deciding that it is long.
    #[inline]
    pub fn comparing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.patience.comparing(self.left.get(), work)
    }

    /// One step of a recursion over values, which may have no end.
    #[inline]
    pub fn deeper<T>(&self, work: impl FnOnce() -> T) -> T {
        if stack::is_low() { self.on_new_segment(work) } else { work() }
    }

    #[cold]
    pub fn on_new_segment<T>(&self, work: impl FnOnce() -> T) -> T {
        self.segments.set(self.segments.get() + 1);
        if self.segments.get() > SEGMENT_LIMIT {
            self.exhaust(Exhaustion::Depth);
        }
        let result = stack::on_new_segment(work);
        self.segments.set(self.segments.get() - 1);
        result
    }

    pub(super) fn is_guessing(&self) -> bool {
        self.guesses.get() > 0
    }

    pub fn begin_guess(&self) -> Guess {
        self.guesses.set(self.guesses.get() + 1);
        Guess(self.trail.borrow().len())
    }

    pub fn keep_guess(&self) {
        self.guesses.set(self.guesses.get() - 1);
        if self.guesses.get() == 0 {
            self.trail.borrow_mut().clear();
        }
    }

    /// Forgets the reductions since `guess`, which may rest on solutions that are taken back.
    pub fn undo_guess(&self, guess: Guess) {
        let undone = self.trail.borrow_mut().split_off(guess.0);
        for value in undone {
            if let Value::Def(call) = &*value {
                call.reduct.set(Reduct::Unknown);
            }
        }
        self.keep_guess();
    }

    /// What is computed with an exhausted budget may be the error value, and is not remembered.
    #[inline]
    pub(super) fn remember(&self, value: &Val, reduct: Reduct) {
        if let (Value::Def(call), None) = (&**value, self.exhaustion()) {
            call.reduct.set(reduct);
            if self.is_guessing() {
                self.trail.borrow_mut().push(value.clone());
            }
        }
    }
}
