//! Weak head normal forms. Calls that wait for one another stand on an explicit stack, and each
//! remembers its result.

use super::value::{Observation, Reduct, Suspension};
use super::{Blocker, Call, DefKind, Elim, Evaluator, Field, Recursion, Val, Value};
use smallvec::SmallVec;
use std::rc::Rc;

/// Why a call does not reduce now.
pub(super) enum Halt {
    Stuck(Blocker),
    /// Reduce this value, and try again.
    Needs(Val),
}

/// Whether a value that a call inspects will be met again when the call is retried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Provenance {
    Stored,
    Computed,
}

/// After this many steps, a reduction drops the folded forms of the data that it inspects.
const LONG_RUN: u64 = 2000;

/// A call that may never end costs this many steps more, so that a loop is refused within seconds.
const STEPS_FOR_ASSERTED: u64 = 4;

enum Frame {
    Update(Val),
    Retry(Val),
}

impl Evaluator<'_> {
    /// Unfolds definitions at the head until none applies.
    #[inline]
    pub fn whnf(&self, value: &Val) -> Val {
        match &**value {
            Value::Delayed(_) | Value::Flex(..) | Value::Def(_) => {
                let value = self.force(value);
                if matches!(&*value, Value::Def(_)) { self.reduce(value) } else { value }
            }
            _ => value.clone(),
        }
    }

    fn reduce(&self, focus: Val) -> Val {
        let was_long = self.budget.is_long_run.get();
        let result = self.run_frames(focus);
        self.budget.is_long_run.set(was_long);
        result
    }

    fn run_frames(&self, mut focus: Val) -> Val {
        let mut frames: SmallVec<[Frame; 4]> = SmallVec::new();
        let mut steps = 0;
        let threshold = self.budget.thresholds.for_reduction();
        loop {
            if let Value::Def(call) = &*focus {
                match call.reduct() {
                    Reduct::To(next) => {
                        focus = self.force(&next);
                        continue;
                    }
                    Reduct::Stuck(blocker) if self.still_blocks(blocker) => {}
                    Reduct::Observed(_) => {}
                    Reduct::Stuck(_) | Reduct::Unknown => {
                        steps += 1;
                        if steps == LONG_RUN {
                            self.budget.is_long_run.set(!self.budget.is_guessing());
                        }
                        if steps == threshold
                            && !self.budget.is_rationed()
                            && let Some(result) = self.finish_compiled(&mut frames, &focus)
                        {
                            focus = result;
                            continue;
                        }
                        let outcome = self.step(call);
                        if !self.budget.spend() {
                            return Val::error();
                        }
                        match outcome {
                            Ok(next) => {
                                if focus.is_shared() {
                                    frames.push(Frame::Update(focus));
                                }
                                focus =
                                    if let Value::Def(_) | Value::Con(..) = &*next { next } else { self.force(&next) };
                                continue;
                            }
                            Err(Halt::Needs(argument)) => {
                                frames.push(Frame::Retry(std::mem::replace(&mut focus, argument)));
                                continue;
                            }
                            Err(Halt::Stuck(blocker)) => self.budget.remember(&focus, Reduct::Stuck(blocker)),
                        }
                    }
                }
            }
            loop {
                match frames.pop() {
                    None => return focus,
                    Some(Frame::Update(call)) => self.budget.remember(&call, Reduct::To(focus.clone())),
                    Some(Frame::Retry(call)) => break focus = call,
                }
            }
        }
    }

    /// Asks the compiled machine for the result of the whole reduction. Only the frames that await it are kept.
    #[cold]
    fn finish_compiled(&self, frames: &mut SmallVec<[Frame; 4]>, focus: &Val) -> Option<Val> {
        let mut waiting = frames.iter().enumerate().filter_map(|(height, frame)| match frame {
            Frame::Retry(call) => Some((height, call)),
            Frame::Update(_) => None,
        });
        let (height, outermost) = waiting.next().unwrap_or((frames.len(), focus));
        let result = self.reduce_compiled(outermost)?;
        self.budget.remember(outermost, Reduct::To(result.clone()));
        frames.truncate(height);
        Some(result)
    }

    fn still_blocks(&self, blocker: Blocker) -> bool {
        match blocker {
            Blocker::Rigid | Blocker::Underapplied => true,
            Blocker::Meta(meta) => self.solution(meta).is_none(),
            Blocker::Undefined(revision) => revision == self.sig.revision(),
        }
    }

    /// What keeps a weak head normal form from reducing further.
    pub fn blocker(&self, value: &Val) -> Blocker {
        match &**value {
            Value::Flex(meta, ..) => Blocker::Meta(*meta),
            Value::Def(call) => match call.reduct() {
                Reduct::Stuck(blocker) => blocker,
                Reduct::Observed(_) => Blocker::Underapplied,
                Reduct::Unknown | Reduct::To(_) => Blocker::Rigid,
            },
            _ => Blocker::Rigid,
        }
    }

    /// The weak head normal form of a value that a call inspects.
    #[inline]
    pub(super) fn inspect(&self, argument: &Val, provenance: &mut Provenance) -> Result<Val, Halt> {
        let mut value = self.run(argument);
        loop {
            match &*value {
                Value::Def(call) => match call.reduct() {
                    Reduct::To(next) => {
                        if let (Value::Delayed(delayed), Value::Con(..) | Value::Lit(_), true) =
                            (&**argument, &*next, self.budget.is_long_run.get())
                        {
                            delayed.0.set(Suspension::Done(next.clone()));
                        }
                        value = next;
                    }
                    Reduct::Stuck(blocker) if self.still_blocks(blocker) => return Ok(value),
                    Reduct::Observed(_) => return Ok(value),
                    _ if *provenance == Provenance::Stored => return Err(Halt::Needs(value)),
                    _ => break,
                },
                Value::Flex(..) => break,
                _ => return Ok(value),
            }
        }
        *provenance = Provenance::Computed;
        Ok(self.budget.deeper(|| self.whnf(&value)))
    }

    fn step(&self, call: &Call) -> Result<Val, Halt> {
        if let Some(prefix) = &call.prefix {
            return Ok(self.continue_call(self.inspect(prefix, &mut Provenance::Stored)?, &call.spine));
        }
        let undefined = Halt::Stuck(Blocker::Undefined(self.sig.revision()));
        let Some(def) = self.sig.visible(call.def) else { return Err(Halt::Stuck(Blocker::Rigid)) };
        match &def.kind {
            DefKind::Function(_) if def.facts.waits_under(&call.spine) => Err(Halt::Stuck(Blocker::Underapplied)),
            DefKind::Function(_) if let Some(function) = def.as_unfolding() => {
                if function.recursion == Recursion::Asserted {
                    self.budget.spend_many(STEPS_FOR_ASSERTED);
                }
                if let Some(primitive) = function.native
                    && let Some(result) = self.compute_on_data(primitive, &call.spine)?
                {
                    return Ok(result);
                }
                match &function.tree {
                    Some(tree) => self.follow_tree(tree, &function.clauses, &call.spine),
                    None => self.try_clauses(&function.clauses, &call.spine)?.ok_or(undefined),
                }
            }
            DefKind::Primitive(primitive) => self.compute(*primitive, &call.spine),
            DefKind::Declared => Err(undefined),
            _ => Err(Halt::Stuck(Blocker::Rigid)),
        }
    }

    /// Eliminates a weak head normal form. A stuck call becomes one longer call.
    fn continue_call(&self, head: Val, elims: &[Elim<Val>]) -> Val {
        let Value::Def(call) = &*head else { return self.eliminate(head, elims) };
        match elims {
            [Elim::Project(field), rest @ ..] if self.blocker(&head) == Blocker::Underapplied => {
                self.eliminate(self.observe(&head, call, *field), rest)
            }
            _ => Val::call(call.def, call.span, call.spine.iter().chain(elims).cloned().collect()),
        }
    }

    /// Each field of a value defined by copatterns is computed once.
    fn observe(&self, head: &Val, call: &Call, field: Field) -> Val {
        let earlier = if let Reduct::Observed(seen) = call.reduct() { Some(seen) } else { None };
        let mut seen = std::iter::successors(earlier.as_ref(), |observation| observation.earlier.as_ref());
        if let Some(observation) = seen.find(|observation| observation.field == field) {
            return observation.call.clone();
        }
        let spine = call.spine.iter().cloned().chain([Elim::Project(field)]).collect();
        let observed = Val::call(call.def, call.span, spine);
        self.budget.remember(head, Reduct::Observed(Rc::new(Observation { field, call: observed.clone(), earlier })));
        observed
    }

    /// Unfolds a forced call by one clause, if one applies.
    pub fn unfold_once(&self, value: &Val) -> Option<Val> {
        let Value::Def(call) = &**value else { return None };
        let flat = Val::call(call.def, call.span, call.elims().into());
        let Value::Def(call) = &*flat else { return None };
        while self.budget.spend() {
            match self.step(call) {
                Ok(next) => return Some(next),
                Err(Halt::Needs(argument)) => drop(self.whnf(&argument)),
                Err(Halt::Stuck(_)) => break,
            }
        }
        None
    }
}
