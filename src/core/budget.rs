//! The bound on evaluation during type checking, and the record of what may have to be undone.

use super::thresholds::CompileThresholds;
use super::value::Reduct;
use super::{Exhaustion, Level, Val, Value};
use crate::base::{Cancellation, Options, held, stack};
use crate::kernel::Limits;
use std::cell::{Cell, RefCell};

/// The steps of each declaration after one that has passed a limit, so that a refusal does not take many times as long.
const SPARING_STEP_LIMIT: u64 = 2_000_000;
/// Steps between two looks at the cancellation.
const POLL_INTERVAL: u64 = 1 << 16;

/// No context is this large.
const FIRST_UNSEEN: Level = Level(1 << 30);

/// Once it is exhausted, evaluation gives `Value::Error`, and whoever asked must refuse the declaration.
pub(crate) struct Budget {
    limit: Cell<u64>,
    left: Cell<u64>,
    /// The compiled machine has half as many steps of its own, so that its failures cost the evaluator none.
    left_compiled: Cell<u64>,
    is_rationed: Cell<bool>,
    pub(super) thresholds: CompileThresholds,
    megabytes: u32,
    /// The reading of `held` at which the memory is used up.
    ceiling: Cell<isize>,
    exhaustion: Cell<Option<Exhaustion>>,
    /// While a guess is being tried: the calls that were reduced under it.
    trail: RefCell<Vec<Val>>,
    guesses: Cell<u32>,
    /// A folded form keeps its arguments alive, which a long computation cannot afford.
    pub(super) is_long_run: Cell<bool>,
    unseen: Cell<Level>,
    cancellation: Option<Cancellation>,
}

/// A point to which reductions can be undone.
#[derive(Clone, Copy)]
pub(crate) struct Guess(usize);

fn ceiling(megabytes: u32) -> isize {
    held::bytes().saturating_add_unsigned((megabytes as usize).saturating_mul(1 << 20))
}

impl Budget {
    pub fn new(options: &Options) -> Budget {
        let limit = options.steps();
        let megabytes = options.megabytes();
        Budget {
            limit: Cell::new(limit),
            left: Cell::new(limit),
            left_compiled: Cell::new(limit / 2),
            is_rationed: Cell::new(false),
            thresholds: CompileThresholds::new(),
            megabytes,
            ceiling: Cell::new(ceiling(megabytes)),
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

    /// The same bounds, for the kernel.
    pub fn limits(&self) -> Limits {
        Limits { steps: self.limit.get(), megabytes: self.megabytes, cancellation: self.cancellation.clone() }
    }

    fn poll(&self) {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            self.exhaust(Exhaustion::Cancelled);
        }
    }

    /// Lowers the limit on steps from the next refill on.
    pub fn spare(&self) {
        self.limit.set(self.limit.get().min(SPARING_STEP_LIMIT));
    }

    pub fn refill(&self) {
        self.ceiling.set(ceiling(self.megabytes));
        self.left.set(self.limit.get());
        self.left_compiled.set(self.limit.get() / 2);
        self.thresholds.renew();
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
            self.exhaust(Exhaustion::Steps(self.limit.get()));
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

    #[inline]
    fn check_memory(&self) {
        if held::bytes() > self.ceiling.get() {
            self.exhaust(Exhaustion::Memory(self.megabytes));
        }
    }

    /// Takes one step, if one is left.
    #[inline]
    pub fn spend(&self) -> bool {
        self.check_memory();
        self.spend_many(1)
    }

    #[inline]
    pub fn spend_many(&self, steps: u64) -> bool {
        match self.left.get().checked_sub(steps) {
            Some(left) if self.left.replace(left) / POLL_INTERVAL == left / POLL_INTERVAL => {}
            Some(_) => self.poll(),
            None => self.exhaust(Exhaustion::Steps(self.limit.get())),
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
        self.thresholds.comparing(self.left.get(), work)
    }

    /// One step of a recursion over values, which may have no end.
    #[inline]
    pub fn deeper<T>(&self, work: impl FnOnce() -> T) -> T {
        if stack::is_low() { self.on_new_segment(work) } else { work() }
    }

    #[cold]
    fn on_new_segment<T>(&self, work: impl FnOnce() -> T) -> T {
        stack::on_new_segment(|| {
            self.check_memory();
            work()
        })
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
