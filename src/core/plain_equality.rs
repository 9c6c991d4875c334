//! Equality of values without their types: all of conversion but the rule that a record with no
//! content has one value. It solves no meta.

use super::{Blocker, Elim, Evaluator, Max, Sort, Val, Value};
use crate::base::ArgInfo;

/// On failure, what might still make the values equal.
type Verdict = Result<(), Blocker>;

impl Evaluator<'_> {
    pub fn plainly_equal(&self, left: &Val, right: &Val) -> Verdict {
        self.budget
            .comparing(|| self.budget.deeper(|| Comparison { ev: self, effort: Effort::Unfold }.compare(left, right)))
    }

    /// Equality without unfolding any definition.
    pub fn look_alike(&self, left: &Val, right: &Val) -> bool {
        Comparison { ev: self, effort: Effort::Folded }.compare(left, right).is_ok()
    }

    /// The same, even in the arguments that make no difference.
    pub fn look_identical(&self, left: &Val, right: &Val) -> bool {
        Comparison { ev: self, effort: Effort::Exact }.compare(left, right).is_ok()
    }

    /// Holds for every value of the atoms.
    pub fn level_at_most(&self, lower: &Max<Val>, upper: &Max<Val>) -> bool {
        lower.constant <= upper.floor()
            && lower.atoms.iter().all(|(atom, offset)| {
                upper.atoms.iter().any(|(other, more)| offset <= more && self.plainly_equal(atom, other).is_ok())
            })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// Folded, and with the arguments that are irrelevant or ignored.
    Exact,
    Folded,
    Unfold,
}

struct Comparison<'e, 'a> {
    ev: &'e Evaluator<'a>,
    effort: Effort,
}

impl Comparison<'_, '_> {
    fn compare(&self, left: &Val, right: &Val) -> Verdict {
        if left.is(right) {
            return Ok(());
        }
        if !self.ev.budget.spend() {
            return Err(Blocker::Rigid);
        }
        let (left, right) = (self.ev.force(left), self.ev.force(right));
        if self.effort != Effort::Unfold {
            return self.ev.budget.deeper(|| self.compare_heads(&left, &right));
        }
        if let (Value::Def(_), Value::Def(_)) = (&*left, &*right)
            && self.ev.look_alike(&left, &right)
        {
            return Ok(());
        }
        let Some((left, right)) = self.ev.whnf_unless_equal(&left, &right) else { return Ok(()) };
        self.ev.budget.deeper(|| self.compare_unfolded(&left, &right)).map_err(|inner| {
            let mut blockers = [self.ev.blocker(&left), self.ev.blocker(&right)].into_iter();
            blockers.find(|blocker| matches!(blocker, Blocker::Meta(_) | Blocker::Undefined(_))).unwrap_or(inner)
        })
    }

    fn compare_unfolded(&self, left: &Val, right: &Val) -> Verdict {
        if let Some(info) = self.ev.awaited_argument(left).or_else(|| self.ev.awaited_argument(right)) {
            return self.compare_functions(info, left, right);
        }
        let Some(record) = self.ev.built_record(left).or_else(|| self.ev.built_record(right)) else {
            return self.compare_heads(left, right);
        };
        record.fields.iter().filter(|(binder, _)| !binder.info.is_irrelevant()).try_for_each(|(_, field)| {
            self.compare(&self.ev.project(left.clone(), *field), &self.ev.project(right.clone(), *field))
        })
    }

    fn compare_heads(&self, left: &Val, right: &Val) -> Verdict {
        let require = |holds: bool| if holds { Ok(()) } else { Err(Blocker::Rigid) };
        match (&**left, &**right) {
            _ if left.is(right) => Ok(()),
            (Value::Var(x, xs), Value::Var(y, ys)) if x == y => self.compare_spines(xs, ys),
            (Value::Def(f), Value::Def(g)) if f.def == g.def && self.after_absurdity(f).is_none() => {
                self.compare_used(self.ev.sig.unused_arguments(f.def), &f.elims(), &g.elims())
            }
            (Value::Def(f), Value::Def(g))
                if let Some((xs, ys)) = self.after_absurdity(f).zip(self.after_absurdity(g)) =>
            {
                self.compare_spines(&xs, &ys)
            }
            (Value::Con(c, xs), Value::Con(d, ys)) if c == d => self.compare_spines(xs, ys),
            (Value::Flex(m, here, xs), Value::Flex(n, there, ys)) if m == n => {
                if !(here.is(there) || (here.is_identity() && there.is_identity())) {
                    here.to_vec().iter().zip(&there.to_vec()).try_for_each(|(x, y)| self.compare(x, y))?;
                }
                self.compare_spines(xs, ys)
            }
            (Value::Lit(x), Value::Lit(y)) => require(x == y),
            (Value::Lit(_), Value::Con(..)) => self.compare_literal(left, right),
            (Value::Con(..), Value::Lit(_)) => self.compare_literal(right, left),
            (Value::Pi(a, f), Value::Pi(b, g)) => {
                require(f.info() == g.info())?;
                self.compare(a, b)?;
                let x = self.ev.budget.unseen_variable();
                self.compare(&self.ev.instantiate(f, x.clone()), &self.ev.instantiate(g, x))
            }
            (Value::Lam(closure), _) | (_, Value::Lam(closure)) => self.compare_functions(closure.info(), left, right),
            (Value::Sort(Sort::Set(a)), Value::Sort(Sort::Set(b))) => self.compare(a, b),
            (Value::Sort(Sort::Omega(a)), Value::Sort(Sort::Omega(b))) => require(a == b),
            (Value::UniverseLevel(_), _) | (_, Value::UniverseLevel(_)) => {
                let (left, right) = (self.ev.level(left), self.ev.level(right));
                require(self.ev.level_at_most(&left, &right) && self.ev.level_at_most(&right, &left))
            }
            _ => Err(Blocker::Rigid),
        }
    }

    /// All absurd λs of a type are equal. For a call of one: the eliminations after the variables around it.
    fn after_absurdity(&self, call: &super::Call) -> Option<Vec<Elim<Val>>> {
        let def = self.ev.sig.def(call.def)?;
        let function = def.as_function().filter(|function| matches!(function.origin, super::Origin::Lambda { .. }))?;
        let [only] = function.clauses.as_slice() else { return None };
        let is_absurd = only.body.is_none() && only.patterns.len() as u32 == def.context_size + 1;
        if is_absurd { Some(call.elims().get(def.context_size as usize..)?.to_vec()) } else { None }
    }

    fn compare_literal(&self, literal: &Val, constructed: &Val) -> Verdict {
        let peeled = self.ev.constructor_form(literal.clone());
        if peeled.is(literal) { Err(Blocker::Rigid) } else { self.compare_heads(&peeled, constructed) }
    }

    fn compare_functions(&self, info: ArgInfo, left: &Val, right: &Val) -> Verdict {
        let x = self.ev.budget.unseen_variable();
        let applied = |function: &Val| self.ev.apply(function.clone(), info, x.clone());
        self.compare(&applied(left), &applied(right))
    }

    fn compare_spines(&self, left: &[Elim<Val>], right: &[Elim<Val>]) -> Verdict {
        self.compare_used(&[], left, right)
    }

    fn compare_used(&self, unused: &[u32], left: &[Elim<Val>], right: &[Elim<Val>]) -> Verdict {
        if left.len() != right.len() {
            return Err(Blocker::Rigid);
        }
        let may_skip = self.effort != Effort::Exact;
        left.iter().zip(right).zip(0..).try_for_each(|(pair, position)| match pair {
            _ if may_skip && unused.contains(&position) => Ok(()),
            (Elim::Apply(a, _), Elim::Apply(b, _)) if may_skip && a.is_irrelevant() && b.is_irrelevant() => Ok(()),
            (Elim::Apply(_, x), Elim::Apply(_, y)) => self.compare(x, y),
            // Equal records may differ in an irrelevant field.
            (Elim::Project(f), Elim::Project(g))
                if f == g && may_skip && position > 0 && self.ev.sig.is_irrelevant(f.def) =>
            {
                Comparison { effort: Effort::Exact, ..*self }
                    .compare_spines(&left[..position as usize], &right[..position as usize])
            }
            (Elim::Project(f), Elim::Project(g)) if f == g => Ok(()),
            _ => Err(Blocker::Rigid),
        })
    }
}
