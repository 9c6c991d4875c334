//! Reduction to weak head normal form, by need.
//!
//! ```text
//! β   (λ t) u            ⟶  t[u]
//! ζ   let x = u in t     ⟶  t[u]
//! ι   (c u₀ … uₙ) .i     ⟶  uᵢ
//! δ   f e…               ⟶  the leaf that the case tree of f selects for e…
//! ```
//!
//! A computation can be millions of calls deep, so whatever waits for a value stands on an explicit stack.

use super::value::{Form, Observation, Thunk};
use super::*;
use CallState::{Absurd, Folded, Stuck, Underapplied};

/// The stack is counted towards the memory whenever it has grown by so many frames.
const FRAMES_BETWEEN_POLLS: usize = 1 << 14;

/// Whether the rule δ applies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfolding {
    Always,
    Never,
}

impl Unfolding {
    /// A constructor on variables is built at once, since a thunk would keep the whole environment alive.
    #[inline(always)]
    fn delay<'a>(self, ev: &Evaluator, env: &Env<'a>, term: &'a Term) -> Val<'a> {
        match term {
            Term::Con(tag, parts) if parts.len() < 8 && parts.iter().all(|it| matches!(it, Term::Var(_))) => {
                self.constructed(ev, *tag, parts.iter().map(|part| env.delay(part)).collect())
            }
            _ => env.delay(term),
        }
    }

    /// `suc` of a literal is a literal, so that a counter is no chain.
    #[inline(always)]
    fn constructed<'a>(self, ev: &Evaluator, tag: Tag, arguments: Box<[Val<'a>]>) -> Val<'a> {
        if let [smaller] = &*arguments
            && self == Unfolding::Always
            && ev.env.is_builtin(tag.def, Builtin::Suc)
            && let Some(Value::Lit(Literal::Nat(n))) = smaller.normal().map(|it| &**it)
        {
            return Val::new(Value::Lit(Literal::Nat(n.successor())));
        }
        Val::new(Value::Con(tag, arguments))
    }
}

enum Next<'a> {
    /// Gives the pending eliminations to a value.
    Enter(Val<'a>),
    Call(Name),
    /// Gives a weak head normal form to the last frame.
    Return(Val<'a>),
}

enum Frame<'a> {
    Update(Val<'a>),
    /// The walk goes on once the slot that it matches is computed. This frame also updates that slot's thunk.
    Resume(Walk<'a>),
    /// The call is made again once an argument of its primitive is computed.
    Retry(Name),
}

/// A call on its way through a case tree.
#[derive(Clone, Copy)]
struct Walk<'a> {
    name: Name,
    tree: &'a CaseTree,
    /// How many of the pending eliminations it has taken. They stay there until it reaches a leaf.
    taken: u32,
    first_slot: u32,
}

#[derive(Default)]
pub(super) struct Stacks<'a> {
    /// The next elimination is the last.
    elims: Vec<Elim<Val<'a>>>,
    slots: Vec<Val<'a>>,
    /// Each with the `base` to go back to.
    frames: Vec<(Frame<'a>, u32)>,
}

struct Machine<'e, 'a> {
    ev: &'e Evaluator<'a>,
    unfolding: Unfolding,
    stacks: Stacks<'a>,
    /// The eliminations below this height belong to frames. Those above it are *pending*.
    base: usize,
}

impl<'a> Evaluator<'a> {
    /// The weak head normal form.
    pub fn whnf(&self, value: &Val<'a>) -> Limited<Val<'a>> {
        value.normal().map_or_else(|| self.run(Unfolding::Always, value), |normal| Ok(normal.clone()))
    }

    /// The same without δ: what the value is as it was written.
    pub fn folded(&self, value: &Val<'a>) -> Limited<Val<'a>> {
        if let Value::Thunk(_) = &**value { self.run(Unfolding::Never, value) } else { Ok(value.clone()) }
    }

    pub fn head_form(&self, unfolding: Unfolding, value: &Val<'a>) -> Limited<Val<'a>> {
        if unfolding == Unfolding::Always { self.whnf(value) } else { self.folded(value) }
    }

    fn run(&self, unfolding: Unfolding, value: &Val<'a>) -> Limited<Val<'a>> {
        let mut machine = Machine { ev: self, unfolding, stacks: self.spare_stacks.take(), base: 0 };
        machine.run(Next::Enter(value.clone())).inspect(|_| self.spare_stacks.set(machine.stacks))
    }
}

impl<'a> Machine<'_, 'a> {
    fn run(&mut self, mut next: Next<'a>) -> Limited<Val<'a>> {
        loop {
            next = match next {
                Next::Enter(value) => self.enter(value)?,
                Next::Call(name) => self.call(name)?,
                Next::Return(value) => {
                    let Some((frame, base)) = self.stacks.frames.pop() else { return Ok(value) };
                    self.base = base as usize;
                    match frame {
                        Frame::Update(waiting) => {
                            waiting.update(&value);
                            if self.pending().is_empty() { Next::Return(value) } else { Next::Enter(value) }
                        }
                        Frame::Resume(walk) => {
                            let slot = walk.first_slot as usize + walk.tree.slot().map_or(0, Slot::position);
                            self.stacks.slots[slot].update(&value);
                            self.stacks.slots[slot] = value;
                            self.follow(walk)?
                        }
                        Frame::Retry(name) => Next::Call(name),
                    }
                }
            }
        }
    }

    fn pending(&self) -> &[Elim<Val<'a>>] {
        &self.stacks.elims[self.base..]
    }

    /// `earlier`, and then all the pending eliminations.
    fn take_pending(&mut self, earlier: &[Elim<Val<'a>>]) -> Spine<'a> {
        earlier.iter().cloned().chain(self.stacks.elims.drain(self.base..).rev()).collect()
    }

    fn stop(&mut self, name: Name, state: CallState) -> Next<'a> {
        Next::Return(Val::call(name, self.take_pending(&[]), state))
    }

    #[cold]
    fn ill_typed(&mut self) -> Next<'a> {
        self.stacks.elims.truncate(self.base);
        Next::Return(Val::hole())
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame<'a>) -> Limited<()> {
        let Stacks { frames, elims, slots } = &mut self.stacks;
        frames.push((frame, self.base as u32));
        self.base = elims.len();
        if frames.len() % FRAMES_BETWEEN_POLLS == 0 {
            self.ev.budget.poll(size_of_val(&**frames) + size_of_val(&**elims) + size_of_val(&**slots))?;
        }
        Ok(())
    }

    fn eval(&mut self, mut env: Env<'a>, mut term: &'a Term) -> Limited<Next<'a>> {
        loop {
            let value = match term {
                Term::Def(def, span) => return Ok(Next::Call(Name { def: *def, span: *span })),
                Term::App(app) => {
                    self.ev.budget.spend(1 + app.elims.len() as u64 / 8)?;
                    let elims =
                        app.elims.iter().rev().map(|elim| elim.map(|it| self.unfolding.delay(self.ev, &env, it)));
                    self.stacks.elims.extend(elims);
                    term = &app.head;
                    continue;
                }
                Term::Lam(body) if let Some(Elim::Apply(argument)) = self.pending().last() => {
                    (env, term) = (env.with(argument.clone()), body);
                    self.stacks.elims.pop();
                    continue;
                }
                Term::Let(it) => {
                    self.ev.budget.spend(1)?;
                    let value = env.delay(&it.value);
                    (env, term) = (env.with(value), &it.body);
                    continue;
                }
                Term::Var(_) | Term::Lam(_) | Term::Pi(_) | Term::Lit(_) => env.delay(term),
                Term::Con(tag, arguments) => {
                    self.ev.budget.spend(arguments.len() as u64 / 8)?;
                    let parts = arguments.iter().map(|it| self.unfolding.delay(self.ev, &env, it));
                    self.unfolding.constructed(self.ev, *tag, parts.collect())
                }
                Term::Set(level) => Val::new(Value::Sort(Sort::Set(env.delay(level)))),
                Term::Omega(rank) => Val::new(Value::Sort(Sort::Omega(*rank))),
                Term::Level(max) => {
                    let atoms = max.atoms.iter().map(|(atom, offset)| (env.delay(atom), *offset)).collect();
                    Val::new(Value::Level(Max { constant: max.constant, atoms }))
                }
                Term::Hole => Val::hole(),
            };
            return Ok(Next::Enter(value));
        }
    }

    fn enter(&mut self, value: Val<'a>) -> Limited<Next<'a>> {
        Ok(match (&*value, self.pending().last()) {
            (Value::Thunk(thunk), _) => self.force(&value, thunk)?,
            (Value::Call(call), None) if call.state != Folded => Next::Return(value),
            (Value::Call(call), _) => self.continue_call(call)?,
            (_, None) => Next::Return(value),
            (Value::Lam(env, body), Some(Elim::Apply(argument))) => {
                let env = env.clone().with(argument.clone());
                self.stacks.elims.pop();
                self.eval(env, body)?
            }
            (Value::Con(_, arguments), Some(Elim::Project(field))) => {
                let Some(argument) = arguments.get(field.position as usize) else { return Ok(self.ill_typed()) };
                self.stacks.elims.pop();
                Next::Enter(argument.clone())
            }
            (Value::Con(tag, arguments), Some(Elim::Apply(argument))) => {
                self.ev.budget.spend(arguments.len() as u64 / 8)?;
                let parts = arguments.iter().chain([argument]).cloned().collect();
                self.stacks.elims.pop();
                Next::Enter(self.unfolding.constructed(self.ev, *tag, parts))
            }
            (Value::Var(variable, spine), _) => {
                self.ev.budget.spend(spine.len() as u64 / 8)?;
                Next::Return(Val::new(Value::Var(variable.clone(), self.take_pending(spine))))
            }
            _ => self.ill_typed(),
        })
    }

    /// A thunk that nothing else holds needs no update, so a loop runs in constant space.
    fn force(&mut self, value: &Val<'a>, thunk: &Thunk<'a>) -> Limited<Next<'a>> {
        match (self.unfolding, thunk.normal.get()) {
            (Unfolding::Always, Some(normal)) => return Ok(Next::Enter(normal.clone())),
            (Unfolding::Always, None) if value.is_shared() => self.push(Frame::Update(value.clone()))?,
            _ => {}
        }
        self.start(thunk)
    }

    #[inline(always)]
    fn start(&mut self, thunk: &Thunk<'a>) -> Limited<Next<'a>> {
        let forgets = self.unfolding == Unfolding::Always && self.ev.is_long_run();
        Ok(match if forgets { thunk.form.take() } else { thunk.form() } {
            Form::Code(env, term) => self.eval(env, term)?,
            Form::Eliminated(head, spine) => {
                self.ev.budget.spend(1)?;
                self.stacks.elims.extend(spine.into_iter().rev());
                Next::Enter(head)
            }
            Form::Forgotten => Next::Enter(thunk.normal.get().cloned().unwrap_or_else(Val::hole)),
        })
    }

    fn continue_call(&mut self, call: &Call<'a>) -> Limited<Next<'a>> {
        self.ev.budget.spend(call.spine.len() as u64 / 8)?;
        match (call.state, self.pending().last()) {
            _ if self.unfolding == Unfolding::Never => {}
            (Stuck | Absurd, _) => {
                return Ok(Next::Return(Val::call(call.name, self.take_pending(&call.spine), call.state)));
            }
            (Underapplied, Some(&Elim::Project(field))) => {
                self.stacks.elims.pop();
                if let Some(known) = self.observe(call, field)? {
                    return Ok(Next::Enter(known));
                }
            }
            _ => {}
        }
        self.stacks.elims.extend(call.spine.iter().rev().cloned());
        Ok(Next::Call(call.name))
    }

    /// The field, if it has been taken before. If not, the projection is pending, and its result will be kept.
    fn observe(&mut self, call: &Call<'a>, field: Field) -> Limited<Option<Val<'a>>> {
        let earlier = call.observed.take();
        let known = std::iter::successors(earlier.as_ref(), |it| it.earlier.as_ref()).find(|it| it.field == field);
        if let Some(known) = known.map(|it| it.value.clone()) {
            call.observed.set(earlier);
            return Ok(Some(known));
        }
        let value = Val::new(Thunk::of(Form::Forgotten));
        call.observed.set(Some(Rc::new(Observation { field, value: value.clone(), earlier })));
        self.push(Frame::Update(value))?;
        self.stacks.elims.push(Elim::Project(field));
        Ok(None)
    }

    fn call(&mut self, name: Name) -> Limited<Next<'a>> {
        if self.unfolding == Unfolding::Never {
            return Ok(self.stop(name, Folded));
        }
        self.ev.budget.spend(1)?;
        let Some(definition) = self.ev.visible(name.def) else { return Ok(self.stop(name, Stuck)) };
        let facts = &definition.facts;
        if let Some(primitive) = facts.native
            && let Some(first) = self.pending().len().checked_sub(primitive.arity())
        {
            let arguments = &self.pending()[first..];
            if let Some(needed) = super::primitives::awaited(primitive, arguments).cloned() {
                self.push(Frame::Retry(name))?;
                return Ok(Next::Enter(needed));
            }
            if let Some(result) = self.ev.compute(primitive, arguments)? {
                self.stacks.elims.truncate(self.base + first);
                return Ok(Next::Enter(result));
            }
        }
        let waits = |past: &Vec<Field>| self.pending().iter().filter_map(Elim::field).all(|it| past.contains(&it));
        Ok(match &definition.declaration.kind {
            Kind::Function(_) if facts.waits_past.as_ref().is_some_and(waits) => self.stop(name, Underapplied),
            Kind::Function(tree) if facts.unfolds => {
                let first_slot = self.stacks.slots.len() as u32;
                self.follow(Walk { name, tree, taken: 0, first_slot })?
            }
            Kind::Primitive(it) if self.pending().len() < it.arity() => self.stop(name, Underapplied),
            _ => self.stop(name, Stuck),
        })
    }

    #[inline(always)]
    fn follow(&mut self, mut walk: Walk<'a>) -> Limited<Next<'a>> {
        let first = walk.first_slot as usize;
        let state = loop {
            let Stacks { elims, slots, .. } = &mut self.stacks;
            let next = || elims[self.base..].iter().rev().nth(walk.taken as usize);
            walk.tree = match walk.tree {
                CaseTree::Take(then) => match next() {
                    Some(Elim::Apply(argument)) => {
                        slots.push(argument.clone());
                        walk.taken += 1;
                        then
                    }
                    Some(Elim::Project(_)) => break Stuck,
                    None => break Underapplied,
                },
                CaseTree::Comatch(branches) => match next() {
                    Some(Elim::Project(field)) if let Some((_, then)) = branches.get(field.position as usize) => {
                        walk.taken += 1;
                        then
                    }
                    Some(_) => break Stuck,
                    None => break Underapplied,
                },
                CaseTree::Match { slot, branches } => {
                    let Some(value) = slots.get(first + slot.position()) else { break Stuck };
                    let Some(value) = value.normal().cloned() else {
                        let value = value.clone();
                        self.push(Frame::Resume(walk))?;
                        return if let Value::Thunk(it) = &*value { self.start(it) } else { Ok(Next::Enter(value)) };
                    };
                    let Some(then) = self.ev.branch(&value, branches, slots)? else { break Stuck };
                    then
                }
                CaseTree::MatchLiteral { slot, branches, otherwise } => {
                    let Some(value) = slots.get(first + slot.position()) else { break Stuck };
                    let Some(literal) = self.ev.as_literal(value)? else { break Stuck };
                    branches.iter().find(|(own, _)| *own == literal).map_or(otherwise, |(_, then)| then)
                }
                CaseTree::Unpack { slot, fields, then } => {
                    let Some(record) = slots.get(first + slot.position()).cloned() else { break Stuck };
                    match record.normal().map(|it| &**it) {
                        Some(Value::Con(_, arguments)) => slots.extend_from_slice(arguments),
                        _ => slots.extend(fields.iter().map(|field| record.project(*field))),
                    }
                    then
                }
                CaseTree::Leaf(leaf) => {
                    self.ev.budget.spend((slots.len() - first + leaf.variables.len()) as u64 / 16)?;
                    let value = |slot: &Slot| slots.get(first + slot.position()).cloned().unwrap_or_else(Val::hole);
                    let env = Env::Frame(leaf.variables.iter().map(value).collect());
                    slots.truncate(first);
                    elims.truncate(elims.len() - walk.taken as usize);
                    return self.eval(env, &leaf.body);
                }
                CaseTree::Absurd(_) => break Absurd,
                CaseTree::Missing => break Stuck,
            }
        };
        self.stacks.slots.truncate(first);
        Ok(self.stop(walk.name, state))
    }
}
