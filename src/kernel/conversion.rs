//! Definitional equality, `a ≡ b : T`. Both sides are reduced to weak head normal form, and then:
//!
//! ```text
//! f ≡ g : (x : A) → B     if f x ≡ g x : B
//! r ≡ s : R               if R has η, and r .i ≡ s .i for each relevant field
//! a ≡ b : T               if T has just one value, by these two rules
//! c a… ≡ c b…             if each relevant argument is equal
//! h d… ≡ h e…             the same, for a variable or a stuck call; an argument that h ignores is skipped
//! a ≡ b                   if both are stuck on an absurd case, since the context is then empty
//! ```
//!
//! Function types, sorts, levels and literals are compared by their parts. Two values that are written alike are equal
//! without any unfolding.

use super::eval::CallState;
use super::*;
use smallvec::{SmallVec, smallvec};

/// Comparing folded forms is only a short cut. It may take these steps, and then a share of those that unfolding takes.
const FOLDED_STEPS: u64 = 50_000;
const FOLDED_SHARE: u64 = 16;
/// A recursive record may have no innermost field.
const DEEPEST_SINGLETON: u32 = 200;

/// An equation that is still to be shown. Without its type, η is known only by the form of a side.
struct Goal<'a> {
    ty: Option<Val<'a>>,
    left: Val<'a>,
    right: Val<'a>,
}

struct Comparison<'e, 'a> {
    ev: &'e Evaluator<'a>,
    /// The next goal is the last.
    goals: SmallVec<[Goal<'a>; 8]>,
}

impl<'a> Evaluator<'a> {
    pub fn equal(&self, ty: Option<&Val<'a>>, left: &Val<'a>, right: &Val<'a>) -> Limited<bool> {
        let first = Goal { ty: ty.cloned(), left: left.clone(), right: right.clone() };
        let mut comparison = Comparison { ev: self, goals: smallvec![first] };
        let (start, mut folded_steps) = (self.budget.spent(), 0);
        while let Some(goal) = comparison.goals.pop() {
            let before = self.budget.spent();
            let allowance = (FOLDED_STEPS + (before - start) / FOLDED_SHARE).saturating_sub(folded_steps);
            let is_alike = self.alike_within(allowance, &goal.left, &goal.right)?;
            folded_steps += self.budget.spent() - before;
            if !is_alike && !self.budget.deeper(|| comparison.reduce(goal))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Written alike up to β, even in the arguments that are irrelevant or ignored.
    pub fn alike(&self, left: &Val<'a>, right: &Val<'a>) -> Limited<bool> {
        self.alike_within(u64::MAX, left, right)
    }

    /// Gives `false` also when the steps run out.
    fn alike_within(&self, steps: u64, left: &Val<'a>, right: &Val<'a>) -> Limited<bool> {
        let end = self.budget.spent().saturating_add(steps);
        let mut pending: SmallVec<[(Val, Val); 16]> = smallvec![(left.clone(), right.clone())];
        while let Some((left, right)) = pending.pop() {
            if left.is(&right) {
                continue;
            }
            if self.budget.spent() >= end {
                return Ok(false);
            }
            self.budget.spend(1)?;
            let (left, right) = (self.folded(&left)?, self.folded(&right)?);
            let mut spines = |first: &[Elim<Val<'a>>], second: &[Elim<Val<'a>>]| {
                let pairs = first.iter().zip(second);
                pending.extend(pairs.filter_map(|(a, b)| Some((a.argument()?.clone(), b.argument()?.clone()))));
                first.iter().map(Elim::field).eq(second.iter().map(Elim::field))
            };
            let heads_agree = match (&*left, &*right) {
                (Value::Var(x, xs), Value::Var(y, ys)) => x.id == y.id && spines(xs, ys),
                (Value::Call(f), Value::Call(g)) => f.name.def == g.name.def && spines(&f.spine, &g.spine),
                (Value::Con(c, xs), Value::Con(d, ys)) => {
                    pending.extend(xs.iter().cloned().zip(ys.iter().cloned()));
                    c == d && xs.len() == ys.len()
                }
                (Value::Lam(..), Value::Lam(..)) => {
                    let x = self.fresh(Val::hole());
                    pending.push((left.apply(x.clone()), right.apply(x)));
                    true
                }
                (Value::Sort(Sort::Set(a)), Value::Sort(Sort::Set(b))) => {
                    pending.push((a.clone(), b.clone()));
                    true
                }
                (Value::Sort(Sort::Omega(a)), Value::Sort(Sort::Omega(b))) => a == b,
                (Value::Level(a), Value::Level(b)) => {
                    pending.extend(a.atoms.iter().zip(&b.atoms).map(|(x, y)| (x.0.clone(), y.0.clone())));
                    a.constant == b.constant && a.atoms.iter().map(|it| it.1).eq(b.atoms.iter().map(|it| it.1))
                }
                (Value::Lit(a), Value::Lit(b)) => a == b,
                _ if let Some((f, g)) = FunctionType::of(&left).zip(FunctionType::of(&right)) => {
                    let (x, agree) = (self.fresh(Val::hole()), f.relevance() == g.relevance());
                    pending.extend([(f.domain(), g.domain()), (f.codomain(x.clone()), g.codomain(x))]);
                    agree
                }
                _ => false,
            };
            if !heads_agree {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Any two values of this type are equal.
    pub fn is_singleton(&self, ty: &Val<'a>) -> Limited<bool> {
        self.is_singleton_within(DEEPEST_SINGLETON, ty)
    }

    fn is_singleton_within(&self, depth: u32, ty: &Val<'a>) -> Limited<bool> {
        let ty = self.whnf(ty)?;
        let Some(depth) = depth.checked_sub(1) else { return Ok(false) };
        if let Some(function) = FunctionType::of(&ty) {
            let variable = self.fresh(function.domain());
            return self.budget.deeper(|| self.is_singleton_within(depth, &function.codomain(variable)));
        }
        let Some(id) = ty.as_call().map(|call| call.name.def) else { return Ok(false) };
        if !self.visible(id).is_some_and(|it| it.facts.has_eta) {
            return Ok(self.env.rules().type_in_type && self.env.is_builtin(id, Builtin::Level));
        }
        let record = self.fresh(ty.clone());
        all(self.fields(id).filter(|(_, relevance)| *relevance == Relevance::Relevant), |(field, _)| {
            let Some((_, ty)) = self.field_type(&ty, &record, field)? else { return Ok(false) };
            self.budget.deeper(|| self.is_singleton_within(depth, &ty))
        })
    }
}

impl<'a> Comparison<'_, 'a> {
    fn push(&mut self, ty: Option<Val<'a>>, left: Val<'a>, right: Val<'a>) {
        if !left.is(&right) {
            self.goals.push(Goal { ty, left, right });
        }
    }

    /// Replaces a goal by smaller ones, if a rule applies.
    fn reduce(&mut self, Goal { ty, left, right }: Goal<'a>) -> Limited<bool> {
        let (ev, first) = (self.ev, self.goals.len());
        let ty = ty.map(|ty| ev.whnf(&ty)).transpose()?;
        if let Some(ty) = &ty
            && ev.is_singleton(ty)?
        {
            return Ok(true);
        }
        let (left, right) = (ev.whnf(&left)?, ev.whnf(&right)?);
        let applies = left.is(&right) || self.expand(ty.as_ref(), &left, &right)? || self.decompose(ty, left, right)?;
        self.goals[first..].reverse();
        Ok(applies)
    }

    /// The η rules. A side that is only stuck is not expanded, since that would never end for a recursive record.
    fn expand(&mut self, ty: Option<&Val<'a>>, left: &Val<'a>, right: &Val<'a>) -> Limited<bool> {
        let ev = self.ev;
        let computes = |side: &Val| match &**side {
            Value::Call(call) => call.state == CallState::Underapplied,
            side => matches!(side, Value::Lam(..) | Value::Con(..)),
        };
        if !computes(left) && !computes(right) {
            return Ok(false);
        }
        if let Some(function) = ty.and_then(FunctionType::of) {
            let x = ev.fresh(function.domain());
            self.push(Some(function.codomain(x.clone())), left.apply(x.clone()), right.apply(x));
            return Ok(true);
        }
        if let (Value::Lam(..), _) | (_, Value::Lam(..)) = (&**left, &**right) {
            let x = ev.fresh(Val::hole());
            self.push(None, left.apply(x.clone()), right.apply(x));
            return Ok(true);
        }
        let Some(ty) = ty else { return Ok(false) };
        let Some(record) = ev.as_applied(ty)?.filter(|record| record.has_eta()) else { return Ok(false) };
        let mut rest = ev.apply_type(ev.type_of_def(record.constructors[0]), record.parameters().cloned())?;
        for (field, relevance) in ev.fields(record.id()) {
            let function = rest.map_or(Ok(None), |rest| ev.as_pi(&rest))?;
            let part = |side: &Val<'a>| match &**side {
                Value::Con(_, parts) if let Some(part) = parts.get(field.position as usize) => part.clone(),
                _ => side.project(field),
            };
            let own = part(left);
            if relevance == Relevance::Relevant {
                self.push(function.as_ref().map(FunctionType::domain), own.clone(), part(right));
            }
            rest = function.map(|function| function.codomain(own));
        }
        Ok(true)
    }

    fn decompose(&mut self, ty: Option<Val<'a>>, left: Val<'a>, right: Val<'a>) -> Limited<bool> {
        let ev = self.ev;
        match (&*left, &*right) {
            (Value::Lit(a), Value::Lit(b)) => Ok(a == b),
            (Value::Lit(_), Value::Con(..)) | (Value::Con(..), Value::Lit(_)) => {
                let (left, right) = (ev.constructor_form(left)?, ev.constructor_form(right)?);
                Ok(matches!((&*left, &*right), (Value::Con(..), Value::Con(..))) && self.decompose(ty, left, right)?)
            }
            (Value::Con(c, xs), Value::Con(d, ys)) if c == d && xs.len() == ys.len() => {
                let Some(constructor) = ev.env.constructor(c.def) else { return Ok(false) };
                let owner = if xs.is_empty() { None } else { ty.map_or(Ok(None), |ty| ev.as_applied(&ty))? };
                let mut rest = owner.map_or(Ok(None), |owner| ev.constructor_type(&owner, *c))?;
                for (position, (x, y)) in xs.iter().zip(ys).enumerate() {
                    let function = rest.map_or(Ok(None), |rest| ev.as_pi(&rest))?;
                    if constructor.arguments.get(position) != Some(&Relevance::Irrelevant) {
                        self.push(function.as_ref().map(FunctionType::domain), x.clone(), y.clone());
                    }
                    rest = function.map(|function| function.codomain(x.clone()));
                }
                Ok(true)
            }
            (Value::Call(f), Value::Call(g)) if [f.state, g.state] == [CallState::Absurd; 2] => Ok(true),
            (Value::Call(f), Value::Call(g)) if f.name.def == g.name.def => {
                self.spines(&left, &right, ev.env.get(f.name.def).map_or(&[], |it| &it.facts.unused))
            }
            (Value::Var(x, _), Value::Var(y, _)) if x.id == y.id => self.spines(&left, &right, &[]),
            (Value::Level(_), _) | (_, Value::Level(_)) => {
                let (left, right) = (ev.level(&left)?, ev.level(&right)?);
                Ok(ev.level_at_most(&left, &right)? && ev.level_at_most(&right, &left)?)
            }
            (Value::Sort(a), Value::Sort(b)) => Ok(ev.sort_at_most(a, b)? && ev.sort_at_most(b, a)?),
            _ if let Some((f, g)) = FunctionType::of(&left).zip(FunctionType::of(&right)) => {
                let (x, agree) = (ev.fresh(f.domain()), f.relevance() == g.relevance());
                self.push(None, f.domain(), g.domain());
                self.push(None, f.codomain(x.clone()), g.codomain(x));
                Ok(agree)
            }
            _ => Ok(false),
        }
    }

    /// Two neutral values with one head have equal eliminations.
    fn spines(&mut self, left: &Val<'a>, right: &Val<'a>, ignored: &[u32]) -> Limited<bool> {
        let ev = self.ev;
        let Some(((ty, ours), (_, theirs))) = ev.as_neutral(left).zip(ev.as_neutral(right)) else { return Ok(false) };
        if !ours.iter().map(Elim::field).eq(theirs.iter().map(Elim::field)) {
            return Ok(false);
        }
        let mut ty = Some(ty);
        for (position, (own, other)) in ours.iter().zip(theirs).enumerate() {
            let is_last = position + 1 == ours.len();
            ty = match (own, other, ty) {
                (Elim::Apply(x), Elim::Apply(y), ty) => {
                    let function = ty.map_or(Ok(None), |ty| ev.as_pi(&ty))?;
                    let is_irrelevant = function.as_ref().is_some_and(|it| it.relevance() == Relevance::Irrelevant);
                    if !is_irrelevant && !x.is(y) && !ignored.contains(&(position as u32)) {
                        self.push(function.as_ref().map(FunctionType::domain), x.clone(), y.clone());
                    }
                    if is_last { None } else { function.map(|function| function.codomain(x.clone())) }
                }
                (Elim::Project(field), _, ty) => {
                    // Equal records may differ in an irrelevant field.
                    let is_irrelevant = ev.fields(field.record).any(|it| it == (*field, Relevance::Irrelevant));
                    if is_irrelevant && !ev.alike(&left.prefix(position), &right.prefix(position))? {
                        return Ok(false);
                    }
                    match ty {
                        Some(ty) if !is_last => ev.field_type(&ty, &left.prefix(position), *field)?.map(|it| it.1),
                        _ => None,
                    }
                }
                _ => return Ok(false),
            };
        }
        Ok(true)
    }
}
